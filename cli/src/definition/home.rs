//! The files that a federation file names.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use tidelock_federate::Module;
use tidelock_federates::Shipped;
use tidelock_proto::support::suggestion;
use tidelock_viewer::Picture;

/// More than a picture may have, so that a larger one is refused and not cut short.
const MOST_READ: u64 = 4 << 20;

/// Where they are.
pub enum Home {
    Shipped(&'static Shipped),
    Folder(PathBuf),
}

impl Home {
    pub fn module(&self, name: &str) -> Result<Module, String> {
        match self {
            Self::Folder(folder) => {
                Module::file(folder.join(name)).map_err(|error| error.to_string())
            }
            Self::Shipped(shipped) => Ok(Module::xml(name, shipped_file(shipped, name)?)),
        }
    }

    /// The file's content, which has been checked.
    pub fn picture(&self, name: &str) -> Result<Vec<u8>, String> {
        let mut content = Vec::new();
        match self {
            Self::Folder(folder) => {
                let path = folder.join(name);
                File::open(&path)
                    .and_then(|file| file.take(MOST_READ).read_to_end(&mut content))
                    .map_err(|error| format!("cannot read picture {}: {error}", path.display()))?;
            }
            Self::Shipped(shipped) => content.extend(shipped_file(shipped, name)?),
        }
        Picture::parse(&content).map_err(|error| format!("{name}: {error}"))?;
        Ok(content)
    }

    pub fn folder(&self) -> &Path {
        match self {
            Self::Folder(folder) => folder,
            Self::Shipped(_) => Path::new("."),
        }
    }
}

fn shipped_file(Shipped { files, .. }: &Shipped, name: &str) -> Result<&'static [u8], String> {
    files.iter().find(|file| file.0 == name).map(|file| file.1).ok_or_else(|| {
        format!("{name} is not shipped; {}", suggestion(name, files.iter().map(|it| it.0)))
    })
}
