//! The columns of the traffic list. A wider window gets more of them.

use std::cmp::Reverse;

use ratatui::style::Style;

use crate::capture::Notes;
use crate::dashboard::text::{self, Line, OUTCOME_WIDTH, Span, gap, left, right, span, tail};
use crate::dashboard::theme;
use crate::exchange::{Kind, UrlParts};
use crate::judge::{Catalog, Outcome, Party};
use crate::ledger::{Ledger, Row};
use crate::report::{Label, words};
use crate::util::text::escape_and_truncate;

/// The columns that fit one width.
pub struct Table<'a> {
    columns: Vec<(Column, usize)>,
    catalog: &'a Catalog,
    notes: &'a Notes,
    /// Of the role before a party's outcome, with its space; 0 where no pack names roles.
    role_width: usize,
    /// Between two columns.
    spacing: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Id,
    Time,
    Party(Party),
    Status,
    Took,
    Endpoint,
    Case,
    Path,
    Finding,
}

impl<'a> Table<'a> {
    pub fn fitting(width: usize, ledger: &'a Ledger, notes: &'a Notes) -> Self {
        let catalog = ledger.catalog();
        let roles = ledger
            .roles()
            .into_iter()
            .filter(|role| Party::named(role.name).is_none());
        let longest_role = roles.map(|role| role.name.len()).max();
        let role_width = longest_role.map_or(0, |longest| longest.min((width / 12).max(3)) + 1);
        let seen = ledger
            .cases()
            .filter(|case| ledger.tally().case(*case).outcome().is_some());
        let longest_case = seen
            .map(|case| catalog.case(case).id.len() + " +1".len())
            .max();
        // A longer id is cut, since the finding needs the room more.
        let case_width = longest_case.unwrap_or(0).min(width / 9 + 3);
        let status_width = if ledger.tally().injected > 0 {
            "503 inj".len()
        } else {
            "Status".len()
        };
        let id_width = ledger.last().to_string().len().max(3) + 1;

        // Each column with its width and the least window that it appears in. The rest is shared.
        let all = [
            (Column::Id, id_width, 0),
            (Column::Time, 8, 120),
            (Column::Party(Party::Client), role_width + OUTCOME_WIDTH, 0),
            (Column::Party(Party::Server), role_width + OUTCOME_WIDTH, 0),
            (Column::Status, status_width, 0),
            (Column::Took, 7, 60),
            (Column::Endpoint, 0, 0),
            (Column::Path, 0, 200),
            (
                Column::Case,
                case_width,
                if case_width > 0 { 110 } else { usize::MAX },
            ),
            (Column::Finding, 0, 130),
        ];
        let present = all.into_iter().filter(|(.., least)| width >= *least);
        let mut columns: Vec<_> = present.map(|(column, width, _)| (column, width)).collect();
        let spacing = if width >= 200 { 2 } else { 1 };
        let fixed: usize = columns.iter().map(|(_, width)| width + spacing).sum();
        share_out(&mut columns, width.saturating_sub(fixed + 2 - spacing));
        Self {
            columns,
            catalog,
            notes,
            role_width,
            spacing,
        }
    }

    pub fn headings(&self) -> Line {
        let heading = |&(column, width): &(Column, usize)| match column {
            Column::Id => right("# ", width, theme::MUTED),
            Column::Took => right("Took", width, theme::MUTED),
            _ => left(column.name(), width, theme::MUTED),
        };
        let headings = self.columns.iter().map(heading);
        let spaced = headings.flat_map(|heading| [gap(self.spacing), heading]);
        [gap(1)].into_iter().chain(spaced.skip(1)).collect()
    }

    pub fn cells(&self, row: &Row) -> Vec<Span> {
        let mut spans = Vec::new();
        for &(column, width) in &self.columns {
            match column {
                Column::Id => {
                    let has_note = self.notes.contains_key(&row.id);
                    spans.push(right(&row.id.to_string(), width - 1, theme::MUTED));
                    spans.push(span(if has_note { "*" } else { " " }, theme::KEY));
                }
                Column::Time => {
                    let time = row.started.map(|at| text::local_time(at, "%H:%M:%S"));
                    spans.push(left(&time.unwrap_or_default(), width, theme::MUTED));
                }
                Column::Party(party) => spans.extend(self.party(row, party)),
                Column::Status => spans.push(status(row, width)),
                Column::Took => spans.push(took(row, width)),
                Column::Endpoint => spans.extend(self.endpoint(row, width)),
                Column::Path => {
                    spans.push(tail(&escape_and_truncate(path(row)), width, theme::MUTED));
                }
                Column::Case => spans.push(self.case(row, width)),
                Column::Finding => spans.extend(self.finding(row, width)),
            }
            spans.push(gap(self.spacing));
        }
        spans.pop();
        spans
    }

    fn party(&self, row: &Row, party: Party) -> [Span; 3] {
        let worst = row.worst_for(party);
        let role = worst.and_then(|finding| self.catalog.role(finding));
        let outcome = match worst {
            Some(finding) => text::party_cell(finding.outcome, finding.under_test),
            None => text::outcome_cell(None, "-"),
        };
        let space = self.role_width.min(1);
        let role = left(
            role.unwrap_or_default(),
            self.role_width - space,
            theme::MUTED,
        );
        [role, gap(space), outcome]
    }

