//! XML models: a small grammar for what elements hold, used wherever a JSON Schema is.
//!
//! A model's text goes through `tokens` and `syntax` to definitions, which `resolve` turns into a
//! [`Model`]. `check` then walks a document once. It asks `order` about each element's children,
//! and `simple` about each text; `fault` words what is wrong.
//! `docs/reference/xml-models.md` describes the language.

mod check;
mod fault;
mod names;
mod order;
mod primitive;
mod resolve;
mod simple;
mod syntax;
mod tokens;

use indexmap::IndexMap;

use self::check::Checker;
use self::names::{Name, NameTest};
use self::order::Particle;
use self::simple::SimpleType;
use self::syntax::{Defined, Definition};
use self::tokens::Line;
use super::header::Namespaces;
use super::schema::Complaint;
use super::source::{PackError, SourceFile};
use super::value::Value;
use crate::decode::Node;

/// The definitions of one model, gathered from a pack's files.
#[derive(Default)]
pub struct ModelSource<'f> {
    definitions: Vec<Definition<'f>>,
    /// How many of the first definitions come from a pack that is being extended.
    inherited: usize,
}

impl<'f> ModelSource<'f> {
    /// Reads a block of text that stands at `line` of `source`.
    pub fn add(
        &mut self,
        text: &'f str,
        source: &'f SourceFile,
        line: usize,
        namespaces: &Namespaces,
    ) -> Result<(), PackError> {
        // YAML may give the line of the key or that of the text.
        let opening = text
            .lines()
            .enumerate()
            .find(|(_, line)| !line.trim().is_empty());
        let (blank_lines, opening) = opening.unwrap_or_default();
        let number = source
            .line_with(line, opening.trim())
            .saturating_sub(blank_lines);
        for definition in syntax::parse(text, Line { source, number }, namespaces)? {
            let mut known = self.definitions.iter();
            match known.position(|known| known.name == definition.name) {
                None => {}
                Some(index) if index < self.inherited => {
                    self.definitions.remove(index);
                    self.inherited -= 1;
                }
                Some(_) => {
                    return Err(definition.line.error(match &definition.name {
                        Defined::Element(name) => format!("the element `{name}` is defined twice"),
                        Defined::Type(name) => format!("the type `{name}` is defined twice"),
                    }));
                }
            }
            self.definitions.push(definition);
        }
        Ok(())
    }

    /// Lets the blocks that follow replace the definitions so far.
    pub fn start_extension(&mut self) {
        self.inherited = self.definitions.len();
    }

    pub fn compile(&self) -> Result<Model, PackError> {
        resolve::resolve(&self.definitions)
    }
}

/// A model that is ready to check documents. Its numbers are positions in `contents`.
#[derive(Debug, Default)]
pub struct Model {
    contents: Vec<Content>,
    /// By local name.
    elements: IndexMap<String, Vec<(Name, usize)>, foldhash::fast::RandomState>,
    types: IndexMap<String, usize>,
}

impl Model {
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.types.keys().map(String::as_str)
    }

    /// The first `limit` ways in which `value` does not fit, each different one after those, and
    /// how many there are in all.
    /// It must fit the type named or, with none, the element of its own name.
    pub fn complaints(
        &self,
        type_name: Option<&str>,
        value: Value<'_>,
        limit: usize,
    ) -> (Vec<Complaint>, usize) {
        let index = type_name.and_then(|name| self.types.get(name));
        Checker::new(self, limit).run(index.map(|index| &self.contents[*index]), value)
    }

    fn content_of(&self, element: Node<'_>) -> Option<&Content> {
        let mut same_local = self.elements.get(element.name())?.iter();
        let (_, index) = same_local.find(|(name, _)| name.matches(element))?;
        Some(&self.contents[*index])
    }
}

/// All that an element may have and hold.
#[derive(Debug, Default)]
struct Content {
    attributes: Vec<Attribute>,
    text: Option<SimpleType>,
    /// Each different child. Its position here is its symbol in `order`.
    children: Vec<Child>,
    order: Option<Particle>,
    is_mixed: bool,
    is_nillable: bool,
    is_anything: bool,
}

#[derive(Debug)]
struct Attribute {
    test: NameTest,
    is_required: bool,
    value: Option<SimpleType>,
}

#[derive(Debug)]
struct Child {
    test: NameTest,
    /// `None` for a wildcard that leaves it to the element's own definition.
    content: Option<usize>,
}

/// "a, b or c".
fn either(items: impl Iterator<Item = impl AsRef<str>>) -> String {
    let items: Vec<_> = items.collect();
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// XML's white space, which is less than Unicode's.
fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}
