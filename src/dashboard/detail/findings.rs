//! What was found on an exchange, failures first.

use ratatui::layout::Rect;

use super::details::{ExchangeDetails, pane_of};
use crate::dashboard::command::Command;
use crate::dashboard::page::Page;
use crate::dashboard::status::Status;
use crate::dashboard::text::{self, badge, bold, count, gap, muted, plain, span};
use crate::dashboard::theme;
use crate::exchange::{Failure, Side};
use crate::judge::{Catalog, Conversation, ExchangeId, Finding, Outcome};
use crate::ledger::{GapKind, role_of};
use crate::report::{Label, words};
use crate::util::text::escape_and_truncate;

/// Steps shown of a long conversation, around the exchange in hand.
const MAX_STEPS: usize = 20;

/// How much is said about a finding.
#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    /// Without what can be looked up about the rule.
    Brief,
    Full,
}

/// Its first entries are the exchange's problems, in order.
pub fn page(details: &ExchangeDetails, status: &Status, area: Rect, length: Length) -> Page {
    let mut page = Page::within(area);
    let catalog = &details.catalog;
    if let Some(note) = status.files.notes.get(&details.row.id) {
        page.hang(5, vec![span("Note ", theme::KEY), plain(note)]);
    }
    if let Some(action) = &details.row.injected {
        let remark = muted("  by gridtap, and not held against the server");
        page.hang(
            0,
            vec![
                badge("INJECTED", theme::of_label(Label::INJECTED)),
                bold(format!(" {action}")),
                remark,
            ],
        );
    }
    if let Some(failure) = &details.row.failure {
        transport_error(&mut page, failure);
    }
    page.fields("relay", &details.row.notices);
    unjudged(&mut page, details);
    let mut previous = None;
    for finding in details.problems() {
        let is_repeat = previous.replace(finding.rule) == Some(finding.rule);
        if length == Length::Full {
            page.space();
        }
        page.entry(pane_of(finding).map(Command::Focus), |page| {
            let length = if is_repeat { Length::Brief } else { length };
            describe(page, finding, catalog, length);
        });
    }
    for conversation in &details.conversations {
        page.heading(&escape_and_truncate(&conversation.title));
        steps(&mut page, conversation, details.row.id);
    }
    related(&mut page, details);
    cases(&mut page, details);
    passes(&mut page, details);
    page
}

/// Why the exchange has no verdict. A transport error and an inconclusive finding speak for themselves.
fn unjudged(page: &mut Page, details: &ExchangeDetails) {
    if details.row.is_ignored {
        page.paragraph(
            "It is no part of the test, so it has no verdict.",
            theme::MUTED,
        );
    }
    for (key, explanation) in details.row.gaps(&details.catalog) {
        if key.kind != GapKind::Inconclusive && details.row.failure.is_none() {
            page.field("why", &explanation.reason);
            page.fields("to do", &explanation.advice);
        }
    }
}

fn transport_error(page: &mut Page, failure: &Failure) {
    let place = match failure.side {
        Side::Downstream => "between the client and gridtap",
        Side::Upstream => "between gridtap and the server",
        Side::Recorder => "in gridtap itself",
    };
    let name = format!(" {} {}", words::side(failure.side), failure.cause.name());
    let place = muted(format!("  {place}"));
    page.hang(0, vec![badge("ERROR", theme::BAD), bold(name), place]);
    page.field("cause", &failure.message);
    page.field("try", failure.hint.as_deref().unwrap_or_default());
}

pub fn describe(page: &mut Page, finding: &Finding, catalog: &Catalog, length: Length) {
    let rule = catalog.rule(finding.rule);
    let mut head = vec![
        text::outcome_badge(finding.outcome),
        gap(1),
        bold(&rule.id),
        gap(2),
    ];
    head.push(plain(words::party(finding, catalog)));
    head.extend((!finding.under_test).then(|| muted(", not under test")));
    page.hang(0, head);
    let message = catalog.message(finding).trim();
    page.hang(0, plain(escape_and_truncate(message)));
    if let Some(evidence) = &finding.evidence {
        let values = [
            ("expected", &evidence.expected, theme::GOOD),
            ("actual", &evidence.actual, theme::of(Some(finding.outcome))),
        ];
        for (label, value, style) in values {
            page.styled_field(
                label,
                value.iter().map(|value| span(value, style)).collect(),
            );
        }
        page.fields("at", evidence.place.iter().map(ToString::to_string));
        let waived = evidence.waived.iter();
        page.fields(
            "waived",
            waived.map(|(was, why)| format!("was {}: {why}", was.name())),
        );
    }
    if length == Length::Full {
        page.fields(
            "rule",
            Some(rule.title.trim()).filter(|title| *title != message),
        );
        let source = format!("{}: {}", catalog.pack(finding.rule.pack).name, rule.source);
        page.field("source", source.trim_end_matches([':', ' ']));
        let has_bearing = finding
            .evidence
            .as_ref()
            .is_some_and(|evidence| evidence.erratum);
        page.fields("erratum", rule.erratum.iter().filter(|_| has_bearing));
    }
}

