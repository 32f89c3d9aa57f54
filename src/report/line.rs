//! The line that `--headless` prints for an exchange.
//!
//! ```text
//! #7 FAIL GET https://host/path -> 200  12 ms  DH (server) fail: A.1, A.2
//! ```

use std::io::{self, Write};

use super::{Colours, Label, words};
use crate::judge::{Catalog, Finding, Outcome};
use crate::ledger::Row;
use crate::util::text::escape_control;

/// An exchange gets a second line, marked as `revised`, when a conversation changes its outcome.
pub fn write_line(
    row: &Row,
    catalog: &Catalog,
    revised: bool,
    colours: Colours,
    out: &mut impl Write,
) -> io::Result<()> {
    let outcome = colours.label(Label::of_exchange(row), 4);
    write!(out, "#{} {outcome} {}", row.id, words::exchange(row))?;
    if let Some(took) = row.took {
        write!(out, "  {}", words::duration(took))?;
    }
    let troubled = row
        .findings()
        .filter(|finding| finding.outcome != Outcome::Pass);
    let mut troubled: Vec<&Finding> = troubled.collect();
    let kind = |finding: &Finding| {
        (
            !finding.under_test,
            std::cmp::Reverse(finding.outcome),
            finding.party,
        )
    };
    troubled.sort_by_key(|finding| (kind(finding), finding.rule));
    troubled.dedup_by_key(|finding| (kind(finding), finding.rule));
    for alike in troubled.chunk_by(|one, other| kind(one) == kind(other)) {
        let first = alike[0];
        let aside = if first.under_test {
            ""
        } else {
            ", not under test"
        };
        let party = words::party(first, catalog);
        let rules = alike
            .iter()
            .map(|finding| catalog.rule(finding.rule).id.as_str());
        let rules = rules.collect::<Vec<_>>().join(", ");
        let outcome = first.outcome.name();
        let rules = escape_control(&rules);
        write!(out, "  {party} {outcome}{aside}: {rules}")?;
    }
    if let Some(failure) = &row.failure {
        let label = colours.label(Label::ERROR, 0);
        let failure = failure.to_string();
        write!(out, "  {label} {}", escape_control(&failure))?;
    }
    writeln!(out, "{}", if revised { "  (revised)" } else { "" })
}
