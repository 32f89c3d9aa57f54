//! Compiled expressions: every name is resolved and every pattern is built.

use std::sync::Arc;

use regex::Regex;

use super::functions::Function;
use super::value::Value;
use super::view::{Direction, Part};
use crate::decode::Tree;

/// An expression with the number of local slots that it needs.
#[derive(Debug)]
pub struct Program {
    pub root: Expr,
    pub slots: usize,
}

// A plain tag is quicker to dispatch on than one packed into a field.
#[repr(u8)]
#[derive(Debug)]
pub enum Expr {
    Constant(Constant),
    List(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// Its parts as text, joined.
    Template(Vec<Expr>),
    Fact(usize),
    Global(Global),
    Message(Direction),
    Part(Direction, Part),
    /// A loop variable or parameter.
    Local(usize),
    /// A local `let`, kept in its slot once it is worked out.
    Lazy(usize, Arc<Expr>),
    /// A pack's `let`, by its number.
    Shared(usize, Arc<Program>),
    MemoryReader {
        memory: usize,
        per: Arc<Program>,
        key: Box<Expr>,
    },
    Field(Box<Expr>, Box<str>),
    Index(Box<Expr>, Box<Expr>),
    Has(Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Choose(Box<[Expr; 3]>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Calculate(Arithmetic, Box<Expr>, Box<Expr>),
    Loop {
        kind: Loop,
        slot: usize,
        list: Box<Expr>,
        body: Box<Expr>,
    },
    /// The item is in `slot` and the running total in the next.
    Fold {
        slot: usize,
        list: Box<Expr>,
        start: Box<Expr>,
        body: Box<Expr>,
    },
    Bind {
        slot: usize,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    /// A `let` block. The slots of its names are emptied each time that it is entered.
    Block {
        lets: Vec<usize>,
        result: Box<Expr>,
    },
    /// A pack's own function.
    Call(Arc<Program>, Vec<Expr>),
    Apply(&'static Function, Vec<Expr>),
    Matches(Box<Expr>, Regex),
    Extract(Box<Expr>, Regex),
}

/// A value that is known at load.
#[repr(u8)]
#[derive(Clone, Debug)]
pub enum Constant {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Box<str>),
    /// A list or map.
    Tree(Arc<Tree>),
}

impl Constant {
    #[inline(always)]
    pub fn value(&self) -> Value<'_> {
        match self {
            Self::Null => Value::Null,
            Self::Bool(value) => Value::Bool(*value),
            Self::Int(value) => Value::Int(*value),
            Self::Float(value) => Value::Float(*value),
            Self::Str(text) => Value::Str(text),
            Self::Tree(tree) => Value::Node(tree.root()),
        }
    }
}

impl Expr {
    pub fn constant<'v>(value: impl Into<Value<'v>>) -> Self {
        Self::Constant(match value.into().plain() {
            Value::Null => Constant::Null,
            Value::Bool(value) => Constant::Bool(value),
            Value::Int(value) => Constant::Int(value),
            Value::Float(value) => Constant::Float(value),
            Value::Str(text) => Constant::Str(text.into()),
            other => Constant::Tree(other.to_tree().into()),
        })
    }

    /// A list, which is made once if its items are constant.
    pub fn list(items: Vec<Self>) -> Self {
        match items
            .iter()
            .map(Self::as_constant)
            .collect::<Option<Vec<_>>>()
        {
            Some(values) => Self::constant(Value::List(&values)),
            None => Self::List(items),
        }
    }

    /// `target.name`, which is looked up now if it can be.
    pub fn field(target: Self, name: &str) -> Self {
        match target.as_constant().and_then(|target| target.get(name)) {
            Some(value) => Self::constant(value),
            None => Self::Field(target.into(), name.into()),
        }
    }

    pub fn as_constant(&self) -> Option<Value<'_>> {
        match self {
            Self::Constant(constant) => Some(constant.value()),
            _ => None,
        }
    }

    /// Its text, if it is plain text.
    pub fn as_str(&self) -> Option<&str> {
        self.as_constant()?.as_str()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Global {
    Exchange,
    Endpoint,
    Params,
    Steps,
    Literal,
    Named,
    Taps,
    Saved,
    Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    All,
    Exists,
    ExistsOne,
    Map,
    Filter,
    FlatMap,
    Find,
    SortBy,
    GroupBy,
    SplitAt,
}

/// The `each`, `let` and `given` of an entry.
#[derive(Debug, Default)]
pub struct Selection {
    /// A precondition that uses no name of this entry, tested before the loops.
    pub before: Option<Expr>,
    pub loops: Vec<(usize, Expr)>,
    /// The slots of the `let` names, emptied for each item.
    pub lets: Vec<usize>,
    pub given: Option<Expr>,
}