    fn endpoint(&self, row: &Row, width: usize) -> [Span; 2] {
        let method = match &row.kind {
            _ if !row.method.is_empty() => &row.method,
            Kind::Frames { protocol } => protocol,
            Kind::Tunnel => "tunnel",
            Kind::Connection => "conn.",
            Kind::Http | Kind::Cached | Kind::Document => "file",
        };
        let title = row.endpoint.map(|endpoint| self.catalog.endpoint(endpoint));
        let room =
            width.saturating_sub((method.len() + 1).clamp("DELETE ".len(), "CONNECT ".len()));
        let name = match title.filter(|_| row.kind != Kind::Document || self.has(Column::Path)) {
            Some(title) => {
                text::middle(title.trim_start_matches(method).trim(), room, theme::PLAIN)
            }
            None if row.kind == Kind::Document => {
                let name = row.url.rsplit('/').next().unwrap_or_default();
                text::middle(&escape_and_truncate(name), room, theme::PLAIN)
            }
            None if self.has(Column::Path) && row.status.is_some() => {
                left(UrlParts::of(&row.url).authority, room, theme::PLAIN)
            }
            None => tail(
                &escape_and_truncate(without_query(&row.url)),
                room,
                theme::PLAIN,
            ),
        };
        [left(method, width - room, theme::MUTED), name]
    }

    /// The case that fared worst, and how many more the exchange earned.
    fn case(&self, row: &Row, width: usize) -> Span {
        let Some(worst) = row.credits().min_by_key(|credit| Reverse(credit.outcome)) else {
            return gap(width);
        };
        let id = &self.catalog.case(worst.case).id;
        let text = match row.credits().count() - 1 {
            more @ 1.. if id.len() + 2 + more.to_string().len() <= width => format!("{id} +{more}"),
            _ => id.clone(),
        };
        tail(&text, width, problem_style(worst.outcome))
    }

    fn finding(&self, row: &Row, width: usize) -> Vec<Span> {
        let problems = row
            .findings()
            .filter(|finding| finding.outcome != Outcome::Pass);
        let worst = problems.min_by_key(|finding| Reverse((finding.under_test, finding.outcome)));
        let gaps = row.gaps(self.catalog);
        let injected = row
            .injected
            .as_ref()
            .map(|action| format!("{action}, by gridtap"));
        let (name, style, message) = match (&row.failure, worst, &injected, gaps.first()) {
            (Some(failure), ..) => (words::side(failure.side), theme::BAD, &*failure.message),
            (_, Some(finding), ..) => (
                &*self.catalog.rule(finding.rule).id,
                theme::of(finding.under_test.then_some(finding.outcome)),
                self.catalog.message(finding),
            ),
            (_, _, Some(injected), _) => (Label::INJECTED.word, theme::CAUTION, &**injected),
            (.., Some((key, explanation))) => (key.kind.name(), theme::MUTED, &*explanation.reason),
            _ if row.is_ignored => (Label::IGNORED.word, theme::MUTED, ""),
            _ => return Vec::new(),
        };
        let name = left(name, (name.len() + 1).min(width), theme::light(style));
        let message = left(
            &escape_and_truncate(message.trim()),
            width - name.width(),
            theme::PLAIN,
        );
        vec![name, message]
    }

    fn has(&self, column: Column) -> bool {
        self.columns.iter().any(|(other, _)| *other == column)
    }
}

impl Column {
    fn name(self) -> &'static str {
        match self {
            Self::Id => "#",
            Self::Time => "Time",
            Self::Party(Party::Client) => "Client",
            Self::Party(Party::Server) => "Server",
            Self::Status => "Status",
            Self::Took => "Took",
            Self::Endpoint => "Endpoint",
            Self::Case => "Case",
            Self::Path => "Path",
            Self::Finding => "Worst finding",
        }
    }

    /// Its part of the room that the fixed columns leave.
    fn share(self) -> usize {
        match self {
            Self::Path => 3,
            Self::Endpoint => 4,
            Self::Finding => 7,
            _ => 0,
        }
    }
}

fn share_out(columns: &mut [(Column, usize)], room: usize) {
    let shares: usize = columns.iter().map(|(column, _)| column.share()).sum();
    for (column, width) in columns {
        *width += room * column.share() / shares;
    }
}

fn status(row: &Row, width: usize) -> Span {
    match (&row.failure, row.status) {
        (None, Some(status)) if row.injected.is_some() => {
            left(&format!("{status} inj"), width, theme::CAUTION)
        }
        (None, None) if row.injected.is_some() => left("dropped", width, theme::CAUTION),
        (Some(_), _) => left("ERROR", width, theme::BAD),
        (None, Some(status)) => left(&status.to_string(), width, theme::PLAIN),
        (None, None) => left("-", width, theme::MUTED),
    }
}

fn took(row: &Row, width: usize) -> Span {
    let threshold = row.threshold_ms.map(|ms| u64::from(ms) * 1000);
    let is_slow = threshold.is_some() && row.took > threshold;
    let style = if is_slow {
        theme::CAUTION
    } else {
        theme::PLAIN
    };
    right(
        &row.took.map(words::duration).unwrap_or_default(),
        width,
        style,
    )
}

fn problem_style(outcome: Outcome) -> Style {
    match outcome {
        Outcome::Pass => theme::PLAIN,
        _ => theme::light(theme::of(Some(outcome))),
    }
}

/// With its query. An address that has no path is given whole.
fn path(row: &Row) -> &str {
    match &row.url[UrlParts::of(&row.url).origin.len()..] {
        "" => &row.url,
        path => path,
    }
}

fn without_query(url: &str) -> &str {
    let url = url.split_once("://").map_or(url, |(_, rest)| rest);
    url.split('?').next().unwrap_or(url)
}
