//! The values of expressions. They borrow from the exchange's trees and an arena, so they are free to copy.

use std::cmp::Ordering;

use super::view::Direction;
use crate::decode::{Builder, Children, Node, Place, Problem, Shape, Tree};

/// What an expression gives.
// A word-sized tag makes every copy a few whole words, which the processor forwards without stalling.
#[repr(u64)]
#[derive(Clone, Copy, Debug, Default)]
pub enum Value<'a> {
    #[default]
    Null,
    /// A null that knows what was looked for.
    Absent(&'a Absent<'a>),
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(&'a str),
    List(&'a [Value<'a>]),
    Map(&'a [(&'a str, Value<'a>)]),
    /// A map in order of its keys, for quick look-up.
    Index(&'a [(&'a str, Value<'a>)]),
    /// A part of a document, which knows its place.
    Node(Node<'a>),
    /// `request` or `response` as a whole.
    Message(Direction),
}

/// What was looked for and not found, so that a finding can place it.
#[derive(Clone, Copy, Debug)]
pub enum Absent<'a> {
    Member {
        parent: Node<'a>,
        name: &'a str,
    },
    /// A body that is not a tree, and what it is instead.
    Body {
        label: &'static str,
        instead: &'static str,
        problem: Option<&'a Problem>,
    },
}

impl<'a> Value<'a> {
    /// The bare value: a scalar node becomes its scalar, and absence becomes null.
    #[inline(always)]
    pub fn plain(self) -> Self {
        match self {
            Self::Absent(_) => Self::Null,
            Self::Node(node) => match node.shape() {
                Shape::Null => Self::Null,
                Shape::Bool(value) => Self::Bool(value),
                Shape::Int(value) => Self::Int(value),
                Shape::Float(value) => Self::Float(value),
                Shape::String(text) => Self::Str(text),
                Shape::Array | Shape::Object | Shape::Element => self,
            },
            _ => self,
        }
    }

    #[inline]
    pub fn is_null(self) -> bool {
        match self {
            Self::Node(node) => node.is_null(),
            _ => matches!(self, Self::Null | Self::Absent(_)),
        }
    }

    /// Whether it is a text, a number or a truth value.
    #[inline]
    pub fn is_scalar(self) -> bool {
        matches!(
            self.plain(),
            Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Str(_)
        )
    }

    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        match self.plain() {
            Self::Str(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match self.plain() {
            Self::Int(value) => Some(value),
            Self::Float(value) if value.fract() == 0.0 && value.abs() < MAX_EXACT => {
                Some(value as i64)
            }
            _ => None,
        }
    }

    pub fn as_float(self) -> Option<f64> {
        match self.plain() {
            Self::Int(value) => Some(value as f64),
            Self::Float(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_element(self) -> Option<Node<'a>> {
        match self {
            Self::Node(node) if node.shape() == Shape::Element => Some(node),
            _ => None,
        }
    }

    /// A list's items.
    #[inline]
    pub fn as_list(self) -> Option<Items<'a>> {
        match self {
            Self::List(items) => Some(Items::Values(items.iter())),
            Self::Node(node) if node.shape() == Shape::Array => Some(Items::Nodes(node.children())),
            _ => None,
        }
    }

    /// A map's keys and values.
    pub fn as_map(self) -> Option<Entries<'a>> {
        match self {
            Self::Map(entries) | Self::Index(entries) => Some(Entries::Values(entries.iter())),
            Self::Node(node) if node.shape() == Shape::Object => {
                Some(Entries::Nodes(node.children()))
            }
            _ => None,
        }
    }

    /// What a loop visits: a list's items, a map's keys, or nothing.
    #[inline]
    pub fn items(self) -> Items<'a> {
        let keys = || self.as_map().map(Items::Keys);
        self.as_list()
            .or_else(keys)
            .unwrap_or(Items::Values([].iter()))
    }

    /// A list's items, nothing for null, and any other value alone.
    pub fn one_or_many(self) -> impl Iterator<Item = Self> {
        let list = self.as_list();
        let alone = list.is_none().then_some(self);
        list.into_iter()
            .flatten()
            .chain(alone)
            .filter(|item| !item.is_null())
    }

    /// A map's value under `name`.
    #[inline]
    pub fn get(self, name: &str) -> Option<Self> {
        match self {
            Self::Node(node) => node.get(name).map(Self::Node),
            Self::Map(entries) => entries
                .iter()
                .find(|(key, _)| *key == name)
                .map(|entry| entry.1),
            Self::Index(entries) => {
                let found = entries.binary_search_by(|(key, _)| (*key).cmp(name));
                found.ok().map(|index| entries[index].1)
            }
            _ => None,
        }
    }

    pub fn type_name(self) -> &'static str {
        match self.plain() {
            Self::Null | Self::Absent(_) => "null",
            Self::Bool(_) => "bool",
            Self::Int(_) => "int",
            Self::Float(_) => "double",
            Self::Str(_) => "string",
            other if other.as_list().is_some() => "list",
            other if other.as_element().is_some() => "element",
            _ => "map",
        }
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> bool {
        match (self.plain(), other.plain()) {
            (Self::Str(left), Self::Str(right)) => left == right,
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::Null, right) | (right, Self::Null) => matches!(right, Self::Null),
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (left, right) => left.equals_in_depth(right),
        }
    }

    fn equals_in_depth(self, other: Self) -> bool {
        match (self, other) {
            (Self::Message(left), Self::Message(right)) => left == right,
            (Self::Node(left), Self::Node(right)) if left.address() == right.address() => true,
            (left, right) => {
                if let (Some(left), Some(right)) = (left.as_list(), right.as_list()) {
                    left.len() == right.len() && left.zip(right).all(|(a, b)| a.equals(b))
                } else if let (Some(mut entries), Some(others)) = (left.as_map(), right.as_map()) {
                    entries.len() == others.len()
                        && entries.all(|(key, a)| right.get(key).is_some_and(|b| a.equals(b)))
                } else {
                    left.as_float()
                        .is_some_and(|number| Some(number) == right.as_float())
                }
            }
        }
    }

    /// The order of two numbers, texts, booleans or lists of those.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self.plain(), other.plain()) {
            (Self::Int(left), Self::Int(right)) => Some(left.cmp(&right)),
            (Self::Str(left), Self::Str(right)) => Some(left.cmp(right)),
            (Self::Bool(left), Self::Bool(right)) => Some(left.cmp(&right)),
            (left, right) => match (left.as_list(), right.as_list()) {
                (Some(left), Some(right)) => Some(compare_lists(left, right)),
                _ => left.as_float()?.partial_cmp(&right.as_float()?),
            },
        }
    }

    /// An order for sorting, in which values of different kinds keep apart.
    pub fn sort_order(self, other: Self) -> Ordering {
        let rank = |value: Self| match value.plain() {
            Self::Null => 0,
            Self::Bool(_) => 1,
            Self::Float(number) if number.is_nan() => 2,
            Self::Int(_) | Self::Float(_) => 3,
            Self::Str(_) => 4,
            other if other.as_list().is_some() => 5,
            _ => 6,
        };
        self.compare(other)
            .unwrap_or_else(|| rank(self).cmp(&rank(other)))
    }

    pub fn place(self) -> Option<Place> {
        match self {
            Self::Node(node) => node.place(),
            Self::Absent(Absent::Member { parent, name }) => {
                let mut place = parent.place()?;
                if !matches!(
                    place.position,
                    Some(crate::decode::Position::Segment { .. })
                ) {
                    place.path = format!("{}/{name}", place.path);
                }
                Some(place)
            }
            Self::Absent(Absent::Body { label, problem, .. }) => Some(Place {
                path: (*label).to_owned(),
                position: problem.and_then(Problem::position),
            }),
            _ => None,
        }
    }

    /// A copy that owns its data, to outlive the exchange.
    pub fn to_tree(self) -> Tree {
        let mut builder = Builder::default();
        if !self.is_scalar() {
            builder.reserve(16, 256);
        }
        self.build(&mut builder);
        builder.finish_compact()
    }

    /// Adds a copy to a tree. An XML element is kept as its text.
    pub fn build(self, builder: &mut Builder) {
        match self.plain() {
            Self::Bool(value) => builder.bool(value),
            Self::Int(value) => builder.int(value),
            Self::Float(value) => builder.float(value),
            Self::Str(text) => builder.string(text),
            other => {
                if let Some(items) = other.as_list() {
                    builder.open_array();
                    items.for_each(|item| item.build(builder));
                    builder.close();
                } else if let Some(entries) = other.as_map() {
                    builder.open_object();
                    entries.for_each(|(key, value)| value.build(builder.name(key)));
                    builder.close();
                } else if let Some(element) = other.as_element() {
                    builder.string(element.text().trim());
                } else {
                    builder.null();
                }
            }
        }
    }

    pub fn to_json(self) -> serde_json::Value {
        match self {
            Self::Node(node) => node.to_json(),
            _ => self.to_tree().root().to_json(),
        }
    }

    /// Appends bytes that are equal only for equal values, and tells whether no null is among them.
    pub fn write_key(self, key: &mut Vec<u8>) -> bool {
        let mut tagged = |tag: u8, word: u64| {
            key.push(tag);
            key.extend(word.to_le_bytes());
        };
        let mut whole = true;
        if let Some(text) = self.as_str() {
            tagged(b's', text.len() as u64);
            key.extend(text.as_bytes());
        } else if let Some(integer) = self.as_int() {
            tagged(b'i', integer as u64);
        } else if let Some(items) = self.as_list() {
            tagged(b'l', items.len() as u64);
            items.for_each(|item| whole &= item.write_key(key));
        } else if let Some(entries) = self.as_map() {
            tagged(b'm', entries.len() as u64);
            let mut entries: Vec<_> = entries.collect();
            entries.sort_by_key(|(name, _)| *name);
            for (name, value) in entries {
                Value::Str(name).write_key(key);
                whole &= value.write_key(key);
            }
        } else if let Some(element) = self.as_element() {
            Value::Str(element.text().trim()).write_key(key);
        } else {
            match self.plain() {
                Self::Float(value) => tagged(b'f', value.to_bits()),
                Self::Bool(value) => key.push(value.into()),
                _ => {
                    key.push(b'n');
                    whole = false;
                }
            }
        }
        whole
    }
}

