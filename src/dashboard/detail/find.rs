//! Finds text within the messages of the open exchange.

use anyhow::ensure;
use ratatui::layout::Rect;
use regex::RegexBuilder;

use super::Detail;
use crate::dashboard::command::{Pane, beside};
use crate::dashboard::listing::MAX_FOUND_LINES;
use crate::dashboard::page::Page;
use crate::ledger::Direction;

/// A find that is in progress.
pub struct Find {
    pub pattern: regex::Regex,
    /// Each line that has the text: its pane, and its number among such lines there. Never empty.
    matches: Vec<(Pane, usize)>,
    current: usize,
    /// The current match has yet to be scrolled to.
    is_pending: bool,
}

impl Find {
    /// Which of the pane's matching lines to scroll to, if a move is waiting for that pane.
    pub fn take_target(&mut self, pane: Pane) -> Option<usize> {
        let (wanted, number) = self.matches[self.current];
        (wanted == pane && std::mem::take(&mut self.is_pending)).then_some(number)
    }
}

impl Detail {
    /// Goes to the first match, starting in the message on show, and says how many there are.
    pub fn find(&mut self, text: &str) -> anyhow::Result<String> {
        ensure!(
            !text.trim().is_empty(),
            "Type the text to find, or Esc to cancel."
        );
        let pattern = RegexBuilder::new(&regex::escape(text))
            .case_insensitive(true)
            .build()?;
        let mut matches = Vec::new();
        for pane in [Pane::Request, Pane::Response, Pane::Connection] {
            let page = Page::within(Rect::new(0, 0, 80, 1));
            let lines = self.list(pane, page, Some(&pattern)).found.len();
            matches.extend((0..lines).map(|number| (pane, number)));
        }
        ensure!(
            !matches.is_empty(),
            "This exchange does not show that text."
        );
        let current = matches
            .iter()
            .position(|(pane, _)| *pane == self.shown)
            .unwrap_or(0);
        self.listings = Default::default();
        self.find = Some(Find {
            pattern,
            matches,
            current,
            is_pending: true,
        });
        Ok(self.show_match())
    }

    pub fn is_finding(&self) -> bool {
        self.find.is_some()
    }

    /// Goes round at the ends, and says which match this is.
    pub fn next_match(&mut self, direction: Direction) -> String {
        if let Some(find) = &mut self.find {
            let numbers = Vec::from_iter(0..find.matches.len());
            find.current = beside(&numbers, find.current, direction);
            find.is_pending = true;
        }
        self.show_match()
    }

    /// Says whether there was a find to end.
    pub fn end_find(&mut self) -> bool {
        self.listings = Default::default();
        self.find.take().is_some()
    }

    fn show_match(&mut self) -> String {
        let Some(find) = &self.find else {
            return String::new();
        };
        let is_cut = find
            .matches
            .iter()
            .any(|(_, number)| number + 1 == MAX_FOUND_LINES);
        let more = if is_cut { " or more" } else { "" };
        let progress = format!(
            "match {} of {}{more}; n goes to the next, and Esc ends the find",
            find.current + 1,
            find.matches.len()
        );
        self.focus_on(find.matches[find.current].0);
        progress
    }
}
