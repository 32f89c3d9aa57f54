//! The test plan, driven against the sandbox.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{PACK, all_blame, cases_with, items, sandbox, set, text};
use crate::support::{Finished, Workspace};

#[test]
fn with_no_facts_only_the_unavailable_service_points_are_left() {
    let workspace = Workspace::new();
    let (_sandbox, address) = sandbox(&workspace, &[]);
    let (run, report) = drive(&workspace, &format!("http://{address}"), &[]);
    let run = run.exits(0);

    assert_eq!(cases_with(&report, "pass").len(), 202);
    let unseen = titled(&report, "", &["unavailable"]);
    assert_eq!(cases_with(&report, "unseen"), unseen);
    let said = run.stdout + &run.stderr;
    assert!(said.contains("`unavailable_ids`") && said.contains("`unavailable_nmis`"));
}

#[test]
fn with_the_sandbox_s_facts_every_case_passes_over_tls() {
    let workspace = Workspace::new();
    let (mut sandbox, address) = sandbox(&workspace, &[]);
    let facts = sandbox.line_with("facts: ");
    let mut options: Vec<&str> = facts.split(' ').skip(1).collect();
    options.extend(["--upstream-ca", "certs/ca.pem", "--token", "any"]);
    let target = format!("https://{address}/retail/cds-au/v1");
    let (run, report) = drive(&workspace, &target, &options);
    run.exits(0);

    assert_eq!(cases_with(&report, "pass").len(), 209);
    assert_eq!(report["summary"]["warn"], 0);
    assert_eq!(report["summary"]["inconclusive"], 0);
}

#[test]
fn a_target_that_is_no_holder_is_reported_and_not_judged() {
    let workspace = Workspace::new();
    let mut other = workspace.start(&["sandbox", "openadr3", "--listen", "127.0.0.1:0"]);
    let (run, report) = drive(&workspace, &format!("http://{}", other.address()), &[]);
    assert!(run.stderr.contains("as a DH and"), "{}", run.stderr);
    assert_eq!(cases_with(&report, "unseen").len(), 209);
}

/// What a fault should do to a run of the whole plan.
struct Effect {
    fault: &'static str,
    /// The cases that fail: those whose title holds `endpoint` and any of `kinds`.
    endpoint: &'static str,
    kinds: &'static [&'static str],
    /// A rule that reports it.
    rule: &'static str,
}

const GOOD: &[&str] = &["a good request", "a chosen page", "reads "];

#[rustfmt::skip]
const EFFECTS: [Effect; 27] = [
    Effect { fault: "bad-read-date", endpoint: "Usage", kinds: GOOD, rule: "A.EAR.005" },
    Effect { fault: "missing-field", endpoint: "Get Service Point", kinds: GOOD, rule: "A.EAS.001" },
    Effect { fault: "unnamed-inverter", endpoint: "DER", kinds: GOOD, rule: "A.EAR.007" },
    Effect { fault: "ignores-dates", endpoint: "", kinds: &["reads "], rule: "A.COD.001" },
    Effect { fault: "wrong-page-count", endpoint: "", kinds: &["a chosen page"], rule: "A.CPG.001" },
    Effect { fault: "no-next-link", endpoint: "", kinds: &["a chosen page"], rule: "A.CPG.001" },
    Effect { fault: "no-version-header", endpoint: "", kinds: GOOD, rule: "A.CVN.001" },
    Effect { fault: "ignores-min-version", endpoint: "", kinds: &["a good request"], rule: "A.CVN.005" },
    Effect { fault: "serves-any-version", endpoint: "", kinds: &["unsupported"], rule: "A.CVN.005" },
    Effect { fault: "serves-any-page", endpoint: "", kinds: &["bad paging"], rule: "A.CPG.004" },
    Effect { fault: "accepts-bad-version", endpoint: "", kinds: &[", a version "], rule: "A.CVM.002" },
    Effect { fault: "accepts-bad-paging", endpoint: "", kinds: &["bad paging"], rule: "A.CPG.003" },
    Effect { fault: "accepts-bad-dates", endpoint: "", kinds: &["est-date"], rule: "A.CND.002" },
    Effect { fault: "accepts-bad-body", endpoint: "", kinds: &[", a body "], rule: "A.CBD.001" },
    Effect { fault: "accepts-bad-interaction-id", endpoint: "", kinds: &["interaction id"], rule: "A.CFI.003" },
    Effect { fault: "accepts-bad-auth-date", endpoint: "", kinds: &["auth date"], rule: "A.CFA.002" },
    Effect { fault: "accepts-bad-customer-ip", endpoint: "", kinds: &["malformed customer address"], rule: "A.CFC.003" },
    Effect { fault: "accepts-bad-client-headers", endpoint: "", kinds: &["customer headers"], rule: "A.CCH.002" },
    Effect { fault: "accepts-bad-arrangement", endpoint: "", kinds: &["arrangement"], rule: "A.CAI.003" },
    Effect { fault: "wrong-id-code", endpoint: "", kinds: &["invalid", "unavailable", DH_BAD_VALUES[0], DH_BAD_VALUES[1]], rule: "A.EAS.003" },
    Effect { fault: "body-id-404", endpoint: "", kinds: &["NMI in the body", DH_BAD_VALUES[0], DH_BAD_VALUES[1]], rule: "A.EAS.011" },
    Effect { fault: "html-errors", endpoint: "", kinds: &["not JSON"], rule: "error.payload" },
    // The test documentation has no case for these.
    Effect { fault: "unsorted-reads", endpoint: "", kinds: &[], rule: "usage.order" },
    Effect { fault: "no-intervals", endpoint: "", kinds: &[], rule: "usage.intervals" },
    Effect { fault: "accepts-no-token", endpoint: "", kinds: &[], rule: "refusal.token" },
    Effect { fault: "ignores-accept", endpoint: "", kinds: &[], rule: "refusal.accept" },
    Effect { fault: "wrong-method-404", endpoint: "", kinds: &[], rule: "refusal.method" },
];

