//! `drive` against the sandbox.

use serde_json::{Value, json};

use super::held_against_the_vtn;
use super::wire::Client;
use crate::support::{Finished, Workspace};

/// Drives a fresh sandbox, and checks that nothing is left in it.
fn drive(base: &str, faults: &[&str], options: &[&str]) -> (Finished, Value) {
    let workspace = Workspace::new();
    let mut args = vec!["sandbox", "openadr3", "--listen", "127.0.0.1:0"];
    args.extend(faults.iter().flat_map(|fault| ["--fault", fault]));
    let mut vtn = workspace.start(&args);
    let target = format!("http://{}{base}", vtn.address());
    let run = workspace.run(
        &[
            &["drive", "openadr3", "--target", &target, "--capture", "run"],
            options,
        ]
        .concat(),
    );
    if !faults.contains(&"keep-deleted") {
        let client = Client::named("tester", &vtn.address(), &target);
        for collection in ["/programs", "/events", "/reports", "/vens"] {
            assert_eq!(
                client.get(collection).1,
                json!([]),
                "{faults:?} left {collection}"
            );
        }
    }
    (run, workspace.check(&["run"]))
}

fn cases_with<'a>(report: &'a Value, outcome: &str) -> Vec<&'a str> {
    let cases = report["cases"].as_array().unwrap().iter();
    cases
        .filter(|case| case["outcome"] == outcome)
        .map(|case| case["id"].as_str().unwrap())
        .collect()
}

#[test]
fn it_fills_every_cell_with_a_pass() {
    let (run, report) = drive("", &[], &[]);
    run.exits(0);
    assert_eq!(held_against_the_vtn(&report), [""; 0]);
    assert_eq!(report["cases"].as_array().unwrap().len(), 784);
    assert_eq!(cases_with(&report, "pass").len(), 784);
}

#[test]
fn in_3_0_only_the_later_types_stay_unseen() {
    let (run, report) = drive("/openadr3/3.0.1", &[], &[]);
    run.exits(0);
    assert_eq!(held_against_the_vtn(&report), [""; 0]);
    let unseen = cases_with(&report, "unseen");
    let later = [
        "programs.",
        "PRICE_ALTERNATE",
        "DISPATCH_INSTRUCTION",
        "CONTROL_LEVEL_OFFSET",
    ];
    for case in &unseen {
        assert!(later.iter().any(|part| case.contains(part)), "{case}");
    }
    assert_eq!(cases_with(&report, "pass").len() + unseen.len(), 784);
}

#[test]
fn it_finds_each_fault_and_nothing_else() {
    #[rustfmt::skip]
    let faults: [(&str, &[&str]); 10] = [
        ("accept-invalid", &["enum.invalid-rejected", "enum.response-valid"]),
        ("refuse-valid", &["enum.valid-accepted"]),
        ("serve-invalid", &["enum.response-valid", "object.read-back"]),
        ("bad-timestamps", &["response.body"]),
        ("bad-problem", &["response.problem"]),
        ("bad-token", &["token.response"]),
        ("empty-delete", &["response.status"]),
        ("lose-updates", &["object.read-back"]),
        ("loose-program-filter", &["list.filters"]),
        ("empty-lists", &["list.complete"]),
    ];
    for (fault, rules) in faults {
        let (_, report) = drive("", &[fault], &["--case", "events.create.SIMPLE.*"]);
        assert_eq!(held_against_the_vtn(&report), rules, "{fault}");
    }
}

#[test]
fn accepting_bad_values_fails_only_the_cells_of_bad_values() {
    let (_, report) = drive("", &["accept-invalid"], &["--case", "vens.*"]);
    let failed = cases_with(&report, "fail");
    assert!(failed.contains(&"vens.create.LOCATION.too-many"));
    assert!(
        failed.iter().all(|case| !case.ends_with(".valid")),
        "{failed:?}"
    );
    assert!(cases_with(&report, "pass").contains(&"vens.delete.LOCATION.valid"));
}

/// Only a whole run sends what these need, so they share one.
#[test]
fn a_whole_run_also_finds_the_faults_beyond_the_matrix() {
    let faults = [
        ("ignore-filters", "list.filters"),
        ("ignore-paging", "list.paging"),
        ("duplicate-names", "name.unique"),
        ("keep-deleted", "object.deleted"),
        ("accept-dangling", "reference.refused"),
        ("accept-incomplete", "request.refused"),
    ];
    let (run, report) = drive("", &faults.map(|(fault, _)| fault), &[]);
    run.exits(1);
    let found = held_against_the_vtn(&report);
    for (fault, rule) in faults {
        assert!(found.contains(&rule), "{fault}: {found:?}");
    }
}

#[test]
fn business_logic_needs_a_vens_credentials_for_reports() {
    let logic = [
        "--client-id",
        "bl-1",
        "--client-secret",
        "s",
        "--case",
        "reports.*",
    ];
    let (run, report) = drive("", &[], &logic);
    let output = run.stdout + &run.stderr;
    assert!(
        output.contains("set ven_client_id and ven_client_secret"),
        "{output}"
    );
    assert!(
        !cases_with(&report, "pass")
            .iter()
            .any(|case| case.starts_with("reports"))
    );

    let ven = [
        "--set",
        "ven_client_id=ven-1",
        "--set",
        "ven_client_secret=not-for-the-record",
    ];
    let (run, report) = drive("", &[], &[&logic[..], &ven].concat());
    assert!(
        !cases_with(&report, "unseen")
            .iter()
            .any(|case| case.starts_with("reports"))
    );
    assert!(!(run.stdout + &run.stderr + &report.to_string()).contains("not-for-the-record"));
}
