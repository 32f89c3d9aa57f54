//! Compiled expressions: every name is resolved and every pattern is built.

use std::sync::Arc;

use regex::Regex;

use super::functions::Function;
use super::subject::{Direction, Part};
use crate::decode::Tree;

/// An expression with the number of local slots that it needs.
#[derive(Debug)]
pub struct Program {
    pub root: Expr,
    pub slots: usize,
}

#[derive(Debug)]
pub enum Expr {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Box<str>),
    List(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// Its parts as text, joined.
    Template(Vec<Expr>),
    Table(Arc<Tree>),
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
    Recall {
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
    /// A pack's own function.
    Call(Arc<Program>, Vec<Expr>),
    Apply(&'static Function, Vec<Expr>),
    Matches(Box<Expr>, Regex),
    Extract(Box<Expr>, Regex),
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
