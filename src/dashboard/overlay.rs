//! Text that covers the screen until it is closed.

use ratatui::layout::Rect;

use super::canvas::{Canvas, is_wide};
use super::command::HELP;
use super::curl::Curl;
use super::header::banners;
use super::page::{Page, Scroller};
use super::status::Status;
use super::text::{badge, bold, left, plain};
use super::theme;

/// Characters of a curl command that are shown. All of it is copied and saved.
const MAX_CURL_SHOWN: usize = 20_000;

/// A page that covers the screen, and how far it is scrolled.
pub struct Overlay {
    pub content: Content,
    pub scroller: Scroller,
}

/// What an overlay shows.
pub enum Content {
    Help,
    Warnings,
    Curl(Curl),
}

impl Overlay {
    pub fn of(content: Content) -> Self {
        Self {
            content,
            scroller: Scroller::default(),
        }
    }

    pub fn render(&mut self, canvas: &mut Canvas, mut area: Rect, status: &Status) {
        let mut sections = HELP;
        if matches!(self.content, Content::Help) && is_wide(area) {
            let width = area.width / 2;
            let mut keys = canvas.split(&mut area, width);
            canvas.divider(&mut area, Vec::new(), Vec::new());
            let mut page = Page::within(area);
            let (first, last) = HELP.split_at(HELP.len() - 1);
            help(&mut page, last);
            Scroller::default().render(canvas, area, &page);
            std::mem::swap(&mut area, &mut keys);
            sections = first;
        }
        let mut page = Page::within(area);
        let title = match &self.content {
            Content::Help => help(&mut page, sections),
            Content::Warnings => warnings(&mut page, status),
            Content::Curl(command) => curl(&mut page, command),
        };
        canvas.divider(&mut area, vec![bold(title)], Vec::new());
        self.scroller.render(canvas, area, &page);
    }
}

fn help(page: &mut Page, sections: &[(&str, &[(&str, &str)])]) -> &'static str {
    for (heading, keys) in sections {
        page.heading(heading);
        for (key, does) in *keys {
            page.hang(12, vec![left(key, 12, theme::KEY), plain(does)]);
        }
    }
    "Help"
}

fn warnings(page: &mut Page, status: &Status) -> &'static str {
    for (label, text, style) in banners(status) {
        page.row(badge(label, style));
        page.paragraph(&text, theme::PLAIN);
        page.space();
    }
    for warning in status.warnings() {
        page.paragraph(warning, theme::PLAIN);
        page.space();
    }
    if page.lines.is_empty() {
        page.paragraph("There are none.", theme::MUTED);
    }
    "Warnings"
}

fn curl(page: &mut Page, curl: &Curl) -> &'static str {
    let copied = "Sent to the clipboard, if the terminal allows that. s saves it to a file.";
    page.paragraph(copied, theme::MUTED);
    for caveat in &curl.caveats {
        page.paragraph(caveat, theme::CAUTION);
    }
    page.space();
    let (shown, rest) = curl
        .command
        .split_at(curl.command.floor_char_boundary(MAX_CURL_SHOWN));
    page.paragraph(shown, theme::PLAIN);
    if !rest.is_empty() {
        page.paragraph("… the rest is copied but not shown", theme::MUTED);
    }
    "Request as curl"
}
