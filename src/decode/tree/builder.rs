use std::ops::Range;

use super::numbers::NumberList;
use super::{Slot, Span, Tag, Tree};
use crate::decode::Position;

/// Builds a [`Tree`] in document order: `name` and `at` describe the node that comes next.
///
/// Offsets are 32 bits wide, which the limit on decoded size keeps in range.
#[derive(Debug, Default)]
pub struct Builder {
    slots: Vec<Slot>,
    text: String,
    number_lists: Vec<NumberList>,
    /// How many items those lists hold.
    listed_numbers: usize,
    namespaces: Vec<String>,
    segmented: bool,
    /// The container being filled.
    open: u32,
    depth: usize,
    name: Span,
    position: [u32; 2],
}

impl Builder {
    /// Sized for a source of `bytes`, so that a typical body needs no regrowth.
    pub fn for_source(bytes: usize) -> Self {
        let bytes = bytes.min(PRESIZED_BYTES);
        Self {
            slots: Vec::with_capacity(bytes / 8 + 4),
            text: String::with_capacity(bytes),
            ..Self::default()
        }
    }

    /// Makes room at once, since a large tree that grows by doubling holds twice its size meanwhile.
    pub fn reserve(&mut self, nodes: usize, text_bytes: usize) {
        self.slots.reserve_exact(nodes);
        self.text.reserve_exact(text_bytes);
    }

    /// Starts with a copy of `source`, whose ranges can then be given as names and strings.
    pub fn over(source: &str) -> Self {
        Self {
            slots: Vec::with_capacity(source.len().min(PRESIZED_BYTES) / 16 + 4),
            text: source.to_owned(),
            ..Self::default()
        }
    }

    /// Adds text that is not in the source, and tells its range.
    pub fn add_text(&mut self, text: &str) -> Range<usize> {
        self.keep(text).range()
    }

    #[inline]
    pub fn name_within(&mut self, range: Range<usize>) {
        self.name = Span::of(range);
    }

    #[inline(always)]
    pub fn string_within(&mut self, range: Range<usize>) {
        self.push(Tag::String, [range.start as u32, range.len() as u32]);
    }

    /// An array of `count` numbers, for a range that [`super::numbers::measure`] has accepted.
    pub fn numbers_within(&mut self, range: Range<usize>, count: usize) {
        let number = self.number_lists.len() as u32;
        self.number_lists.push(NumberList {
            array: self.slots.len() as u32,
            text: Span::of(range),
            items: Default::default(),
        });
        self.listed_numbers += count;
        self.push(Tag::Numbers, [number, count as u32]);
    }

    /// The next node's member, element or attribute name.
    pub fn name(&mut self, name: &str) -> &mut Self {
        self.name = self.keep(name);
        self
    }

    pub fn lower_case_name(&mut self, name: &str) -> &mut Self {
        self.name = self.keep(name);
        self.text[self.name.range()].make_ascii_lowercase();
        self
    }

    /// Where the next node starts.
    pub fn at(&mut self, position: Position) -> &mut Self {
        self.position = match position {
            Position::Text { line, column } => [line, column],
            Position::Segment { number, element } => {
                self.segmented = true;
                [number, element]
            }
        };
        self
    }

    pub fn null(&mut self) {
        self.push(Tag::Null, [0, 0]);
    }

    pub fn bool(&mut self, value: bool) {
        self.push(Tag::Bool, [value.into(), 0]);
    }

    #[inline]
    pub fn int(&mut self, value: i64) {
        self.push_bits(Tag::Int, value as u64);
    }

    #[inline]
    pub fn float(&mut self, value: f64) {
        self.push_bits(Tag::Float, value.to_bits());
    }

    /// A string, or a run of text inside an element.
    pub fn string(&mut self, value: &str) {
        let span = self.keep(value);
        self.push(Tag::String, [span.start, span.length]);
    }

