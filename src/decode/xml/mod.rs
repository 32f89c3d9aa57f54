//! XML 1.0 with namespaces, read by quick-xml straight into a tree.
//!
//! quick-xml only splits the text into tokens, so the rules of well-formedness are checked here.
//! A DTD is never read: a document that depends on its DTD is unreadable, not malformed.
//!
//! The tree leaves out comments, processing instructions and text that is only white space.
//! Namespace declarations stay, as attributes in [`XMLNS_NAMESPACE`], because text may use
//! their prefixes too.

mod encoding;
mod namespaces;
mod source;
mod syntax;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};

use self::namespaces::NamespaceScopes;
use self::source::{ParseError, Source};
use self::syntax::Name;
pub use self::syntax::is_name;
use super::{Builder, MAX_DEPTH, MAX_NODES, Node, Position, Problem, Tree};
use crate::exchange::Headers;

/// The namespace of namespace declarations.
pub const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// The namespace of the prefix `xml`, which needs no declaration.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// Reads a whole document. `headers` may name its encoding.
pub fn parse(payload: &[u8], headers: &Headers) -> Result<Tree, Problem> {
    let text = encoding::decode(payload, headers)?;
    let mut parser = Parser::new(&text);
    match parser.read_document() {
        Ok(()) => Ok(parser.builder.finish()),
        Err(error) => Err(error.into_problem(&text)),
    }
}

/// Whether an XML declaration stands near the start, behind something else.
pub fn is_declared_late(payload: &[u8]) -> bool {
    let opening = &payload[..payload.len().min(DECLARATION_SEARCH_BYTES)];
    memchr::memmem::find(opening, b"<?xml ").is_some()
}

/// The namespace that `prefix` stands for inside `element`. The empty prefix gives the default.
pub fn namespace_of<'a>(prefix: &str, element: Node<'a>) -> Option<&'a str> {
    let name = if prefix.is_empty() { "xmlns" } else { prefix };
    std::iter::successors(Some(element), |element| element.parent())
        .flat_map(Node::attributes)
        .find(|attribute| {
            attribute.is_named(name) && attribute.namespace() == Some(XMLNS_NAMESPACE)
        })?
        .as_str()
        .filter(|namespace| !namespace.is_empty())
}

