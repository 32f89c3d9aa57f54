use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{self, Write};

use super::{Slot, Span, Tag, Tree, numbers};
use crate::decode::{Place, Position};

/// A part of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    /// Its slot's index. An item of a list of numbers has a larger one; see `numbers::ITEM_BITS`.
    index: u64,
}

/// What a node is. An attribute and a run of text are strings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(&'a str),
    Array,
    Object,
    Element,
}

impl<'a> Node<'a> {
    pub(super) fn new(tree: &'a Tree, index: u64) -> Self {
        Self { tree, index }
    }

    #[inline]
    pub fn shape(self) -> Shape<'a> {
        let slot = self.slot();
        let [low, high] = slot.payload;
        let bits = u64::from(low) | u64::from(high) << 32;
        match slot.tag {
            Tag::Null => Shape::Null,
            Tag::Bool => Shape::Bool(low != 0),
            Tag::Int => Shape::Int(bits as i64),
            Tag::Float => Shape::Float(f64::from_bits(bits)),
            Tag::String | Tag::Attribute => Shape::String(self.tree.slice(Span {
                start: low,
                length: high,
            })),
            Tag::Array | Tag::Numbers => Shape::Array,
            Tag::Object => Shape::Object,
            Tag::Element => Shape::Element,
        }
    }

    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        match self.shape() {
            Shape::String(text) => Some(text),
            _ => None,
        }
    }

    /// Unlike [`Self::shape`], this parses no list of numbers.
    #[inline]
    pub fn is_number(self) -> bool {
        self.own_slot()
            .is_none_or(|slot| matches!(slot.tag, Tag::Int | Tag::Float))
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.own_slot().is_some_and(|slot| slot.tag == Tag::Null)
    }

    #[inline]
    pub fn is_object(self) -> bool {
        self.own_slot().is_some_and(|slot| slot.tag == Tag::Object)
    }

    /// Its member name or local XML name; empty for an array's item.
    #[inline]
    pub fn name(self) -> &'a str {
        self.tree.slice(self.slot().name)
    }

    #[inline]
    pub fn is_named(self, name: &str) -> bool {
        self.tree.has_name(self.slot(), name)
    }

    pub fn namespace(self) -> Option<&'a str> {
        let index = usize::from(self.slot().namespace).checked_sub(1)?;
        Some(&self.tree.namespaces[index])
    }

    /// Items, members, or an element's attributes, text and elements.
    #[inline]
    pub fn children(self) -> Children<'a> {
        let slot = self.slot();
        let [list, count] = slot.payload;
        let (next, left) = match slot.tag {
            Tag::Array | Tag::Object | Tag::Element => (self.index + 1, count),
            Tag::Numbers => (numbers::first_item_index(list), count),
            _ => (0, 0),
        };
        Children {
            tree: self.tree,
            next,
            left,
        }
    }

    /// An object's first member called `name`.
    #[inline]
    pub fn get(self, name: &str) -> Option<Self> {
        let object = self.own_slot().filter(|slot| slot.tag == Tag::Object)?;
        // Rules and schemas call this more than all else, so it walks the slots without `Children`.
        let slots = &self.tree.slots[..object.payload[0] as usize];
        let mut index = self.index as usize + 1;
        loop {
            let slot = slots.get(index)?;
            if self.tree.has_name(slot, name) {
                return Some(Self::new(self.tree, index as u64));
            }
            index = if slot.tag.is_container() {
                slot.payload[0] as usize
            } else {
                index + 1
            };
        }
    }

    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.children()
            .filter(|child| child.slot().tag == Tag::Element)
    }

    pub fn attributes(self) -> impl Iterator<Item = Self> {
        self.children()
            .take_while(|child| child.slot().tag == Tag::Attribute)
    }

    /// Every node inside this one, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let listed_numbers = |node: Self| {
            let is_list = node.slot().tag == Tag::Numbers;
            node.children().take_while(move |_| is_list)
        };
        let inside = (self.index + 1..self.end()).map(move |index| Self::new(self.tree, index));
        listed_numbers(self)
            .chain(inside.flat_map(move |node| std::iter::once(node).chain(listed_numbers(node))))
    }

    /// An element's own text, without that of the elements inside it.
    pub fn text(self) -> Cow<'a, str> {
        self.children()
            .filter(|child| child.slot().tag == Tag::String)
            .filter_map(|child| child.as_str().map(Cow::Borrowed))
            .reduce(|mut joined, next| {
                joined.to_mut().push_str(&next);
                joined
            })
            .unwrap_or_default()
    }

    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| Self::new(self.tree, self.slot().parent.into()))
    }

    /// Unique among the nodes of all living trees.
    pub fn address(self) -> usize {
        std::ptr::from_ref(self.slot()).addr()
    }

    /// Where it starts, or else where the nearest node around it does.
    pub fn position(self) -> Option<Position> {
        match self.slot().position {
            [0, _] => self.parent()?.position(),
            [number, element] if self.tree.segmented => Some(Position::Segment { number, element }),
            [line, column] => Some(Position::Text { line, column }),
        }
    }

    pub fn place(self) -> Option<Place> {
        let mut path = self.tree.label.as_deref()?.to_owned();
        // A segment's number says more to its reader than our way of nesting segments does.
        if !self.tree.segmented {
            self.write_path(&mut path);
        }
        Some(Place {
            path,
            position: self.position(),
        })
    }

    /// The node that a JSON Pointer leads to from here.
    pub fn pointer(self, pointer: &str) -> Option<Self> {
        pointer
            .split('/')
            .skip(1)
            .try_fold(self, |node, step| match node.shape() {
                Shape::Array => node.children().nth(step.parse().ok()?),
                _ => node.get(&step.replace("~1", "/").replace("~0", "~")),
            })
    }

    /// The node as JSON. An element becomes its text, or an object of what it holds.
    pub fn to_json(self) -> serde_json::Value {
        use serde_json::Value;
        let member = |child: Self| (child.name().to_owned(), child.to_json());
        match self.shape() {
            Shape::Null => Value::Null,
            Shape::Bool(value) => value.into(),
            Shape::Int(value) => value.into(),
            Shape::Float(value) => value.into(),
            Shape::String(text) => text.into(),
            Shape::Array => self.children().map(Self::to_json).collect(),
            Shape::Object => Value::Object(self.children().map(member).collect()),
            Shape::Element if self.elements().next().is_none() => self.text().into(),
            Shape::Element => Value::Object(self.elements().map(member).collect()),
        }
    }

    fn write_path(self, path: &mut String) {
        let parent = self.parent();
        if let Some(parent) = parent {
            parent.write_path(path);
        }
        // Writing to a string cannot fail.
        let _ = match (
            self.slot().tag,
            parent.map(|parent| (parent, parent.slot().tag)),
        ) {
            (Tag::Attribute, _) => write!(path, "/@{}", self.name()),
            (Tag::Element, Some((parent, Tag::Element))) => match self.sibling_number(parent) {
                0 => write!(path, "/{}", self.name()),
                number => write!(path, "/{}[{number}]", self.name()),
            },
            (Tag::Element, _) => write!(path, "/{}", self.name()),
            (_, Some((_, Tag::Numbers))) => write!(path, "/{}", self.index as u32),
            (_, Some((parent, Tag::Array))) => write!(path, "/{}", self.sibling_number(parent)),
            (_, Some((_, Tag::Object))) => {
                write!(
                    path,
                    "/{}",
                    self.name().replace('~', "~0").replace('/', "~1")
                )
            }
            _ => Ok(()),
        };
    }

    /// An item's index, or an element's number from 1 among those of its name, with 0 for the only one.
    fn sibling_number(self, parent: Self) -> u32 {
        if parent.is_wide() {
            let numbers = &self.tree.sibling_numbers;
            return numbers.get_or_init(|| number_children_of_wide_nodes(self.tree))
                [self.index as usize];
        }
        if parent.slot().tag == Tag::Array {
            let before = parent.children().take_while(|item| item.index < self.index);
            return before.count() as u32;
        }
        let mut twins = parent.elements().filter(|twin| twin.is_named(self.name()));
        match twins.position(|twin| twin.index == self.index) {
            Some(0) if twins.next().is_none() => 0,
            index => index.unwrap_or(0) as u32 + 1,
        }
    }

    fn is_wide(self) -> bool {
        self.slot().tag.is_container() && self.children().len() > MAX_COUNTED_SIBLINGS
    }

    #[inline]
    fn end(self) -> u64 {
        match self.own_slot() {
            Some(slot) if slot.tag.is_container() => slot.payload[0].into(),
            _ => self.index + 1,
        }
    }

    #[inline]
    fn slot(self) -> &'a Slot {
        self.own_slot()
            .unwrap_or_else(|| self.tree.number_slot(self.index))
    }

    /// `None` for an item of a list of numbers.
    #[inline]
    fn own_slot(self) -> Option<&'a Slot> {
        self.tree.slots.get(usize::try_from(self.index).ok()?)
    }
}

