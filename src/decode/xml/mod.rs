//! XML 1.0 with namespaces, read by quick-xml straight into a tree.
//!
//! quick-xml only splits the text into tokens, so the rules of well-formedness are checked here.
//! A DTD is never read: a document that depends on its DTD is unreadable, not malformed.
//!
//! The tree leaves out comments, processing instructions and text that is only white space.
//! Namespace declarations stay, as attributes in the `XMLNS` namespace, because text may use
//! their prefixes too.

mod encoding;
mod scopes;
mod source;
mod syntax;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};

use self::scopes::Scopes;
use self::source::{Flaw, Source};
use self::syntax::Name;
use super::{Builder, MAX_DEPTH, MAX_NODES, Node, Position, Problem, Tree};
use crate::exchange::Headers;

/// The namespace of namespace declarations.
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

pub fn parse(payload: &[u8], headers: &Headers) -> Result<Tree, Problem> {
    let text = encoding::decode(payload, headers)?;
    let mut parser = Parser::new(&text);
    match parser.read_document() {
        Ok(()) => Ok(parser.builder.finish()),
        Err(flaw) => Err(flaw.into_problem(&text)),
    }
}

/// Whether an XML declaration stands near the start, behind something else.
pub fn is_declared_late(payload: &[u8]) -> bool {
    let opening = &payload[..payload.len().min(OPENING_BYTES)];
    memchr::memmem::find(opening, b"<?xml ").is_some()
}

/// The namespace that `prefix` stands for inside `element`. The empty prefix gives the default.
pub fn namespace_of<'a>(prefix: &str, element: Node<'a>) -> Option<&'a str> {
    let name = if prefix.is_empty() { "xmlns" } else { prefix };
    std::iter::successors(Some(element), |element| element.parent())
        .flat_map(Node::attributes)
        .find(|attribute| attribute.is_named(name) && attribute.namespace() == Some(XMLNS))?
        .as_str()
        .filter(|namespace| !namespace.is_empty())
}

