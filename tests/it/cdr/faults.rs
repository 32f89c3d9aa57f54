//! What each fault of the sandbox does to a run of the test plan.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{PACK, all_blame, cases_with, drive, items, sandbox, set, text};
use crate::support::{Finished, Workspace};

/// What a fault should do to the cases of some suites.
struct Effect {
    fault: &'static str,
    suites: &'static [&'static str],
    /// The cases that fail: those whose title holds `endpoint` and any of `kinds`.
    endpoint: &'static str,
    kinds: &'static [&'static str],
    /// A rule that reports it.
    rule: &'static str,
}

const GOOD: &[&str] = &["a good request", "a chosen page", "records "];
const DH: &[&str] = &["SUITE.010"];
const SDH: &[&str] = &["SUITE.011"];
const ACCOUNTS: &[&str] = &["SUITE.EAA"];
const CUSTOMER: &[&str] = &["SUITE.CAC"];
const STATUS: &[&str] = &["SUITE.CAA"];
const PLANS: &[&str] = &["plans"];
const BILLS: &[&str] = &["invoices", "billing"];

#[test]
#[rustfmt::skip]
fn each_fault_in_a_payload_fails_its_cases_and_no_others() {
    assert_effects(&[
        Effect { fault: "bad-read-date", suites: DH, endpoint: "Usage", kinds: GOOD, rule: "A.EAR.005" },
        Effect { fault: "missing-field", suites: &["SUITE.010", "SUITE.011"], endpoint: "Get Service Point", kinds: GOOD, rule: "A.EAS.001" },
        Effect { fault: "unnamed-inverter", suites: DH, endpoint: "DER", kinds: GOOD, rule: "A.EAR.007" },
        Effect { fault: "short-amounts", suites: &["SUITE.EAA", "plans"], endpoint: "Detail", kinds: GOOD, rule: "A.EAA.0002" },
        Effect { fault: "no-cooling-off", suites: PLANS, endpoint: "Detail", kinds: GOOD, rule: "payload.served" },
        Effect { fault: "wrong-plan", suites: PLANS, endpoint: "Detail", kinds: GOOD, rule: "id.asked" },
        Effect { fault: "concession-without-amount", suites: ACCOUNTS, endpoint: "Concessions", kinds: GOOD, rule: "A.EAA.0006" },
        Effect { fault: "unexplained-outage", suites: STATUS, endpoint: "Status", kinds: GOOD, rule: "A.CAA.0001" },
        Effect { fault: "other-accounts", suites: &["invoices"], endpoint: "For Account", kinds: GOOD, rule: "id.asked" },
    ]);
}

#[test]
#[rustfmt::skip]
fn each_fault_in_a_list_or_a_version_fails_its_cases_and_no_others() {
    assert_effects(&[
        Effect { fault: "ignores-dates", suites: &["SUITE.011", "invoices", "billing"], endpoint: "", kinds: &["records "], rule: "A.COD.001" },
        Effect { fault: "ignores-filters", suites: PLANS, endpoint: "", kinds: &["records "], rule: "list.plan-filters" },
        Effect { fault: "unsorted-bills", suites: BILLS, endpoint: "", kinds: &["a good request", "records "], rule: "list.order" },
        Effect { fault: "wrong-page-count", suites: ACCOUNTS, endpoint: "", kinds: &["a chosen page"], rule: "A.CPG.001" },
        Effect { fault: "no-next-link", suites: SDH, endpoint: "", kinds: &["a chosen page"], rule: "A.CPG.001" },
        Effect { fault: "serves-any-page", suites: PLANS, endpoint: "", kinds: &["bad paging"], rule: "A.CPG.004" },
        Effect { fault: "no-cors", suites: PLANS, endpoint: "", kinds: GOOD, rule: "public.cors" },
        Effect { fault: "no-version-header", suites: CUSTOMER, endpoint: "", kinds: GOOD, rule: "A.CVN.001" },
        Effect { fault: "ignores-min-version", suites: DH, endpoint: "", kinds: &["a good request"], rule: "A.CVN.005" },
        Effect { fault: "serves-any-version", suites: STATUS, endpoint: "", kinds: &["unsupported"], rule: "A.CVN.005" },
    ]);
}