/// Past this many, counting the siblings for each place would make many findings cost quadratic time.
const MAX_COUNTED_SIBLINGS: usize = 256;

/// [`Node::sibling_number`] for the children of every wide node, by slot.
fn number_children_of_wide_nodes(tree: &Tree) -> Box<[u32]> {
    let mut numbers = vec![0_u32; tree.slots.len()];
    let nodes = (0..tree.slots.len() as u64).map(|index| Node::new(tree, index));
    for parent in nodes.filter(|node| node.is_wide()) {
        if parent.slot().tag == Tag::Array {
            for (number, item) in parent.children().enumerate() {
                numbers[item.index as usize] = number as u32;
            }
        }
        let mut counts: HashMap<&str, u32> = HashMap::new();
        for element in parent.elements() {
            let count = counts.entry(element.name()).or_default();
            *count += 1;
            numbers[element.index as usize] = *count;
        }
        for element in parent.elements() {
            if counts[element.name()] == 1 {
                numbers[element.index as usize] = 0;
            }
        }
    }
    numbers.into_boxed_slice()
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.to_json())
    }
}

/// An iterator over a node's children.
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree,
    next: u64,
    left: u32,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        self.left = self.left.checked_sub(1)?;
        let node = Node::new(self.tree, self.next);
        self.next = node.end();
        Some(node)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left as usize, Some(self.left as usize))
    }
}

impl ExactSizeIterator for Children<'_> {}
