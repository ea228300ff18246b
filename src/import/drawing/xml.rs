//! Parsing XML within limits, and finding things in it.

use roxmltree::{Document, ParsingOptions};

use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;

/// The parser recurses into elements, and compares each attribute with those before it.
const DEPTH: Limit = Limit::new("the depth of the XML", 32);
const ATTRIBUTES: Limit = Limit::new("the number of attributes of an XML element", 64);
/// An element that has one gets a copy of all those above it.
const NAMESPACES: Limit = Limit::new("the number of XML namespaces", 64);
const TAGS: Limit = Limit::new("the number of XML tags", 1 << 22);

pub(super) type Node<'a> = roxmltree::Node<'a, 'a>;

/// What is skipped unread: how it opens, and how it closes.
const ASIDES: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// The text from each tag's `<` onwards.
fn tags(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            let tag = &text[text.find('<')?..];
            let Some((open, close)) = ASIDES.iter().find(|(open, _)| tag.starts_with(open)) else {
                text = &tag[1..];
                return Some(tag);
            };
            text = tag[open.len()..].split_once(close)?.1;
        }
    })
}

pub(super) fn root_name(text: &str) -> Option<&str> {
    let text = Some(text.trim_start()).filter(|it| it.starts_with('<'))?;
    let root = tags(text).find(|tag| !tag.starts_with("<!"))?;
    root[1..].split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()
}

pub(super) fn parse(text: &str) -> Parsed<Document<'_>> {
    let text = text.trim_start();
    check_size(text)?;
    let options = ParsingOptions { allow_dtd: false, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
            return Fault::new(Spot::NOWHERE, "the drawing is cut short: its XML does not end");
        }
        let line = text.split('\n').nth(error.pos().row as usize - 1).unwrap_or(text);
        let cause = error.to_string().replace(char::is_control, " ");
        let cause = &cause[..cause.floor_char_boundary(200)];
        Fault::at(line, format!("the drawing is not well-formed XML: {cause}"))
    })
}

fn check_size(text: &str) -> Parsed {
    NAMESPACES.check(text.matches("xmlns").count(), Spot::NOWHERE)?;
    let mut depth = 0_usize;
    for (count, tag) in tags(text).enumerate() {
        TAGS.check(count + 1, Spot::of(tag))?;
        if tag.starts_with("<!") {
            return Err(Fault::at(tag, "a drawing has no DOCTYPE, and entities are not expanded"));
        }
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
            continue;
        }
        let (mut quote, mut attributes, mut is_empty) = (None, 0, false);
        for byte in tag.bytes().skip(1).take_while(|&byte| byte != b'<') {
            match (quote, byte) {
                (None, b'>') => break,
                (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            is_empty = byte == b'/';
        }
        depth += usize::from(!is_empty);
        ATTRIBUTES.check(attributes, Spot::of(tag))?;
        DEPTH.check(depth, Spot::of(tag))?;
    }
    Ok(())
}

pub(super) fn spot(node: Node) -> Spot {
    Spot::of(&node.document().input_text()[node.range()])
}

pub(super) fn children<'a>(node: Node<'a>, name: &str) -> impl Iterator<Item = Node<'a>> {
    node.children().filter(move |it| it.is_element() && it.tag_name().name() == name)
}

pub(super) fn child<'a>(node: Node<'a>, name: &str) -> Option<Node<'a>> {
    children(node, name).next()
}

pub(super) fn required_child<'a>(node: Node<'a>, name: &str) -> Parsed<Node<'a>> {
    child(node, name).ok_or_else(|| lacking(node, &format!("<{name}>")))
}

pub(super) fn required_attribute<'a>(node: Node<'a>, name: &str) -> Parsed<&'a str> {
    node.attribute(name).ok_or_else(|| lacking(node, &format!("`{name}`")))
}

fn lacking(node: Node, what: &str) -> Fault {
    Fault::new(spot(node), format!("this <{}> has no {what}", node.tag_name().name()))
}
