//! Counts for each rule, worst first, with the latest example of the selected one.

use ratatui::layout::Rect;

use super::canvas::{Canvas, inset, take_top};
use super::command::Command;
use super::detail::{Length, describe};
use super::footer::Hint;
use super::page::{Page, top_showing};
use super::search::{Found, Seek};
use super::text::{self, Line, Span, bold, count, gap, left, muted, plain, right};
use super::theme;
use crate::judge::{ExchangeId, Outcome, RuleRef};
use crate::ledger::{Counts, Ledger, RuleTally};
use crate::report::words;
use crate::rules::RuleInfo;
use crate::session::View;

const COLUMNS: [Outcome; 4] = [
    Outcome::Fail,
    Outcome::Warn,
    Outcome::Inconclusive,
    Outcome::Pass,
];

/// The state of the Rules screen.
#[derive(Default)]
pub struct Rules {
    /// Words that narrow the list.
    pub wanted: String,
    /// The selected rule's pack and id, which stay the same as the order changes.
    held: Option<(String, String)>,
    top: usize,
    height: usize,
    /// The filter for the example, and the count of its matches when it was sought.
    sought: (String, u64),
    seek: Option<Seek>,
    example: Option<ExchangeId>,
}

struct Item<'a> {
    rule: RuleRef,
    pack: &'a str,
    info: &'a RuleInfo,
    tally: &'a RuleTally,
}

impl Rules {
    pub fn refresh(&mut self, view: &View) -> anyhow::Result<()> {
        view.with_ledger(|ledger| self.seek_example(ledger));
        self.search(view)
    }

    /// Starts a search if another rule is selected, or if the selected one has new findings.
    fn seek_example(&mut self, ledger: &Ledger) {
        let items = self.items(ledger);
        let Some(item) = items.get(self.selected(&items)) else {
            return;
        };
        let sought = (item.filter(), item.counts()[item.worst()]);
        if sought.0 != self.sought.0 || (sought != self.sought && self.seek.is_none()) {
            self.example = self.example.filter(|_| sought.0 == self.sought.0);
            self.seek = sought.0.parse().ok().map(Seek::newest);
            self.sought = sought;
        }
    }

    pub fn search_again(&mut self) {
        self.sought = Default::default();
    }

    pub fn is_searching(&self) -> bool {
        self.seek.is_some()
    }

    pub fn search(&mut self, view: &View) -> anyhow::Result<()> {
        if let Some(mut seek) = self.seek.take() {
            match seek.advance(view)? {
                Found::NotYet => self.seek = Some(seek),
                Found::Nothing => self.example = None,
                Found::Exchange(id) => self.example = Some(id),
            }
        }
        Ok(())
    }

