//! The elements that tie a picture to a run: `bind`, `print` and `mark`.

use super::allowed;
use roxmltree::Node;
use serde_json::{Value, json};

/// A predicate whose crossings the page marks.
#[derive(Clone, Debug)]
pub struct Mark {
    pub label: String,
    pub class: String,
    pub predicate: String,
}

pub fn mark(node: Node<'_, '_>) -> Result<Mark, String> {
    only(node, &["label", "class", "when"])?;
    let text = |name| required(node, name).map(str::to_owned);
    Ok(Mark { label: text("label")?, class: text("class")?, predicate: text("when")? })
}

/// A number as text.
pub fn print(node: Node<'_, '_>) -> Result<Value, String> {
    only(node, &["object", "value", "scale", "decimals"])?;
    let scale = node.attribute("scale").map_or(Ok(1.0), |text| number("scale", text))?;
    let decimals = node.attribute("decimals").map(|text| {
        let decimals = text.trim().parse::<u8>().ok().filter(|it| *it <= 15);
        decimals.ok_or("`decimals` must be a whole number from 0 to 15")
    });
    Ok(json!({"print": source(node)?, "scale": scale, "decimals": decimals.transpose()?}))
}

/// An attribute of the parent, as a function of a number.
pub fn bind(node: Node<'_, '_>) -> Result<Value, String> {
    only(node, &["object", "value", "attribute", "from", "to"])?;
    let attribute = required(node, "attribute")?;
    let from = required(node, "from")?.split(';').map(|text| number("from", text));
    let from = from.collect::<Result<Vec<_>, _>>()?;
    let to: Vec<_> = required(node, "to")?.split(';').map(str::trim).collect();
    if from.len() != to.len() || from.len() < 2 || !from.is_sorted() {
        return Err("`from` needs two or more rising numbers and `to` as many values, each list \
                    with `;` between them"
            .into());
    }
    for value in &to {
        if !allowed::keeps(attribute, value)? {
            return Err(format!("`{attribute}` is not an attribute that a picture can have"));
        }
    }
    Ok(json!({"bind": source(node)?, "attribute": attribute, "from": from, "to": to}))
}

fn source(node: Node<'_, '_>) -> Result<Value, String> {
    let value = required(node, "value")?;
    Ok(match value.strip_prefix('$') {
        Some(parameter) => json!({"parameter": parameter}),
        None => json!({"object": required(node, "object")?, "name": value}),
    })
}

fn only(node: Node<'_, '_>, names: &[&str]) -> Result<(), String> {
    let is_stray = |name: &&str| *name != "id" && !names.contains(name);
    node.attributes().map(|it| it.name()).find(is_stray).map_or(Ok(()), |stray| {
        Err(format!("<{}> has no `{stray}`; it takes {}", node.tag_name().name(), names.join(", ")))
    })
}

fn required<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str, String> {
    node.attribute(name).ok_or_else(|| format!("<{}> needs `{name}`", node.tag_name().name()))
}

fn number(name: &str, text: &str) -> Result<f64, String> {
    let number = text.trim().parse::<f64>().ok().filter(|it| it.is_finite());
    number.ok_or_else(|| format!("`{name}` has `{text}`, which is not a number such as 0.5"))
}
