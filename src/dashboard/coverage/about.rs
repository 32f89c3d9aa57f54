//! The pane about the selected group, case or conversation.

use ratatui::layout::Rect;

use super::matrix;
use super::tree::{self, Content, Item, Tree};
use crate::dashboard::canvas::{Canvas, inset};
use crate::dashboard::detail::{Length, describe, steps};
use crate::dashboard::page::Page;
use crate::dashboard::text::{self, bold, gap, muted, plain, span};
use crate::dashboard::theme;
use crate::judge::{CaseRef, Conversation, Outcome, RuleRef};
use crate::ledger::{Branch, Coverage, Ledger};
use crate::report::words;
use crate::util::text::escape_and_truncate;

const MAX_PROBLEMS: usize = 3;

pub fn render(canvas: &mut Canvas, mut area: Rect, tree: &Tree, item: &Item, column: usize) {
    let mut page = Page::within(area);
    let title = match (&item.content, item.case(column)) {
        (_, Some(case)) => {
            describe_case(&mut page, case, tree.ledger);
            tree.ledger.catalog().case(case).id.clone()
        }
        (Content::Group { plan, branch, .. }, _) => {
            describe_group(&mut page, tree, plan, branch, area.height.into());
            tree::name(branch)
        }
        (Content::Conversation(conversation), _) => {
            describe_steps(&mut page, conversation, tree.ledger);
            escape_and_truncate(&conversation.title).into_owned()
        }
        (Content::Waiting { .. }, _) => {
            page.paragraph(
                "Their next step has not come. The newest are listed.",
                theme::MUTED,
            );
            "Waiting".to_owned()
        }
        _ => "No such case can exist".to_owned(),
    };
    canvas.divider(&mut area, vec![bold(title)], Vec::new());
    canvas.lines(inset(area), &page.lines);
}

fn describe_case(page: &mut Page, case: CaseRef, ledger: &Ledger) {
    let info = ledger.catalog().case(case);
    let tally = ledger.tally().case(case);
    page.paragraph(&info.title, theme::PLAIN);
    let mut seen = text::counts(&tally.counts);
    seen.push(match tally.latest() {
        Some(latest) => muted(format!(
            "latest #{} {}",
            latest.exchange,
            latest.outcome.name()
        )),
        None => muted("not yet"),
    });
    page.styled_field("seen", seen);
    page.fields(
        "note",
        tally.latest().and_then(|latest| latest.note.as_ref()),
    );
    let style = if tally.latest().is_none() {
        theme::KEY
    } else {
        theme::PLAIN
    };
    let hint = info.hint.iter().map(|hint| span(hint.trim(), style));
    page.styled_field("send", hint.collect());
    let conversation = tally.latest().and_then(|latest| latest.conversation);
    if let Some(conversation) = conversation.and_then(|id| ledger.conversation(id).ok()?) {
        page.fields("waits for", &conversation.waiting_for);
        page.heading(&escape_and_truncate(&conversation.title));
        describe_steps(page, &conversation, ledger);
        page.space();
    }
    latest_problems(page, case, ledger);
    let numbered = (1..).zip(&info.steps);
    page.fields(
        "steps",
        numbered.map(|(number, step)| format!("{number}. {step}")),
    );
    page.fields("by hand", &info.by_hand);
    let rules = &ledger.catalog().pack(case.pack).rules;
    let rules = info.rules.iter().map(|index| &rules[*index as usize]);
    page.fields(
        "rules",
        rules.map(|rule| format!("{}  {}", rule.id, rule.title.trim())),
    );
}

fn describe_steps(page: &mut Page, conversation: &Conversation, ledger: &Ledger) {
    match ledger.with_step_problems(conversation) {
        Ok(conversation) => steps(page, &conversation, 0),
        Err(error) => page.paragraph(&format!("{error:#}"), theme::BAD),
    }
}

/// Why the case did not pass when it was last seen.
fn latest_problems(page: &mut Page, case: CaseRef, ledger: &Ledger) {
    let latest = ledger.tally().case(case).latest();
    let Some(row) = latest.and_then(|latest| ledger.row(latest.exchange).ok()?) else {
        return;
    };
    let rules = &ledger.catalog().case(case).rules;
    let is_own = |rule: RuleRef| rule.pack == case.pack && rules.contains(&rule.index);
    let problems = row
        .findings()
        .filter(|finding| finding.outcome != Outcome::Pass && is_own(finding.rule));
    for finding in problems.take(MAX_PROBLEMS) {
        describe(page, finding, ledger.catalog(), Length::Brief);
        page.space();
    }
}

fn describe_group(page: &mut Page, tree: &Tree, plan: &Coverage, branch: &Branch, height: usize) {
    page.paragraph(&words::progress(&branch.progress), theme::PLAIN);
    let tall = height > 12;
    let grids = branch.branches.iter().chain([branch]);
    let grids: Vec<_> =
        (grids.filter_map(|group| Some((short_name(group), plan.grid(group)?)))).collect();
    if tall {
        page.space();
        if matrix::overview(page, &grids, tree.ledger) {
            return;
        }
    }
    let cases = branch
        .walk()
        .into_iter()
        .flat_map(|(_, inner)| &inner.cases);
    let having = |wanted: fn(Option<Outcome>) -> bool| {
        let cases = cases.clone().copied();
        cases.filter(move |case| wanted(tree.ledger.tally().case(*case).outcome()))
    };
    let troubled = having(|outcome| outcome > Some(Outcome::Pass));
    for case in troubled.take(height / 2) {
        page.row(tree.case_line(case));
    }
    if having(|outcome| outcome.is_none()).next().is_some() {
        if tall {
            page.space();
        }
        page.row(bold("Left to test"));
    }
    for case in having(|outcome| outcome.is_none()).take(height) {
        let info = tree.ledger.catalog().case(case);
        let what = info.hint.as_ref().unwrap_or(&info.title).trim();
        page.row(vec![muted(&info.id), gap(2), plain(what)]);
    }
}

/// The last word of its id, such as `create` for `events.create`.
fn short_name<'a>(branch: &Branch<'a>) -> &'a str {
    branch.id.rsplit('.').next().unwrap_or(branch.id)
}
