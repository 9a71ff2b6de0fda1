//! A model's own picture: an SVG file with bindings, as `docs/pictures.md` describes it.
//!
//! The page never sees the file. It gets a tree of the elements and attributes that are allowed.

mod allowed;
mod binding;
#[cfg(test)]
mod tests;
mod text;

use binding::Mark;
use roxmltree::{Document, Node, ParsingOptions};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const BINDINGS: &str = "urn:tidelock:picture:1";
const MOST_LEVELS: usize = 32;
const MOST_NODES: u32 = 20_000;
const MOST_MARKS: usize = 16;

/// A picture that has been checked: it can run no script and fetch nothing.
#[derive(Clone, Debug)]
pub struct Picture {
    drawing: Value,
    marks: Vec<Mark>,
    objects: BTreeSet<String>,
}

/// Why a file is not a usable picture: where, the cause and the cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct PictureError(String);

impl Picture {
    /// The name of the federation's attachment that the live viewer draws.
    pub const ATTACHMENT: &str = "picture.svg";

    /// Reads and checks an SVG file.
    pub fn parse(file: &[u8]) -> Result<Self, PictureError> {
        let text = text::decode(file).map_err(PictureError)?;
        let options =
            ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES, ..Default::default() };
        let document = Document::parse_with_options(&text, options)
            .map_err(|error| PictureError(format!("this is not usable as SVG: {error}")))?;
        let root = document.root_element();
        if !root.has_tag_name((SVG, "svg")) || !root.has_attribute("viewBox") {
            let cause = format!(r#"a picture starts with <svg xmlns="{SVG}" viewBox="…">"#);
            return Err(at(root, &cause));
        }
        let mut this = Self { drawing: Value::Null, marks: Vec::new(), objects: BTreeSet::new() };
        this.drawing = this.shape(root, 1)?;
        Ok(this)
    }

    pub(super) fn drawing(&self) -> &Value {
        &self.drawing
    }

    pub(super) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// The names of the objects that it shows.
    pub(super) fn objects(&self) -> BTreeSet<String> {
        self.objects.clone()
    }

    fn shape(&mut self, node: Node<'_, '_>, level: usize) -> Result<Value, PictureError> {
        if level > MOST_LEVELS {
            return Err(at(node, &format!("this is over {MOST_LEVELS} levels deep; ungroup it")));
        }
        let name = node.tag_name().name();
        let attributes = allowed::check_element(name).and_then(|()| attributes(node));
        let attributes = attributes.map_err(|cause| at(node, &cause))?;
        let mut children = Vec::new();
        for child in node.children() {
            match child.tag_name().namespace() {
                _ if child.is_text() => children.extend(child.text().map(Value::from)),
                Some(SVG) if child.has_tag_name("metadata") => {}
                Some(SVG) => children.push(self.shape(child, level + 1)?),
                Some(space) if space.starts_with("urn:tidelock:") => {
                    children.extend(self.binding(child).map_err(|cause| at(child, &cause))?);
                }
                // A comment, or a drawing program's own notes.
                _ => {}
            }
        }
        Ok(json!({"element": name, "attributes": attributes, "children": children}))
    }

    fn binding(&mut self, node: Node<'_, '_>) -> Result<Option<Value>, String> {
        if node.tag_name().namespace() != Some(BINDINGS) {
            return Err(format!("this Tidelock reads the bindings of `{BINDINGS}`; upgrade it"));
        }
        self.objects.extend(node.attribute("object").map(str::to_owned));
        match node.tag_name().name() {
            "bind" => binding::bind(node).map(Some),
            "print" => binding::print(node).map(Some),
            "mark" if self.marks.len() < MOST_MARKS => {
                self.marks.push(binding::mark(node)?);
                Ok(None)
            }
            "mark" => Err(format!("a picture may have {MOST_MARKS} marks at most")),
            other => Err(format!("there is no <{other}>; write <bind>, <print> or <mark>")),
        }
    }
}

/// Those that are allowed. The declarations in `style` count as attributes, and win.
fn attributes(node: Node<'_, '_>) -> Result<Map<String, Value>, String> {
    let own = node.attributes().filter(|it| matches!(it.namespace(), None | Some(XLINK)));
    let style = node.attribute("style").unwrap_or_default().split(';');
    let style = style.filter_map(|it| it.split_once(':')).map(|it| (it.0.trim(), it.1.trim()));
    let mut kept = Map::new();
    for (name, value) in own.map(|it| (it.name(), it.value())).chain(style) {
        if allowed::keeps(name, value)? {
            kept.insert(name.to_owned(), value.into());
        }
    }
    Ok(kept)
}

fn at(node: Node<'_, '_>, cause: &str) -> PictureError {
    let place = node.document().text_pos_at(node.range().start);
    PictureError(format!("line {}, column {}: {cause}", place.row, place.col))
}
