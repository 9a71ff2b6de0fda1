//! A federate's entry in a federation file.

use super::parameter::{Parameter, show};
use super::source::{Node, entries_of, text_of};
use crate::catalogue;
use crate::error::{Error, Result};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tidelock_federates::Entry;
use tidelock_proto::support::suggestion;

/// What runs under a name, when, and how many times.
#[derive(Clone, Debug)]
pub struct Role {
    pub name: String,
    pub program: Program,
    /// The parameter that gives the number of copies.
    pub copies: Option<String>,
    when: Condition,
    unless: Condition,
}

/// Parameters, each with the values that satisfy it.
type Condition = Vec<(String, Vec<Value>)>;

#[derive(Clone, Debug)]
pub enum Program {
    /// `name` is what `tidelock federate` takes.
    Shipped {
        name: String,
        entry: &'static Entry,
    },
    Command(Command),
    /// An image's own program, which only a container can run.
    Image {
        image: String,
        environment: BTreeMap<String, String>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Command {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub environment: BTreeMap<String, String>,
    pub folder: PathBuf,
    /// Where a container finds the program.
    pub image: Option<String>,
    /// The program as the file has it, which is how a container looks for it.
    pub written_program: String,
}

impl Role {
    /// Paths are relative to `home`.
    pub(super) fn read(node: Node<'_>, parameters: &[Parameter], home: &Path) -> Result<Self> {
        let [shipped, command, image, environment, folder, when, unless, copies] =
            node.fields([
                "shipped",
                "command",
                "image",
                "environment",
                "folder",
                "when",
                "unless",
                "copies",
            ])?;
        let program = match (shipped, command, image) {
            (Some(shipped), None, None) => {
                if let Some(stray) = environment.or(folder) {
                    return Err(stray.key_error(format!("only a `command` takes `{}`", stray.key)));
                }
                let name = shipped.text()?;
                let entry = catalogue::entry(&name).map_err(|why| shipped.error(why))?;
                Program::Shipped { name, entry }
            }
            (None, Some(command), _) => Program::Command(Command {
                image: image.map(image_name).transpose()?,
                ..Command::read(command, environment, folder, home)?
            }),
            (None, None, Some(image)) => {
                if let Some(stray) = folder {
                    return Err(stray.key_error("only a `command` takes `folder`"));
                }
                Program::Image { image: image_name(image)?, environment: variables(environment)? }
            }
            _ => {
                return Err(node.key_error(format!(
                    "`{}` needs either `shipped` or `command`, or an `image` in place of `shipped`",
                    node.key
                )));
            }
        };
        let copies = copies.map(|node| {
            let name: String = node.value("the name of a parameter")?;
            let parameter = find(parameters, &name).map_err(|why| node.error(why))?;
            let why = format!("`{name}` cannot count copies; its default must be a whole number");
            if parameter.default.is_u64() { Ok(name) } else { Err(node.error(why)) }
        });
        Ok(Self {
            name: node.key.to_owned(),
            program,
            copies: copies.transpose()?,
            when: condition(when, parameters)?,
            unless: condition(unless, parameters)?,
        })
    }

    /// A shipped federate that always takes part, once.
    pub fn shipped(name: &str, shipped: &str) -> Result<Self> {
        let entry = catalogue::entry(shipped).map_err(Error::Input)?;
        let program = Program::Shipped { name: shipped.to_owned(), entry };
        let (when, unless) = Default::default();
        Ok(Self { name: name.to_owned(), program, copies: None, when, unless })
    }

    /// Its conditions and copies in words, or nothing.
    pub fn terms(&self) -> String {
        let clauses =
            [("when", &self.when), ("unless", &self.unless)].into_iter().flat_map(|(word, it)| {
                it.iter().map(move |(name, values)| {
                    format!(
                        "{word} {name} is {}",
                        values.iter().map(show).collect::<Vec<_>>().join(" or ")
                    )
                })
            });
        let copies = self.copies.iter().map(|name| format!("as many as {name}"));
        copies.chain(clauses).collect::<Vec<_>>().join(", ")
    }

    pub fn takes_part(&self, values: &BTreeMap<String, Value>) -> bool {
        let holds = |(name, wanted): &(String, Vec<Value>)| {
            values.get(name).is_some_and(|it| wanted.contains(it))
        };
        self.when.iter().all(holds) && !self.unless.iter().any(holds)
    }
}

impl Command {
    fn read(
        command: Node<'_>,
        environment: Option<Node<'_>>,
        folder: Option<Node<'_>>,
        home: &Path,
    ) -> Result<Self> {
        let words: Vec<String> =
            command.value(r#"a list of words, such as ["python3", "model.py"]"#)?;
        let Some((program, arguments)) = words.split_first() else {
            return Err(command.error("`command` is empty; name a program"));
        };
        // A bare name is looked up on the PATH.
        let is_path = program.contains(std::path::is_separator);
        let path = home.join(text_of(folder)?);
        if let Some(folder) = folder.filter(|_| !path.is_dir()) {
            return Err(folder.error(format!("there is no folder {}", path.display())));
        }
        Ok(Self {
            program: if is_path { home.join(program) } else { program.into() },
            arguments: arguments.to_vec(),
            environment: variables(environment)?,
            folder: path,
            image: None,
            written_program: program.clone(),
        })
    }
}

fn variables(table: Option<Node<'_>>) -> Result<BTreeMap<String, String>> {
    let variable = |node: Node<'_>| {
        if node.key.is_empty() || node.key.contains('=') {
            return Err(node.key_error("a variable's name cannot be empty or have `=`; rename it"));
        }
        Ok((node.key.to_owned(), node.text()?))
    };
    entries_of(table)?.into_iter().map(variable).collect()
}

fn image_name(node: Node<'_>) -> Result<String> {
    check_image(&node.text()?).map_err(|why| node.error(why))
}

pub fn check_image(name: &str) -> Result<String, String> {
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || "._-/:@[]".contains(it);
    if name.is_empty() || name.starts_with('-') || !name.chars().all(is_allowed) {
        return Err(format!("`{name}` is no image's name; write one such as my-model:1.0"));
    }
    Ok(name.to_owned())
}

fn condition(node: Option<Node<'_>>, parameters: &[Parameter]) -> Result<Condition> {
    let clause = |node: Node<'_>| {
        let parameter = find(parameters, node.key).map_err(|why| node.key_error(why))?;
        let values = node.items().into_iter().map(|item| parameter.value_of(item));
        Ok((parameter.name.clone(), values.collect::<Result<_>>()?))
    };
    entries_of(node)?.into_iter().map(clause).collect()
}

pub(super) fn find<'a>(parameters: &'a [Parameter], name: &str) -> Result<&'a Parameter, String> {
    parameters.iter().find(|it| it.name == name).ok_or_else(|| {
        let cure = suggestion(name, parameters.iter().map(|it| it.name.as_str()));
        format!("there is no parameter `{name}`; {cure}")
    })
}