/// Builds the tree from quick-xml's tokens.
struct Parser<'a> {
    source: Source<'a>,
    builder: Builder,
    namespaces: NamespaceScopes<'a>,
    /// The elements that have not ended, as written, and where each began.
    open: Vec<(&'a str, Position)>,
    /// The attributes of the start tag being read.
    attributes: Vec<(Name<'a>, Cow<'a, str>)>,
    /// The text since the last tag, which references and CDATA split into several tokens.
    text: String,
    has_doctype: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        // An element with its text has two tags, and an attribute has an equals sign.
        let nodes = memchr::memchr2_iter(b'<', b'=', text.as_bytes()).count();
        let mut builder = Builder::default();
        builder.reserve(nodes.min(MAX_NODES), text.len());
        Self {
            source: Source::new(text),
            builder,
            namespaces: NamespaceScopes::new(),
            open: Vec::new(),
            attributes: Vec::new(),
            text: String::new(),
            has_doctype: false,
        }
    }

    fn read_document(&mut self) -> Result<(), ParseError<'a>> {
        let document = self.source.text();
        syntax::check_characters(document)?;
        let mut reader = Reader::from_str(document);
        let config = reader.config_mut();
        config.check_comments = true;
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                let rest = self.source.rest_from(reader.error_position() as usize);
                ParseError::at(rest, syntax::describe(&error))
            })?;
            let token = &document[start..reader.buffer_position() as usize];
            match event {
                Event::Start(tag) => self.start(token, &token[1..=tag.len()])?,
                Event::Empty(tag) => {
                    self.start(token, &token[1..=tag.len()])?;
                    self.close();
                }
                Event::End(tag) => self.end(token, &tag)?,
                Event::Text(_) => self.characters(token)?,
                Event::CData(data) => self.text_buffer(token)?.push_str(&data.xml10_content()),
                Event::GeneralRef(_) => {
                    let character = syntax::reference(token, self.has_doctype)?;
                    self.text_buffer(token)?.push(character);
                }
                Event::Decl(_) => syntax::check_declaration(token, start)?,
                Event::PI(instruction) => syntax::check_target(token, instruction.target())?,
                Event::DocType(_) => self.doctype(token)?,
                Event::Comment(_) => {}
                Event::Eof => return self.finish(),
            }
        }
    }

    /// `inside` is the token without its brackets.
    fn start(&mut self, token: &'a str, inside: &'a str) -> Result<(), ParseError<'a>> {
        if self.open.is_empty() && self.builder.nodes() > 0 {
            return Err(ParseError::at(token, "a second root element begins"));
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(Problem::too_deep().into());
        }
        let length = inside.bytes().position(syntax::is_space);
        let name = Name::parse(&inside[..length.unwrap_or(inside.len())])?;
        self.read_attributes(inside, name.written.len())?;
        self.flush_text();
        if self.builder.nodes() + self.attributes.len() >= MAX_NODES {
            return Err(Problem::too_many_nodes().into());
        }

        let position = self.source.advance_to(token);
        self.open.push((name.written, position));
        self.namespaces.enter(&self.attributes)?;
        let namespace = self.namespaces.of_element(name)?;
        self.builder
            .name(name.local)
            .at(position)
            .open_element(namespace);
        self.add_attributes()
    }

    fn read_attributes(&mut self, inside: &'a str, start: usize) -> Result<(), ParseError<'a>> {
        self.attributes.clear();
        // Repeats are looked for later, once prefixes have been resolved.
        for attribute in Attributes::new(inside, start).with_checks(false) {
            let attribute = attribute.map_err(|error| attribute_error(inside, &error))?;
            let name = Name::parse(attribute.key.0)?;
            if !self.source.follows_space(name.written) {
                return Err(ParseError::at(
                    name.written,
                    "a space is missing before the attribute",
                ));
            }
            if self.attributes.len() >= MAX_ATTRIBUTES {
                let reason = format!("an element has more than {MAX_ATTRIBUTES} attributes");
                return Err(Problem::Unreadable(reason).into());
            }
            let raw = self.source.reborrow(&attribute.value);
            let value = syntax::attribute_value(raw, self.has_doctype)?;
            self.attributes.push((name, value));
        }
        Ok(())
    }

    fn add_attributes(&mut self) -> Result<(), ParseError<'a>> {
        for (index, (name, value)) in self.attributes.iter().enumerate() {
            let namespace = self.namespaces.of_attribute(*name)?;
            let repeated = self.attributes[..index].iter().any(|(earlier, _)| {
                earlier.local == name.local
                    && self.namespaces.of_attribute(*earlier).ok() == Some(namespace)
            });
            if repeated {
                let message = format!(
                    "the attribute {} is repeated",
                    syntax::truncated(name.written)
                );
                return Err(ParseError::at(name.written, message));
            }
            let position = self.source.advance_to(name.written);
            self.builder
                .name(name.local)
                .at(position)
                .attribute(namespace, value);
        }
        Ok(())
    }

    fn end(&mut self, token: &'a str, name: &str) -> Result<(), ParseError<'a>> {
        let cause = match self.open.last() {
            Some((expected, _)) if *expected == name => {
                self.close();
                return Ok(());
            }
            Some(&element) => format!("{} is closed by", describe_start_tag(element)),
            None => "no element is open for".to_owned(),
        };
        let name = syntax::truncated(name);
        Err(ParseError::at(token, format!("{cause} </{name}>")))
    }

    fn close(&mut self) {
        self.flush_text();
        self.builder.close();
        self.namespaces.leave();
        self.open.pop();
    }

    fn characters(&mut self, token: &'a str) -> Result<(), ParseError<'a>> {
        let Some(first) = token.bytes().position(|byte| !syntax::is_space(byte)) else {
            // Indentation is most of a document's text, and is dropped unless other text joins it.
            if !self.open.is_empty() {
                self.text.push_str(token);
            }
            return Ok(());
        };
        if let Some(index) = token.find(']').and_then(|_| token.find("]]>")) {
            return Err(ParseError::at(&token[index..], "text holds a bare ]]>"));
        }
        self.text_buffer(&token[first..])?.push_str(token);
        Ok(())
    }

    /// The buffer for the text of `token`, or an error outside the root element.
    fn text_buffer(&mut self, token: &'a str) -> Result<&mut String, ParseError<'a>> {
        if self.open.is_empty() {
            return Err(ParseError::at(
                token,
                "text stands outside the root element",
            ));
        }
        Ok(&mut self.text)
    }

    fn flush_text(&mut self) {
        if !self.text.bytes().all(syntax::is_space) {
            self.builder
                .string(&syntax::normalise_line_ends(&self.text));
        }
        self.text.clear();
    }

    fn doctype(&mut self, token: &'a str) -> Result<(), ParseError<'a>> {
        if self.has_doctype || self.builder.nodes() > 0 || !token.starts_with("<!DOCTYPE") {
            return Err(ParseError::at(token, "a DOCTYPE is misplaced or misspelt"));
        }
        // Attribute defaults can put every element into another namespace.
        if token.contains("<!ATTLIST") {
            let reason = "its DTD declares attributes, and gridtap reads no DTD";
            return Err(Problem::Unreadable(reason.to_owned()).into());
        }
        self.has_doctype = true;
        Ok(())
    }

    fn finish(&self) -> Result<(), ParseError<'a>> {
        let end = self.source.rest_from(self.source.text().len());
        match self.open.last() {
            Some(&element) => {
                let message = format!(
                    "{} is still open when the text ends",
                    describe_start_tag(element)
                );
                Err(ParseError::at(end, message))
            }
            None if self.builder.nodes() == 0 => {
                Err(ParseError::at(end, "there is no root element"))
            }
            None => Ok(()),
        }
    }
}

fn describe_start_tag((name, position): (&str, Position)) -> String {
    format!("<{}> ({position})", syntax::truncated(name))
}

fn attribute_error<'a>(inside: &'a str, error: &AttrError) -> ParseError<'a> {
    let (offset, message) = match *error {
        AttrError::ExpectedEq(at) | AttrError::ExpectedValue(at) => (at, "has no value"),
        AttrError::UnquotedValue(at) => (at, "has a value without quotes"),
        AttrError::ExpectedQuote(at, _) => (at, "lacks its closing quote"),
        AttrError::Duplicated(at, _) => (at, "is repeated"),
    };
    let rest = inside.get(offset..).unwrap_or(inside);
    ParseError::at(rest, format!("an attribute {message}"))
}

/// The most attributes on one element. It bounds the search for repeated ones.
const MAX_ATTRIBUTES: usize = 256;
const DECLARATION_SEARCH_BYTES: usize = 4 << 10;