#[test]
#[rustfmt::skip]
fn each_fault_in_what_is_accepted_fails_its_cases_and_no_others() {
    assert_effects(&[
        Effect { fault: "accepts-bad-version", suites: STATUS, endpoint: "", kinds: &[", a version ", "minimum"], rule: "A.CVM.002" },
        Effect { fault: "accepts-bad-paging", suites: ACCOUNTS, endpoint: "", kinds: &["bad paging"], rule: "A.CPG.003" },
        Effect { fault: "accepts-bad-dates", suites: &["SUITE.011", "billing"], endpoint: "", kinds: &["est-date", "est-time"], rule: "A.CND.002" },
        Effect { fault: "accepts-bad-filters", suites: PLANS, endpoint: "", kinds: &["unknown value", "malformed updated"], rule: "refusal.filter" },
        Effect { fault: "accepts-bad-body", suites: &["SUITE.011", "balances"], endpoint: "", kinds: &[", a body "], rule: "A.CBD.001" },
        Effect { fault: "accepts-bad-interaction-id", suites: CUSTOMER, endpoint: "", kinds: &["interaction id"], rule: "A.CFI.003" },
        Effect { fault: "accepts-bad-auth-date", suites: CUSTOMER, endpoint: "", kinds: &["auth date"], rule: "A.CFA.002" },
        Effect { fault: "accepts-bad-customer-ip", suites: CUSTOMER, endpoint: "", kinds: &["malformed customer address"], rule: "A.CFC.003" },
        Effect { fault: "accepts-bad-client-headers", suites: CUSTOMER, endpoint: "", kinds: &["customer headers"], rule: "A.CCH.002" },
        Effect { fault: "accepts-bad-arrangement", suites: SDH, endpoint: "", kinds: &["arrangement"], rule: "A.CAI.003" },
    ]);
}

#[test]
#[rustfmt::skip]
fn each_fault_in_a_refusal_fails_its_cases_and_no_others() {
    assert_effects(&[
        Effect { fault: "wrong-id-code", suites: &["SUITE.011", "SUITE.EAA"], endpoint: "", kinds: &["invalid", "unavailable"], rule: "A.EAS.003" },
        Effect { fault: "body-id-404", suites: &["SUITE.011", "balances"], endpoint: "", kinds: &["in the body"], rule: "A.EAS.011" },
        // At the DH, the cases for bad values also cover a bad id in the body.
        Effect { fault: "body-id-404", suites: DH, endpoint: "", kinds: &["bad values"], rule: "A.EAR.009" },
        Effect { fault: "html-errors", suites: &["balances"], endpoint: "", kinds: &["not JSON"], rule: "error.payload" },
    ]);
}

fn assert_effects(effects: &[Effect]) {
    for effect in effects {
        let (run, report) = drive_with_faults(effect.fault, effect.suites);
        run.exits(1);
        let expected = titled(&report, effect.suites, effect.endpoint, effect.kinds);
        assert!(!expected.is_empty(), "{}", effect.fault);
        assert_eq!(cases_with(&report, "fail"), expected, "{}", effect.fault);
        let others = &titled(&report, effect.suites, "", &[""]) - &expected;
        assert_eq!(
            &others - &cases_with(&report, "pass"),
            set(&[]),
            "{}",
            effect.fault
        );
        let failures = all_blame(&report, "fail");
        let reported = failures.iter().any(|one| one.ends_with(effect.rule));
        assert!(reported, "{}: {failures:?}", effect.fault);
    }
}

#[test]
fn a_fault_that_no_case_is_about_fails_its_rule_alone() {
    let rules_by_fault = [
        ("unsorted-reads", "usage.order"),
        ("no-intervals", "usage.intervals"),
        ("accepts-no-token", "refusal.token"),
        ("ignores-accept", "refusal.accept"),
        ("wrong-method-404", "refusal.method"),
        ("account-number-as-id", "id.account-number"),
        ("nmis-in-accounts", "service-point.id"),
        ("contacts-in-customer", "customer.no-contacts"),
        ("two-preferred-phones", "customer.contacts"),
    ];
    let (run, report) = drive_with_faults(&rules_by_fault.map(|(fault, _)| fault).join(","), &[]);
    run.exits(1);
    assert_eq!(
        cases_with(&report, "pass").len(),
        items(&report["cases"]).count()
    );
    let findings = items(&report["exchanges"]).flat_map(|exchange| items(&exchange["findings"]));
    let failures =
        findings.filter(|finding| finding["party"] == "server" && finding["outcome"] == "fail");
    let failed: BTreeSet<String> = failures.map(|finding| text(&finding["rule"])).collect();
    assert_eq!(failed, set(&rules_by_fault.map(|(_, rule)| rule)));
}

