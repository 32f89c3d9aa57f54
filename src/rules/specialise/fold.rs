//! Works out each part of an expression that reads nothing that can change, by the evaluator itself.
//!
//! Branches that cannot be taken go, and small functions are inlined.

use std::mem;
use std::ops::BitOr;
use std::sync::Arc;

use foldhash::HashMap;

use super::assumptions::{Learner, Property};
use crate::rules::eval::{Arena, Eval, PackOptions, Resources, Scope, catch_panic};
use crate::rules::expr::{Comparison, Constant, Expr, Global, Program, Selection};
use crate::rules::pack::{Check, CheckBody, Credit, Demand, Endpoint, Entry, Rule, Step, Write};
use crate::rules::value::Value;
use crate::rules::view::Part;

/// A value that takes more working memory than this is not kept as a constant.
const MAX_CONSTANT_BYTES: usize = 256 << 10;
/// How deep functions are inlined into each other, since each level may multiply the code.
const MAX_INLINE_DEPTH: usize = 4;

/// What an expression's value depends on: a bit for each local slot, one for the traffic and one for memory.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Reads(u64);

impl Reads {
    const NOTHING: Self = Self(0);
    const TRAFFIC: Self = Self(1 << Self::SLOTS);
    const MEMORY: Self = Self(2 << Self::SLOTS);
    /// A slot past these counts as traffic.
    const SLOTS: usize = 62;

    fn slot(slot: usize) -> Self {
        Self(1 << slot.min(Self::SLOTS))
    }

    /// As seen from outside the loop that sets `slot`.
    fn without(self, slot: usize) -> Self {
        if slot < Self::SLOTS {
            Self(self.0 & !(1 << slot))
        } else {
            self
        }
    }

    /// As seen from outside a function or shared `let`.
    fn without_slots(self) -> Self {
        Self(self.0 & (Self::TRAFFIC.0 | Self::MEMORY.0))
    }

    fn has_memory(self) -> bool {
        self.0 & Self::MEMORY.0 != 0
    }
}

impl BitOr for Reads {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Folds the constants in one endpoint's expressions.
pub struct Folder<'p> {
    resources: &'p Resources,
    options: &'p PackOptions,
    endpoint: Option<&'p Endpoint>,
    learner: Learner<'p>,
    /// The functions and `let`s that are done, by the address of their original.
    programs: HashMap<*const Program, (Arc<Program>, Reads)>,
    lets: HashMap<*const Expr, (Arc<Expr>, Reads)>,
    /// The number of slots of the entry or function that is being folded.
    slots: usize,
    inline_depth: usize,
}

impl<'p> Folder<'p> {
    pub fn new(
        resources: &'p Resources,
        options: &'p PackOptions,
        endpoint: Option<&'p Endpoint>,
        learner: Learner<'p>,
    ) -> Self {
        Self {
            resources,
            options,
            endpoint,
            learner,
            programs: HashMap::default(),
            lets: HashMap::default(),
            slots: 0,
            inline_depth: 0,
        }
    }

