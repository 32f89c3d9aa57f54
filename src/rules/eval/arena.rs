//! Memory for the values of one evaluation.

use std::borrow::Cow;
use std::sync::Arc;

use bumpalo::Bump;

use crate::decode::Tree;
use crate::rules::value::{Absent, Value};

/// Holds what expressions make, until their exchange is judged.
pub struct Arena {
    bump: Bump,
    trees: typed_arena::Arena<Arc<Tree>>,
}

impl Default for Arena {
    fn default() -> Self {
        Self {
            bump: Bump::with_capacity(16 << 10),
            trees: typed_arena::Arena::with_capacity(8),
        }
    }
}

impl Arena {
    #[inline]
    pub fn str(&self, text: &str) -> &str {
        self.bump.alloc_str(text)
    }

    /// An empty text to write into.
    pub fn string(&self, capacity: usize) -> bumpalo::collections::String<'_> {
        bumpalo::collections::String::with_capacity_in(capacity, &self.bump)
    }

    pub fn text(&self, text: impl AsRef<str>) -> Value<'_> {
        Value::Str(self.str(text.as_ref()))
    }

    pub fn cow<'a>(&'a self, text: Cow<'a, str>) -> Value<'a> {
        match text {
            Cow::Borrowed(text) => Value::Str(text),
            Cow::Owned(text) => self.text(text),
        }
    }

    pub fn list<'a>(&'a self, items: impl IntoIterator<Item = Value<'a>>) -> Value<'a> {
        Value::List(self.slice(items))
    }

    pub fn map<'a>(&'a self, entries: impl IntoIterator<Item = (&'a str, Value<'a>)>) -> Value<'a> {
        Value::Map(self.slice(entries))
    }

    pub fn slice<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &[T] {
        bumpalo::collections::Vec::from_iter_in(items, &self.bump).into_bump_slice()
    }

    pub fn copy<T: Copy>(&self, items: &[T]) -> &[T] {
        self.bump.alloc_slice_copy(items)
    }

    #[inline]
    pub fn keep<T: Copy>(&self, item: T) -> &T {
        self.bump.alloc(item)
    }

    /// Room for `length` items, to fill in afterwards.
    pub fn blank<T: Default>(&self, length: usize) -> &mut [T] {
        self.bump.alloc_slice_fill_default(length)
    }

    #[inline]
    pub fn absent<'a>(&'a self, absent: Absent<'a>) -> Value<'a> {
        Value::Absent(self.keep(absent))
    }

    pub fn tree(&self, tree: impl Into<Arc<Tree>>) -> Value<'_> {
        Value::Node(self.trees.alloc(tree.into()).root())
    }

    /// The bytes in use. Up to as many again are reserved, but not yet touched.
    pub fn size(&self) -> usize {
        self.bump.allocated_bytes() - self.bump.chunk_capacity()
    }
}