/// At the DH, the cases for bad values also cover a bad id in the body.
const DH_BAD_VALUES: [&str; 2] = [
    " DH: Get Usage For Specific Service Points, a body with",
    " DH: Get DER For Specific Service Points, a body with",
];

#[test]
fn each_fault_in_what_is_served_fails_its_cases_and_no_others() {
    EFFECTS[..10].iter().for_each(assert_effect);
}

#[test]
fn each_fault_in_what_is_accepted_fails_its_cases_and_no_others() {
    EFFECTS[10..19].iter().for_each(assert_effect);
}

#[test]
fn each_other_fault_fails_its_cases_and_no_others() {
    EFFECTS[19..].iter().for_each(assert_effect);
}

fn assert_effect(effect: &Effect) {
    let (run, report) = drive_with_faults(effect.fault);
    run.exits(1);
    let expected = titled(&report, effect.endpoint, effect.kinds);
    assert_eq!(expected.is_empty(), effect.kinds.is_empty());
    assert_eq!(cases_with(&report, "fail"), expected, "{}", effect.fault);
    // The first request to each of ten endpoints is refused before it is known to have version 1.
    let warned = 10 * usize::from(effect.fault == "ignores-min-version");
    assert_eq!(cases_with(&report, "warn").len(), warned);
    let passed = cases_with(&report, "pass").len();
    assert_eq!(passed + warned + expected.len(), 209, "{}", effect.fault);
    let failures = all_blame(&report, "fail");
    let reported = failures.iter().any(|one| one.ends_with(effect.rule));
    assert!(reported, "{}: {failures:?}", effect.fault);
}

#[test]
fn a_missing_interaction_id_fails_every_case_that_asks_for_one() {
    let (_, report) = drive_with_faults("no-interaction-id");
    let spared = titled(&report, "", &["a malformed interaction id"]);
    assert_eq!(cases_with(&report, "fail").len() + spared.len(), 209);
    assert_eq!(cases_with(&report, "pass"), spared);
}

#[test]
fn following_the_document_s_mistakes_only_warns() {
    let (run, report) = drive_with_faults("old-version-code,demands-customer-ip");
    run.exits(0);
    let warned = titled(&report, "", &[", a version ", "no customer address"]);
    assert_eq!(cases_with(&report, "warn"), warned);
    assert_eq!(cases_with(&report, "pass").len() + warned.len(), 209);
}

#[test]
fn a_slow_answer_is_noticed_but_fails_no_case() {
    let workspace = Workspace::new();
    let (_sandbox, address) = sandbox(&workspace, &["--fault", "slow"]);
    let target = format!("http://{address}");
    let (run, report) = drive(&workspace, &target, &["--case", "T.EAR.003"]);
    run.exits(0);
    assert!(cases_with(&report, "pass").contains("T.EAR.003"));
    let undecided = all_blame(&report, "inconclusive");
    assert_eq!(undecided, set(&["DH timing.percentile"]));
}

#[test]
fn every_fault_is_listed_and_tested() {
    let listed = Workspace::new().run(&["sandbox", PACK, "--list-faults"]);
    let listed = listed.exits(0).stdout;
    let sources = [include_str!("plan.rs"), include_str!("routes.rs")].concat();
    let mut names = listed.lines().filter_map(|line| line.split(' ').next());
    assert_eq!(names.find(|name| !sources.contains(name)), None);
    assert!(listed.lines().count() > EFFECTS.len());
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

fn drive_with_faults(faults: &str) -> (Finished, Value) {
    let workspace = Workspace::new();
    let (mut sandbox, address) = sandbox(&workspace, &["--fault", faults]);
    let facts = sandbox.line_with("facts: ");
    let options: Vec<&str> = facts.split(' ').skip(1).collect();
    drive(&workspace, &format!("http://{address}"), &options)
}

fn drive(workspace: &Workspace, target: &str, options: &[&str]) -> (Finished, Value) {
    let command = ["drive", PACK, "--target", target, "--capture", "run"];
    let run = workspace.run(&[&command, options].concat());
    (run, workspace.check(&["run"]))
}

fn titled(report: &Value, endpoint: &str, kinds: &[&str]) -> BTreeSet<String> {
    let fits = |case: &&Value| {
        let title = format!(" {}", text(&case["title"]));
        title.contains(endpoint) && kinds.iter().any(|kind| title.contains(kind))
    };
    let cases = items(&report["cases"]).filter(fits);
    cases.map(|case| text(&case["id"])).collect()
}
