//! Compiled expressions: every name is resolved and every pattern is built.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::Regex;

use super::functions::Function;
use super::value::Value;
use super::view::{Direction, Part};
use crate::decode::Tree;

/// An expression with the number of local slots that it needs.
#[derive(Clone, Debug)]
pub struct Program {
    pub root: Expr,
    pub slots: usize,
}

/// A compiled expression.
// A plain tag is quicker to dispatch on than one packed into a field.
#[repr(u8)]
#[derive(Clone, Debug)]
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
    /// `memory.name[key]`.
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
    /// A `let` block. The slots of its names are emptied each time that it is entered.
    Block {
        lets: Vec<usize>,
        result: Box<Expr>,
    },
    /// A pack's own function.
    Call(Arc<Program>, Vec<Expr>),
    Apply(&'static Function, Vec<Expr>),
    Matches(Box<Expr>, Arc<TextPattern>),
    Extract(Box<Expr>, Arc<TextPattern>),
    /// The value of a table's row, which notes that it was chosen. Only `rules test` has these.
    Row(Arc<AtomicBool>, Arc<Expr>),
}

/// A regular expression.
#[derive(Debug)]
pub struct TextPattern {
    pub written: String,
    pub regex: Regex,
}

impl TextPattern {
    /// As in CEL, `\d`, `\s`, `\w` and `\b` know only ASCII.
    pub fn new(written: &str) -> Result<Self, regex::Error> {
        let mut pattern = String::new();
        let mut characters = written.chars();
        while let Some(character) = characters.next() {
            if character != '\\' {
                pattern.push(character);
                continue;
            }
            match characters.next() {
                Some('d') => pattern.push_str("[[:digit:]]"),
                Some('D') => pattern.push_str("[[:^digit:]]"),
                Some('s') => pattern.push_str("[[:space:]]"),
                Some('S') => pattern.push_str("[[:^space:]]"),
                Some('w') => pattern.push_str("[[:word:]]"),
                Some('W') => pattern.push_str("[[:^word:]]"),
                Some('b') if !characters.as_str().starts_with('{') => pattern.push_str(r"(?-u:\b)"),
                other => pattern.extend([character].into_iter().chain(other)),
            }
        }
        Ok(Self {
            written: written.to_owned(),
            regex: Regex::new(&pattern)?,
        })
    }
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

impl From<Value<'_>> for Constant {
    fn from(value: Value<'_>) -> Self {
        match value.plain() {
            Value::Null => Self::Null,
            Value::Bool(value) => Self::Bool(value),
            Value::Int(value) => Self::Int(value),
            Value::Float(value) => Self::Float(value),
            Value::Str(text) => Self::Str(text.into()),
            other => Self::Tree(other.to_tree().into()),
        }
    }
}

impl Expr {
    pub fn constant<'v>(value: impl Into<Value<'v>>) -> Self {
        Self::Constant(Constant::from(value.into()))
    }

    /// `a && b`, with any such part spliced in.
    pub fn all(parts: Vec<Self>) -> Self {
        let spliced = |part| {
            if let Self::And(inner) = part {
                inner
            } else {
                vec![part]
            }
        };
        Self::And(parts.into_iter().flat_map(spliced).collect())
    }

    /// `a || b`, with any such part spliced in.
    pub fn any(parts: Vec<Self>) -> Self {
        let spliced = |part| {
            if let Self::Or(inner) = part {
                inner
            } else {
                vec![part]
            }
        };
        Self::Or(parts.into_iter().flat_map(spliced).collect())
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

    /// The expressions directly inside it, without the definitions of the names that it reads.
    pub fn operands(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Constant(_)
            | Self::Fact(_)
            | Self::Global(_)
            | Self::Message(_)
            | Self::Part(..)
            | Self::Local(_)
            | Self::Lazy(..)
            | Self::Shared(..) => Vec::new(),
            Self::List(all)
            | Self::Template(all)
            | Self::And(all)
            | Self::Or(all)
            | Self::Call(_, all)
            | Self::Apply(_, all) => all.iter_mut().collect(),
            Self::Map(entries) => entries
                .iter_mut()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            Self::Choose(parts) => parts.iter_mut().collect(),
            Self::Recall { key: one, .. }
            | Self::Field(one, _)
            | Self::Has(one)
            | Self::Not(one)
            | Self::Block { result: one, .. }
            | Self::Matches(one, _)
            | Self::Extract(one, _) => vec![one],
            Self::Index(one, other)
            | Self::Compare(_, one, other)
            | Self::Calculate(_, one, other)
            | Self::Loop {
                list: one,
                body: other,
                ..
            }
            | Self::Bind {
                value: one,
                body: other,
                ..
            } => vec![one, other],
            Self::Fold {
                list, start, body, ..
            } => vec![list, start, body],
            Self::Row(_, value) => vec![Arc::make_mut(value)],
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

/// A built-in name whose value is not known at load.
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

/// An operator that compares two values.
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

/// An operator that calculates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// What a loop makes of its body's values.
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
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// A precondition that uses no name of this entry, tested before the loops.
    pub before: Option<Expr>,
    pub loops: Vec<(usize, Expr)>,
    /// The slots of the `let` names, emptied for each item.
    pub lets: Vec<usize>,
    pub given: Option<Expr>,
}
