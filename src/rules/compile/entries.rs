//! Each kind of entry, field by field.

use super::{DEFAULT_LIMIT, IN_CONVERSATION, ON_EXCHANGE, Part, Unit, Uses};
use crate::rules::expr::Expr;
use crate::rules::outline::Kind;
use crate::rules::pack::{Conversation, Credit, DriveStep, Entry, Step, Write};
use crate::rules::source::PackError;
use crate::rules::syntax::{self, Field, Fields, Selecting, line};

type Compiled<T> = Result<T, PackError>;

pub fn credit(part: &Part, allowed: Uses, credit: &syntax::Credit) -> Compiled<Entry<Credit>> {
    let outcomes = ["pass", "fail", "warn", "inconclusive"];
    part.entry(line(&credit.case), allowed, credit.selecting(), |unit| {
        Ok(Credit {
            case: unit.expression(&credit.case)?,
            outcome: credit
                .outcome
                .as_ref()
                .map(|outcome| unit.choice(outcome, "outcome", outcomes))
                .transpose()?,
            note: unit.optional_template(&credit.note)?,
            pending: unit.optional_template(&credit.pending)?,
            about: unit.optional_expression(&credit.about)?,
        })
    })
}

pub fn write(part: &Part, write: &syntax::Write) -> Compiled<Entry<Write>> {
    let memory = part.find_definition(
        Kind::Memory,
        &write.memory,
        part.definitions.memories.keys().copied(),
    )?;
    part.entry(
        line(&write.memory),
        ON_EXCHANGE,
        write.selecting(),
        |unit| {
            Ok(Write {
                memory,
                key: unit.expression(&write.key)?,
                value: unit.optional_expression(&write.value)?,
            })
        },
    )
}

pub fn conversation(
    part: &Part,
    name: &str,
    written: &syntax::Conversation,
) -> Compiled<Conversation> {
    for need in &written.needs {
        part.find(
            "step",
            need,
            written.steps.iter().map(|step| step.name.as_str()),
        )?;
    }
    let title = written.title.as_ref().map(|title| {
        part.unit(IN_CONVERSATION)
            .program(|unit| unit.template(title))
    });
    Ok(Conversation {
        name: name.to_owned(),
        title: title.transpose()?,
        steps: written
            .steps
            .iter()
            .map(|written| step(part, written))
            .collect::<Compiled<_>>()?,
        needs: written
            .needs
            .iter()
            .map(|need| need.value.clone())
            .collect(),
        done: part.program(IN_CONVERSATION, &written.done)?,
        waiting: part.program(IN_CONVERSATION, &written.waiting)?,
        idle_seconds: written.idle_seconds,
        keep: written.keep.map(usize::from),
        limit: written.limit.map_or(DEFAULT_LIMIT, usize::from),
        tasks: Vec::new(),
    })
}

fn step(part: &Part, step: &syntax::Step) -> Compiled<Entry<Step>> {
    part.entry(line(&step.keys), ON_EXCHANGE, step.selecting(), |unit| {
        Ok(Step {
            name: step.name.clone(),
            keys: unit.expression(&step.keys)?,
            data: unit.optional_expression(&step.data)?,
            label: unit.optional_template(&step.label)?,
            part: unit.optional_expression(&step.part)?,
            once: unit.optional_expression(&step.once)?,
            order: unit.optional_expression(&step.order)?,
        })
    })
}

pub fn drive_steps(part: &Part, steps: &[syntax::DriveStep]) -> Compiled<Vec<Entry<DriveStep>>> {
    let allowed = Uses::DRIVE.and(Uses::EXCHANGE);
    let entry = |step: &syntax::DriveStep| {
        part.entry(line(&step.name), allowed, step.selecting(), |unit| {
            drive_step(unit, step)
        })
    };
    steps.iter().map(entry).collect()
}

fn drive_step(unit: &mut Unit, step: &syntax::DriveStep) -> Compiled<DriveStep> {
    let inner = |unit: &mut Unit, step: &syntax::DriveStep| {
        unit.nested(|unit| Ok((unit.selection(step.selecting())?, drive_step(unit, step)?)))
    };
    Ok(DriveStep {
        name: unit.template(&step.name)?,
        covers: unit.optional_expression(&step.covers)?,
        skip: unit.optional_expression(&step.skip)?,
        send: unit.optional_template(&step.send)?,
        save: step
            .save
            .iter()
            .map(|(name, field)| Ok((name.clone(), unit.expression(field)?)))
            .collect::<Compiled<_>>()?,
        stop: unit.optional_expression(&step.stop)?,
        then: step
            .then
            .iter()
            .map(|step| inner(unit, step))
            .collect::<Compiled<_>>()?,
    })
}

pub fn sample(part: &Part, sample: &Field) -> Compiled<Entry<Expr>> {
    let none = Fields::new();
    part.entry(
        line(sample),
        Uses::NONE,
        Selecting {
            each: &none,
            lets: &none,
            given: None,
        },
        |unit| unit.template(sample),
    )
}

pub fn example(part: &Part, example: &syntax::Example) -> Compiled<Entry<Expr>> {
    let fields = [
        ("name", Some(&example.name)),
        ("exchanges", Some(&example.exchanges)),
        ("facts", example.facts.as_ref()),
        ("literal", example.literal.as_ref()),
        ("named", example.named.as_ref()),
        ("taps", example.taps.as_ref()),
        ("expect", example.expect.as_ref()),
        ("cases", example.cases.as_ref()),
        ("others", example.others.as_ref()),
    ];
    part.entry(
        line(&example.name),
        Uses::NONE,
        example.selecting(),
        |unit| record(unit, &fields),
    )
}

/// The fields that are present, as one map of templates.
pub fn record(unit: &mut Unit, fields: &[(&str, Option<&Field>)]) -> Compiled<Expr> {
    let present = fields
        .iter()
        .filter_map(|(key, field)| Some((*key, (*field)?)));
    let entries = present.map(|(key, field)| Ok((Expr::constant(key), unit.template(field)?)));
    entries.collect::<Compiled<_>>().map(Expr::Map)
}
