//! Traffic recorded from third-party mock holders. Entries count from 0, as in its README.

use serde_json::Value;

use super::{all_blame, blame, items, set};
use crate::support::{Workspace, shared};

/// A file, some of its entries, and the exact failures of each besides those of its payload's schema.
type Row = (&'static str, &'static [usize], &'static [&'static str]);

#[rustfmt::skip]
const FAULTS: &[Row] = &[
    ("dh-walk", &[0], &["DH page.default"]),
    ("dh-walk", &[1, 2, 3], &["DH A.CPG.001"]),
    ("dh-cases", &[30], &["ADR request.dates", "DH A.CND.002", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[43], &["ADR request.dates", "DH A.COD.002", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[13], &["DH A.EAR.002"]),
    ("dh-cases", &[186], &["DH A.EAR.009", "DH error.id-place"]),
    ("dh-cases", &[6, 22, 61], &["ADR request.paging", "DH A.CPG.002", "DH A.CPG.005"]),
    ("dh-cases", &[23, 39], &["ADR request.paging", "DH A.CPG.003", "DH usage.order"]),
    ("dh-cases", &[62], &["ADR request.paging", "DH A.CPG.003"]),
    ("dh-cases", &[48], &["ADR request.body", "DH A.CBD.001", "DH A.EAR.009", "DH A.CFI.001", "DH error.payload", "DH response.content-type"]),
    ("dh-cases", &[9], &["ADR request.interaction-id", "DH response.interaction-id"]),
    ("dh-cases", &[82], &["ADR request.auth-date", "ADR A.CFA.001", "DH A.CFA.002", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[83], &["ADR request.auth-date", "ADR A.CFA.001", "DH A.CFA.003", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[85], &["ADR request.customer-ip", "ADR A.CFC.001", "DH A.CFC.003", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[86], &["ADR request.client-headers", "ADR A.CCH.001", "DH A.CCH.002", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[87], &["ADR request.client-headers", "ADR A.CCH.001", "DH A.CCH.003", "DH page.default", "DH usage.order"]),
    ("dh-cases", &[170], &["ADR request.accept", "DH refusal.accept"]),
    ("dh-cases", &[16], &["DH usage.order"]),
    ("dh-walk", &[35], &["ADR request.interval-reads", "DH refusal.interval-reads", "DH page.default", "DH usage.order"]),
    ("dh-walk", &[38], &["DH A.CFI.001", "DH error.payload"]),
    ("dh-walk", &[40], &["ADR request.token", "DH refusal.token", "DH A.CFI.001", "DH error.payload"]),
    ("dh-walk", &[42], &["ADR request.method", "DH refusal.method", "DH A.CFI.001"]),
];

/// Right by the standard, though not by the letter of the test documentation.
const ERRATA: &[Row] = &[
    ("dh-cases", &[142, 143, 168], &["ADR request.version"]),
    ("dh-cases", &[146, 166], &[]),
    ("dh-cases", &[46], &["ADR request.body"]),
    ("dh-walk", &[4, 5, 6, 7, 8, 9, 10], &[]),
];

#[test]
#[ignore = "reads ../shared"]
fn each_known_fault_is_blamed_on_its_party_and_no_erratum_is() {
    let cases = judge("dh-cases", &[]);
    let walk = judge("dh-walk", &[]);
    for (file, entries, expected) in FAULTS.iter().chain(ERRATA) {
        let report = if *file == "dh-cases" { &cases } else { &walk };
        for entry in *entries {
            let exchange = &report["exchanges"][entry];
            let mut failures = blame(exchange, "fail");
            if exchange["status"] == 200 {
                failures.retain(|failure| !failure.starts_with("DH A.EAR."));
            }
            assert_eq!(failures, set(expected), "{file}:{entry}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn bad_dates_and_links_and_refused_good_dates_fail_the_endpoint_s_assertion() {
    #[rustfmt::skip]
    let rows = [
        ("dh-postman", 5, "A.EAR.001", "response.body/data/validFromDate"),
        ("dh-postman", 6, "A.EAR.005", "response.body/data/reads/0/readStartDate"),
        ("dh-postman", 7, "A.EAR.007", "response.body/data/acConnections/0/commissioningDate"),
        ("dh-walk", 0, "A.EAR.004", "response.body/links/next"),
        ("dh-cases", 25, "A.EAR.005", "response.status"),
        ("dh-cases", 26, "A.EAR.005", "response.status"),
    ];
    for (file, entry, rule, place) in rows {
        let report = judge(file, &[]);
        let is_it = |finding: &Value| {
            finding["rule"] == rule && finding["location"] == place && finding["outcome"] == "fail"
        };
        let exchange = &report["exchanges"][entry];
        assert!(items(&exchange["findings"]).any(is_it), "{file}:{entry}");
        let failures = blame(exchange, "fail");
        assert!(failures.iter().all(|one| one.starts_with("DH ")));
    }
}

#[test]
#[ignore = "reads ../shared"]
fn a_literal_reading_fails_what_the_errata_excuse() {
    let literal = |file| judge(file, &["--literal"]);
    let cases = literal("dh-cases");
    let walk = literal("dh-walk");
    for (report, entry, failure) in [
        (&cases, 142, "DH A.CVN.002"),
        (&cases, 143, "DH A.CVN.003"),
        (&cases, 168, "DH A.CVM.002"),
        (&cases, 146, "DH A.CVN.002"),
        (&cases, 166, "DH A.CFC.002"),
        (&cases, 166, "ADR A.CFC.001"),
        (&cases, 46, "DH A.EAR.009"),
        (&walk, 7, "DH A.CPG.001"),
        (&walk, 10, "DH A.CPG.001"),
    ] {
        let failures = blame(&report["exchanges"][entry], "fail");
        assert!(failures.contains(failure), "{entry}: {failures:?}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_sdh_is_recognised_without_a_base_path_and_its_client_is_the_dh() {
    let report = judge("sdh-prism", &[]);
    assert_eq!(report["summary"]["fail"], 101);
    for (entry, rule) in [(98, "A.CFA.004"), (99, "A.CFC.004"), (100, "A.CCH.004")] {
        let mut failures = blame(&report["exchanges"][entry], "fail");
        failures.retain(|failure| !failure.starts_with("SDH "));
        let expected = [&format!("DH {rule}"), "DH request.customer-headers"];
        assert_eq!(failures, set(&expected));
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_rule_reaches_a_verdict() {
    for file in ["dh-postman", "dh-cases", "dh-walk", "sdh-prism"] {
        assert_eq!(all_blame(&judge(file, &[]), "inconclusive"), set(&[]));
    }
}

fn judge(file: &str, options: &[&str]) -> Value {
    let path = shared(&format!("cdr/traffic/{file}.har"));
    Workspace::new().check(&[&[path.to_str().unwrap()], options].concat())
}
