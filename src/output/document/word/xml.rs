//! A tree of XML elements. Every text and attribute is escaped as it is written, so a user's words
//! cannot become markup.

use quick_xml::escape::escape;
use std::fmt::{self, Display};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

pub struct Element {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    text: String,
    children: Vec<Element>,
}

pub fn element(name: &'static str) -> Element {
    Element { name, attributes: Vec::new(), text: String::new(), children: Vec::new() }
}

/// An element in the form that most of Word's properties take: `<w:jc w:val="center"/>`.
pub fn property(name: &'static str, value: impl Display) -> Element {
    element(name).with("w:val", value)
}

impl Element {
    /// Adds an attribute.
    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        self.text.push_str(text);
        self
    }

    pub fn child(mut self, child: Element) -> Self {
        self.push(child);
        self
    }

    pub fn push(&mut self, child: Element) {
        self.children.push(child);
    }

    /// A whole file, with this element as its root.
    pub fn to_file(&self) -> Vec<u8> {
        format!("{DECLARATION}\n{self}").into_bytes()
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "<{}", self.name)?;
        for (name, value) in &self.attributes {
            write!(out, " {name}=\"{}\"", escape(value))?;
        }
        if self.text.is_empty() && self.children.is_empty() {
            return write!(out, "/>");
        }
        write!(out, ">{}", escape(&self.text))?;
        for child in &self.children {
            write!(out, "{child}")?;
        }
        write!(out, "</{}>", self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_and_attributes_are_escaped() {
        let tree =
            element("a").with("b", "\"<").child(element("c").text("</c>&")).child(element("d"));
        assert_eq!(tree.to_string(), r#"<a b="&quot;&lt;"><c>&lt;/c&gt;&amp;</c><d/></a>"#);
    }
}