struct Parser<'a> {
    source: Source<'a>,
    builder: Builder,
    scopes: Scopes<'a>,
    /// The elements that have not ended, as written, and where each began.
    open: Vec<(&'a str, Position)>,
    /// Those of the tag in hand.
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
            scopes: Scopes::new(),
            open: Vec::new(),
            attributes: Vec::new(),
            text: String::new(),
            has_doctype: false,
        }
    }

    fn read_document(&mut self) -> Result<(), Flaw<'a>> {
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
                let rest = self.source.from(reader.error_position() as usize);
                Flaw::at(rest, syntax::describe(&error))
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
                Event::CData(data) => self.content(token)?.push_str(&data.xml10_content()),
                Event::GeneralRef(_) => {
                    let character = syntax::reference(token, self.has_doctype)?;
                    self.content(token)?.push(character);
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
    fn start(&mut self, token: &'a str, inside: &'a str) -> Result<(), Flaw<'a>> {
        if self.open.is_empty() && self.builder.nodes() > 0 {
            return Err(Flaw::at(token, "a second root element begins"));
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
        self.scopes.enter(&self.attributes)?;
        let namespace = self.scopes.of_element(name)?;
        self.builder
            .name(name.local)
            .at(position)
            .open_element(namespace);
        self.add_attributes()
    }

    fn read_attributes(&mut self, inside: &'a str, start: usize) -> Result<(), Flaw<'a>> {
        self.attributes.clear();
        // Repeats are looked for later, once prefixes have been resolved.
        for attribute in Attributes::new(inside, start).with_checks(false) {
            let attribute = attribute.map_err(|error| attribute_flaw(inside, &error))?;
            let name = Name::parse(attribute.key.0)?;
            if !self.source.follows_space(name.written) {
                return Err(Flaw::at(
                    name.written,
                    "a space is missing before the attribute",
                ));
            }
            if self.attributes.len() >= MAX_ATTRIBUTES {
                let reason = format!("an element has more than {MAX_ATTRIBUTES} attributes");
                return Err(Problem::Unreadable(reason).into());
            }
            let raw = self.source.own(&attribute.value);
            let value = syntax::attribute_value(raw, self.has_doctype)?;
            self.attributes.push((name, value));
        }
        Ok(())
    }

    fn add_attributes(&mut self) -> Result<(), Flaw<'a>> {
        for (index, (name, value)) in self.attributes.iter().enumerate() {
            let namespace = self.scopes.of_attribute(*name)?;
            let repeated = self.attributes[..index].iter().any(|(earlier, _)| {
                earlier.local == name.local
                    && self.scopes.of_attribute(*earlier).ok() == Some(namespace)
            });
            if repeated {
                let message = format!("the attribute {} is repeated", syntax::brief(name.written));
                return Err(Flaw::at(name.written, message));
            }
            let position = self.source.advance_to(name.written);
            self.builder
                .name(name.local)
                .at(position)
                .attribute(namespace, value);
        }
        Ok(())
    }

    fn end(&mut self, token: &'a str, name: &str) -> Result<(), Flaw<'a>> {
        let cause = match self.open.last() {
            Some((expected, _)) if *expected == name => {
                self.close();
                return Ok(());
            }
            Some(&element) => format!("{} is closed by", opened(element)),
            None => "no element is open for".to_owned(),
        };
        let name = syntax::brief(name);
        Err(Flaw::at(token, format!("{cause} </{name}>")))
    }

    fn close(&mut self) {
        self.flush_text();
        self.builder.close();
        self.scopes.leave();
        self.open.pop();
    }

    fn characters(&mut self, token: &'a str) -> Result<(), Flaw<'a>> {
        let Some(first) = token.bytes().position(|byte| !syntax::is_space(byte)) else {
            // Indentation is most of a document's text, and is dropped unless other text joins it.
            if !self.open.is_empty() {
                self.text.push_str(token);
            }
            return Ok(());
        };
        if let Some(index) = token.find(']').and_then(|_| token.find("]]>")) {
            return Err(Flaw::at(&token[index..], "text holds a bare ]]>"));
        }
        self.content(&token[first..])?.push_str(token);
        Ok(())
    }

    /// Where the text of `token` goes.
    fn content(&mut self, token: &'a str) -> Result<&mut String, Flaw<'a>> {
        if self.open.is_empty() {
            return Err(Flaw::at(token, "text stands outside the root element"));
        }
        Ok(&mut self.text)
    }

    fn flush_text(&mut self) {
        if !self.text.bytes().all(syntax::is_space) {
            self.builder.string(&syntax::with_line_feeds(&self.text));
        }
        self.text.clear();
    }

    fn doctype(&mut self, token: &'a str) -> Result<(), Flaw<'a>> {
        if self.has_doctype || self.builder.nodes() > 0 || !token.starts_with("<!DOCTYPE") {
            return Err(Flaw::at(token, "a DOCTYPE is misplaced or misspelt"));
        }
        // Attribute defaults can put every element into another namespace.
        if token.contains("<!ATTLIST") {
            let reason = "its DTD declares attributes, and gridtap reads no DTD";
            return Err(Problem::Unreadable(reason.to_owned()).into());
        }
        self.has_doctype = true;
        Ok(())
    }

    fn finish(&self) -> Result<(), Flaw<'a>> {
        let end = self.source.from(self.source.text().len());
        match self.open.last() {
            Some(&element) => {
                let message = format!("{} is still open when the text ends", opened(element));
                Err(Flaw::at(end, message))
            }
            None if self.builder.nodes() == 0 => Err(Flaw::at(end, "there is no root element")),
            None => Ok(()),
        }
    }
}

fn opened((name, position): (&str, Position)) -> String {
    format!("<{}> ({position})", syntax::brief(name))
}

fn attribute_flaw<'a>(inside: &'a str, error: &AttrError) -> Flaw<'a> {
    let (offset, message) = match *error {
        AttrError::ExpectedEq(at) | AttrError::ExpectedValue(at) => (at, "has no value"),
        AttrError::UnquotedValue(at) => (at, "has a value without quotes"),
        AttrError::ExpectedQuote(at, _) => (at, "lacks its closing quote"),
        AttrError::Duplicated(at, _) => (at, "is repeated"),
    };
    let rest = inside.get(offset..).unwrap_or(inside);
    Flaw::at(rest, format!("an attribute {message}"))
}

/// On one element. It bounds the search for repeats.
const MAX_ATTRIBUTES: usize = 256;
const OPENING_BYTES: usize = 4 << 10;
