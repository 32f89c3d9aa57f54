//! Sends the requests of a pack's test plan. The plan is data; nothing here knows a protocol.
//!
//! A [`Driver`] walks the plan's steps on one thread. It evaluates each step, sends the request
//! through a [`PacedClient`], and saves values from the answer for later steps.

mod client;
mod request;
mod wanted;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use indexmap::IndexMap;
use indicatif::ProgressBar;
use serde_json::json;

pub use client::PacedClient;
pub use wanted::Wanted;

use crate::decode::Tree;
use crate::exchange::{Exchange, Request};
use crate::rules::LazyPack;
use crate::rules::eval::{Arena, Eval, EvalError, PackOptions, Scope};
use crate::rules::expr::Selection;
use crate::rules::pack::{Drive, DriveStep, Entry, Pack};
use crate::rules::value::Value;
use crate::rules::view::ExchangeView;
use crate::util::text::escape_control;

/// What the user gave for one run.
#[derive(Debug, Default)]
pub struct DriveOptions {
    /// Without a closing slash. Every request goes to a path under it.
    pub target: String,
    pub token: Option<String>,
    pub client_id: Option<String>,
    pub client_secret: Option<String>,
    /// For each request that does not set or leave out the header on purpose.
    pub headers: Vec<(String, String)>,
}

/// One run of a pack's plan, with what its steps have saved and which cases they have sent.
pub struct Driver<'d> {
    lazy_pack: &'d LazyPack,
    pack: &'d Pack,
    plan: &'d Drive,
    pack_options: PackOptions,
    options: DriveOptions,
    wanted: Wanted,
    run_id: String,
    sequence: u64,
    saved: IndexMap<&'d str, Tree>,
    sent: BTreeSet<u32>,
    skipped: BTreeMap<u32, String>,
}

/// A step at one item of its loops and of the loops around it.
#[derive(Clone)]
struct Iteration<'d> {
    outermost: &'d Entry<DriveStep>,
    locals: Vec<(usize, Arc<Tree>)>,
}

/// What a step is to do at one item.
struct PlannedRequest {
    name: String,
    cases: Vec<u32>,
    skip: Option<String>,
    request: Option<Request>,
}

impl<'d> Driver<'d> {
    pub fn new(
        lazy_pack: &'d LazyPack,
        pack_options: PackOptions,
        options: DriveOptions,
        wanted: Wanted,
    ) -> anyhow::Result<Self> {
        let pack = lazy_pack.pack()?;
        let name = &lazy_pack.header.name;
        let Some(plan) = &pack.drive else {
            bail!(
                "the pack `{name}` has no requests to send; run your own client through `gridtap proxy`"
            );
        };
        if plan.needs_token && options.token.is_none() {
            bail!("driving `{name}` needs --token, or GRIDTAP_TOKEN");
        }
        Ok(Self {
            lazy_pack,
            pack,
            plan,
            pack_options,
            options,
            wanted,
            run_id: uuid::Uuid::new_v4().simple().to_string()[..8].to_owned(),
            sequence: 1,
            saved: IndexMap::new(),
            sent: BTreeSet::new(),
            skipped: BTreeMap::new(),
        })
    }

