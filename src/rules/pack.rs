//! A compiled pack.

use std::sync::Arc;

use super::PackInfo;
use super::eval::Resources;
use super::expr::{Expr, Program, Selection};
use super::outline::Outline;
use super::route::Pattern;
use crate::decode::Tree;

/// A pack that is ready to judge with.
pub struct Pack {
    pub info: Arc<PackInfo>,
    pub resources: Resources,
    pub endpoints: Vec<Endpoint>,
    /// Most specific first.
    pub routes: Vec<Route>,
    /// What is done for each exchange, in a pack that has no endpoints.
    pub tasks: Vec<Task>,
    /// In the order of `info.rules`.
    pub rules: Vec<Entry<Rule>>,
    /// The index in `info.rules` of [`NO_ANSWER`], which the judge applies itself.
    pub no_answer_rule: usize,
    pub credits: Vec<Entry<Credit>>,
    pub case_numbers: foldhash::HashMap<String, u32>,
    pub memories: Vec<Memory>,
    pub writes: Vec<Entry<Write>>,
    pub conversations: Vec<Conversation>,
    pub drive: Option<Drive>,
    pub samples: Vec<(String, Entry<Expr>)>,
    pub examples: Vec<Entry<Expr>>,
    pub outline: Outline,
    /// What its author should know, though it loads.
    pub warnings: Vec<String>,
}

/// The id of the finding that says why an exchange's response was not judged.
pub const NO_ANSWER: &str = "gridtap.no-answer";

/// Something that a pack does for each item that it selects.
#[derive(Clone, Debug)]
pub struct Entry<T> {
    pub origin: Origin,
    pub slots: usize,
    pub selection: Selection,
    pub body: T,
}

/// Where an entry is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// An index into the pack's source files.
    pub file: usize,
    pub line: usize,
}

/// A piece of work on an exchange, by its index in the pack. The order is the order of results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    Rule(usize),
    Credit(usize),
    Step { conversation: usize, step: usize },
    Write(usize),
}

/// A kind of request, with the work that is done for it.
#[derive(Debug)]
pub struct Endpoint {
    /// What rules read as `endpoint`.
    pub data: Tree,
    pub given: Option<Program>,
    pub threshold_ms: Option<Program>,
    pub client_role: Option<u8>,
    pub server_role: Option<u8>,
    pub tasks: Vec<Task>,
}

/// One method and path pattern of an endpoint.
#[derive(Debug)]
pub struct Route {
    /// Empty for any.
    pub methods: Vec<String>,
    pub pattern: Pattern,
    pub endpoint: usize,
}

/// What a rule checks, and whom its findings are about.
#[derive(Clone, Debug)]
pub struct Rule {
    pub party: Expr,
    pub role: Option<Expr>,
    pub about: Option<Expr>,
    /// The party whose failure on the same exchange makes this rule pass.
    pub excused_by: Option<String>,
    pub checks: Vec<Check>,
    pub pass: Option<Expr>,
}

/// An item of a rule's `then`.
#[derive(Clone, Debug)]
pub struct Check {
    pub selection: Selection,
    pub body: CheckBody,
}

/// What a check does for each item that it selects.
#[derive(Clone, Debug)]
pub enum CheckBody {
    Assertion(Box<Assertion>),
    /// The checks that a `use` names.
    Group(Vec<Check>),
}

/// A demand, and what to report when it is missed.
#[derive(Clone, Debug)]
pub struct Assertion {
    pub demand: Demand,
    pub otherwise: Option<Expr>,
    pub message: Option<Expr>,
    pub at: Option<Expr>,
    pub expected: Option<Expr>,
    pub actual: Option<Expr>,
    pub about: Option<Expr>,
    pub erratum: Option<Expr>,
    pub continues: bool,
}

/// What must hold for a check to be met.
#[derive(Clone, Debug)]
pub enum Demand {
    /// A miss is explained from `written`, since `test` may have been simplified.
    Holds {
        test: Expr,
        written: Arc<Expr>,
    },
    Fits {
        schema: Expr,
        of: Expr,
    },
}

impl Demand {
    pub fn holds(test: Expr) -> Self {
        Self::Holds {
            written: Arc::new(test.clone()),
            test,
        }
    }
}

/// Says which cases some traffic covers.
#[derive(Clone, Debug)]
pub struct Credit {
    pub case: Expr,
    pub outcome: Option<Expr>,
    pub note: Option<Expr>,
    pub pending: Option<Expr>,
    pub about: Option<Expr>,
}

/// A store of what earlier exchanges showed.
#[derive(Debug)]
pub struct Memory {
    pub name: String,
    pub per: Arc<Program>,
    pub limit: usize,
}

/// Puts a value into a memory.
#[derive(Clone, Debug)]
pub struct Write {
    pub memory: usize,
    pub key: Expr,
    pub value: Option<Expr>,
}

/// A kind of conversation: how exchanges are joined, and when it ends.
#[derive(Debug)]
pub struct Conversation {
    pub name: String,
    pub title: Option<Program>,
    pub steps: Vec<Entry<Step>>,
    pub needs: Vec<String>,
    pub done: Option<Program>,
    pub waiting: Option<Program>,
    pub idle_seconds: Option<f64>,
    pub keep: Option<usize>,
    pub limit: usize,
    /// Its rules and credits.
    pub tasks: Vec<Task>,
}

/// How an exchange becomes a step of a conversation.
#[derive(Clone, Debug)]
pub struct Step {
    pub name: String,
    pub keys: Expr,
    pub data: Option<Expr>,
    pub label: Option<Expr>,
    pub part: Option<Expr>,
    pub once: Option<Expr>,
    pub order: Option<Expr>,
}

/// The requests that `gridtap drive` sends.
#[derive(Debug, Default)]
pub struct Drive {
    pub writes: Option<String>,
    pub needs_token: bool,
    pub steps: Vec<Entry<DriveStep>>,
    pub cleanup: Vec<Entry<DriveStep>>,
}

/// One request of `gridtap drive`, and what is done with its answer.
#[derive(Debug)]
pub struct DriveStep {
    pub name: Expr,
    pub covers: Option<Expr>,
    pub skip: Option<Expr>,
    pub send: Option<Expr>,
    pub save: Vec<(String, Expr)>,
    pub stop: Option<Expr>,
    /// They share the locals of their outermost step.
    pub then: Vec<(Selection, DriveStep)>,
}
