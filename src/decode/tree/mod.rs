//! One document model for every format.
//!
//! Nodes lie in one vector in document order and their text in one string, so a tree costs two
//! allocations and 32 bytes a node, and a node can find its own path.

mod builder;
mod node;
pub mod numbers;

use std::borrow::Cow;
use std::sync::OnceLock;

use self::numbers::NumberList;
pub use builder::Builder;
pub use node::{Children, Node, Shape};

/// A decoded document, whose nodes know their positions in the source.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Never empty: the first is the root.
    slots: Vec<Slot>,
    text: String,
    number_lists: Vec<NumberList>,
    /// Namespace names; a slot's `namespace` counts from 1, with 0 for none.
    namespaces: Vec<String>,
    /// What the root is called in a place, such as `response.body`.
    label: Option<Cow<'static, str>>,
    /// Whether positions are segments and elements rather than lines and columns.
    segmented: bool,
    /// For the children of wide nodes, by slot; see [`Node::place`]. Worked out when first needed.
    sibling_numbers: OnceLock<Box<[u32]>>,
}

impl Tree {
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// Names the root. Only the nodes of a labelled tree have a place.
    pub fn labelled(mut self, label: impl Into<Cow<'static, str>>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// The heap memory that it holds.
    pub fn size(&self) -> usize {
        let numbers: usize = self.number_lists.iter().map(NumberList::size).sum();
        self.slots.capacity() * size_of::<Slot>() + self.text.capacity() + numbers
    }

    #[inline(always)]
    fn has_name(&self, slot: &Slot, name: &str) -> bool {
        slot.name.length as usize == name.len() && {
            // Names of one length mostly differ at an end, which saves a call to compare them.
            let own = &self.text.as_bytes()[slot.name.range()];
            own.last() == name.as_bytes().last() && own == name.as_bytes()
        }
    }

    #[inline]
    fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

impl From<&serde_json::Value> for Tree {
    fn from(value: &serde_json::Value) -> Self {
        let mut builder = Builder::default();
        builder.json(value);
        builder.finish()
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    name: Span,
    /// A number's bits, a text's span, or a container's end and child count.
    payload: [u32; 2],
    parent: u32,
    /// Line and column, or segment and element; zeros where unknown.
    position: [u32; 2],
    namespace: u16,
    tag: Tag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tag {
    Null,
    Bool,
    Int,
    Float,
    String,
    Attribute,
    Array,
    /// An array whose payload is the number of its `NumberList`, and its item count.
    Numbers,
    Object,
    Element,
}

impl Tag {
    fn is_container(self) -> bool {
        matches!(self, Self::Array | Self::Object | Self::Element)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    #[inline]
    fn of(range: std::ops::Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            length: range.len() as u32,
        }
    }

    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}
