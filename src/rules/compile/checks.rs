//! Compiles the checks under a rule's `then`, and the named checks that they use.

use std::mem;

use super::unit::{Local, Unit};
use crate::rules::expr::{Expr, Selection};
use crate::rules::pack::{Assertion, Check, CheckBody, Demand};
use crate::rules::source::PackError;
use crate::rules::syntax::{self, Checks, Fields, Name, line};

/// How deep named checks may use each other. It also ends one that uses itself.
const MAX_USE_DEPTH: usize = 8;

impl Unit<'_, '_> {
    pub(super) fn checks(&mut self, checks: &Checks) -> Result<Vec<Check>, PackError> {
        checks
            .iter()
            .map(|check| self.nested(|unit| unit.check(line(check), &check.value)))
            .collect()
    }

    fn check(&mut self, line: usize, check: &syntax::Check) -> Result<Check, PackError> {
        let mut selection = self.selection(check.selecting())?;
        let body = match &check.uses {
            Some(name) => {
                if let Some(key) = assertion_key(check) {
                    let error = self
                        .source
                        .error(line, format!("`use` does not take `{key}`"));
                    return Err(error.hint("it takes `with`, `if`, `each` and `let`; pass anything else as a parameter"));
                }
                CheckBody::Group(self.named_checks(name, &check.with, &mut selection)?)
            }
            None => CheckBody::Assertion(Box::new(self.assertion(line, check)?)),
        };
        Ok(Check { selection, body })
    }

    fn assertion(&mut self, line: usize, check: &syntax::Check) -> Result<Assertion, PackError> {
        if !check.with.is_empty() {
            return Err(self.source.error(line, "`with` needs a `use`"));
        }
        let schemas = &self.definitions.schemas;
        let demand = match (&check.check, &check.forbid, &check.schema, &check.of) {
            (Some(test), None, None, None) => Demand::Holds(self.expression(test)?),
            (None, Some(test), None, None) => {
                Demand::Holds(Expr::Not(self.expression(test)?.into()))
            }
            (None, None, Some(schema), Some(of)) => Demand::Fits {
                schema: self.choice(schema, "schema", schemas.names())?,
                of: self.expression(of)?,
            },
            _ => {
                let message =
                    "a check needs one of `check`, `forbid`, `use`, or `schema` with `of`";
                let error = self.source.error(line, message);
                return Err(error.hint("for example `check: response.status == 200`"));
            }
        };
        let outcomes = ["fail", "warn", "inconclusive"];
        Ok(Assertion {
            demand,
            otherwise: check
                .otherwise
                .as_ref()
                .map(|outcome| self.choice(outcome, "outcome", outcomes))
                .transpose()?,
            message: self.optional_template(&check.message)?,
            at: self.optional_expression(&check.at)?,
            expected: self.optional_template(&check.expected)?,
            actual: self.optional_template(&check.actual)?,
            about: self.optional_expression(&check.about)?,
            erratum: self.optional_expression(&check.erratum)?,
            continues: check.goes_on,
        })
    }

    /// The checks called `name`.
    ///
    /// A parameter becomes a `let` of `selection`, so that a finding is explained through it.
    fn named_checks(
        &mut self,
        name: &Name,
        with: &Fields,
        selection: &mut Selection,
    ) -> Result<Vec<Check>, PackError> {
        let known = &self.definitions.checks;
        self.line = line(name);
        let name = name.value.as_str();
        let Some(named) = known.get(name) else {
            return Err(self.unknown("check", name, known.keys().copied()));
        };
        if self.use_depth == MAX_USE_DEPTH {
            let message = format!(
                "`{name}` uses itself, or checks are nested more than {MAX_USE_DEPTH} deep"
            );
            return Err(self.error(name, message));
        }
        if let Some(extra) = with
            .keys()
            .find(|key| !named.parameters.contains(&key.as_str()))
        {
            return Err(self.unknown("parameter", extra, named.parameters.iter().copied()));
        }
        if let Some(missing) = named
            .parameters
            .iter()
            .find(|key| !with.contains_key(**key))
        {
            let error = self.error(name, format!("`{name}` needs a value for `{missing}`"));
            return Err(error.hint(format!("add `with: {{{missing}: ...}}`")));
        }
        let mut parameters: Vec<Local> = Vec::new();
        for (parameter, field) in with {
            let value = self.template(field)?;
            let local = self.lazy_local(parameter, value);
            selection.lets.push(local.slot);
            parameters.push(local);
        }
        let outer_locals = mem::replace(&mut self.locals, parameters);
        let outer_source = mem::replace(&mut self.source, named.source);
        self.use_depth += 1;
        let checks = self.checks(named.checks);
        self.use_depth -= 1;
        self.source = outer_source;
        self.locals = outer_locals;
        checks
    }
}

/// The first key that only a check with a demand of its own can have.
fn assertion_key(check: &syntax::Check) -> Option<&'static str> {
    let fields = [
        ("check", &check.check),
        ("forbid", &check.forbid),
        ("schema", &check.schema),
        ("of", &check.of),
        ("else", &check.otherwise),
        ("message", &check.message),
        ("at", &check.at),
        ("expected", &check.expected),
        ("actual", &check.actual),
        ("about", &check.about),
        ("erratum", &check.erratum),
    ];
    let present = fields.into_iter().find(|(_, field)| field.is_some());
    present
        .map(|(key, _)| key)
        .or(check.goes_on.then_some("continue"))
}
