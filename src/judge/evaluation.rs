//! One pack's work on one exchange or conversation.

use tracing::debug;

use super::active::{ActivePack, ActivePacks};
use super::checks::{COULD_NOT_EVALUATE, Findings, PartOutcome, RuleContext};
use super::conversations::NewStep;
use super::credits::PendingCredit;
use super::memory::Write;
use crate::exchange::Kind;
use crate::rules::eval::{Arena, Eval, EvalError, MemoryReader, Scope, catch_panic};
use crate::rules::pack::{self, Entry, Task};
use crate::rules::route;
use crate::rules::value::Value;
use crate::rules::view::ExchangeView;

/// One pack's tasks for one exchange or conversation, with their results so far.
pub struct PackEvaluation<'a> {
    pub context: RuleContext<'a>,
    pub stage: Stage,
    pub results: Results,
    scope: Scope<'a>,
    waiting: Vec<Task>,
}

/// Whether the pack has taken the exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Unrouted,
    /// It fits none of the pack's endpoints.
    Declined,
    Taken {
        endpoint: Option<usize>,
        threshold_ms: Option<u32>,
    },
}

/// Each result is kept with its task, since tasks that wait for memory finish out of order.
#[derive(Default)]
pub struct Results {
    pub findings: Findings,
    pub part_outcomes: Vec<PartOutcome>,
    pub credits: Vec<(Task, PendingCredit)>,
    pub steps: Vec<(Task, NewStep)>,
    pub writes: Vec<(Task, Write)>,
    pub notices: Vec<String>,
}

/// An evaluation for each pack that recognises the exchange, and notices from those that went wrong.
pub fn open<'a>(
    active_packs: &'a ActivePacks,
    view: &'a ExchangeView<'a>,
    arena: &'a Arena,
) -> (Vec<PackEvaluation<'a>>, Vec<String>) {
    let mut evaluations = Vec::new();
    let mut notices = Vec::new();
    if matches!(
        view.exchange.kind,
        Kind::Tunnel | Kind::Connection | Kind::Cached
    ) {
        debug!(
            exchange = view.id,
            "no pack is asked, since gridtap saw no request in it"
        );
        return (evaluations, notices);
    }
    for active in active_packs.iter() {
        match recognises(active, view, arena).and_then(|own| {
            own.then(|| active.lazy_pack.pack())
                .transpose()
                .map_err(|error| error.to_string())
        }) {
            Ok(Some(pack)) => {
                let context = RuleContext {
                    active,
                    pack,
                    endpoint: None,
                    plan: None,
                    exchange: view.id,
                    latest: None,
                };
                evaluations.push(PackEvaluation::new(
                    context,
                    Scope::new(arena, &pack.resources, active.options).about(view),
                ));
            }
            Ok(None) => {}
            Err(cause) => notices.push(format!(
                "the pack {} could not judge some traffic: {cause}",
                active.lazy_pack.header.name
            )),
        }
    }
    (evaluations, notices)
}

fn recognises<'a>(
    active: ActivePack<'a>,
    view: &'a ExchangeView<'a>,
    arena: &'a Arena,
) -> Result<bool, String> {
    let header = &active.lazy_pack.header;
    let Some(program) = &header.recognise else {
        return Ok(true);
    };
    let scope = Scope::new(arena, &header.resources, active.options).about(view);
    let eval = Eval::new(&scope, None);
    match catch_panic(|| eval.truth(eval.run(program)?)) {
        Ok(true) => Ok(true),
        Err(EvalError::Error(cause)) => Err(cause.to_owned()),
        answer => {
            let reason = if answer.is_ok() {
                "is false"
            } else {
                "needs a part that was not recorded"
            };
            debug!(
                exchange = view.id,
                pack = header.name,
                "left: its `recognise` {reason}"
            );
            Ok(false)
        }
    }
}

impl<'a> PackEvaluation<'a> {
    fn new(context: RuleContext<'a>, scope: Scope<'a>) -> Self {
        Self {
            context,
            stage: Stage::Unrouted,
            results: Results::default(),
            scope,
            waiting: Vec::new(),
        }
    }

