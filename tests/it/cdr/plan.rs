//! The test plan, driven against the conforming sandbox.

use std::collections::BTreeSet;

use super::{PACK, all_blame, cases_with, drive, items, sandbox, set};
use crate::support::Workspace;

/// Those of the test documentation 1.0.2, those that 2.4.0 adds, and our own.
const CASES: usize = 209 + 112 + 194;

#[test]
fn every_case_passes_with_no_facts() {
    let workspace = Workspace::new();
    let (_sandbox, address) = sandbox(&workspace, &[]);
    let (run, report) = drive(&workspace, &format!("http://{address}"), &[]);
    run.exits(0);

    assert_eq!(items(&report["cases"]).count(), CASES);
    assert_eq!(cases_with(&report, "pass").len(), CASES);
    assert_eq!(report["summary"]["pass"], report["summary"]["exchanges"]);
}

#[test]
fn the_sandbox_s_facts_hold_over_tls_and_under_a_holder_path() {
    let workspace = Workspace::new();
    let (mut sandbox, address) = sandbox(&workspace, &[]);
    let facts = sandbox.line_with("facts: ");
    let mut options: Vec<&str> = facts.split(' ').skip(1).collect();
    options.extend(["--upstream-ca", "certs/ca.pem", "--token", "any"]);
    options.extend([
        "--case",
        "S.EAR.076",
        "--case",
        "S.EAS.090",
        "--case",
        "SUITE.EAA",
    ]);
    let target = format!("https://{address}/retail/cds-au/v1");
    let (run, report) = drive(&workspace, &target, &options);
    run.exits(0);

    assert!(cases_with(&report, "pass").is_superset(&set(&[
        "T.EAR.009",
        "T.EAS.077",
        "T.EAA.0017"
    ])));
    assert_eq!(report["summary"]["pass"], report["summary"]["exchanges"]);
}

#[test]
fn a_target_that_is_no_holder_is_reported_and_not_judged() {
    let workspace = Workspace::new();
    let mut other = workspace.start(&["sandbox", "openadr3", "--listen", "127.0.0.1:0"]);
    let (run, report) = drive(&workspace, &format!("http://{}", other.address()), &[]);
    assert!(
        run.stderr.contains("as a CDR holder; check"),
        "{}",
        run.stderr
    );
    assert_eq!(cases_with(&report, "unseen").len(), CASES);
}

#[test]
fn a_case_is_also_known_by_its_four_digit_id() {
    let workspace = Workspace::new();
    let shown = workspace
        .run(&["rules", "show", "T.EAR.0011"])
        .exits(0)
        .stdout;
    assert!(
        shown.contains("T.EAR.011") && shown.contains("Get Usage For Service Point"),
        "{shown}"
    );

    let (_sandbox, address) = sandbox(&workspace, &[]);
    let (run, report) = drive(
        &workspace,
        &format!("http://{address}"),
        &["--case", "T.EAR.0110"],
    );
    run.exits(0);
    assert!(cases_with(&report, "pass").contains("T.EAR.110"));
    let filtered = workspace.check(&["run", "--filter", "case:T.EAR.0110"]);
    let statuses: Vec<_> = items(&filtered["exchanges"])
        .map(|exchange| &exchange["status"])
        .collect();
    assert_eq!(statuses, [400]);
}

#[test]
fn the_fact_versions_knows_every_endpoint() {
    let read = |file: &str| -> serde_json::Value {
        let path = crate::support::repository(&format!("rules/{PACK}/{file}"));
        serde_saphyr::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
    };
    let endpoints = read("endpoints.yaml");
    let names = endpoints["endpoints"].as_object().unwrap().keys().cloned();
    let real: BTreeSet<String> = names
        .filter(|name| !name.ends_with("wrong-method"))
        .collect();
    let keys = items(&read("pack.yaml")["facts"]["versions"]["keys"])
        .map(super::text)
        .collect();
    assert_eq!(real, keys);
    assert_eq!(real.len(), 27 + 6);
}

#[test]
fn drive_waits_out_a_429_and_its_cases_still_pass() {
    let workspace = Workspace::new();
    let (_sandbox, address) = sandbox(&workspace, &["--fault", "throttles"]);
    let (run, report) = drive(
        &workspace,
        &format!("http://{address}"),
        &["--case", "T.CAA.0001"],
    );
    run.exits(0);
    assert!(cases_with(&report, "pass").contains("T.CAA.0001"));
    assert!(all_blame(&report, "pass").is_superset(&set(&[
        "ADR request.retry-after",
        "DH response.retry-after"
    ])));
}

#[test]
fn mistakes_in_the_options_get_a_hint() {
    for (arguments, hint) in [
        ("sandbox cdr-enrgy", "did you mean `cdr-energy`?"),
        ("sandbox cdr-energy --fault slwo", "did you mean `slow`?"),
        ("sandbox cdr-energy --fault keeps-sdh-links", "needs --sdh"),
        ("sandbox cdr-energy --sdh nowhere", "nowhere"),
        (
            "drive cdr-energy --target http://127.0.0.1:1 --set versions.dh-lst=1",
            "did you mean `dh-list`?",
        ),
    ] {
        let arguments: Vec<&str> = arguments.split(' ').collect();
        let said = Workspace::new().run(&arguments).exits(2).stderr;
        assert!(said.contains(hint), "{said}");
    }
}