#[test]
fn a_missing_interaction_id_fails_every_case_that_asks_for_one() {
    let (_, report) = drive_with_faults("no-interaction-id", &["SUITE.CAC", "SUITE.CAA"]);
    let spared = titled(&report, CUSTOMER, "", &["a malformed interaction id"]);
    assert_eq!(
        cases_with(&report, "fail"),
        &titled(&report, CUSTOMER, "", &[""]) - &spared
    );
    assert_eq!(
        cases_with(&report, "pass"),
        &titled(&report, STATUS, "", &[""]) | &spared
    );
}

#[test]
fn following_the_document_s_mistakes_only_warns() {
    let (run, report) = drive_with_faults("old-version-code,demands-customer-ip", CUSTOMER);
    run.exits(0);
    let warned = titled(
        &report,
        CUSTOMER,
        "",
        &[", a version ", "minimum", "no customer address"],
    );
    assert_eq!(cases_with(&report, "warn"), warned);
}

#[test]
fn plans_out_of_order_only_warn() {
    let (run, report) = drive_with_faults("unsorted-plans", &["plans.plain"]);
    run.exits(0);
    assert_eq!(all_blame(&report, "warn"), set(&["DH list.order"]));
}

#[test]
fn a_holder_that_is_unavailable_says_so_and_earns_no_other_case() {
    let (run, report) = drive_with_faults("unavailable", &["T.CAA.0001", "T.CAC.0001"]);
    run.exits(0);
    assert_eq!(cases_with(&report, "pass"), set(&["T.CAA.0001"]));
    assert!(items(&report["exchanges"]).any(|exchange| exchange["status"] == 503));
}

#[test]
fn a_slow_answer_is_noticed_but_fails_no_case() {
    let (run, report) = drive_with_faults("slow", &["T.CAA.0004"]);
    run.exits(0);
    assert!(cases_with(&report, "pass").contains("T.CAA.0004"));
    assert_eq!(
        all_blame(&report, "inconclusive"),
        set(&["DH timing.percentile"])
    );
}

#[test]
fn every_fault_is_listed_and_tested() {
    let listed = Workspace::new().run(&["sandbox", PACK, "--list-faults"]);
    let listed = listed.exits(0).stdout;
    let sources = [
        include_str!("faults.rs"),
        include_str!("plan.rs"),
        include_str!("routes.rs"),
    ]
    .concat();
    let mut names = listed.lines().filter_map(|line| line.split(' ').next());
    assert_eq!(names.find(|name| !sources.contains(name)), None);
    assert!(listed.contains("bad-read-date"));
}

/// With no `cases`, it drives the whole plan.
fn drive_with_faults(faults: &str, cases: &[&str]) -> (Finished, Value) {
    let workspace = Workspace::new();
    let (mut sandbox, address) = sandbox(&workspace, &["--fault", faults]);
    let facts = sandbox.line_with("facts: ");
    let mut options: Vec<&str> = facts.split(' ').skip(1).collect();
    options.extend(cases.iter().flat_map(|case| ["--case", case]));
    drive(&workspace, &format!("http://{address}"), &options)
}

/// The cases of `suites` whose title holds `endpoint` and any of `kinds`.
fn titled(report: &Value, suites: &[&str], endpoint: &str, kinds: &[&str]) -> BTreeSet<String> {
    let fits = |case: &&Value| {
        let title = text(&case["title"]);
        suites.iter().any(|suite| case["groups"][0] == *suite)
            && title.contains(endpoint)
            && kinds.iter().any(|kind| title.contains(kind))
    };
    let cases = items(&report["cases"]).filter(fits);
    cases.map(|case| text(&case["id"])).collect()
}
