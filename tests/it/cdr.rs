//! The `cdr-energy` pack and its sandbox.

mod faults;
mod official;
mod plan;
mod routes;
mod traffic;
mod whole_api;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Finished, Running, Workspace};

const PACK: &str = "cdr-energy";

#[test]
fn each_of_the_67_assertions_has_an_example_that_fails_it() {
    let tested = Workspace::new().run(&["rules", "test", "--verbose", "--pack", PACK]);
    let tested = tested.exits(0);
    assert_eq!(tested.stderr, "", "here --verbose does not start the log");
    let output = tested.stdout;
    let failures = output
        .lines()
        .filter_map(|line| line.split_once(" fail A."));
    let failed: BTreeSet<&str> = failures
        .map(|(_, rest)| rest.split(' ').next().unwrap())
        .collect();
    assert_eq!(failed.len(), 67, "{failed:?}");
}

/// Starts `gridtap sandbox` on a free port, and gives its address too.
fn sandbox(workspace: &Workspace, options: &[&str]) -> (Running, String) {
    let command = ["sandbox", PACK, "--listen", "127.0.0.1:0"];
    let mut sandbox = workspace.start(&[&command, options].concat());
    let address = sandbox.address();
    (sandbox, address)
}

/// Runs `gridtap drive`, and gives the report on what it recorded too.
fn drive(workspace: &Workspace, target: &str, options: &[&str]) -> (Finished, Value) {
    let command = ["drive", PACK, "--target", target, "--capture", "run"];
    let run = workspace.run(&[&command, options].concat());
    (run, workspace.check(&["run"]))
}

fn cases_with(report: &Value, outcome: &str) -> BTreeSet<String> {
    let cases = items(&report["cases"]).filter(|case| case["outcome"] == outcome);
    cases.map(|case| text(&case["id"])).collect()
}

/// Each finding with `outcome` on one exchange, as "role rule".
fn blame(exchange: &Value, outcome: &str) -> BTreeSet<String> {
    items(&exchange["findings"])
        .filter(|finding| finding["outcome"] == outcome)
        .map(|finding| format!("{} {}", text(&finding["role"]), text(&finding["rule"])))
        .collect()
}

fn all_blame(report: &Value, outcome: &str) -> BTreeSet<String> {
    let exchanges = items(&report["exchanges"]);
    exchanges.flat_map(|one| blame(one, outcome)).collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn set(names: &[&str]) -> BTreeSet<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}
