//! The predicate language: from a watcher's text to a tree that owners can evaluate.

mod check;
mod inputs;
mod syntax;
mod tokens;

use crate::{Model, v1};

/// How deep a predicate may nest, as the contract promises owners.
const MOST_LEVELS: usize = 64;
/// How many characters an error shows on either side of its column.
const CONTEXT: usize = 60;

/// A predicate that has been checked against the object model.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub predicate: v1::Predicate,
    /// Whose attribute each of the predicate's inputs is.
    pub sources: Vec<Source>,
    /// The parameters' names without the `$`, by index.
    pub parameters: Vec<String>,
}

impl Compiled {
    pub fn names_objects(&self) -> bool {
        self.sources.iter().any(|source| source.object.is_some())
    }
}

/// An object that a predicate reads.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub class: u32,
    /// The name after the `@`. Without one, it is the watched object.
    pub object: Option<String>,
}

/// Why a predicate was refused: the cause, the cure, and the text with a caret under the column.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct PredicateError(pub String);

/// Parses `text` as a condition on the attributes of `class`.
pub fn compile(text: &str, model: &Model, class: u32) -> Result<Compiled, PredicateError> {
    tokens::split(text)
        .and_then(|tokens| syntax::parse(&tokens))
        .and_then(|tree| check::check(&tree, text, model, class))
        .map_err(|mistake| mistake.show_in("the predicate", text))
}

/// Parses `text` as one number in the attributes of `class`, such as `Position.X`.
pub fn attribute(
    text: &str,
    model: &Model,
    class: u32,
) -> Result<v1::predicate::Input, PredicateError> {
    let mut inputs = inputs::Inputs::new(model, class);
    let find = |tree: syntax::Node<'_>| match tree.form {
        syntax::Form::Path(path) => inputs.add(&path).map(|_| inputs.list.swap_remove(0)),
        _ => Err(Mistake::new(0, "this is not an attribute; name one, as in `Position.X`")),
    };
    tokens::split(text)
        .and_then(|tokens| syntax::parse(&tokens))
        .and_then(find)
        .map_err(|mistake| mistake.show_in("the attribute", text))
}

/// A [`PredicateError`] before it is laid out.
struct Mistake {
    offset: usize,
    cause: String,
}

impl Mistake {
    fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }

    fn too_deep(offset: usize) -> Self {
        let cause = format!(
            "this is more than {MOST_LEVELS} levels deep; use fewer brackets, or group a long sum"
        );
        Self::new(offset, cause)
    }

    fn show_in(self, what: &str, text: &str) -> PredicateError {
        let before = text[..self.offset].chars().count();
        let skipped = before.saturating_sub(CONTEXT);
        let mut rest = text.chars().skip(skipped).map(|it| if it.is_control() { ' ' } else { it });
        let shown: String = rest.by_ref().take(2 * CONTEXT).collect();
        let start = if skipped > 0 { "..." } else { "" };
        let end = if rest.next().is_some() { "..." } else { "" };
        let indent = " ".repeat(start.len() + before - skipped);
        let (column, cause) = (before + 1, self.cause);
        PredicateError(format!(
            "in {what} at column {column}: {cause}\n  {start}{shown}{end}\n  {indent}^"
        ))
    }
}
