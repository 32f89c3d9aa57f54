//! Lets jsonschema read our trees in place.

use std::borrow::Cow;

use jsonschema::JsonType;
use jsonschema::json::{self, NodeIdentity};
use serde_json::Number;

use crate::decode::{Children, Node, Shape, Tree};
use crate::rules::value::Value;

/// Tells jsonschema that its instances are our nodes.
pub struct Trees;

impl json::Json for Trees {
    type Node<'a> = Node<'a>;
    type PreparedKey = Box<str>;
    type StringBuffer = ();

    // A look-up walks the members, so one pass over them is never the slower way.
    const KEYS_PER_LOOKUP: usize = 64;
    const MEMBERS_PER_PROPERTY: usize = 64;
    const ACYCLIC: bool = true;

    fn prepare_key(key: &str) -> Box<str> {
        key.into()
    }

    fn with_string_node<T>((): &mut (), string: &str, work: impl FnOnce(Node<'_>) -> T) -> T {
        let tree: Tree = Value::Str(string).to_tree();
        work(tree.root())
    }
}

impl<'a> json::Node<'a, Trees> for Node<'a> {
    type Object = Self;
    type Array = Self;
    type Number = Number;

    #[inline]
    fn as_object(&self) -> Option<Self> {
        self.is_object().then_some(*self)
    }

    #[inline]
    fn as_array(&self) -> Option<Self> {
        (self.shape() == Shape::Array).then_some(*self)
    }

    #[inline]
    fn as_string(&self) -> Option<Cow<'a, str>> {
        self.as_str().map(Cow::Borrowed)
    }

    #[inline]
    fn as_number(&self) -> Option<Number> {
        match self.shape() {
            Shape::Int(value) => Some(value.into()),
            Shape::Float(value) => Number::from_f64(value),
            _ => None,
        }
    }

    fn as_boolean(&self) -> Option<bool> {
        match self.shape() {
            Shape::Bool(value) => Some(value),
            _ => None,
        }
    }

    #[inline]
    fn is_null(&self) -> bool {
        Node::is_null(*self)
    }

    #[inline]
    fn is_number(&self) -> bool {
        Node::is_number(*self)
    }

    #[inline]
    fn json_type(&self) -> JsonType {
        match self.shape() {
            Shape::Null => JsonType::Null,
            Shape::Bool(_) => JsonType::Boolean,
            Shape::Int(_) | Shape::Float(_) => JsonType::Number,
            Shape::String(_) => JsonType::String,
            Shape::Array => JsonType::Array,
            Shape::Object | Shape::Element => JsonType::Object,
        }
    }

    fn equals_value(&self, expected: &serde_json::Value) -> bool {
        match self.as_str() {
            Some(text) => expected.as_str() == Some(text),
            None => json::cmp::equal(&self.to_json(), expected),
        }
    }

    fn to_value(&self) -> Cow<'a, serde_json::Value> {
        Cow::Owned(self.to_json())
    }

    fn identity(&self) -> Option<NodeIdentity> {
        Some(NodeIdentity::new(self.address()))
    }
}

impl<'a> json::Object<'a, Trees> for Node<'a> {
    type Node = Self;
    type MemberName = &'a str;
    type MembersIter = std::iter::Map<Children<'a>, fn(Self) -> (&'a str, Self)>;

    #[inline]
    fn len(&self) -> usize {
        self.children().len()
    }

    #[inline]
    fn get(&self, key: &Box<str>) -> Option<Self> {
        Node::get(*self, key)
    }

    #[inline]
    fn members(&self) -> Self::MembersIter {
        self.children().map(|member| (member.name(), member))
    }
}

impl<'a> json::Array<'a, Trees> for Node<'a> {
    type Node = Self;
    type ElementsIter = Children<'a>;

    #[inline]
    fn len(&self) -> usize {
        self.children().len()
    }

    #[inline]
    fn elements(&self) -> Children<'a> {
        self.children()
    }
}
