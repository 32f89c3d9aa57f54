//! What a resend found, as people and scripts read it:
//!
//! ```text
//! exchange 3: GET /energy/plans
//!   status was 200, now 500
//!   A.HDR.002 (server) was pass, now fail: x-v is missing
//!
//! 12 sent again: 1 changed, 11 the same.
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use super::verdicts::RuleChange;
use crate::compare::Difference;
use crate::judge::Outcome;
use crate::util::text::escape_control;

/// All the differences that a resend found, with its totals.
#[derive(Default, Serialize)]
pub struct Changes {
    pub sent: u64,
    pub answered: u64,
    pub changed: u64,
    pub not_sent: u64,
    /// The first of those that changed, by their ids in the input.
    #[serde(serialize_with = "values")]
    pub changes: BTreeMap<u64, Change>,
    /// The first ids of those that were not sent, by the reason.
    #[serde(serialize_with = "reasons")]
    pub reasons: BTreeMap<String, Vec<u64>>,
    pub withheld_headers: BTreeSet<String>,
}

/// How one exchange differs from its recording.
#[derive(Default, Serialize)]
pub struct Change {
    pub id: u64,
    /// Neither is known where only a conversation's verdict changed.
    pub method: Option<String>,
    pub path: Option<String>,
    pub status: Option<StatusChange>,
    pub verdicts: Vec<RuleChange>,
    /// The first few.
    pub body: Vec<Difference>,
    pub body_differences: usize,
}

/// `None` is no answer.
/// The recorded status and the new one; `None` stands for no answer.
#[derive(Serialize)]
pub struct StatusChange {
    pub recorded: Option<u16>,
    pub now: Option<u16>,
    /// Why there is none now.
    pub failure: Option<String>,
}

impl Changes {
    pub fn add(&mut self, change: Change) {
        self.changed += 1;
        if self.changes.len() < MAX_LISTED {
            self.changes.insert(change.id, change);
        }
    }

    pub fn skip(&mut self, id: u64, reason: String) {
        self.not_sent += 1;
        if self.reasons.len() < MAX_LISTED {
            let ids = self.reasons.entry(reason).or_default();
            ids.extend((ids.len() < MAX_LISTED).then_some(id));
        }
    }

    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        #[derive(Serialize)]
        struct Versioned<'a> {
            format: u32,
            #[serde(flatten)]
            changes: &'a Changes,
        }
        serde_json::to_vec_pretty(&Versioned {
            format: 1,
            changes: self,
        })
    }
}

impl Change {
    pub fn is_empty(&self) -> bool {
        self.status.is_none() && self.verdicts.is_empty() && self.body.is_empty()
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nChanges since the recording\n")?;
        for change in self.changes.values() {
            writeln!(f, "{change}")?;
        }
        if let unlisted @ 1.. = self.changed - self.changes.len() as u64 {
            writeln!(f, "and {unlisted} more exchanges\n")?;
        }
        for (reason, ids) in &self.reasons {
            let shown: Vec<_> = ids.iter().take(SHOWN_IDS).map(u64::to_string).collect();
            let more = if ids.len() > SHOWN_IDS { ", …" } else { "" };
            writeln!(
                f,
                "not sent ({}{more}): {}",
                shown.join(", "),
                escape_control(reason)
            )?;
        }
        for name in self
            .withheld_headers
            .iter()
            .map(|name| escape_control(name))
        {
            writeln!(
                f,
                "sent without `{name}`, whose secret is not recorded: give --header '{name}: VALUE'"
            )?;
        }
        let sent = self.sent;
        let changed = self.changed;
        write!(
            f,
            "{sent} sent again: {changed} changed, {} the same",
            sent.saturating_sub(changed)
        )?;
        match self.not_sent {
            0 => writeln!(f, "."),
            count => writeln!(f, "; {count} not sent."),
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "exchange {}: ", self.id)?;
        match self.method.as_ref().zip(self.path.as_ref()) {
            Some((method, path)) => {
                writeln!(f, "{} {}", escape_control(method), escape_control(path))?;
            }
            None => writeln!(f, "in a conversation")?,
        }
        if let Some(status) = &self.status {
            let [recorded, now] = [status.recorded, status.now]
                .map(|status| status.map_or("no answer".to_owned(), |status| status.to_string()));
            write!(f, "  status was {recorded}, now {now}")?;
            match &status.failure {
                Some(failure) => writeln!(f, " ({})", escape_control(failure))?,
                None => writeln!(f)?,
            }
        }
        for change in &self.verdicts {
            let [recorded, now] = [change.recorded, change.now]
                .map(|outcome| outcome.map_or("not applicable", Outcome::name));
            let rule = &change.rule;
            let party = change.party.name();
            let message = escape_control(&change.message);
            writeln!(f, "  {rule} ({party}) was {recorded}, now {now}: {message}")?;
        }
        for difference in &self.body {
            writeln!(f, "  {difference}")?;
        }
        match self.body_differences - self.body.len() {
            0 => Ok(()),
            more => writeln!(f, "  and {more} more in the body"),
        }
    }
}

fn values<S: serde::Serializer>(map: &BTreeMap<u64, Change>, writer: S) -> Result<S::Ok, S::Error> {
    writer.collect_seq(map.values())
}

fn reasons<S: serde::Serializer>(
    map: &BTreeMap<String, Vec<u64>>,
    writer: S,
) -> Result<S::Ok, S::Error> {
    let entry = |(reason, ids)| serde_json::json!({"reason": reason, "exchanges": ids});
    writer.collect_seq(map.iter().map(entry))
}

const MAX_LISTED: usize = 10_000;
const SHOWN_IDS: usize = 10;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_changes_are_only_counted() {
        let mut changes = Changes::default();
        for id in 0..MAX_LISTED as u64 + 2 {
            changes.add(Change {
                id,
                ..Change::default()
            });
        }
        assert!(changes.to_string().contains("and 2 more exchanges"));
    }
}