fn compare_lists<'a>(left: Items<'a>, right: Items<'a>) -> Ordering {
    let by_length = left.len().cmp(&right.len());
    let mut by_item = left.zip(right).map(|(a, b)| a.sort_order(b));
    by_item.find(|order| order.is_ne()).unwrap_or(by_length)
}

impl<'a> From<&'a Tree> for Value<'a> {
    fn from(tree: &'a Tree) -> Self {
        Self::Node(tree.root())
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Str(text)
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value<'_> {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<usize> for Value<'_> {
    fn from(count: usize) -> Self {
        Self::Int(count as i64)
    }
}

impl From<f64> for Value<'_> {
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// The items of a list, or the keys of a map.
#[derive(Clone)]
pub enum Items<'a> {
    Values(std::slice::Iter<'a, Value<'a>>),
    Nodes(Children<'a>),
    Keys(Entries<'a>),
}

impl<'a> Iterator for Items<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        match self {
            Self::Values(values) => values.next().copied(),
            Self::Nodes(nodes) => nodes.next().map(Value::Node),
            Self::Keys(entries) => entries.next().map(|(key, _)| Value::Str(key)),
        }
    }

    fn nth(&mut self, index: usize) -> Option<Value<'a>> {
        match self {
            Self::Values(values) => values.nth(index).copied(),
            Self::Nodes(nodes) => nodes.nth(index).map(Value::Node),
            Self::Keys(entries) => entries.nth(index).map(|(key, _)| Value::Str(key)),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Values(values) => values.size_hint(),
            Self::Nodes(nodes) => nodes.size_hint(),
            Self::Keys(entries) => entries.size_hint(),
        }
    }
}

impl ExactSizeIterator for Items<'_> {}

/// The keys and values of a map.
#[derive(Clone)]
pub enum Entries<'a> {
    Values(std::slice::Iter<'a, (&'a str, Value<'a>)>),
    Nodes(Children<'a>),
}

impl<'a> Iterator for Entries<'a> {
    type Item = (&'a str, Value<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Values(entries) => entries.next().copied(),
            Self::Nodes(nodes) => nodes.next().map(|node| (node.name(), Value::Node(node))),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Values(entries) => entries.size_hint(),
            Self::Nodes(nodes) => nodes.size_hint(),
        }
    }
}

impl ExactSizeIterator for Entries<'_> {}

/// Past 2^53 a double no longer tells neighbouring integers apart.
const MAX_EXACT: f64 = (1u64 << 53) as f64;
