//! Rate and response time over time, percentiles, transport errors, and the state of the session.

mod chart;

use std::cmp::Reverse;

use ratatui::layout::Rect;

use self::chart::Period;
use super::canvas::{Canvas, inset, is_wide, take_top};
use super::command::Command;
use super::footer::Hint;
use super::page::{Page, Scroller};
use super::status::Status;
use super::text::{self, bold, count, gap, left, muted, number, plain, right, span};
use super::theme;
use crate::ledger::Direction::Forward;
use crate::ledger::{Latency, Ledger};
use crate::report::words::{self, duration};
use crate::session::Phase;

const FIGURE: usize = 8;

/// The state of the Health screen.
#[derive(Default)]
pub struct Health {
    scroller: Scroller,
    /// The user has asked for the other period than the usual one.
    is_switched: bool,
    /// The present second while recording, so that a quiet spell shows as one.
    now: Option<i64>,
}

impl Health {
    /// Says whether the charts have moved on.
    pub fn tick(&mut self, status: &Status) -> bool {
        let is_live = status.is_recording() && status.phase != Phase::Ended;
        let now = is_live.then(|| jiff::Timestamp::now().as_second());
        std::mem::replace(&mut self.now, now) != now
    }

    pub fn act(&mut self, command: &Command) -> Option<Command> {
        self.is_switched ^= matches!(command, Command::Sideways(_));
        self.scroller.act(command)
    }

    pub fn hints() -> Vec<Hint> {
        vec![
            ("Enter", "list its exchanges", Command::Open),
            ("←→", "period", Command::Sideways(Forward)),
        ]
    }

    pub fn render(
        &mut self,
        canvas: &mut Canvas,
        mut area: Rect,
        ledger: &Ledger,
        status: &Status,
    ) {
        if area.height >= 14 {
            let is_whole = (status.phase == Phase::Ended) != self.is_switched;
            let period = Period::of(ledger.tally(), is_whole, self.now);
            let height = area.height * 2 / 5;
            period.render(canvas, take_top(&mut area, height));
        }
        let is_wide = is_wide(area);
        let mut list = area;
        if is_wide {
            let width = area.width * 3 / 5;
            list = canvas.split(&mut area, width);
            canvas.divider(&mut area, vec![bold("Session")], Vec::new());
            let mut page = Page::within(area);
            session(&mut page, ledger, status);
            canvas.lines(inset(area), &page.lines);
        }
        let mut page = Page::within(list);
        let disk = format!("{} on disk", text::bytes(status.files.disk_bytes));
        let state = muted(format!("{} to judge, {disk}", number(status.backlog)));
        let title = match ledger.tally().transport_errors() {
            0 => muted("No transport errors"),
            errors => span(count(errors, "transport error"), theme::BAD),
        };
        canvas.divider(
            &mut list,
            vec![title],
            Vec::from_iter((!is_wide).then_some(state)),
        );
        transport_errors(&mut page, ledger);
        response_times(&mut page, ledger);
        if !is_wide {
            page.heading("Session");
            session(&mut page, ledger, status);
        }
        self.scroller.render(canvas, list, &page);
    }
}

fn transport_errors(page: &mut Page, ledger: &Ledger) {
    for errors in &ledger.tally().transport {
        let failure = &errors.latest;
        let side = failure.side.name();
        let cause = failure.cause.name();
        let list = Command::List(format!("error:{side} error:{cause}"));
        page.entry(Some(list), |page| {
            let latest = format!(
                "  {}, latest #{}",
                count(errors.count, "time"),
                errors.latest_exchange
            );
            page.row(vec![
                span(format!("{} {cause}", words::side(failure.side)), theme::BAD),
                muted(latest),
            ]);
            page.field("cause", &failure.message);
            page.fields("try", &failure.hint);
        });
    }
}

/// Those most often over their threshold come first.
fn response_times(page: &mut Page, ledger: &Ledger) {
    let tally = ledger.tally();
    if tally.latency.is_empty() {
        return;
    }
    page.space();
    let headings = ["calls", "median", "95%", "99%", "longest", "limit", "over"];
    let shown = |column: &usize| page.width >= 100 || ![3, 4].contains(column);
    let columns: Vec<usize> = (0..headings.len()).filter(shown).collect();
    let name_width = page.width.saturating_sub(columns.len() * (FIGURE + 1));
    let row = |name: text::Span, cells: &[text::Span]| {
        let cells = columns
            .iter()
            .flat_map(|column| [gap(1), cells[*column].clone()]);
        [name].into_iter().chain(cells).collect::<Vec<_>>()
    };
    let headings = headings.map(|heading| right(heading, FIGURE, theme::MUTED));
    page.row(row(
        left("Response times", name_width, theme::BOLD),
        &headings,
    ));
    let all = figures(&tally.all_latency(), None);
    page.row(row(left("all", name_width, theme::PLAIN), &all));

    let mut lines: Vec<_> = tally.latency.iter().collect();
    lines.sort_by_key(|((endpoint, _), latency)| {
        (Reverse(latency.over_threshold), endpoint.is_none())
    });
    for ((endpoint, threshold), latency) in lines {
        let title = endpoint.map(|endpoint| ledger.catalog().endpoint(endpoint));
        let slow = threshold.filter(|_| latency.over_threshold > 0);
        let slow = slow.map(|ms| format!(" took:>{ms}ms")).unwrap_or_default();
        let list = title.map(|title| Command::List(text::filter_term("endpoint:", title) + &slow));
        let name = left(
            title.unwrap_or("no known endpoint"),
            name_width,
            theme::PLAIN,
        );
        page.entry(list, |page| {
            page.row(row(name, &figures(latency, *threshold)));
        });
    }
}

fn figures(latency: &Latency, threshold_ms: Option<u32>) -> [text::Span; 7] {
    let threshold = threshold_ms.map(|ms| u64::from(ms) * 1000);
    let cell = |text: String, is_over| {
        right(
            &text,
            FIGURE,
            if is_over {
                theme::CAUTION
            } else {
                theme::PLAIN
            },
        )
    };
    let time = |took| cell(duration(took), threshold.is_some_and(|limit| took > limit));
    let over = latency.over_threshold;
    let has_limit = threshold.is_some() || over > 0;
    [
        cell(number(latency.count), false),
        time(latency.percentile(50)),
        time(latency.percentile(95)),
        time(latency.percentile(99)),
        time(latency.longest),
        cell(threshold.map(duration).unwrap_or_default(), false),
        cell(
            if has_limit {
                number(over)
            } else {
                String::new()
            },
            over > 0,
        ),
    ]
}

fn session(page: &mut Page, ledger: &Ledger, status: &Status) {
    let files = &status.files;
    page.fields(
        if status.is_recording() {
            "capture"
        } else {
            "input"
        },
        &files.inputs,
    );
    let disk = text::bytes(files.disk_bytes);
    let journal = text::bytes(files.journal_bytes);
    page.field("disk", format!("{disk}, of which the journal is {journal}"));
    page.field(
        "backlog",
        format!("{} to judge", count(status.backlog, "exchange")),
    );
    page.styled_field(
        "lost",
        vec![match &status.loss {
            Some(loss) => span(loss, theme::BAD),
            None => plain("none"),
        }],
    );
    let packs = ledger.catalog().packs();
    page.fields(
        "packs",
        packs.map(|(_, pack)| format!("{} {}", pack.name, pack.version)),
    );
    page.fields("testing", &files.under_test);
    page.fields("waivers", &files.waivers);
    page.fields("warnings", status.warnings());
    page.space();
    for line in &status.announcements {
        page.paragraph(line, theme::MUTED);
    }
}
