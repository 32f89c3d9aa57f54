//! Each role's list of things to fix.

use std::io;

use super::Page;
use super::layout::{WIDTH, wrap};
use crate::ledger::Role;
use crate::report::defects::{self, DefectText, Example};
use crate::report::{Label, words};
use crate::util::text::escape_and_truncate;

/// Examples of one defect by default, and with `--full`.
const EXAMPLES: [usize; 2] = [1, 10];

/// Rules, and likewise cases, that are named for one defect if the line has room.
const MAX_NAMES: usize = 5;

/// Defects named for one role in the summary that ends a live run.
const MAX_HEADLINES: usize = 10;

/// The columns where a defect's fields and their values start.
const FIELD: usize = 6;
const VALUE: usize = FIELD + 10;

impl Page<'_> {
    pub(super) fn defects(&mut self, role: &Role) -> anyhow::Result<()> {
        let Some(heading) = heading(role) else {
            return Ok(());
        };
        writeln!(self.out, "{}\n", self.colours.bold(heading))?;
        for (number, defect) in (1..).zip(&role.defects) {
            let text = DefectText::of(defect, self.report.ledger, self.room(EXAMPLES))?;
            self.defect(number, &text, defect.findings() == 1)?;
        }
        Ok(())
    }

    /// One line for each of the role's worst defects.
    pub(super) fn defect_headlines(&mut self, role: &Role) -> anyhow::Result<()> {
        let ledger = self.report.ledger;
        let mut lines = Vec::new();
        for defect in role.defects.iter().take(MAX_HEADLINES) {
            let rules = defect.rules();
            let ids = rules.iter().map(|rule| &ledger.catalog().rule(*rule).id);
            let text = format!(
                "{} ({}; {})",
                defects::headline(defect, ledger)?,
                defects::frequency(defect),
                words::some_of(ids, 2, rules.len() as u64)
            );
            let outcome = self.colours.label(Label::of(defect.key().outcome), 4);
            lines.push(format!(
                "{outcome} {}",
                wrap(&escape_and_truncate(&text), 7)
            ));
        }
        if role.defects.len() > MAX_HEADLINES {
            lines.push(format!(
                "and {} more (`gridtap check` lists them)",
                role.defects.len() - MAX_HEADLINES
            ));
        }
        Ok(self.section(&heading(role).unwrap_or_default(), lines)?)
    }

    fn defect(&mut self, number: usize, defect: &DefectText, is_single: bool) -> io::Result<()> {
        let is_full = self.report.full;
        let aside = if defect.under_test {
            ""
        } else {
            ", not under test"
        };
        let headline = wrap(
            &format!("{} ({}{aside})", defect.message, defect.frequency),
            FIELD + 5,
        );
        writeln!(
            self.out,
            "{number:>4}. {} {headline}",
            self.colours.label(defect.outcome, 4)
        )?;
        // An example's own place says more, but only a general one speaks for many findings.
        let mut places = defect.places.clone();
        let exact = defect
            .examples
            .first()
            .and_then(|example| example.place.as_ref());
        if let (Some(exact), Some(first)) = (exact, places.first_mut())
            && (is_single || exact.ends_with(')'))
            && !is_full
        {
            first.clone_from(exact);
        }
        self.fields("at", &places)?;
        for example in &defect.examples {
            self.example(example)?;
        }
        self.fields("erratum", &defect.erratum)?;
        self.fields("waived", &defect.waived)?;
        self.broken_rules(defect)?;
        if is_full {
            self.field("seen in", &defect.exchanges)?;
            self.field("filter", &defect.filter)?;
        }
        writeln!(self.out)
    }

    fn example(&mut self, example: &Example) -> io::Result<()> {
        let is_full = self.report.full;
        let room = if is_full { usize::MAX } else { WIDTH - VALUE };
        self.field(
            "example",
            &words::shorten_exchange(&format!("#{} {}", example.id, example.exchange), room),
        )?;
        if is_full {
            self.fields("at", &example.place)?;
        }
        match (&example.expected, &example.actual) {
            (Some(expected), Some(actual))
                if VALUE + expected.len() + actual.len() + 11 <= WIDTH =>
            {
                let label = self.colours.dim("actual");
                self.line("expected", &format!("{expected}   {label}  {actual}"))?;
            }
            (expected, actual) => {
                self.fields("expected", expected)?;
                self.fields("actual", actual)?;
            }
        }
        self.fields("see also", example.related.iter().filter(|_| is_full))
    }

    fn broken_rules(&mut self, defect: &DefectText) -> io::Result<()> {
        let naming = |shown| {
            let rules = words::some_of(
                defect.rules.iter().map(|rule| &rule.id),
                shown,
                defect.rules.len() as u64,
            );
            let cases = words::some_of(&defect.cases, shown, defect.cases.len() as u64);
            match defect.cases.len() {
                0 => rules,
                1 => format!("{rules}; case {cases}"),
                _ => format!("{rules}; cases {cases}"),
            }
        };
        let text = if self.report.full {
            naming(usize::MAX)
        } else {
            let mut texts = (1..=MAX_NAMES).rev().map(naming);
            texts
                .find(|text| VALUE + text.len() <= WIDTH)
                .unwrap_or_else(|| naming(1))
        };
        self.field("breaks", &text)?;
        let is_full = self.report.full;
        let rules = defect.rules.iter().filter(|_| is_full);
        let rules = Vec::from_iter(
            rules.map(|rule| format!("{}: {} ({})", rule.id, rule.title, rule.source)),
        );
        self.fields("rule", &rules)
    }

    /// Several values under one label.
    fn fields<'v>(
        &mut self,
        mut label: &str,
        values: impl IntoIterator<Item = &'v String>,
    ) -> io::Result<()> {
        values
            .into_iter()
            .try_for_each(|value| self.field(std::mem::take(&mut label), value))
    }

    fn field(&mut self, label: &str, value: &str) -> io::Result<()> {
        self.line(label, &wrap(value, VALUE))
    }

    fn line(&mut self, label: &str, value: &str) -> io::Result<()> {
        let label = self.colours.dim(format_args!("{label:0$}", VALUE - FIELD));
        writeln!(self.out, "{:FIELD$}{label}{value}", "")
    }
}

/// As in `To fix for Example Energy (DH): 3 defects`; `None` if there is nothing.
fn heading(role: &Role) -> Option<String> {
    let aside = if role.under_test {
        ""
    } else {
        ", not under test"
    };
    Some(format!(
        "To fix for {}{aside}: {}",
        words::role(role),
        words::to_fix(role)?
    ))
}
