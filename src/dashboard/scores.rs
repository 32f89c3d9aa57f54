//! The rows of the header below the tabs: the verdict, each role's score, and what was not checked.
//!
//! ```text
//!      FAIL        ADR pass  44 pass
//!  44 exchanges    DH  FAIL  3 pass  39 fail  2 defects: a date is malformed
//!  cases 12/209    not checked: 2 unjudged
//! ```

use std::cmp::Reverse;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, columns, inset, is_wide, take_bottom, take_left, take_top};
use super::command::{Command, Screen};
use super::status::Status;
use super::text::{self, Line, Span, badge, bold, count, gap, left, muted, number, plain, span};
use super::theme;
use crate::judge::Outcome;
use crate::ledger::{Ledger, Role};
use crate::report::{Label, headline, words};

/// Room for the verdict, and for `1,000,000 exchanges` below it.
pub const VERDICT_WIDTH: u16 = 20;

/// The roles get at most one row for so many rows of the window. With more roles, they share rows.
const WINDOW_ROWS_PER_ROLE: u16 = 7;

const MAX_NAME_WIDTH: usize = 24;
const BAR_WIDTH: usize = 24;

/// Takes its rows off the top of `area`.
pub fn render(
    canvas: &mut Canvas,
    area: &mut Rect,
    ledger: &Ledger,
    roles: &[Role],
    status: &Status,
) {
    let max_rows = usize::from(area.height / WINDOW_ROWS_PER_ROLE).max(1);
    let width = usize::from(area.width.saturating_sub(VERDICT_WIDTH + 2));
    let mut lines = if roles.len() <= max_rows {
        role_rows(roles, ledger, width, is_wide(*area))
    } else {
        shared_rows(roles, width, max_rows)
    };
    lines.resize(lines.len().max(max_rows.min(2)), Line::default());
    let mut rows = inset(take_top(area, columns(lines.len() + 1)));
    canvas.targets.push((rows, Command::Show(Screen::Defects)));
    let corner = take_left(&mut rows, VERDICT_WIDTH);
    for (row, line) in corner.rows().zip(totals(ledger, status)) {
        canvas.line(row, &line);
    }
    let mut last = take_bottom(&mut rows, 1);
    canvas.lines(rows, &lines);
    if let Some(unchecked) = words::unchecked(ledger.tally(), status.files.lost) {
        canvas.put(
            &mut last,
            vec![muted("not checked: "), span(unchecked, theme::UNSURE)],
        );
    }
    for aside in asides(status) {
        canvas.put_right(&mut last, [vec![gap(3)], aside].concat());
    }
}

/// The verdict, the number of exchanges and the cases seen.
fn totals(ledger: &Ledger, status: &Status) -> Vec<Line> {
    let tally = ledger.tally();
    let label = Label::of_run(tally, !status.files.losses.is_empty());
    let verdict = badge(
        &format!("{:^12}", label.word.to_uppercase()),
        theme::of_label(label),
    );
    let mut lines = vec![
        verdict.into(),
        plain(count(tally.exchanges, "exchange")).into(),
    ];
    let cases = ledger.cases().count() as u64;
    if cases > 0 {
        let seen = ledger
            .cases()
            .filter(|case| tally.case(*case).outcome().is_some())
            .count() as u64;
        lines.push(
            vec![
                plain(format!("{}/{}", number(seen), number(cases))),
                muted(" cases seen"),
            ]
            .into(),
        );
    }
    lines
}

/// A row for each role. Where there is little room, its worst defect is shown instead of its counts.
fn role_rows(roles: &[Role], ledger: &Ledger, width: usize, has_bars: bool) -> Vec<Line> {
    let name_width = roles
        .iter()
        .map(|role| plain(words::role(role)).width())
        .max()
        .unwrap_or(0)
        .min(MAX_NAME_WIDTH);
    let counts_width = roles
        .iter()
        .map(|role| Line::from(text::counts(&role.counts)).width())
        .max()
        .unwrap_or(0);
    let row = |role: &Role| {
        let name = text::middle(&words::role(role), name_width, theme::BOLD);
        let outcome = left(&outcome_word(role), text::OUTCOME_WIDTH + 1, style(role));
        let mut line = Line::from(vec![name, gap(1), outcome]);
        if has_bars {
            line.extend(text::bar(&role.counts, role.counts.total(), BAR_WIDTH));
            line.push_span(gap(2));
        }
        let worst = role.defects.first().zip(words::to_fix(role));
        if worst.is_none() || line.width() + counts_width + 40 <= width {
            let counts = Line::from(text::counts(&role.counts));
            let padding = if worst.is_some() {
                counts_width - counts.width()
            } else {
                0
            };
            line.extend(counts.spans.into_iter().chain([gap(padding)]));
        }
        if let Some((defect, to_fix)) = worst {
            let joint = if role.defects.len() > 1 {
                ", such as: "
            } else {
                ": "
            };
            line.extend([
                bold(to_fix),
                muted(joint),
                plain(headline(defect, ledger).unwrap_or_default()),
            ]);
        }
        if !role.under_test {
            line.iter_mut().for_each(|span| span.style = theme::MUTED);
        }
        line
    };
    roles.iter().map(row).collect()
}

/// Several roles on each row, as in `DH FAIL (3)`, worst first. The figure counts its defects.
fn shared_rows(roles: &[Role], width: usize, max_rows: usize) -> Vec<Line> {
    const MORE_WIDTH: usize = "+10 more".len();
    let mut roles = Vec::from_iter(roles);
    roles.sort_by_key(|role| Reverse((role.under_test, role.outcome())));
    let mut lines = Vec::new();
    let mut line = Line::default();
    for (shown, role) in roles.iter().enumerate() {
        let mut score = Line::from(vec![
            bold(role.name),
            gap(1),
            span(outcome_word(role), style(role)),
        ]);
        let defects = role.counted_defects().count();
        score.extend((defects > 0).then(|| muted(format!(" ({defects})"))));
        let is_last_row = lines.len() + 1 == max_rows;
        let reserved = if is_last_row && shown + 1 < roles.len() {
            MORE_WIDTH + 2
        } else {
            0
        };
        if line.width() > 0 && line.width() + score.width() + reserved > width {
            if is_last_row {
                line.push_span(muted(format!("+{} more", roles.len() - shown)));
                break;
            }
            lines.push(std::mem::take(&mut line));
        }
        line.extend(score.spans.into_iter().chain([gap(2)]));
    }
    lines.push(line);
    for line in &mut lines {
        line.spans.pop_if(|span| span.content.trim().is_empty());
    }
    lines
}

/// In brackets where the role is not under test.
fn outcome_word(role: &Role) -> String {
    text::party_cell(role.outcome(), role.under_test)
        .content
        .trim_end()
        .to_owned()
}

fn style(role: &Role) -> Style {
    let outcome: Option<Outcome> = role.under_test.then(|| role.outcome());
    theme::of(outcome)
}

/// What the last row adds at its end while there is room, most important first.
fn asides(status: &Status) -> Vec<Vec<Span>> {
    let warnings = status.warnings().count() as u64;
    let asides = [
        (warnings > 0).then(|| {
            vec![span(
                format!("! {}", count(warnings, "warning")),
                theme::CAUTION,
            )]
        }),
        status
            .files
            .under_test
            .as_ref()
            .map(|party| vec![muted("under test: "), bold(party)]),
        status.files.literal.then(|| vec![bold("literal")]),
    ];
    asides.into_iter().flatten().collect()
}