/// A link for each step near the exchange `here`, and the step that is still awaited.
pub fn steps(page: &mut Page, conversation: &Conversation, here: ExchangeId) {
    let steps = &conversation.steps;
    let at = steps.iter().position(|step| step.exchange == here);
    let last_start = steps.len().saturating_sub(MAX_STEPS);
    let start = at.map_or(last_start, |at| {
        last_start.min(at.saturating_sub(MAX_STEPS / 2))
    });
    for (number, step) in (1..).zip(steps).skip(start).take(MAX_STEPS) {
        let findings = conversation.findings.iter();
        let about = findings.filter(|(id, _)| *id == step.exchange);
        let worst = about.map(|(_, finding)| finding.outcome).max();
        let is_here = step.exchange == here;
        let style = if is_here { theme::BOLD } else { theme::ACCENT };
        let mut line = vec![
            muted(format!("{number:>2}. ")),
            span(format!("#{} ", step.exchange), style),
            plain(escape_and_truncate(&step.label)),
        ];
        line.extend(worst.map(|outcome| {
            span(
                format!("  {}", text::outcome_word(outcome)),
                theme::of(worst),
            )
        }));
        line.extend(is_here.then(|| muted("  (this one)")));
        let link = (!is_here).then_some(Command::OpenExchange(step.exchange));
        page.entry(link, |page| page.hang(4, line));
    }
    if steps.len() > MAX_STEPS {
        page.entry(
            Some(Command::List(format!("conversation:{}", conversation.id))),
            |page| {
                page.row(span(
                    format!("    all {} steps", steps.len()),
                    theme::ACCENT,
                ));
            },
        );
    }
    if let Some(step) = &conversation.waiting_for {
        let label = if conversation.closed {
            "stopped, waiting for"
        } else {
            "waiting for"
        };
        page.hang(
            4,
            span(
                format!("    {label} {}", escape_and_truncate(step)),
                theme::UNSURE,
            ),
        );
    }
}

fn related(page: &mut Page, details: &ExchangeDetails) {
    if !details.related.is_empty() {
        page.heading("Earlier exchanges that the rules remembered");
    }
    for (id, row) in &details.related {
        let link = vec![
            span(format!("#{id} "), theme::ACCENT),
            plain(words::exchange(row)),
        ];
        page.entry(Some(Command::OpenExchange(*id)), |page| page.row(link));
    }
}

fn cases(page: &mut Page, details: &ExchangeDetails) {
    if details.row.credits().next().is_some() {
        page.heading("Cases");
    }
    for credit in details.row.credits() {
        let case = details.catalog.case(credit.case);
        let mut line = outcome_line(credit.outcome, &case.id, &case.title);
        line.extend((credit.note.iter()).map(|note| muted(format!(" ({note})"))));
        page.hang(text::OUTCOME_WIDTH + 1, line);
    }
}

fn passes(page: &mut Page, details: &ExchangeDetails) {
    let passes = || {
        details
            .row
            .findings()
            .filter(|finding| finding.outcome == Outcome::Pass)
    };
    if passes().next().is_some() {
        page.heading(&format!(
            "{} passed",
            count(passes().count() as u64, "rule")
        ));
    }
    for finding in passes() {
        let rule = details.catalog.rule(finding.rule);
        let message = details.catalog.message(finding);
        let mut line = outcome_line(Outcome::Pass, &rule.id, &escape_and_truncate(message));
        line[0] = text::left(
            role_of(finding, &details.catalog),
            text::OUTCOME_WIDTH,
            theme::GOOD,
        );
        page.hang(text::OUTCOME_WIDTH + 1, line);
    }
}

fn outcome_line(outcome: Outcome, id: &str, title: &str) -> Vec<text::Span> {
    let outcome = text::outcome_cell(Some(outcome), "");
    vec![outcome, gap(1), plain(id), gap(2), muted(title.trim())]
}
