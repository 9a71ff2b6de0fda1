//! Federation files, as `docs/federation-files.md` describes them.

mod fingerprint;
mod home;
mod parameter;
mod plan;
mod portable;
mod role;
mod source;

pub use parameter::{Parameter, show};
pub use plan::{Member, Plan};
pub use portable::portable_copy;
pub use role::{Command, Program, Role, check_image};
pub use source::{Node, Source, entries_of, text_of};

use crate::catalogue;
use crate::error::{Error, Result};
use home::Home;
use std::path::{Path, PathBuf};
use tidelock_federates::Shipped;
use tidelock_proto::v1::{LossPolicy, ObjectModelModule};

const FORMAT: i64 = 1;
/// The federation file of a folder.
const FILE_NAME: &str = "federation.toml";

/// A federation file that has been read and checked. Its lists keep the file's order.
#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub name: String,
    pub summary: String,
    pub parameters: Vec<Parameter>,
    pub results: Vec<ResultLabel>,
    pub roles: Vec<Role>,
    modules: Vec<ObjectModelModule>,
    picture: Option<Vec<u8>>,
    on_loss: LossPolicy,
}

/// How to show a result.
#[derive(Clone, Debug)]
pub struct ResultLabel {
    pub name: String,
    pub unit: String,
    pub description: String,
}

impl Definition {
    /// Reads a shipped federation, a file, or the `federation.toml` in a folder.
    pub fn open(target: &Path) -> Result<Self> {
        let name = target.to_string_lossy();
        match catalogue::federation(&name) {
            Ok(shipped) => Self::shipped(shipped),
            Err(why) if !target.exists() && !name.contains(['.', '/', '\\']) => {
                Err(Error::Input(why))
            }
            Err(_) => Self::file(&file_at(target)),
        }
    }

    pub fn shipped(shipped: &'static Shipped) -> Result<Self> {
        let source = Source::new(format!("{}/federation.toml", shipped.name), shipped.definition);
        source.parse(|top| Self::read(top, &Home::Shipped(shipped)))
    }

    pub fn parameter(&self, name: &str) -> Result<&Parameter, String> {
        role::find(&self.parameters, name)
    }

    fn file(path: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let mut folder = std::path::absolute(path).map_err(Error::io("find the current folder"))?;
        folder.pop();
        source.parse(|top| Self::read(top, &Home::Folder(folder)))
    }

    fn read(top: Node<'_>, home: &Home) -> Result<Self> {
        top.check_format("a federation file", FORMAT)?;
        let [_, name, summary, extends, modules, picture, on_loss, parameters, results, federates] =
            top.fields([
                "format",
                "name",
                "summary",
                "extends",
                "modules",
                "picture",
                "on_loss",
                "parameters",
                "results",
                "federates",
            ])?;
        let mut this = match extends {
            Some(node) => {
                Self::shipped(catalogue::federation(&node.text()?).map_err(|why| node.error(why))?)?
            }
            None => Self::default(),
        };
        this.name = text_of(name)?;
        if this.name.is_empty() {
            return Err(name.unwrap_or(top).error("the federation needs a `name`"));
        }
        this.summary = text_of(summary)?;
        for node in modules.iter().flat_map(Node::items) {
            this.modules
                .extend(home.module(&node.text()?).map_err(|why| node.error(why))?.into_parts());
        }
        if let Some(node) = picture {
            this.picture = Some(home.picture(&node.text()?).map_err(|why| node.error(why))?);
        }
        if let Some(node) = on_loss {
            this.on_loss = match &*node.text()? {
                "fail" => LossPolicy::Fail,
                "continue" => LossPolicy::Continue,
                _ => return Err(node.error(r#"`on_loss` must be "fail" or "continue""#)),
            };
        }
        let inherited = this.parameters.clone();
        for node in entries_of(parameters)? {
            put(&mut this.parameters, Parameter::read(node, &inherited)?, |it| it.name == node.key);
        }
        for node in entries_of(results)? {
            let [unit, description] = node.fields(["unit", "description"])?;
            let (unit, description) = (text_of(unit)?, text_of(description)?);
            let label = ResultLabel { name: node.key.to_owned(), unit, description };
            put(&mut this.results, label, |it| it.name == node.key);
        }
        for node in entries_of(federates)? {
            let role = Role::read(node, &this.parameters, home.folder())?;
            put(&mut this.roles, role, |it| it.name == node.key);
        }
        if this.roles.is_empty() {
            return Err(federates
                .unwrap_or(top)
                .key_error("there are no federates; add a `[federates.NAME]` table"));
        }
        Ok(this)
    }
}

fn file_at(target: &Path) -> PathBuf {
    if target.is_dir() { target.join(FILE_NAME) } else { target.to_owned() }
}

/// Replaces an inherited item, or adds a new one.
fn put<T>(items: &mut Vec<T>, item: T, is_same: impl Fn(&T) -> bool) {
    match items.iter_mut().find(|it| is_same(it)) {
        Some(inherited) => *inherited = item,
        None => items.push(item),
    }
}
