//! What every report should mention about the run itself, each thing once.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::exchange::{Exchange, Notice, UrlParts};
use crate::judge::ExchangeId;

/// Distinct notices kept; further ones are only counted.
const MAX_NOTICES: usize = 100;

/// The notices of the judge and of the relay, in order of arrival.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Notices {
    pub texts: Vec<String>,
    left_out: u64,
    /// What the relay's notices so far were about, so that a repeat for one server adds nothing.
    subjects: BTreeSet<String>,
}

impl Notices {
    pub fn list(&self) -> Vec<String> {
        let more =
            (self.left_out > 0).then(|| format!("{} more notices are left out", self.left_out));
        self.texts.iter().cloned().chain(more).collect()
    }

    pub fn add(&mut self, text: String) {
        match self.texts.len() {
            _ if self.texts.contains(&text) => {}
            ..MAX_NOTICES => self.texts.push(text),
            _ => self.left_out += 1,
        }
    }

    /// Adds what the relay noticed about an exchange, unless it has been said of that server.
    pub fn add_from_relay(&mut self, id: ExchangeId, exchange: &Exchange) {
        for notice in &exchange.annotations.notices {
            let Some(consequence) = consequence(notice) else {
                continue;
            };
            let server = UrlParts::of(&exchange.request.url).authority;
            let subject = match notice {
                Notice::LinkBypassesRoute { .. } => format!("{server} link"),
                _ => format!("{server} {notice}"),
            };
            if self.subjects.len() <= MAX_NOTICES && self.subjects.insert(subject) {
                self.add(format!("{server}, first in #{id}: {notice}. {consequence}"));
            }
        }
    }
}

/// What a notice means for the test, and the remedy. `None` if it calls for no warning.
fn consequence(notice: &Notice) -> Option<&'static str> {
    match notice {
        Notice::LinkBypassesRoute { .. } => Some(
            "Calls that follow such links are not recorded or judged. Use --rewrite-links, or a \
             forward proxy, or --keep-host if the server makes its links from the Host header",
        ),
        Notice::LinksNotRewritten { .. } => Some(
            "Calls that follow those links are not recorded or judged. A forward proxy sees them",
        ),
        Notice::IdentitySubstituted { .. } => Some(
            "So any test of a missing or wrong client certificate was masked. To run one, use a \
             route that presents no certificate, or the wrong one",
        ),
        Notice::ClientCertificateMissing => Some("Give it one with --client-cert and --client-key"),
        _ => None,
    }
}
