//! The `--view` flags, which `run`, `federate` and `replay` share.

use crate::console::note;
use crate::definition::{Definition, Role};
use crate::error::{Error, Result};
use crate::listen::{ANY_PORT, listen};
use std::thread;
use tidelock_federate::{Builder, Endpoint};
use tidelock_viewer::{Failure, LiveViewer, ViewerProgress};
use tokio::runtime;
use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;

/// What the live viewer joins as.
pub const PAGE_NAME: &str = "page";

#[derive(Debug, clap::Args)]
pub struct ViewFlags {
    /// Serve a live page; it stays up until Ctrl-C, unless --json is given
    #[arg(long)]
    view: bool,
    /// Where the page listens [default: a free port on loopback]
    #[arg(long, value_name = "ADDRESS", requires = "view")]
    view_listen: Option<String>,
}

/// A page that is being served, until the process ends.
pub struct Page {
    progress: ViewerProgress,
    url: String,
}

impl ViewFlags {
    pub fn is_wanted(&self) -> bool {
        self.view
    }

    /// Returns once the viewer has joined. Without `rti` it shows a replay.
    pub async fn start(&self, builder: Builder, rti: Option<Endpoint>) -> Result<Page> {
        let address = self.view_listen.as_deref().unwrap_or(ANY_PORT);
        let listener = listen(address, "--view-listen").await?.0.into_std();
        let listener = listener.map_err(Error::io("serve the page"))?;
        let (sender, started) = oneshot::channel();
        let serve = async move {
            match join(listener, builder, rti).await {
                Ok((page, serving)) => {
                    drop(sender.send(Ok(page)));
                    serving.await;
                }
                Err(failure) => drop(sender.send(Err(failure))),
            }
        };
        // A thread of its own, so that drawing never takes the RTI's turn.
        let runtime = runtime::Builder::new_current_thread().enable_all().build();
        let spawned =
            runtime.and_then(|it| thread::Builder::new().spawn(move || it.block_on(serve)));
        spawned.map_err(Error::io("start the viewer"))?;
        let page = started.await.map_err(Error::other)?.map_err(Error::Other)?;
        note(&format!("viewer: {}", page.url));
        Ok(page)
    }
}

/// Puts a live viewer that starts elsewhere on the roster, so that it sees the run from its start.
/// Returns its name.
pub fn await_page(definition: &mut Definition) -> Result<String> {
    let name = page_name(definition);
    definition.roles.push(Role::shipped(&name, "viewer")?);
    Ok(name)
}

/// A name for the live viewer that no federate has.
pub fn page_name(definition: &Definition) -> String {
    let mut name = PAGE_NAME.to_owned();
    while definition.roles.iter().any(|role| role.name == name) {
        name.push('\'');
    }
    name
}

/// Runs the viewer until it has joined. Returns its page, and the rest of its work.
async fn join(
    listener: std::net::TcpListener,
    builder: Builder,
    rti: Option<Endpoint>,
) -> Result<(Page, impl Future), Failure> {
    let viewer = LiveViewer::new(tokio::net::TcpListener::from_std(listener)?)?;
    let viewer = rti.into_iter().fold(viewer, LiveViewer::admin);
    let page = Page { progress: viewer.progress(), url: viewer.url() };
    let mut running = Box::pin(viewer.run(builder));
    tokio::select! {
        biased;
        Err(failure) = &mut running => return Err(failure),
        () = page.progress.ready() => {}
    }
    Ok((page, running))
}

impl Page {
    /// Keeps the page up until a signal.
    pub async fn linger(&self, stop: &CancellationToken) {
        if stop.run_until_cancelled(self.progress.ended()).await.is_some() {
            note(&format!("the run is over; {} stays up until Ctrl-C", self.url));
            stop.cancelled().await;
        }
    }
}
