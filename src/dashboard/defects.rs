//! Each role's list of things to fix, and then what was not checked.

use ratatui::layout::Rect;

use super::canvas::{Canvas, inset};
use super::command::Command;
use super::footer::Hint;
use super::page::{LABEL_WIDTH, Page, top_showing};
use super::status::Status;
use super::text::{self, Span, bold, count, gap, left, muted, plain, right, span};
use super::theme;
use crate::judge::Explanation;
use crate::ledger::{Defect, Fault, Gap, GapKind, Ledger, Role};
use crate::report::{DefectText, GapText, Label, headline, words};

/// The width of `inconclusive`, the longest kind of gap.
const KIND_WIDTH: usize = 12;

/// The state of the Defects screen.
#[derive(Default)]
pub struct Defects {
    /// Words that narrow the list.
    pub wanted: String,
    /// The filter of the selected item, which stays the same as the order changes.
    held: Option<String>,
    top: usize,
    height: usize,
}

/// One line of the list. Only defects and gaps can be selected.
enum Item<'a> {
    Role(&'a Role<'a>),
    Defect(&'a Defect<'a>),
    GapsHeading,
    Gap(Gap<'a>),
    /// Traffic that has no record.
    Loss(&'a Explanation),
}

impl Defects {
    pub fn act(&mut self, command: &Command, ledger: &Ledger, status: &Status) -> Option<Command> {
        let roles = ledger.roles();
        let items = self.items(&roles, ledger, status);
        let choices = Vec::from_iter((0..items.len()).filter(|at| items[*at].filter().is_some()));
        let selected = self.selected(&items)?;
        let next = match *command {
            Command::Move(motion) => {
                let at = choices.iter().position(|choice| *choice == selected)?;
                choices[motion.apply(at, choices.len(), self.height)]
            }
            Command::Pick(item) => item as usize,
            Command::Open => selected,
            _ => return None,
        };
        let filter = items.get(next)?.filter()?;
        self.held = Some(filter.clone());
        let opens = next == selected && !matches!(command, Command::Move(_));
        opens.then_some(Command::List(filter))
    }

    pub fn hints() -> Vec<Hint> {
        vec![
            ("Enter", "list its exchanges", Command::Open),
            ("/", "filter", Command::Filter),
        ]
    }

    pub fn render(
        &mut self,
        canvas: &mut Canvas,
        mut area: Rect,
        ledger: &Ledger,
        status: &Status,
    ) {
        let roles = ledger.roles();
        let items = self.items(&roles, ledger, status);
        let selected = self.selected(&items);
        let mut pane = Rect::default();
        if selected.is_some() {
            (area, pane) = canvas.list_and_pane(area, 52);
        }
        canvas.divider(
            &mut area,
            text::list_title("To fix", &self.wanted),
            vec![muted("exchanges")],
        );
        if items.is_empty() {
            let reason = if self.wanted.is_empty() {
                "Nothing has been judged yet."
            } else {
                "Nothing matches. Esc clears the filter."
            };
            return canvas.line(inset(area), &muted(reason).into());
        }
        self.height = area.height.into();
        // The line above is shown too, since it may be the heading that says whose defect this is.
        for line in selected
            .iter()
            .flat_map(|selected| [selected.saturating_sub(1), *selected])
        {
            self.top = top_showing(line, self.top, self.height, items.len());
        }
        self.top = self.top.min(items.len() - 1);
        canvas.scrollbar(&mut area, self.top as u64, items.len() as u64);
        for ((number, item), row) in items.iter().enumerate().skip(self.top).zip(area.rows()) {
            let cells = item.cells(ledger, status, row.width.into());
            let cells = cells.unwrap_or_else(|error| vec![span(format!("{error:#}"), theme::BAD)]);
            canvas.item(
                row,
                cells,
                Some(number) == selected,
                Command::Pick(number as u64),
            );
        }
        if let Some(selected) = selected {
            items[selected].render_pane(canvas, pane, ledger);
        }
    }

    fn items<'a>(
        &self,
        roles: &'a [Role<'a>],
        ledger: &'a Ledger,
        status: &'a Status,
    ) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for role in roles {
            let defects = role
                .defects
                .iter()
                .filter(|defect| self.wants(defect, role, ledger));
            let defects = Vec::from_iter(defects.map(Item::Defect));
            if self.wanted.is_empty() || !defects.is_empty() {
                items.push(Item::Role(role));
                items.extend(defects);
            }
        }
        let losses = status
            .files
            .losses
            .iter()
            .filter(|_| self.wanted.is_empty());
        let gaps = ledger.tally().gaps().into_iter();
        let gaps = gaps
            .filter(|gap| text::mentions(&[gap.key.kind.name(), &gap.key.reason], &self.wanted));
        let gaps = Vec::from_iter(losses.map(Item::Loss).chain(gaps.map(Item::Gap)));
        items.extend((!gaps.is_empty()).then_some(Item::GapsHeading));
        items.extend(gaps);
        items
    }

    fn wants(&self, defect: &Defect, role: &Role, ledger: &Ledger) -> bool {
        let key = defect.key();
        let mut texts = vec![
            role.name,
            role.company.unwrap_or_default(),
            key.outcome.name(),
        ];
        if let Fault::Known { message, .. } = &key.fault {
            texts.push(message);
        }
        texts.extend(defect.places());
        texts.extend(
            defect
                .rules()
                .into_iter()
                .map(|rule| &*ledger.catalog().rule(rule).id),
        );
        text::mentions(&texts, &self.wanted)
    }

    fn selected(&self, items: &[Item]) -> Option<usize> {
        let held = self
            .held
            .as_ref()
            .and_then(|_| items.iter().position(|item| item.filter() == self.held));
        held.or_else(|| items.iter().position(|item| item.filter().is_some()))
    }
}

