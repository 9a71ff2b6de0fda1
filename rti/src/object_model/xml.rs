//! Reads IEEE 1516.2 XML: the document and its classes.

use super::declarations::{Declarations, DeclaredClass, field_word, full_name, shorten};
use super::{Fault, MOST_LEVELS, Place, dimensions, text, xml_types};
use roxmltree::{Document, Node, ParsingOptions};
use tidelock_proto::ClassKind;
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{Field, Order};

// The XML parser's work grows faster than the text in each of these.
const MOST_TAGS: usize = 2_000_000;
const MOST_ATTRIBUTES: usize = 256;
const MOST_NAMESPACES: usize = 4096;

/// What is looked up by name. Other names are skipped, so these in another case would be lost.
const WORDS: &[&str] = &[
    "alternative",
    "attribute",
    "cardinality",
    "dataType",
    "dataTypes",
    "dimension",
    "dimensions",
    "discriminant",
    "encoding",
    "endian",
    "enumerator",
    "field",
    "interactionClass",
    "interactions",
    "interpretation",
    "name",
    "objectClass",
    "objects",
    "order",
    "parameter",
    "representation",
    "semantics",
    "size",
    "units",
    "upperBound",
    "value",
    "values",
];

/// An element, in either spelling: 1516-2000 keeps in XML attributes what later editions keep in
/// child elements.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    module: usize,
}

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn place(self) -> Place {
        Place { module: self.module, offset: Some(self.node.range().start) }
    }

    /// Leaves out other namespaces, where tools keep their extensions.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let namespace = self.node.tag_name().namespace();
        self.node
            .children()
            .filter(move |node| node.is_element() && node.tag_name().namespace() == namespace)
            .map(move |node| Self { node, ..self })
    }

    pub fn all(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag() == tag)
    }

    pub fn text(self) -> String {
        let pieces = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        pieces.collect::<String>().trim().to_owned()
    }

    /// Empty if the element does not have the property.
    pub fn get(self, property: &'static str) -> String {
        match self.node.attribute(property) {
            Some(value) => value.trim().to_owned(),
            None => self.all(property).next().map(Self::text).unwrap_or_default(),
        }
    }

    /// Empty also for `NA`, the standard's word for "none".
    pub fn given(self, property: &'static str) -> String {
        Some(self.get(property)).filter(|value| value != "NA").unwrap_or_default()
    }

    pub fn place_of(self, property: &'static str) -> Place {
        match self.node.attribute_node(property) {
            Some(attribute) => Place { module: self.module, offset: Some(attribute.range().start) },
            None => self.all(property).next().unwrap_or(self).place(),
        }
    }

    /// The data type that a property names, noted in `into` so that it is checked.
    pub fn data_type(
        self,
        property: &'static str,
        into: &mut Declarations,
    ) -> Result<String, Fault> {
        let name = self.given(property);
        into.refer(&self.get("name"), &name, self.place_of(property))?;
        Ok(name)
    }

    /// The error for a property whose value is not one of `allowed`.
    pub fn bad_value(self, property: &'static str, allowed: &str) -> Fault {
        let (name, value) = (shorten(&self.get("name")), shorten(&self.get(property)));
        Fault::unreadable(format!("the {property} of `{name}` is `{value}`; write {allowed}"))
            .at(self.place_of(property))
    }

    /// The error for an element that declares something, but is none of `known`.
    pub fn misplaced(self, known: &[&str]) -> Fault {
        let cure = suggestion(self.tag(), known.iter().copied());
        Fault::unreadable(format!("<{}> does not belong here; {cure}", shorten(self.tag())))
            .at(self.place())
    }
}

pub(super) fn read(text: &str, module: usize, into: &mut Declarations) -> Result<(), Fault> {
    screen(text)?;
    // 1516-2000 files name a DTD. With no entity resolver, the parser fetches nothing.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        Document::parse_with_options(text, options).map_err(|error| malformed(&error, text))?;
    let root = Element { node: document.root_element(), module };
    let namespace = root.node.tag_name().namespace();
    if root.tag() != "objectModel" || namespace.is_some_and(|it| !it.contains("IEEE1516")) {
        let within = namespace.map(|it| format!(" in `{}`", shorten(it))).unwrap_or_default();
        let what = format!("XML with the root element <{}>{within}", shorten(root.tag()));
        return Err(text::unsupported(&what).after(&text[..root.node.range().start]));
    }
    check_depth(root, 1)?;
    for section in root.children() {
        match section.tag() {
            "objects" => read_subclasses(section, ClassKind::Object, None, into)?,
            "interactions" => read_subclasses(section, ClassKind::Interaction, None, into)?,
            "dataTypes" => xml_types::read(section, into)?,
            "dimensions" => dimensions::read(section, into)?,
            tag if miscased(tag).is_none() => continue,
            _ => {}
        }
        check_case(section)?;
    }
    Ok(())
}

