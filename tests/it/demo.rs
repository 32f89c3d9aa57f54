//! `gridtap demo`.

use std::collections::BTreeSet;

use crate::support::Workspace;

#[test]
fn the_demo_shows_every_pack_passing_and_failing_and_check_agrees() {
    let workspace = Workspace::new();
    workspace.write("gridtap.toml", "not even TOML");
    let live = workspace
        .run(&["demo", "--headless", "--capture", "demo"])
        .exits(1);
    std::fs::remove_file(workspace.path("gridtap.toml")).unwrap();

    let report = workspace.check(&["demo"]);
    let exchanges = report["exchanges"].as_array().unwrap();
    let packs_with = |outcome: &str| -> BTreeSet<&str> {
        let findings = exchanges
            .iter()
            .flat_map(|exchange| exchange["findings"].as_array().unwrap());
        findings
            .filter(|finding| finding["outcome"] == outcome)
            .map(|finding| finding["pack"].as_str().unwrap())
            .collect()
    };
    let all = BTreeSet::from([
        "cdr-energy",
        "dk-gas",
        "green-button",
        "openadr3",
        "osgp-tariff",
    ]);
    assert_eq!((packs_with("pass"), packs_with("fail")), (all.clone(), all));
    assert!(
        exchanges[0]["url"]
            .as_str()
            .unwrap()
            .starts_with("https://")
    );

    let summary = &report["summary"];
    let totals = format!(
        "{} exchanges: {} pass, {} fail",
        summary["exchanges"], summary["pass"], summary["fail"]
    );
    assert!(
        live.stdout.contains(&totals),
        "{totals} is not in {}",
        live.stdout
    );
}
