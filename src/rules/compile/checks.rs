//! Compiles the checks under a rule's `then`, and the named checks that they use.

use std::mem;

use super::unit::{Local, Unit};
use crate::rules::expr::{Expr, Selection};
use crate::rules::outline::Kind;
use crate::rules::pack::{Assertion, Check, CheckBody, Demand};
use crate::rules::source::PackError;
use crate::rules::syntax::{self, Checks, Field, Fields, Name, line};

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
                        .file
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
            return Err(self.file.source.error(line, "`with` needs a `use`"));
        }
        let demand = match (&check.check, &check.forbid, &check.schema, &check.of) {
            (Some(test), None, None, None) => Demand::holds(self.expression(test)?),
            (None, Some(test), None, None) => {
                Demand::holds(Expr::Not(self.expression(test)?.into()))
            }
            (None, None, Some(schema), Some(of)) => Demand::Fits {
                schema: self.schema_name(schema)?,
                of: self.expression(of)?,
            },
            _ => {
                let message =
                    "a check needs one of `check`, `forbid`, `use`, or `schema` with `of`";
                let error = self.file.source.error(line, message);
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
            continues: check.continues,
        })
    }

    fn schema_name(&mut self, field: &Field) -> Result<Expr, PackError> {
        let name = self.template(field)?;
        if let Some(name) = name.as_str() {
            self.refer_to_schema(name)?;
        }
        Ok(name)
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
        self.move_to(line(name));
        let name = name.value.as_str();
        let Some((_, named)) = self.find(Kind::Check, known, name) else {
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
            parameters.push(self.local(parameter, value, &mut selection.lets));
        }
        let outer_locals = mem::replace(&mut self.locals, parameters);
        let outer_file = mem::replace(&mut self.file, named.file);
        self.use_depth += 1;
        let checks = self.checks(named.checks);
        self.use_depth -= 1;
        self.file = outer_file;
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
        .or(check.continues.then_some("continue"))
}
