//! The limits that built-in packs set themselves. The packs' own examples reach the others.

use serde_json::{Value, json};

use crate::support::har::{Entry, entry, har};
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
fn osgp_tariff_waits_a_day_for_a_schedules_message_and_keeps_20_early_frames() {
    passes("osgp-tariff", include_str!("pack_limits/osgp-tariff.yaml"));
}

/// Judges `filling`, which overfills `memory`, and then the same fault about the entries `kept` and
/// about entry 0, which alone must escape `rule`. Returns the exchange about entry 0.
#[track_caller]
fn forgets_the_oldest(
    pack: &str,
    memory: &str,
    rule: &str,
    filling: Vec<Entry>,
    kept: [usize; 2],
    fault: impl Fn(usize) -> Entry,
) -> Value {
    let filled = filling.len();
    // The oldest comes last, since writing it again pushes out another.
    let faults = [kept[0], kept[1], 0].map(|id| fault(id).at("2026-05-20T09:00:05Z"));
    let workspace = Workspace::new();
    workspace.write("in.har", har(filling.into_iter().chain(faults)));
    let report = workspace.check(&["in.har", "--pack", pack]);
    let warnings = report["warnings"].to_string();
    assert!(
        warnings.contains(&format!("the memory `{memory}` is full")),
        "{warnings}"
    );
    let blamed = |at: usize| {
        let exchange = &report["exchanges"][filled + at];
        ["fail", "warn"]
            .iter()
            .any(|outcome| rules_with(exchange, outcome).contains(&rule.into()))
    };
    assert_eq!([0, 1, 2].map(blamed), [true, true, false], "{rule}");
    report["exchanges"][filled + 2].clone()
}

/// The ids 0 to `newest`, in lists of 1,000.
fn lists(newest: usize, list: impl Fn(&[usize]) -> Entry) -> Vec<Entry> {
    Vec::from_iter(0..=newest).chunks(1000).map(list).collect()
}

#[test]
fn cdr_energy_remembers_20000_ids() {
    let list = |ids: &[usize], prefix: &str| {
        let account = |id| json!({"accountId": format!("{prefix}-{id}-x"), "accountNumber": format!("n{id}")});
        entry("GET https://dh.example/cds-au/v1/energy/accounts?page-size=1000")
            .header("Authorization", "Bearer customer")
            .header("x-v", "2")
            .gets_json(json!({"data": {"accounts": Vec::from_iter(ids.iter().map(account))}}))
    };
    let filling = lists(20_000, |ids| list(ids, "old"));
    forgets_the_oldest(
        "cdr-energy",
        "permanentIds",
        "id.permanent",
        filling,
        [20_000, 1],
        |id| list(&[id], "new"),
    );
}

#[test]
#[ignore = "slow"]
fn openadr2_remembers_10000_events() {
    let payload = |kind: &str, inside: &str| {
        let ei = "http://docs.oasis-open.org/ns/energyinterop/201110";
        format!(
            "<oadrPayload xmlns='http://openadr.org/oadr-2.0b/2012/07' xmlns:ei='{ei}' xmlns:p='{ei}/payloads'>\
             <oadrSignedObject><{kind} ei:schemaVersion='2.0b'>{inside}</{kind}></oadrSignedObject></oadrPayload>"
        )
    };
    let call = |service: &str, sent: String, returned: String| {
        entry(&format!(
            "POST https://vtn.example/OpenADR2/Simple/2.0b/{service}"
        ))
        .sends("application/xml", sent)
        .answer_header("Content-Length", &returned.len().to_string())
        .gets("application/xml", returned)
    };
    let ven = "<ei:venID>barn</ei:venID>";
    let ok = "<ei:eiResponse><ei:responseCode>200</ei:responseCode><p:requestID/></ei:eiResponse>";
    let version = |id: usize| {
        format!("<ei:eventID>e{id}</ei:eventID><ei:modificationNumber>0</ei:modificationNumber>")
    };
    let list = |ids: &[usize]| {
        let mut list = format!(
            "<p:requestID>list-{}</p:requestID><ei:vtnID>grid</ei:vtnID>",
            ids[0] / 1000
        );
        for id in ids {
            list += &format!(
                "<oadrEvent><ei:eiEvent><ei:eventDescriptor>{}</ei:eventDescriptor></ei:eiEvent>\
                 <oadrResponseRequired>never</oadrResponseRequired></oadrEvent>",
                version(*id)
            );
        }
        call(
            "OadrPoll",
            payload("oadrPoll", ven),
            payload("oadrDistributeEvent", &list),
        )
    };
    let unwanted_answer = |id| {
        let answer = format!(
            "<p:eiCreatedEvent>{ok}<ei:eventResponses><ei:eventResponse><ei:responseCode>200</ei:responseCode>\
             <p:requestID>list-{}</p:requestID><ei:qualifiedEventID>{}</ei:qualifiedEventID>\
             <ei:optType>optIn</ei:optType></ei:eventResponse></ei:eventResponses>{ven}</p:eiCreatedEvent>",
            id / 1000,
            version(id)
        );
        call(
            "EiEvent",
            payload("oadrCreatedEvent", &answer),
            payload("oadrResponse", &format!("{ok}{ven}")),
        )
    };
    let oldest = forgets_the_oldest(
        "openadr2",
        "events",
        "R12",
        lists(10_000, list),
        [10_000, 1],
        unwanted_answer,
    );
    assert_eq!(rules_with(&oldest, "fail"), [""; 0], "{oldest:#}");
}

/// The memory's 16 MiB are used up before its 20,000 entries.
#[test]
fn openadr3_remembers_about_15000_objects() {
    let programs = "https://vtn.example/openadr3/3.1.0/programs";
    let program = |id: usize, stamp: &str| {
        json!({"id": id.to_string(), "objectType": "PROGRAM", "programName": format!("p{id}"),
            "createdDateTime": stamp, "modificationDateTime": stamp})
    };
    let list = |ids: &[usize]| {
        let listed = ids.iter().map(|id| program(*id, "2026-05-20T08:00:00Z"));
        entry(&format!("GET {programs}?skip={}", ids[0])).gets_json(listed.collect())
    };
    let created_anew =
        |id| entry(&format!("GET {programs}/{id}")).gets_json(program(id, "2026-05-20T08:30:00Z"));
    let oldest = forgets_the_oldest(
        "openadr3",
        "objects",
        "object.identity",
        lists(16_500, list),
        [16_500, 1_500],
        created_anew,
    );
    assert_eq!(rules_with(&oldest, "fail"), [""; 0], "{oldest:#}");
}