    fn items<'a>(&self, ledger: &'a Ledger) -> Vec<Item<'a>> {
        let items = ledger
            .tally()
            .rules()
            .into_iter()
            .map(|(rule, tally)| Item {
                rule,
                pack: &ledger.catalog().pack(rule.pack).name,
                info: ledger.catalog().rule(rule),
                tally,
            });
        let is_wanted = |item: &Item| {
            text::mentions(
                &[
                    &item.info.id,
                    &item.info.title,
                    item.pack,
                    item.worst().name(),
                ],
                &self.wanted,
            )
        };
        items.filter(is_wanted).collect()
    }

    fn selected(&self, items: &[Item]) -> usize {
        let is_held = |item: &Item| {
            (self.held.as_ref()).is_some_and(|(pack, id)| pack == item.pack && *id == item.info.id)
        };
        items.iter().position(is_held).unwrap_or(0)
    }

    pub fn act(&mut self, command: &Command, ledger: &Ledger) -> Option<Command> {
        let items = self.items(ledger);
        let selected = self.selected(&items);
        let next = match *command {
            Command::Move(motion) => motion.apply(selected, items.len(), self.height),
            Command::Pick(item) => item as usize,
            Command::Open => selected,
            _ => return None,
        };
        let item = items.get(next)?;
        self.held = Some((item.pack.to_owned(), item.info.id.clone()));
        let opens = next == selected && !matches!(command, Command::Move(_));
        opens.then(|| Command::List(item.filter()))
    }

    pub fn hints() -> Vec<Hint> {
        vec![
            ("Enter", "list its exchanges", Command::Open),
            ("/", "filter", Command::Filter),
        ]
    }

    pub fn render(&mut self, canvas: &mut Canvas, area: Rect, ledger: &Ledger) {
        let items = self.items(ledger);
        let (mut list, mut pane) = canvas.list_and_pane(area, 60);
        let applied = count(items.len() as u64, "rule");
        let title = text::list_title(&format!("{applied} applied"), &self.wanted);
        canvas.divider(&mut list, title, vec![muted("findings, worst first")]);
        let selected = self.selected(&items);
        let Some(item) = items.get(selected) else {
            return canvas.divider(&mut pane, Vec::new(), Vec::new());
        };
        self.render_list(canvas, list, &items, selected);
        let title = vec![bold(&item.info.id), muted(format!(" of {}", item.pack))];
        canvas.divider(&mut pane, title, Vec::new());
        canvas.lines(inset(pane), &self.about(item, ledger, pane).lines);
    }

    fn render_list(
        &mut self,
        canvas: &mut Canvas,
        mut area: Rect,
        items: &[Item],
        selected: usize,
    ) {
        let longest = items.iter().map(|item| item.info.id.len()).max();
        let id_width = longest
            .unwrap_or(0)
            .clamp(4, usize::from(area.width) / 4 + 2);
        let widths = COLUMNS.map(|outcome| {
            let most = items.iter().map(|item| item.counts()[outcome]).max();
            let heading = text::outcome_word(outcome).len();
            text::number(most.unwrap_or(0)).len().max(heading) + 1
        });
        let mut headings = vec![
            gap(text::OUTCOME_WIDTH + 2),
            left("Rule", id_width, theme::MUTED),
        ];
        headings.extend(COLUMNS.iter().zip(widths).map(|(outcome, width)| {
            right(
                &text::outcome_word(*outcome).to_lowercase(),
                width,
                theme::MUTED,
            )
        }));
        canvas.line(take_top(&mut area, 1), &Line::from(headings));

        self.height = area.height.into();
        self.top = top_showing(selected, self.top, self.height, items.len());
        canvas.scrollbar(&mut area, self.top as u64, items.len() as u64);
        for ((number, item), row) in items.iter().enumerate().skip(self.top).zip(area.rows()) {
            let click = Command::Pick(number as u64);
            canvas.item(row, item.cells(id_width, widths), number == selected, click);
        }
    }

    fn about(&self, item: &Item, ledger: &Ledger, area: Rect) -> Page {
        let mut page = Page::within(area);
        page.paragraph(&item.info.title, theme::PLAIN);
        page.field("source", &item.info.source);
        let is_tall = area.height > 12;
        page.fields("erratum", item.info.erratum.iter().filter(|_| is_tall));
        if item.tally.waived > 0 {
            page.field("waived", count(item.tally.waived, "finding"));
        }
        if item.tally.others.total() > 0 {
            let others = words::counts(&item.tally.others);
            page.field("others", format!("{others}, by a party not under test"));
        }
        let Some(row) = self.example.and_then(|id| ledger.row(id).ok()?) else {
            return page;
        };
        if is_tall {
            page.space();
        }
        let latest = left("latest", 10, theme::MUTED);
        page.row(vec![
            latest,
            plain(format!("#{} {}", row.id, words::exchange(&row))),
        ]);
        let findings = row.findings().filter(|finding| finding.rule == item.rule);
        for finding in findings
            .filter(|finding| finding.outcome != Outcome::Pass)
            .take(5)
        {
            if is_tall {
                page.space();
            }
            describe(&mut page, finding, ledger.catalog(), Length::Brief);
        }
        page
    }
}

impl Item<'_> {
    /// Findings about parties that are not under test are shown only where there are no others.
    fn counts(&self) -> Counts {
        if self.is_under_test() {
            self.tally.under_test
        } else {
            self.tally.others
        }
    }

    fn is_under_test(&self) -> bool {
        self.tally.under_test.total() > 0
    }

    fn worst(&self) -> Outcome {
        self.counts().worst().unwrap_or(Outcome::Pass)
    }

    fn filter(&self) -> String {
        let rule = text::filter_term("rule:=", &self.info.id);
        format!("{rule} outcome:{}", self.worst().name())
    }

    fn cells(&self, id_width: usize, widths: [usize; 4]) -> Vec<Span> {
        let outcome = text::party_cell(self.worst(), self.is_under_test());
        let mut cells = vec![outcome, gap(1), left(&self.info.id, id_width, theme::PLAIN)];
        for (outcome, width) in COLUMNS.into_iter().zip(widths) {
            let style = theme::of(self.is_under_test().then_some(outcome));
            cells.push(match self.counts()[outcome] {
                0 => right("·", width, theme::MUTED),
                count => right(&text::number(count), width, style),
            });
        }
        cells.extend([gap(2), plain(self.info.title.trim())]);
        cells
    }
}
