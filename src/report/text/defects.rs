//! Each role's list of things to fix.

use std::io;

use super::Page;
use super::layout::{WIDTH, shorten, wrap};
use crate::ledger::Role;
use crate::report::defects::{self, DefectText, Example};
use crate::report::{Label, words};
use crate::util::text::escape_and_truncate;

/// How much of one defect is listed by default, and with `--full`.
const EXAMPLES: [usize; 2] = [1, 10];
const NAMES: [usize; 2] = [3, usize::MAX];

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
                words::some_of(ids, NAMES[0], rules.len() as u64)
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
        let room = if self.report.full {
            usize::MAX
        } else {
            WIDTH - VALUE
        };
        self.field(
            "example",
            &shorten(&format!("#{} {}", example.id, example.exchange), room),
        )?;
        if self.report.full {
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
        self.fields("see also", &example.related)
    }

    fn broken_rules(&mut self, defect: &DefectText) -> io::Result<()> {
        let some =
            |names: Vec<&String>| words::some_of(&names, self.room(NAMES), names.len() as u64);
        let rules = some(defect.rules.iter().map(|rule| &rule.id).collect());
        let text = match defect.cases.len() {
            0 => rules,
            1 => format!("{rules}; case {}", defect.cases[0]),
            _ => format!("{rules}; cases {}", some(defect.cases.iter().collect())),
        };
        self.field("breaks", &text)?;
        let rules = defect.rules.iter().filter(|_| self.report.full);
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
