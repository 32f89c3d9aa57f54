//! The gaps of a run in words: what was not checked, why, and what to do.

use anyhow::Context;

use super::{Report, RunInfo, words};
use crate::judge::Explanation;
use crate::ledger::{Gap, GapKind, IdSet, Ledger};
use crate::util::text::plural;

/// Exchanges that are named for one gap.
const MAX_NAMED_EXCHANGES: usize = 3;

/// One gap. Its text is not escaped.
pub struct GapText<'a> {
    pub kind: GapKind,
    pub explanation: Explanation,
    /// How many exchanges it has, as far as that is known.
    pub count: u64,
    /// `None` for traffic that has no record.
    pub exchanges: Option<&'a IdSet>,
}

impl<'a> GapText<'a> {
    pub fn of(gap: Gap<'a>, ledger: &Ledger) -> anyhow::Result<Self> {
        let first = gap.exchanges.first().unwrap_or_default();
        let row = ledger
            .row(first)?
            .with_context(|| format!("the index lacks #{first}"))?;
        Ok(Self {
            kind: gap.key.kind,
            explanation: gap.explain(&row, ledger.catalog()),
            count: gap.exchanges.count(),
            exchanges: Some(gap.exchanges),
        })
    }

    /// As in `#7, #9 and 4 more`.
    pub fn named_exchanges(&self) -> Option<String> {
        Some(words::some_ids(
            self.exchanges?.iter(),
            MAX_NAMED_EXCHANGES,
            self.count,
        ))
    }

    /// The reason and the advice as one text.
    pub fn sentence(&self) -> String {
        let Explanation { reason, advice } = &self.explanation;
        advice.iter().fold(reason.clone(), |reason, advice| {
            format!("{reason}; {advice}")
        })
    }
}

impl Report<'_> {
    /// The most serious kinds first.
    pub(super) fn gaps(&self) -> anyhow::Result<Vec<GapText<'_>>> {
        let recorded = self.ledger.tally().gaps().into_iter();
        let recorded = recorded.map(|gap| GapText::of(gap, self.ledger));
        self.about
            .losses()
            .into_iter()
            .map(Ok)
            .chain(recorded)
            .collect()
    }

    pub(super) fn has_gap(&self) -> bool {
        self.ledger.tally().has_gaps() || !self.about.losses().is_empty()
    }

    /// As in `2 unanswered, 5 unjudged`; `None` if there is no gap.
    pub(super) fn unchecked(&self) -> Option<String> {
        let counted = words::unchecked(self.ledger.tally(), self.about.lost);
        counted.or_else(|| self.has_gap().then(|| "part of the input".to_owned()))
    }
}

impl RunInfo {
    /// The gaps that have no row in the ledger.
    pub fn losses(&self) -> Vec<GapText<'static>> {
        let lost = format!(
            "{} could not be recorded or read",
            plural(self.lost, "exchange")
        );
        let losses = [
            (
                self.lost > 0,
                self.lost,
                &*lost,
                "record those calls again, with room on the disk",
            ),
            (
                self.is_damaged,
                0,
                "part of a capture is damaged",
                "the warnings say which part; repeat those calls",
            ),
            (
                self.is_unfinished,
                0,
                "judging was stopped before the end",
                "`gridtap check` judges all of it",
            ),
        ];
        let present = losses.into_iter().filter(|(applies, ..)| *applies);
        let gaps = present.map(|(_, count, reason, advice)| GapText {
            kind: GapKind::Lost,
            explanation: Explanation {
                reason: reason.to_owned(),
                advice: Some(advice.to_owned()),
            },
            count,
            exchanges: None,
        });
        gaps.collect()
    }
}