    /// An evaluation that needs no endpoint, because its tasks are given.
    pub fn of_tasks(context: RuleContext<'a>, scope: Scope<'a>, tasks: &[Task]) -> Self {
        Self {
            stage: Stage::Taken {
                endpoint: None,
                threshold_ms: None,
            },
            waiting: tasks.to_vec(),
            ..Self::new(context, scope)
        }
    }

    /// Does all that can be done. Without `memory`, what reads it waits for the next call.
    pub fn advance(&mut self, memory: Option<&dyn MemoryReader>) {
        if self.stage == Stage::Unrouted {
            self.stage = self.route(memory);
        }
        let context = self.context;
        let eval = Eval::new(&self.scope, memory);
        let results = &mut self.results;
        results.findings.reserve(self.waiting.len());
        self.waiting.retain(|task| {
            eval.scope.reset_turns();
            eval.scope.forget_recalled();
            results.perform(context, &eval, *task) == Err(EvalError::NeedsMemory)
        });
        if self.waiting.is_empty() {
            context.excuse(&mut results.findings);
            results.findings.sort_by_key(|(_, finding)| finding.rule);
            results.credits.sort_by_key(|(task, _)| *task);
            results.steps.sort_by_key(|(task, _)| *task);
            results.writes.sort_by_key(|(task, _)| *task);
        }
    }

    /// Starts on the work of an endpoint, or with `None` on that of a pack that has none.
    fn take_tasks(&mut self, endpoint: Option<usize>, view: &ExchangeView<'_>) {
        let context = &mut self.context;
        context.endpoint = endpoint.map(|index| &context.pack.endpoints[index]);
        context.plan = context.active.plan(context.pack, endpoint, view);
        self.waiting
            .clone_from(match (context.plan, context.endpoint) {
                (Some(plan), _) => &plan.tasks,
                (None, Some(endpoint)) => &endpoint.tasks,
                (None, None) => &context.pack.tasks,
            });
    }

    fn route(&mut self, memory: Option<&dyn MemoryReader>) -> Stage {
        let (pack, Some(view)) = (self.context.pack, self.scope.view) else {
            return Stage::Declined;
        };
        let exchange = view.id;
        if pack.endpoints.is_empty() {
            debug!(exchange, pack = pack.info.name, "taken");
            self.take_tasks(None, view);
            return Stage::Taken {
                endpoint: None,
                threshold_ms: None,
            };
        }
        let method = &view.exchange.request.method;
        let path = route::segments(view.url.path);
        // Endpoints that differ only in their `given` need their path matched only once.
        let mut matched = None;
        for route in pack
            .routes
            .iter()
            .filter(|route| route.methods.is_empty() || route.methods.contains(method))
        {
            let params = match matched {
                Some((pattern, params)) if pattern == &route.pattern => Some(params),
                _ => route.pattern.matches(self.scope.arena, &path),
            };
            let Some(params) = params else { continue };
            matched = Some((&route.pattern, params));
            let endpoint = &pack.endpoints[route.endpoint];
            let title = &pack.info.endpoints[route.endpoint];
            self.scope.set_endpoint((&endpoint.data).into(), params);
            let eval = Eval::new(&self.scope, memory);
            match endpoint.given.as_ref().map_or(Ok(true), |given| {
                catch_panic(|| eval.truth(eval.run(given)?))
            }) {
                Ok(true) => {
                    debug!(exchange, pack = pack.info.name, "taken as {title}");
                    let threshold = endpoint
                        .threshold_ms
                        .as_ref()
                        .and_then(|threshold| catch_panic(|| eval.run(threshold)).ok()?.as_float());
                    self.take_tasks(Some(route.endpoint), view);
                    return Stage::Taken {
                        endpoint: Some(route.endpoint),
                        threshold_ms: threshold.map(|ms| ms as u32),
                    };
                }
                Err(EvalError::NeedsMemory) => return Stage::Unrouted,
                Err(EvalError::Error(cause)) => {
                    self.results.notices.push(format!(
                        "the `given` of the endpoint {title} could not be evaluated: {cause}"
                    ));
                }
                Ok(false) | Err(_) => {
                    debug!(
                        exchange,
                        pack = pack.info.name,
                        "not {title}, whose `given` does not hold"
                    );
                }
            }
        }
        debug!(exchange, pack = pack.info.name, "left: it fits no endpoint");
        Stage::Declined
    }
}