    pub fn into_learner(self) -> Learner<'p> {
        self.learner
    }

    pub fn rule(&mut self, written: &Entry<Rule>) -> Option<Entry<Rule>> {
        self.entry(written, |folder, rule| {
            folder.checks(&mut rule.checks);
            let optional = [&mut rule.role, &mut rule.about, &mut rule.pass];
            folder.fields(&mut rule.party, optional);
        })
    }

    pub fn credit(&mut self, written: &Entry<Credit>) -> Option<Entry<Credit>> {
        self.entry(written, |folder, credit| {
            let optional = [
                &mut credit.outcome,
                &mut credit.note,
                &mut credit.pending,
                &mut credit.about,
            ];
            folder.fields(&mut credit.case, optional);
        })
    }

    pub fn write(&mut self, written: &Entry<Write>) -> Option<Entry<Write>> {
        self.entry(written, |folder, write| {
            folder.fields(&mut write.key, [&mut write.value]);
        })
    }

    pub fn step(&mut self, written: &Entry<Step>) -> Option<Entry<Step>> {
        self.entry(written, |folder, step| {
            let optional = [
                &mut step.data,
                &mut step.label,
                &mut step.part,
                &mut step.once,
                &mut step.order,
            ];
            folder.fields(&mut step.keys, optional);
        })
    }

    /// `None` if the entry can no longer select anything.
    fn entry<T: Clone>(
        &mut self,
        written: &Entry<T>,
        body: impl FnOnce(&mut Self, &mut T),
    ) -> Option<Entry<T>> {
        let mut entry = written.clone();
        self.slots = entry.slots;
        self.selection(&mut entry.selection).then(|| {
            body(self, &mut entry.body);
            entry
        })
    }

    fn selection(&mut self, selection: &mut Selection) -> bool {
        if let Some(before) = &mut selection.before {
            self.condition(before);
            match as_flag(before) {
                Some(false) => return false,
                Some(true) => selection.before = None,
                None => {}
            }
        }
        for (_, list) in &mut selection.loops {
            self.fold(list);
        }
        if let Some(given) = &mut selection.given {
            self.condition(given);
        }
        // Anything that is evaluated first may be undecided, which is a finding.
        selection.before.is_some()
            || match selection.loops.first() {
                Some((_, list)) => !has_no_items(list),
                None => selection.given.as_ref().and_then(as_flag) != Some(false),
            }
    }

    fn checks(&mut self, checks: &mut Vec<Check>) {
        checks.retain_mut(|check| self.selection(&mut check.selection));
        for check in checks.iter_mut() {
            match &mut check.body {
                CheckBody::Group(group) => self.checks(group),
                CheckBody::Assertion(assertion) => match &mut assertion.demand {
                    Demand::Holds { test, .. } => _ = self.condition(test),
                    Demand::Fits { schema, of } => _ = self.fold(schema) | self.fold(of),
                },
            }
        }
        checks.retain(|check| !is_always_met(check));
    }

    fn fields<const N: usize>(&mut self, required: &mut Expr, optional: [&mut Option<Expr>; N]) {
        for field in optional.into_iter().flatten().chain([required]) {
            self.fold(field);
        }
    }

    /// Folds an expression of which only the truth matters.
    fn condition(&mut self, expr: &mut Expr) -> Reads {
        let reads = self.fold(expr);
        if let Expr::And(parts) | Expr::Or(parts) = expr
            && parts.len() == 1
        {
            *expr = parts.remove(0);
        }
        if reads == Reads::NOTHING {
            let mut test = Expr::And(vec![take(expr)]);
            let reads = self.work_out(&mut test, exact_constant);
            *expr = test;
            return reads;
        }
        reads
    }

    /// Folds an operand whose place does not matter, so that it may be copied out of its tree.
    fn operand(&mut self, expr: &mut Expr) -> Reads {
        match self.fold(expr) {
            Reads::NOTHING if expr.as_constant().is_none() => self.work_out(expr, |value| {
                (value.is_scalar() || value.is_null()).then(|| value.into())
            }),
            reads => reads,
        }
    }

    fn assume(&mut self, property: Option<Property>) -> Reads {
        if property.is_some_and(|property| self.learner.assume(property)) {
            Reads::NOTHING
        } else {
            Reads::TRAFFIC
        }
    }

    fn fold(&mut self, expr: &mut Expr) -> Reads {
        let reads = match expr {
            Expr::Constant(_) => return Reads::NOTHING,
            Expr::Fact(_)
            | Expr::Global(Global::Endpoint | Global::Literal | Global::Named | Global::Taps) => {
                Reads::NOTHING
            }
            // A row must be evaluated to count as reached.
            Expr::Global(_) | Expr::Message(_) | Expr::Row(..) => Reads::TRAFFIC,
            Expr::Part(direction, part) => self.assume(Property::of(*direction, *part)),
            Expr::Field(target, name) => match **target {
                Expr::Part(direction, Part::Headers) => {
                    self.assume(Some(Property::Header(direction, name.clone())))
                }
                Expr::Global(Global::Exchange) if &**name == "answered" => {
                    self.assume(Some(Property::Complete))
                }
                _ => self.fold(target),
            },
            Expr::Index(target, index) => {
                let reads = self.operand(index);
                if let Some(name) = index.as_str() {
                    *expr = Expr::Field(take(target).into(), name.into());
                    return self.fold(expr);
                }
                reads | self.fold(target)
            }
            Expr::Compare(comparison, left, right) => {
                let reads = self.operand(left) | self.operand(right);
                if right.as_constant().is_some_and(Value::is_null) {
                    match comparison {
                        Comparison::Equal => *expr = Expr::Not(Expr::Has(take(left).into()).into()),
                        Comparison::NotEqual => *expr = Expr::Has(take(left).into()),
                        _ => {}
                    }
                }
                reads
            }
            Expr::Apply(function, arguments) if function.reads_context => {
                self.fold_all(arguments) | Reads::TRAFFIC
            }
            Expr::Local(slot) => Reads::slot(*slot),
            Expr::Lazy(_, value) => self.local_let(value),
            Expr::Shared(_, program) => self.program(program),
            Expr::Recall { per, key, .. } => self.program(per) | self.fold(key) | Reads::MEMORY,
            Expr::Call(program, arguments) => {
                let reads = self.fold_all(arguments.iter_mut());
                if self.inline_depth < MAX_INLINE_DEPTH
                    && let Some(body) = inlined(program, arguments)
                {
                    *expr = body;
                    self.inline_depth += 1;
                    let reads = self.fold(expr);
                    self.inline_depth -= 1;
                    return reads;
                }
                reads | self.program(program)
            }
            Expr::Not(inner) => self.condition(inner),
            Expr::And(parts) => self.junction(parts, false),
            Expr::Or(parts) => self.junction(parts, true),
            Expr::Choose(parts) => {
                let [condition, then, otherwise] = &mut **parts;
                let reads = self.condition(condition);
                if let Some(holds) = as_flag(condition) {
                    *expr = take(if holds { then } else { otherwise });
                    return self.fold(expr);
                }
                reads | self.fold(then) | self.fold(otherwise)
            }
            Expr::Loop {
                slot, list, body, ..
            } => {
                let reads = self.fold(list);
                if has_no_items(list) {
                    reads
                } else {
                    reads | self.fold(body).without(*slot)
                }
            }
            Expr::Fold {
                slot,
                list,
                start,
                body,
            } => {
                self.fold(list)
                    | self.fold(start)
                    | self.fold(body).without(*slot).without(*slot + 1)
            }
            Expr::Bind { slot, value, body } => self.fold(value) | self.fold(body).without(*slot),
            _ => self.fold_all(expr.operands()),
        };
        if reads == Reads::NOTHING {
            self.work_out(expr, exact_constant)
        } else {
            reads
        }
    }

    fn fold_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) -> Reads {
        exprs
            .into_iter()
            .fold(Reads::NOTHING, |reads, expr| reads | self.fold(expr))
    }

    /// The parts of `&&` or `||`, whose value is `decisive` as soon as that of one part is.
    fn junction(&mut self, parts: &mut Vec<Expr>, decisive: bool) -> Reads {
        let mut reads = Reads::NOTHING;
        for mut part in mem::take(parts) {
            reads = reads | self.condition(&mut part);
            match as_flag(&part) {
                None => parts.push(part),
                Some(flag) if flag != decisive => {}
                // A finding links to the exchanges whose memory was read, so such a read must stay.
                Some(_) if reads.has_memory() => {
                    parts.push(part);
                    break;
                }
                Some(_) => {
                    *parts = vec![part];
                    return Reads::NOTHING;
                }
            }
        }
        reads
    }

    fn local_let(&mut self, value: &mut Arc<Expr>) -> Reads {
        let original = Arc::as_ptr(value);
        if !self.lets.contains_key(&original) {
            let reads = self.fold(Arc::make_mut(value));
            self.lets.insert(original, (Arc::clone(value), reads));
        }
        let (folded, reads) = &self.lets[&original];
        *value = Arc::clone(folded);
        *reads
    }

    fn program(&mut self, program: &mut Arc<Program>) -> Reads {
        let original = Arc::as_ptr(program);
        if !self.programs.contains_key(&original) {
            let outer_slots = mem::replace(&mut self.slots, program.slots);
            let reads = self.fold(&mut Arc::make_mut(program).root).without_slots();
            self.slots = outer_slots;
            self.programs.insert(original, (Arc::clone(program), reads));
        }
        let (folded, reads) = &self.programs[&original];
        *program = Arc::clone(folded);
        *reads
    }

    /// Puts its value in the place of an expression that reads nothing, if `keep` makes a constant of it.
    fn work_out(&self, expr: &mut Expr, keep: fn(Value<'_>) -> Option<Constant>) -> Reads {
        let view = self.learner.view();
        let arena = Arena::default();
        let mut scope = Scope::new(&arena, self.resources, self.options);
        scope.view = view.as_ref();
        scope.set_endpoint(
            self.endpoint.map(|endpoint| &endpoint.data).into(),
            Value::Null,
        );
        let written = &*expr;
        let constant = match catch_panic(|| {
            Eval::new(&scope, None).framed(self.slots, |eval| eval.value(written))
        }) {
            Ok(value) if arena.size() <= MAX_CONSTANT_BYTES => keep(value),
            // Left to each exchange, which reports the error.
            _ => return Reads::TRAFFIC,
        };
        drop(scope);
        if let Some(constant) = constant {
            *expr = Expr::Constant(constant);
        }
        Reads::NOTHING
    }
}