impl Item<'_> {
    /// The filter that lists its exchanges.
    fn filter(&self) -> Option<String> {
        match self {
            Self::Defect(defect) => Some(defect.filter()),
            Self::Gap(gap) => Some(gap.filter()),
            Self::Role(_) | Self::GapsHeading | Self::Loss(_) => None,
        }
    }

    fn cells(&self, ledger: &Ledger, status: &Status, width: usize) -> anyhow::Result<Vec<Span>> {
        let line = |label: Span, message: &str, exchanges: u64| {
            let exchanges = if exchanges == 0 {
                String::new()
            } else {
                text::number(exchanges)
            };
            let figure = right(&exchanges, exchanges.len() + 2, theme::MUTED);
            let room = width.saturating_sub(label.width() + figure.width() + 5);
            vec![
                gap(2),
                label,
                gap(1),
                left(message, room, theme::PLAIN),
                figure,
            ]
        };
        let kind = |kind: GapKind| left(kind.name(), KIND_WIDTH, theme::UNSURE);
        Ok(match self {
            Self::Role(role) => {
                let to_fix = words::to_fix(role).unwrap_or("nothing to fix".to_owned());
                let aside = if role.under_test {
                    ""
                } else {
                    ", not under test"
                };
                vec![bold(words::role(role)), muted(format!("  {to_fix}{aside}"))]
            }
            Self::Defect(defect) => {
                let key = defect.key();
                let outcome = text::party_cell(key.outcome, key.under_test);
                line(outcome, &headline(defect, ledger)?, defect.exchange_count())
            }
            Self::GapsHeading => {
                let unchecked =
                    words::unchecked(ledger.tally(), status.files.lost).unwrap_or_default();
                vec![bold("Not checked"), muted(format!("  {unchecked}"))]
            }
            Self::Gap(listed) => {
                let text = GapText::of(*listed, ledger)?;
                line(kind(text.kind), &text.explanation.reason, text.count)
            }
            Self::Loss(loss) => line(kind(GapKind::Lost), &loss.reason, 0),
        })
    }

    fn render_pane(&self, canvas: &mut Canvas, mut area: Rect, ledger: &Ledger) {
        let mut page = Page::within(area);
        let described = match self {
            Self::Defect(defect) => describe_defect(&mut page, defect, ledger),
            Self::Gap(listed) => describe_gap(&mut page, *listed, ledger),
            Self::Role(_) | Self::GapsHeading | Self::Loss(_) => return,
        };
        let title = described.unwrap_or_else(|error| vec![span(format!("{error:#}"), theme::BAD)]);
        canvas.divider(&mut area, title, Vec::new());
        canvas.lines(inset(area), &page.lines);
    }
}

/// Gives the pane's title.
fn describe_defect(page: &mut Page, defect: &Defect, ledger: &Ledger) -> anyhow::Result<Vec<Span>> {
    let text = DefectText::of(defect, ledger, 1)?;
    let style = theme::of_label(text.outcome);
    page.paragraph(&text.message, theme::BOLD);
    page.fields("at", &text.places);
    for example in &text.examples {
        page.styled_field(
            "expected",
            example
                .expected
                .iter()
                .map(|value| span(value, theme::GOOD))
                .collect(),
        );
        page.styled_field(
            "actual",
            example
                .actual
                .iter()
                .map(|value| span(value, style))
                .collect(),
        );
        describe_example(page, &format!("#{} {}", example.id, example.exchange));
    }
    page.fields("erratum", &text.erratum);
    page.fields("waived", &text.waived);
    page.field("seen in", &text.exchanges);
    page.field("cases", text.cases.join(", "));
    page.fields(
        "rules",
        text.rules
            .iter()
            .map(|rule| format!("{}  {} ({})", rule.id, rule.title, rule.source)),
    );
    let outcome = span(text.outcome.word.to_uppercase(), style);
    Ok(vec![
        outcome,
        plain(format!(" for {}, {}", defect.key().role, text.frequency)),
    ])
}

/// Gives the pane's title.
fn describe_gap(page: &mut Page, gap: Gap, ledger: &Ledger) -> anyhow::Result<Vec<Span>> {
    let text = GapText::of(gap, ledger)?;
    page.paragraph(&text.explanation.reason, theme::BOLD);
    page.fields("to do", &text.explanation.advice);
    if let Some(row) = gap
        .exchanges
        .first()
        .map(|id| ledger.row(id))
        .transpose()?
        .flatten()
    {
        describe_example(page, &format!("#{} {}", row.id, words::exchange(&row)));
    }
    page.fields("seen in", text.named_exchanges());
    let label = Label::of_gap(text.kind);
    Ok(vec![
        span(label.word, theme::of_label(label)),
        plain(format!(", {}", count(text.count, "exchange"))),
    ])
}

fn describe_example(page: &mut Page, exchange: &str) {
    page.field(
        "example",
        words::shorten_exchange(exchange, page.width.saturating_sub(LABEL_WIDTH)),
    );
}
