//! An interchange as rules see it. `docs/packs/dk-gas.md` describes the shape.

use std::borrow::Cow;
use std::fmt::Write;

use super::envelope::Interchange;
use super::is_password;
use crate::decode::{Builder, MAX_NODES, Position, Problem, Tree};

pub fn build(interchange: &Interchange, carriers: &[&str]) -> Result<Tree, Problem> {
    let mut writer = Writer {
        tree: open(carriers),
        interchange,
        utf8: interchange.is_utf8(),
        key: String::new(),
    };
    let count = interchange.segments.len();
    writer.tree.name("segmentCount").int(count as i64);
    writer.member("header", interchange.header);
    writer.member("trailer", interchange.trailer);
    writer.groups();
    writer.messages()?;
    writer.list("strays", interchange.strays.iter().copied());
    writer.remarks();
    Ok(writer.tree.finish())
}

/// What stands for an interchange that may be there but cannot be read.
pub fn unreadable(reason: &str, carriers: &[&str]) -> Tree {
    let mut tree = open(carriers);
    tree.name("unreadable").string(reason);
    tree.finish()
}

fn open(carriers: &[&str]) -> Builder {
    let mut tree = Builder::default();
    // Segment 0 is no position, but marks the tree as one of segments.
    tree.at(position(0, 0)).open_object();
    tree.name("carriers").open_array();
    carriers.iter().for_each(|carrier| tree.string(carrier));
    tree.close();
    tree
}

struct Writer<'a> {
    tree: Builder,
    interchange: &'a Interchange,
    utf8: bool,
    key: String,
}

impl Writer<'_> {
    fn groups(&mut self) {
        self.tree.name("groups").open_array();
        for group in &self.interchange.groups {
            self.tree.at(position(group.header + 1, 0)).open_object();
            self.member("header", Some(group.header));
            self.member("trailer", group.trailer);
            self.tree.name("messageCount").int(group.messages as i64);
            self.tree.close();
        }
        self.tree.close();
    }

    fn messages(&mut self) -> Result<(), Problem> {
        self.tree.name("messages").open_array();
        for (number, message) in (1..).zip(&self.interchange.messages) {
            let last = message.end - 1;
            let closed = self.interchange.segments[last].tag == "UNT";
            self.tree.at(position(message.start + 1, 0)).open_object();
            self.tree.name("number").int(number);
            self.member("header", Some(message.start));
            self.member("trailer", closed.then_some(last));
            self.list("segments", message.clone());
            self.tree.close();
            if self.tree.nodes() > MAX_NODES {
                return Err(Problem::too_many_nodes());
            }
        }
        self.tree.close();
        Ok(())
    }

    fn remarks(&mut self) {
        self.tree.name("remarks").open_array();
        for remark in self.interchange.remarks.iter() {
            self.tree.at(position(remark.segment + 1, 0)).open_object();
            self.tree.name("kind").string(remark.kind.name());
            self.tree.name("message").string(&remark.message);
            self.tree.close();
        }
        self.tree.close();
    }

    fn list(&mut self, name: &str, indexes: impl Iterator<Item = usize>) {
        self.tree.name(name).open_array();
        indexes.for_each(|index| self.segment(index));
        self.tree.close();
    }

    fn member(&mut self, name: &str, index: Option<usize>) {
        if let Some(index) = index {
            self.tree.name(name);
            self.segment(index);
        }
    }

    /// `{"tag": "DTM", "1.1": "137", "1.2": "202605201200"}`, and never a password.
    fn segment(&mut self, index: usize) {
        let segment = &self.interchange.segments[index];
        self.tree.at(position(index + 1, 0)).open_object();
        self.tree.name("tag").string(&segment.tag);
        for value in &segment.values {
            if is_password(&segment.tag, value.element) {
                continue;
            }
            self.key.clear();
            // Writing to a string cannot fail.
            let _ = match value.repeat {
                1 => write!(self.key, "{}.{}", value.element, value.component),
                repeat => write!(self.key, "{}*{repeat}.{}", value.element, value.component),
            };
            let text = if self.utf8 {
                String::from_utf8_lossy(&value.bytes)
            } else {
                Cow::Owned(value.bytes.iter().copied().map(char::from).collect())
            };
            let at = position(index + 1, value.element);
            self.tree.name(&self.key).at(at).string(&text);
        }
        self.tree.close();
    }
}

fn position(number: usize, element: u32) -> Position {
    Position::Segment {
        number: number as u32,
        element,
    }
}
