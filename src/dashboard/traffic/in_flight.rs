//! Exchanges that have begun and not yet ended, such as a stream or a call that hangs.

use ratatui::layout::Rect;

use crate::dashboard::canvas::{Canvas, columns, inset, take_bottom};
use crate::dashboard::text::{self, Line, bold, gap, left, muted, plain, right, tail};
use crate::dashboard::theme;
use crate::net::Unfinished;
use crate::util::text::escape_and_truncate;

/// Takes up to a third of `area`, from its bottom.
pub fn render(canvas: &mut Canvas, area: &mut Rect, unfinished: &[Unfinished]) {
    if unfinished.is_empty() {
        return;
    }
    let height = columns(unfinished.len()).min((area.height / 3).max(1));
    let mut area = take_bottom(area, height + 1);
    let title = bold(format!(
        "{} in flight",
        text::number(unfinished.len() as u64)
    ));
    canvas.divider(&mut area, vec![title], vec![muted("judged when they end")]);
    for (exchange, row) in unfinished.iter().zip(inset(area).rows()) {
        canvas.line(row, &line(exchange, row.width.into()));
    }
}

fn line(exchange: &Unfinished, width: usize) -> Line {
    let age = format!("{} s", exchange.age.as_secs());
    let status = exchange
        .status
        .map_or("wait".to_owned(), |status| status.to_string());
    let mut line = Line::from(vec![
        right(&age, 6, theme::UNSURE),
        gap(1),
        left(&status, 5, theme::PLAIN),
        right(&text::bytes(exchange.bytes), 9, theme::PLAIN),
        muted(format!(" {} ", exchange.method)),
    ]);
    let latest = Vec::from_iter(exchange.latest.split_whitespace()).join(" ");
    let room = width.saturating_sub(line.width());
    let room = if latest.is_empty() {
        room
    } else {
        room * 2 / 5
    };
    let url = escape_and_truncate(&exchange.url);
    line.push_span(tail(&url, room.min(url.len()), theme::PLAIN));
    line.extend((!latest.is_empty()).then(|| plain(format!("  {latest}"))));
    line
}