impl Results {
    fn perform<'a>(
        &mut self,
        context: RuleContext<'a>,
        eval: &Eval<'a, '_>,
        task: Task,
    ) -> Result<(), EvalError<'a>> {
        let RuleContext { pack, plan, .. } = context;
        match task {
            Task::Rule(index) => {
                match catch_panic(|| {
                    context.apply(eval, index, &mut self.findings, &mut self.part_outcomes)
                }) {
                    Err(EvalError::Error(cause)) => self
                        .findings
                        .push(context.undecided(index, format!("{COULD_NOT_EVALUATE}: {cause}"))),
                    result => result?,
                }
            }
            Task::Credit(index) => {
                let credits = self.gather(
                    context,
                    eval,
                    plan.and_then(|plan| plan.credits.get(index))
                        .unwrap_or(&pack.credits[index]),
                    |eval, credit| context.credits(eval, credit),
                )?;
                self.credits
                    .extend(credits.into_iter().flatten().map(|credit| (task, credit)));
            }
            Task::Step { conversation, step } => {
                let simplified = plan.and_then(|plan| plan.steps[conversation].get(step));
                let entry = simplified.unwrap_or(&pack.conversations[conversation].steps[step]);
                let steps = self.gather(context, eval, entry, |eval, step| {
                    NewStep::new(eval, conversation, step)
                })?;
                self.steps
                    .extend(steps.into_iter().map(|step| (task, step)));
            }
            Task::Write(index) => {
                let writes = self.gather(
                    context,
                    eval,
                    plan.and_then(|plan| plan.writes.get(index))
                        .unwrap_or(&pack.writes[index]),
                    |eval, write| prepare_write(eval, pack, write),
                )?;
                self.writes
                    .extend(writes.into_iter().flatten().map(|write| (task, write)));
            }
        }
        Ok(())
    }

    /// What `make` gives for each selected item. An item that the traffic cannot decide gives nothing.
    fn gather<'a, B, T>(
        &mut self,
        context: RuleContext<'a>,
        eval: &Eval<'a, '_>,
        entry: &'a Entry<B>,
        make: impl Fn(&Eval<'a, '_>, &'a B) -> Result<T, EvalError<'a>>,
    ) -> Result<Vec<T>, EvalError<'a>> {
        let mut made = Vec::new();
        let result = catch_panic(|| {
            eval.framed(entry.slots, |eval| {
                eval.select(&entry.selection, |item| {
                    match item.and_then(|()| make(eval, &entry.body)) {
                        // Reaching one of gridtap's own limits must not be silent.
                        Err(error @ EvalError::Undecided(_)) if eval.scope.tick().is_err() => {
                            Err(error)
                        }
                        Err(EvalError::Undecided(_) | EvalError::Unanswered) => Ok(()),
                        result => result.map(|item| made.push(item)),
                    }
                })
            })
        });
        match result {
            Err(EvalError::NeedsMemory) => return Err(EvalError::NeedsMemory),
            Err(error) => self
                .notices
                .push(context.active.error_notice(entry.origin, error)),
            Ok(()) => {}
        }
        Ok(made)
    }
}

fn prepare_write<'a>(
    eval: &Eval<'a, '_>,
    pack: &'a pack::Pack,
    write: &'a pack::Write,
) -> Result<Option<Write>, EvalError<'a>> {
    let per = &pack.memories[write.memory].per;
    let Some(key) = eval.with_memory_key(per, &write.key, |key| key.into())? else {
        return Ok(None);
    };
    // What was known before may no longer be true, so it must not be held against anyone.
    let value = match eval.optional(&write.value) {
        Err(EvalError::Undecided(_) | EvalError::Unanswered) => Value::Null,
        result => result?,
    };
    Ok(Some(Write {
        memory: write.memory,
        key,
        value: (!value.is_null()).then(|| value.to_tree().into()),
    }))
}
