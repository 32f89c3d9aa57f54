//! The limits that built-in packs set themselves. The packs' own examples reach the others.

use serde_json::{Value, json};

use crate::support::har::{entry, har};
use crate::support::{Workspace, rules_with};

/// Runs `examples`, which may use the functions and samples of the pack's own.
#[track_caller]
fn passes(pack: &str, examples: &str) {
    let workspace = Workspace::new();
    workspace.write("more/pack.yaml", format!("extends: {pack}"));
    workspace.write("more/examples/at-the-limits.yaml", examples);
    let run = workspace.run(&["rules", "test", "--rules", "more", "--pack", pack, "-v"]);
    assert!(run.exits(0).stdout.contains("limit: "));
}

#[test]
fn openadr2_follows_200_replies_and_200_report_requests() {
    passes("openadr2", include_str!("pack_limits/openadr2.yaml"));
}

#[test]
fn openadr3_passes_over_old_and_large_objects_and_late_notifications() {
    passes("openadr3", include_str!("pack_limits/openadr3.yaml"));
}

/// No example can show this, since a full memory fails it.
#[test]
fn openadr3_keeps_the_content_of_the_last_1000_writes() {
    let programs = "https://vtn.example/openadr3/3.1.0/programs";
    let program = |id: usize, name: &str| -> Value {
        let stamp = "2026-05-20T09:00:00Z";
        json!({"id": id.to_string(), "objectType": "PROGRAM", "programName": format!("{name}{id}"),
            "createdDateTime": stamp, "modificationDateTime": stamp})
    };
    let write = |id| {
        let sent = entry(&format!("POST {programs}"))
            .sends_json(json!({"programName": format!("old{id}")}));
        sent.status(201).gets_json(program(id, "old"))
    };
    let read = |id| entry(&format!("GET {programs}/{id}")).gets_json(program(id, "new"));
    let notify = |id| {
        let body =
            json!({"objectType": "PROGRAM", "operation": "CREATE", "object": program(id, "new")});
        entry("POST https://ven.example/hook").sends_json(body)
    };
    let later =
        [read(1), read(0), notify(1), notify(0)].map(|entry| entry.at("2026-05-20T09:00:05Z"));
    let workspace = Workspace::new();
    workspace.write("in.har", har((0..=1000).map(write).chain(later)));
    let report = workspace.check(&["in.har", "--pack", "openadr3"]);
    for (at, rule) in [(1001, "object.read-back"), (1003, "webhook.content")] {
        let fails = |at: usize| rules_with(&report["exchanges"][at], "fail").contains(&rule.into());
        assert_eq!([fails(at), fails(at + 1)], [true, false], "{rule}");
    }
}

#[test]
fn osgp_tariff_waits_a_day_for_a_schedules_message() {
    passes("osgp-tariff", include_str!("pack_limits/osgp-tariff.yaml"));
}