/// The body of a function with its arguments in place, if it has no other locals and they need no evaluating.
fn inlined(function: &Program, arguments: &[Expr]) -> Option<Expr> {
    fn substitute(expr: &mut Expr, arguments: &[Expr]) {
        match expr {
            Expr::Local(slot) => *expr = arguments[*slot].clone(),
            _ => expr
                .operands()
                .into_iter()
                .for_each(|operand| substitute(operand, arguments)),
        }
    }
    let is_simple = |argument: &Expr| matches!(argument, Expr::Constant(_) | Expr::Local(_));
    (function.slots == arguments.len() && arguments.iter().all(is_simple)).then(|| {
        let mut body = function.root.clone();
        substitute(&mut body, arguments);
        body
    })
}

/// A constant that no expression can tell from `value`.
fn exact_constant(value: Value<'_>) -> Option<Constant> {
    /// A copy would blur the difference between null and absent, and lose a place or a map's index.
    fn can_be_copied(value: Value<'_>) -> bool {
        match value {
            Value::Null | Value::Absent(_) | Value::Message(_) | Value::Index(_) => false,
            Value::List(items) => items.iter().all(|item| can_be_copied(*item)),
            Value::Map(entries) => entries.iter().all(|(_, value)| can_be_copied(*value)),
            _ => value.place().is_none(),
        }
    }
    match value {
        Value::Null => Some(Constant::Null),
        // Data of the wrong type is a false condition, where a plain value is an error.
        Value::Node(_) => can_be_copied(value).then(|| Constant::Tree(value.to_tree().into())),
        _ => can_be_copied(value).then(|| value.into()),
    }
}

/// Whether a check can give no finding.
fn is_always_met(check: &Check) -> bool {
    let Selection {
        before,
        loops,
        given,
        ..
    } = &check.selection;
    let selects_safely = before.is_none()
        && loops.iter().all(|(_, list)| list.as_constant().is_some())
        && given.as_ref().is_none_or(|given| as_flag(given).is_some());
    selects_safely
        && match &check.body {
            CheckBody::Group(group) => group.is_empty(),
            CheckBody::Assertion(assertion) => {
                matches!(&assertion.demand, Demand::Holds { test, .. } if as_flag(test) == Some(true))
            }
        }
}

fn as_flag(expr: &Expr) -> Option<bool> {
    match expr {
        Expr::Constant(Constant::Bool(flag)) => Some(*flag),
        _ => None,
    }
}

fn has_no_items(list: &Expr) -> bool {
    list.as_constant()
        .is_some_and(|list| list.items().len() == 0)
}

fn take(expr: &mut Expr) -> Expr {
    mem::replace(expr, Expr::Constant(Constant::Null))
}
