//! The `green-button` pack, on files and on responses.

mod reference;
mod session;
mod variants;

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::{Value, json};

use crate::support::{Workspace, repository, rules_with};

fn sample() -> String {
    std::fs::read_to_string(repository("captures/sample-green-button.xml")).unwrap()
}

/// The sample with its two faults mended.
fn clean() -> String {
    let value = "<espi:value>1264700";
    sample()
        .replace("-4f3a-", "-5f3a-")
        .replace(value, &format!("<espi:timeStamp>1</espi:timeStamp>{value}"))
}

fn check(feed: impl AsRef<[u8]>) -> Value {
    let workspace = Workspace::new();
    workspace.check(&[workspace.write("usage.xml", feed)])
}

fn cases(report: &Value) -> BTreeMap<String, String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let all = report["cases"].as_array().unwrap().iter();
    all.map(|case| (text(&case["id"]), text(&case["outcome"])))
        .collect()
}

fn finding<'r>(report: &'r Value, rule: &str) -> &'r Value {
    let mut findings = report["exchanges"][0]["findings"]
        .as_array()
        .unwrap()
        .iter();
    findings.find(|finding| finding["rule"] == rule).unwrap()
}

#[test]
fn a_clean_feed_passes_every_test_of_the_blocks_that_it_shows() {
    let report = check(clean());
    let mut judged = cases(&report);
    judged.retain(|_, outcome| outcome != "unseen");
    // FB_01, FB_04, FB_05 and FB_15.
    assert_eq!(judged.len(), 25 + 43 + 2 + 21);
    assert!(judged.values().all(|outcome| outcome == "pass"));
    assert_eq!(report["exchanges"][0]["outcome"], "pass");
}

#[test]
fn broken_intervals_fail_a_feed_whose_summaries_are_good() {
    let report = check(clean().replace("1777680000", "1777593600"));
    assert_eq!(rules_with(&report["exchanges"][0], "fail"), ["D145"]);
}

#[test]
fn a_place_counts_entries_alike_in_a_short_and_a_long_feed() {
    for padding in [3, 300] {
        let entries = "<entry/>".repeat(padding) + "<entry>";
        let feed = sample().replacen("<entry>", &entries, 1);
        let report = check(feed.replacen("-5350-", "-4350-", 1));
        let place = |rule| finding(&report, rule)["location"].to_string();
        let entry = format!("/feed/entry[{}]/id ", 6 + padding);
        assert!(place("EU_FB15_DE_002").contains(&entry), "{padding}");
        assert!(place("EU_FB01_DE_002").contains("/feed/id "), "{padding}");
    }
}

#[test]
fn each_failure_in_the_sample_names_its_entry_and_line() {
    let report = check(sample());
    let failed = rules_with(&report["exchanges"][0], "fail");
    let described = failed.iter().map(|rule| {
        let part = |name: &str| finding(&report, rule)[name].to_string();
        let parts = ["message", "location", "position", "expected", "actual"].map(part);
        format!("{rule}\n  {}\n", parts.join("\n  "))
    });
    insta::assert_snapshot!(described.collect::<String>());
}

#[test]
fn a_file_that_is_not_well_formed_fails_and_says_where() {
    let report = check(clean().replacen("</title>", "</titel>", 1));
    let failed = rules_with(&report["exchanges"][0], "fail");
    assert_eq!(failed, ["EU_FB01_DE_001", "xml.well-formed"]);
    let cause = finding(&report, "xml.well-formed")["actual"].to_string();
    assert!(cause.contains("</titel> at line 8, column 34"), "{cause}");
}

#[test]
fn the_old_name_is_mentioned_and_a_fact_admits_it() {
    let workspace = Workspace::new();
    let old = clean().replace("UsageSummary", "ElectricPowerUsageSummary");
    workspace.write("old.xml", old);
    let report = workspace.check(&["old.xml"]);
    let message = finding(&report, "EU_FB15_DE_001")["message"].to_string();
    assert!(message.contains("old name ElectricPowerUsageSummary"));

    let report = workspace.check(&["old.xml", "--set", "accept_old_summary_name=true"]);
    assert_eq!(cases(&report), cases(&check(clean())));
}

#[test]
fn each_feed_in_a_zip_is_judged_and_its_style_sheet_is_not() {
    let style = "<xsl:stylesheet xmlns:xsl='http://www.w3.org/1999/XSL/Transform' \
                 xmlns:espi='http://naesb.org/espi'/>";
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("a.xml", clean()),
        ("b.xml", sample()),
        ("c.xslt", style.into()),
    ] {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let report = check(archive.finish().unwrap().into_inner());
    let exchanges = report["exchanges"].as_array().unwrap().iter();
    let outcomes: Vec<_> = exchanges.map(|exchange| &exchange["outcome"]).collect();
    assert_eq!(outcomes, ["pass", "fail", "unjudged"]);
}

#[test]
fn a_summary_is_due_only_where_it_is_claimed_or_asked_for() {
    let summaries = regex::Regex::new(r"(?s)<espi:UsageSummary>.*?</espi:UsageSummary>").unwrap();
    let feed = summaries.replace_all(&clean(), "").into_owned();
    let requests = [
        ("Batch/Subscription/41", "1,4", "pass"),
        ("Batch/Subscription/41", "1,4,15", "fail"),
        ("Subscription/41/UsagePoint/7/UsageSummary", "1,4", "fail"),
        ("Subscription/41/UsagePoint/7", "1,4,15", "pass"),
    ];
    for (resource, blocks, outcome) in requests {
        let url = format!("https://data.harbour-power.example/espi/1_1/resource/{resource}");
        let entry = json!({
            "request": {"method": "GET", "url": url},
            "response": {"status": 200, "content": {"text": feed}},
        });
        let workspace = Workspace::new();
        workspace.write("call.har", json!({"log": {"entries": [entry]}}).to_string());
        let report = workspace.check(&["call.har", "--set", &format!("blocks={blocks}")]);
        assert_eq!(
            report["exchanges"][0]["outcome"], outcome,
            "{resource} with {blocks}"
        );
    }
}

#[test]
fn entity_expansion_and_deep_nesting_are_inconclusive() {
    let levels =
        (1..=12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)));
    let doctype = format!(
        "<!DOCTYPE feed [<!ENTITY e0 'ha'>{}]>",
        levels.collect::<String>()
    );
    let deep = "<a>".repeat(200_000) + &"</a>".repeat(200_000);
    let inside_a_feed = |head: &str, content: &str| {
        let feed = clean().replacen("<feed", &format!("{head}<feed"), 1);
        feed.replacen("<title>", &format!("<title>{content}"), 1)
    };
    let documents = [
        (inside_a_feed(&doctype, "&e12;"), "expands no entities"),
        (
            format!("{doctype}<feed>&e12;</feed>"),
            "expands no entities",
        ),
        (inside_a_feed("", &deep), "128 levels deep"),
        (format!("<feed>{deep}</feed>"), "128 levels deep"),
    ];
    for (document, reason) in documents {
        let report = check(document);
        assert_eq!(report["exchanges"][0]["outcome"], "inconclusive");
        assert!(rules_with(&report["exchanges"][0], "pass").is_empty());
        let message = finding(&report, "xml.well-formed")["message"].to_string();
        assert!(message.contains(reason), "{message}");
    }
}