/// Refuses text that would cost the parser too much time or memory.
fn screen(text: &str) -> Result<(), Fault> {
    if let Some(offset) = text.find("<!ENTITY") {
        let cause = "XML entities are not expanded; write their text out and remove this one";
        return Err(Fault::unreadable(cause).after(&text[..offset]));
    }
    let excess = |limit: usize, what: &str, offset: usize| {
        Err(Fault::too_large(format!("there are more than {limit} {what}; split or simplify it"))
            .after(&text[..offset]))
    };
    if let Some((offset, _)) = text.match_indices("xmlns").nth(MOST_NAMESPACES) {
        return excess(MOST_NAMESPACES, "namespace declarations in the file", offset);
    }
    let mut offset = 0;
    for (count, piece) in text.split_inclusive('<').enumerate() {
        if count > MOST_TAGS {
            return excess(MOST_TAGS, "tags in the file", offset);
        }
        let values = piece.split('=').filter(|rest| rest.trim_start().starts_with(['"', '\'']));
        if piece.len() > MOST_ATTRIBUTES && values.count() > MOST_ATTRIBUTES {
            return excess(MOST_ATTRIBUTES, "XML attributes in this tag", offset);
        }
        offset += piece.len();
    }
    Ok(())
}

fn malformed(error: &roxmltree::Error, text: &str) -> Fault {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
        let cause = "the file ends before </objectModel>; check that it is complete";
        return Fault::unreadable(cause).after(text);
    }
    let position = error.pos();
    let cause = shorten(&error.to_string().replace(&format!(" at {position}"), ""));
    Fault {
        line_and_column: Some((position.row as usize, position.col as usize)),
        ..Fault::unreadable(format!("the XML is not well formed: {cause}"))
    }
}

fn check_depth(element: Element<'_>, level: usize) -> Result<(), Fault> {
    if level > MOST_LEVELS {
        let cause = format!("elements nest more than {MOST_LEVELS} levels deep; flatten them");
        return Err(Fault::too_large(cause).at(element.place()));
    }
    let mut children = element.node.children().filter(Node::is_element);
    children.try_for_each(|node| check_depth(Element { node, ..element }, level + 1))
}

fn check_case(element: Element<'_>) -> Result<(), Fault> {
    let attributes = element.node.attributes().filter(|it| it.namespace().is_none());
    for name in attributes.map(|it| it.name()).chain([element.tag()]) {
        if let Some(word) = miscased(name) {
            let cause = format!("`{name}` is in the wrong case; write `{word}`");
            return Err(Fault::unreadable(cause).at(element.place()));
        }
    }
    element.children().try_for_each(check_case)
}

fn miscased(name: &str) -> Option<&'static str> {
    WORDS.iter().copied().find(|word| word.eq_ignore_ascii_case(name) && *word != name)
}

fn read_subclasses(
    element: Element<'_>,
    kind: ClassKind,
    parent: Option<&str>,
    into: &mut Declarations,
) -> Result<(), Fault> {
    let class_tag = match kind {
        ClassKind::Object => "objectClass",
        ClassKind::Interaction => "interactionClass",
    };
    let known = [class_tag, field_word(kind), "directedInteraction"];
    let known = if parent.is_some() { &known[..] } else { &known[..1] };
    for child in element.children() {
        if child.tag() == class_tag {
            read_class(child, kind, parent, into)?;
        } else if !known.contains(&child.tag()) && !child.get("name").is_empty() {
            return Err(child.misplaced(known));
        }
    }
    Ok(())
}

fn read_class(
    element: Element<'_>,
    kind: ClassKind,
    parent: Option<&str>,
    into: &mut Declarations,
) -> Result<(), Fault> {
    let leaf = element.get("name");
    let name = parent.map_or_else(|| leaf.clone(), |parent| format!("{parent}.{leaf}"));
    let name = full_name(kind, &name).map_err(|fault| fault.at(element.place_of("name")))?;
    let (mut fields, mut dimensions) = (Vec::new(), dimensions::listed_by(element));
    for child in element.all(field_word(kind)) {
        let field = Field {
            handle: 0,
            name: child.get("name"),
            data_type: child.data_type("dataType", into)?,
            order: order(child)?.into(),
            semantics: child.given("semantics"),
        };
        fields.push((field, child.place()));
        dimensions.extend(dimensions::listed_by(child));
    }
    into.add_class(DeclaredClass {
        kind,
        name: name.clone(),
        order: order(element)?,
        semantics: element.given("semantics"),
        fields,
        dimensions,
        place: element.place(),
    })?;
    read_subclasses(element, kind, Some(&name), into)
}

fn order(element: Element<'_>) -> Result<Order, Fault> {
    match element.given("order").to_ascii_lowercase().as_str() {
        "" => Ok(Order::Unspecified),
        "receive" => Ok(Order::Receive),
        "timestamp" => Ok(Order::Timestamp),
        _ => Err(element.bad_value("order", "`TimeStamp` or `Receive`")),
    }
}
