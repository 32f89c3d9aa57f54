//! What the user can ask for, and the keys that ask.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::judge::ExchangeId;
use crate::ledger::Direction::{self, Backward, Forward};

/// What a key or a click asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Quit,
    /// Closes what is open, and with nothing open quits.
    Close,
    Back,
    Help,
    Warnings,
    Show(Screen),
    /// To the next screen, or the next pane of an exchange.
    Cycle(Direction),
    Move(Motion),
    Sideways(Direction),
    Open,
    Filter,
    NextFailure(Direction),
    NextError(Direction),
    Neighbour(Direction),
    Pause,
    Step,
    ChangeSpeed(Direction),
    Inject,
    Note,
    Curl,
    Save,
    Report,
    Mouse,
    Redraw,
    /// A click on an item of the screen's list.
    Pick(u64),
    /// A click on a row and column of a matrix.
    PickCell(usize, usize),
    Focus(Pane),
    OpenExchange(ExchangeId),
    /// Lists the exchanges that match this filter.
    List(String),
}

/// The tabs of the dashboard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Screen {
    #[default]
    Traffic,
    Rules,
    Coverage,
    Health,
    Defects,
}

/// A part of the detail of an exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Findings,
    Request,
    Response,
    Connection,
}

/// A move through a list or a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Line(Direction),
    Page(Direction),
    End(Direction),
}

impl Command {
    pub fn of_key(key: KeyEvent) -> Option<Self> {
        use KeyCode::*;
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            return Some(match key.code {
                Char('c') => Self::Quit,
                Char('l') => Self::Redraw,
                Char('d' | 'f') => Self::Move(Motion::Page(Forward)),
                Char('u' | 'b') => Self::Move(Motion::Page(Backward)),
                _ => return None,
            });
        }
        Some(match key.code {
            Char('q') => Self::Close,
            Esc | Backspace => Self::Back,
            Char('?') | F(1) => Self::Help,
            Char('!') => Self::Warnings,
            Char(digit @ '1'..='5') => Self::Show(Screen::ALL[digit as usize - '1' as usize]),
            Tab => Self::Cycle(Forward),
            BackTab => Self::Cycle(Backward),
            Down | Char('j') => Self::Move(Motion::Line(Forward)),
            Up | Char('k') => Self::Move(Motion::Line(Backward)),
            PageDown => Self::Move(Motion::Page(Forward)),
            PageUp => Self::Move(Motion::Page(Backward)),
            End | Char('G' | 'f') => Self::Move(Motion::End(Forward)),
            Home | Char('g') => Self::Move(Motion::End(Backward)),
            Right | Char('l') => Self::Sideways(Forward),
            Left | Char('h') => Self::Sideways(Backward),
            Enter => Self::Open,
            Char('/') => Self::Filter,
            Char('n') => Self::NextFailure(Forward),
            Char('N') => Self::NextFailure(Backward),
            Char('e') => Self::NextError(Forward),
            Char('E') => Self::NextError(Backward),
            Char(']' | 'J') => Self::Neighbour(Forward),
            Char('[' | 'K') => Self::Neighbour(Backward),
            Char(' ' | 'p') => Self::Pause,
            Char('.') => Self::Step,
            Char('+' | '=') => Self::ChangeSpeed(Forward),
            Char('-') => Self::ChangeSpeed(Backward),
            Char('i') => Self::Inject,
            Char('a') => Self::Note,
            Char('c') => Self::Curl,
            Char('s') => Self::Save,
            Char('w') => Self::Report,
            Char('m') => Self::Mouse,
            _ => return None,
        })
    }
}

impl Screen {
    pub const ALL: [Self; 5] = [
        Self::Traffic,
        Self::Rules,
        Self::Coverage,
        Self::Health,
        Self::Defects,
    ];

    pub fn name(self) -> &'static str {
        ["Traffic", "Rules", "Coverage", "Health", "Defects"][self as usize]
    }
}

impl Pane {
    pub const ALL: [Self; 4] = [
        Self::Findings,
        Self::Request,
        Self::Response,
        Self::Connection,
    ];

    pub fn name(self) -> &'static str {
        ["Findings", "Request", "Response", "Connection"][self as usize]
    }
}

impl Motion {
    /// Where it leads from `at`, among `length` rows of which `page` are on show.
    pub fn apply(self, at: usize, length: usize, page: usize) -> usize {
        let (direction, distance) = match self {
            Self::Line(direction) => (direction, 1),
            Self::Page(direction) => (direction, page.saturating_sub(1).max(1)),
            Self::End(direction) => (direction, length),
        };
        match direction {
            Forward => (at + distance).min(length.saturating_sub(1)),
            Backward => at.saturating_sub(distance),
        }
    }
}

/// The item beside `all[at]`, going round at the ends.
pub fn beside<T: Copy>(all: &[T], at: usize, direction: Direction) -> T {
    let step = if direction == Forward {
        1
    } else {
        all.len() - 1
    };
    all[(at + step) % all.len()]
}

/// The keys as `?` lists them, under their headings.
pub const HELP: &[(&str, &[(&str, &str)])] = &[
    (
        "Find a failure",
        &[
            ("5", "what each role must fix, and what was not checked"),
            ("n N", "next and previous failure, or match of a find"),
            ("e E", "next and previous transport error"),
            (
                "Enter",
                "open the exchange, or list those of a defect, rule or case",
            ),
            ("Esc", "go back, or clear the filter"),
            ("/", "filter as you type; in an exchange, find text"),
        ],
    ),
    (
        "Move",
        &[
            ("1-5 Tab", "change screen; in an exchange, Tab changes pane"),
            (
                "↑ ↓ k j",
                "up and down; PgUp PgDn Ctrl-U Ctrl-D by the page",
            ),
            ("← → h l", "change pane, fold a group, cross a matrix"),
            ("Home g", "first"),
            ("End G f", "last, and follow the newest exchange"),
            ("[ ]", "previous and next exchange"),
        ],
    ),
    (
        "Act",
        &[
            ("Space p", "pause the list or the replay; relaying goes on"),
            (". + -", "in a replay: one step, faster, slower"),
            ("i", "on a proxy: add or remove an injected fault"),
            ("a", "add a note to the exchange"),
            ("c", "copy the request as a curl command"),
            ("s", "save the body to a file"),
            ("w", "write a report"),
            ("!", "show warnings and a refused edit in full"),
            ("m", "release the mouse, to select text"),
            ("q Ctrl-C", "quit; q first closes what is open"),
        ],
    ),
    (
        "Filter terms",
        &[
            ("outcome:", "pass fail warn inconclusive unjudged"),
            (
                "role:",
                "such as DH or VEN; party: also takes client and server",
            ),
            ("rule:", "the start of an id, or =ID; also case: and pack:"),
            ("gap:", "any, unjudged, unanswered, ...; also injected:any"),
            ("status:", "404, 4xx, >=500 or none"),
            ("took:", ">500ms or 1s-3s"),
            ("id:", "7, 7-12 or >100; also conversation:"),
            ("error:", "any, upstream, downstream, tls, timeout, ..."),
            ("path:", "any part; also host: endpoint: method: route:"),
            ("header:", "text in a header, or name=text"),
            ("body:", "text in a decoded body"),
            (
                "text",
                "in the URL, endpoint, case or a finding; an id also in headers",
            ),
            ("-a  a:b,c", "not a; b or c. All terms must hold"),
        ],
    ),
];
