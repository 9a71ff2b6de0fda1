//! How a shipped federation and its federates describe themselves to the runner.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use tidelock_federate::Builder;

/// Why a shipped federate gave up.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// It need not be `Send`, since each federate has a thread of its own.
type Running = Pin<Box<dyn Future<Output = Result<(), Failure>>>>;

/// A federation that is inside the binary.
#[derive(Debug)]
#[non_exhaustive]
pub struct Shipped {
    /// What `tidelock run` calls it.
    pub name: &'static str,
    /// The text of its federation file.
    pub definition: &'static str,
    /// The files that the federation file names, each with its content.
    pub files: &'static [(&'static str, &'static [u8])],
    /// Its federates.
    pub federates: &'static [Entry],
}

/// A shipped federate.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name within its federation.
    pub name: &'static str,
    /// Joins, runs and resigns. The builder already knows the name, the federation and the RTI.
    pub run: fn(Builder, Context) -> Running,
}

/// What a shipped federate knows apart from what it gets on joining.
#[derive(Clone, Debug, Default)]
pub struct Context {
    out: Option<PathBuf>,
    copy: usize,
}

impl Context {
    /// Lets the federate write files to a folder, which must exist.
    #[must_use]
    pub fn with_out(self, out: Option<PathBuf>) -> Self {
        Self { out, ..self }
    }

    /// Makes the federate this one of several copies.
    #[must_use]
    pub fn with_copy(self, copy: usize) -> Self {
        Self { copy, ..self }
    }

    /// The folder for its files. Without one it writes none.
    pub(crate) fn out(&self) -> Option<&Path> {
        self.out.as_deref()
    }

    /// Which copy it is, from 0, if the federation file multiplies it.
    pub(crate) fn copy(&self) -> usize {
        self.copy
    }
}

/// Makes an [`Entry`] of an `async fn(Builder, Context) -> Result<(), E>`.
macro_rules! entry {
    ($name:literal => $run:path) => {
        $crate::Entry {
            name: $name,
            run: |builder, context| {
                Box::pin(async move { $run(builder, context).await.map_err(Into::into) })
            },
        }
    };
}
pub(crate) use entry;

/// Makes a [`Shipped`] of the calling file's folder.
macro_rules! shipped {
    (
        name: $name:literal,
        files: [$($file:literal),* $(,)?],
        federates: { $($federate:literal => $run:path),* $(,)? } $(,)?
    ) => {
        $crate::Shipped {
            name: $name,
            definition: include_str!("federation.toml"),
            files: &[$(($file, include_bytes!($file))),*],
            federates: &[$($crate::registry::entry!($federate => $run)),*],
        }
    };
}
pub(crate) use shipped;