    /// What the plan changes at its target, if anything.
    pub fn writes(&self) -> Option<&'d str> {
        self.plan.writes.as_deref()
    }

    /// Runs the plan, and then its clean-up whatever became of the plan.
    pub fn run(&mut self, client: &mut PacedClient, bar: &ProgressBar) -> anyhow::Result<()> {
        bar.set_length(self.wanted.count() as u64);
        let driven = self.steps(&self.plan.steps, client, bar);
        client.ignore_stop();
        let cleaned = self.steps(&self.plan.cleanup, client, bar);
        driven.and(cleaned.map_err(|error| {
            error.context("the clean-up did not finish, so the target may keep what was created")
        }))
    }

    /// The wanted cases for which nothing was sent, by reason.
    pub fn skipped(&self) -> IndexMap<&str, Vec<&str>> {
        let mut by_reason: IndexMap<&str, Vec<&str>> = IndexMap::new();
        for (case, reason) in self
            .skipped
            .iter()
            .filter(|(case, _)| !self.sent.contains(case))
        {
            by_reason
                .entry(reason)
                .or_default()
                .push(&self.pack.info.cases[*case as usize].id);
        }
        by_reason
    }

    fn steps(
        &mut self,
        steps: &'d [Entry<DriveStep>],
        client: &mut PacedClient,
        bar: &ProgressBar,
    ) -> anyhow::Result<()> {
        steps.iter().try_for_each(|outermost| {
            let iteration = Iteration {
                outermost,
                locals: Vec::new(),
            };
            self.step(
                &iteration,
                &outermost.selection,
                &outermost.body,
                client,
                bar,
            )
        })
    }

    fn step(
        &mut self,
        outer: &Iteration<'d>,
        selection: &'d Selection,
        step: &'d DriveStep,
        client: &mut PacedClient,
        bar: &ProgressBar,
    ) -> anyhow::Result<()> {
        for iteration in self.iterations(outer, selection)? {
            let Some(planned) = self.planned(&iteration, selection, step)? else {
                continue;
            };
            if let Some(reason) = planned.skip {
                self.skipped
                    .extend(planned.cases.into_iter().map(|case| (case, reason.clone())));
                continue;
            }
            let mut exchange = None;
            if let Some(request) = planned.request {
                bar.set_message(escape_control(&planned.name).into_owned());
                exchange = Some(client.send(request)?);
                self.sequence += 1;
                self.sent.extend(planned.cases);
                bar.set_position(
                    self.sent
                        .union(&self.skipped.keys().copied().collect())
                        .count() as u64,
                );
            }
            self.save_and_check_stop(&iteration, step, exchange.as_ref())?;
            for (selection, inner) in &step.then {
                self.step(&iteration, selection, inner, client, bar)?;
            }
        }
        Ok(())
    }

    /// The loop items are copied, since each request and its answer are evaluated apart.
    fn iterations(
        &self,
        outer: &Iteration<'d>,
        selection: &'d Selection,
    ) -> anyhow::Result<Vec<Iteration<'d>>> {
        self.evaluate(outer, None, selection, |eval, selection| {
            let mut iterations = Vec::new();
            if selection
                .before
                .as_ref()
                .map_or(Ok(true), |given| eval.test(given))?
            {
                eval.nested(&selection.loops, &mut |item| {
                    let own = selection
                        .loops
                        .iter()
                        .map(|(slot, _)| (*slot, eval.local(*slot).to_tree().into()));
                    iterations.push(Iteration {
                        outermost: outer.outermost,
                        locals: outer.locals.iter().cloned().chain(own).collect(),
                    });
                    item
                })?;
            }
            Ok(iterations)
        })
    }

    /// `None` where the item is not selected, or covers no wanted case.
    fn planned(
        &self,
        iteration: &Iteration<'d>,
        selection: &'d Selection,
        step: &'d DriveStep,
    ) -> anyhow::Result<Option<PlannedRequest>> {
        self.evaluate(
            iteration,
            None,
            &(selection, step),
            |eval, (selection, step)| {
                // What was saved may have changed since the loops began.
                if !(selection
                    .before
                    .as_ref()
                    .map_or(Ok(true), |given| eval.test(given))?
                    && eval.admits(selection)?)
                {
                    return Ok(None);
                }
                let mut cases = Vec::new();
                for id in eval.optional(&step.covers)?.one_or_many() {
                    let case = id.as_str().and_then(|id| self.pack.case_numbers.get(id));
                    cases.push(
                        *case.ok_or_else(|| eval.scope.error(format!("`{id}` is not a case")))?,
                    );
                }
                cases.retain(|case| self.wanted.includes(*case));
                if cases.is_empty() && step.covers.is_some() {
                    return Ok(None);
                }
                let skip = eval.sentence(&step.skip)?;
                let send = if skip.is_none() {
                    eval.optional(&step.send)?
                } else {
                    Value::Null
                };
                let request = (!send.is_null())
                    .then(|| request::build(&self.options, send))
                    .transpose();
                Ok(Some(PlannedRequest {
                    name: eval.value(&step.name)?.to_string(),
                    cases,
                    skip,
                    request: request.map_err(|cause| eval.scope.error(cause))?,
                }))
            },
        )
    }

    /// Saves from the answer, and then sees whether the run must stop.
    fn save_and_check_stop(
        &mut self,
        iteration: &Iteration<'d>,
        step: &'d DriveStep,
        exchange: Option<&Exchange>,
    ) -> anyhow::Result<()> {
        let values: Vec<Tree> = self.evaluate(iteration, exchange, step, |eval, step| {
            step.save
                .iter()
                .map(|(_, value)| Ok(or_null(eval.value(value))?.to_tree()))
                .collect()
        })?;
        self.saved
            .extend(step.save.iter().map(|(name, _)| name.as_str()).zip(values));
        let reason = self.evaluate(iteration, exchange, step, |eval, step| {
            let reason = or_null(eval.optional(&step.stop))?;
            Ok((!reason.is_null()).then(|| crate::rules::show::sentence(reason)))
        })?;
        reason.map_or(Ok(()), |reason| Err(anyhow!("{}", escape_control(&reason))))
    }

    /// Runs `work` on `part` of the plan, with the locals of `iteration` and all that has been saved.
    fn evaluate<P, T>(
        &self,
        iteration: &Iteration<'d>,
        exchange: Option<&Exchange>,
        part: &P,
        work: impl for<'a> FnOnce(&Eval<'a, '_>, &'a P) -> Result<T, EvalError<'a>>,
    ) -> anyhow::Result<T> {
        let arena = Arena::default();
        let view = exchange.map(|exchange| ExchangeView::new(self.sequence, exchange));
        let mut scope = Scope::new(&arena, &self.pack.resources, &self.pack_options);
        scope.view = view.as_ref();
        scope.saved = arena.map(self.saved.iter().map(|(name, value)| (*name, value.into())));
        scope.run = arena.tree(Tree::from(&json!({
            "target": self.options.target,
            "token": self.options.token,
            "client_id": self.options.client_id,
            "client_secret": self.options.client_secret,
            "id": self.run_id,
            "now": jiff::Timestamp::now().as_second(),
            "sequence": self.sequence,
            "everything": self.wanted.is_everything(),
        })));
        let result = Eval::new(&scope, None).framed(iteration.outermost.slots, |eval| {
            iteration
                .locals
                .iter()
                .for_each(|(slot, value)| eval.set(*slot, (&**value).into()));
            work(eval, part)
        });
        let origin = iteration.outermost.origin;
        let file = &self.lazy_pack.source.files[origin.file];
        Ok(result.map_err(|error| {
            file.error(
                origin.line,
                format!("this step could not be evaluated: {error}"),
            )
        })?)
    }
}

/// A missing or unreadable answer holds nothing to save.
fn or_null<'a>(answer: Result<Value<'a>, EvalError<'a>>) -> Result<Value<'a>, EvalError<'a>> {
    match answer {
        Err(EvalError::Unanswered | EvalError::Undecided(_)) => Ok(Value::Null),
        answer => answer,
    }
}