    /// An attribute of the open element.
    pub fn attribute(&mut self, namespace: Option<&str>, value: &str) {
        let span = self.keep(value);
        self.push(Tag::Attribute, [span.start, span.length]);
        self.qualify(namespace);
    }

    pub fn open_array(&mut self) {
        self.open_container(Tag::Array);
    }

    pub fn open_object(&mut self) {
        self.open_container(Tag::Object);
    }

    pub fn open_element(&mut self, namespace: Option<&str>) {
        self.open_container(Tag::Element);
        self.qualify(namespace);
    }

    /// Ends the container that was opened last.
    #[inline]
    pub fn close(&mut self) {
        if self.depth == 0 {
            return;
        }
        let end = self.slots.len() as u32;
        let container = &mut self.slots[self.open as usize];
        container.payload[0] = end;
        self.open = container.parent;
        self.depth -= 1;
    }

    /// How many containers are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// How many nodes there are so far.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.slots.len() + self.listed_numbers
    }

    pub fn json(&mut self, value: &serde_json::Value) {
        use serde_json::Value;
        match value {
            Value::Null => self.null(),
            Value::Bool(value) => self.bool(*value),
            Value::Number(number) => match number.as_i64() {
                Some(integer) => self.int(integer),
                None => self.float(number.as_f64().unwrap_or(f64::NAN)),
            },
            Value::String(text) => self.string(text),
            Value::Array(items) => {
                self.open_array();
                items.iter().for_each(|item| self.json(item));
                self.close();
            }
            Value::Object(members) => {
                self.open_object();
                for (name, member) in members {
                    self.name(name).json(member);
                }
                self.close();
            }
        }
    }

    /// Closes whatever is still open. With no node at all, the root is null.
    pub fn finish(mut self) -> Tree {
        while self.depth > 0 {
            self.close();
        }
        if self.slots.is_empty() {
            self.null();
        }
        Tree {
            slots: self.slots,
            text: self.text,
            number_lists: self.number_lists,
            namespaces: self.namespaces,
            label: None,
            segmented: self.segmented,
            sibling_numbers: Default::default(),
        }
    }

    /// Like `finish`, without spare capacity, for a tree that is kept long.
    pub fn finish_compact(mut self) -> Tree {
        self.slots.shrink_to_fit();
        self.text.shrink_to_fit();
        self.finish()
    }

    fn open_container(&mut self, tag: Tag) {
        self.push(tag, [0, 0]);
        self.open = self.slots.len() as u32 - 1;
        self.depth += 1;
    }

    #[inline]
    fn push_bits(&mut self, tag: Tag, bits: u64) {
        self.push(tag, [bits as u32, (bits >> 32) as u32]);
    }

    #[inline(always)]
    fn push(&mut self, tag: Tag, payload: [u32; 2]) {
        if self.depth > 0 {
            self.slots[self.open as usize].payload[1] += 1;
        }
        self.slots.push(Slot {
            name: std::mem::take(&mut self.name),
            payload,
            parent: self.open,
            position: std::mem::take(&mut self.position),
            namespace: 0,
            tag,
        });
    }

    fn qualify(&mut self, namespace: Option<&str>) {
        let Some(namespace) = namespace.filter(|name| !name.is_empty()) else {
            return;
        };
        let known = self.namespaces.iter().position(|name| name == namespace);
        let index = known.unwrap_or_else(|| {
            // Past the limit all share one last entry, which no pack's namespace equals.
            match self.namespaces.len() {
                ..MAX_NAMESPACES => self.namespaces.push(namespace.to_owned()),
                MAX_NAMESPACES => self.namespaces.push("(too many namespaces)".to_owned()),
                _ => {}
            }
            self.namespaces.len() - 1
        });
        if let Some(slot) = self.slots.last_mut() {
            slot.namespace = index as u16 + 1;
        }
    }

    fn keep(&mut self, text: &str) -> Span {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        Span {
            start,
            length: text.len() as u32,
        }
    }
}

const PRESIZED_BYTES: usize = 1 << 20;
const MAX_NAMESPACES: usize = 256;
