//! The pack against recordings of the OpenADR Alliance's VTN, and their labels.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use super::{exchanges, findings};
use crate::support::{Workspace, shared};

/// Where a verdict differs from its label, and why: file, entry, column and reason.
#[rustfmt::skip]
const DIFFERENCES: &[(&str, &[usize], &str, &str)] = &[
    ("31-errors.har", &[25], "shape", NOW),
    ("31-user-guide.har", &[21, 33], "shape", NOW),
    ("31-user-guide.har", &[35, 36], "request shape", NOW),
    ("31-errors.har", &[4], "request shape", "the label did not check the form, which lacks client_id and client_secret"),
    ("31-errors.har", &[3], "response shape", "the Definitions allow unlisted statuses; 403 for bad credentials is a warning"),
    ("31-errors.har", &[11], "response shape", "415 is allowed too, but its problem has a null detail, which fails"),
];

const NOW: &str = "the User Guide (7.3) gives a start of 0001-01-01 a meaning";

/// The labels take the counts of the 3.1.0 schemas, as `--literal` does.
#[test]
#[ignore = "reads ../shared"]
fn verdicts_agree_with_the_labels() {
    let mut reports = BTreeMap::new();
    let mut differences = BTreeSet::new();
    for [file, entry, .., shape_in, values_in, shape_out, values_out] in labels() {
        let report = reports
            .entry(file.clone())
            .or_insert_with(|| judge(&file, &["--literal"]));
        let index: usize = entry.parse().unwrap();
        let exchange = &exchanges(report)[index];
        let sides = [
            ("request", shape_in, values_in),
            ("response", shape_out, values_out),
        ];
        for (side, shape, values) in sides {
            let found = enumeration_faults(exchange, side);
            assert_eq!(found, labelled_faults(&values), "{side} of {file} #{index}");
            if shape_faults(exchange, side) != labelled_places(&shape) {
                differences.insert((file.clone(), index, side));
            }
        }
    }
    let justified = DIFFERENCES.iter().flat_map(|(file, entries, column, _)| {
        let sides = ["request", "response"].into_iter();
        let sides = sides.filter(|side| *column == "shape" || column.starts_with(side));
        sides.flat_map(move |side| {
            entries
                .iter()
                .map(move |index| (file.to_string(), *index, side))
        })
    });
    assert_eq!(differences, justified.collect());
    assert_eq!(reports.len(), 9);
}

/// Without `--literal` the only difference is that 3.1 may pack the types that later schemas let it.
#[test]
#[ignore = "reads ../shared"]
fn packed_values_are_the_one_difference_in_enumerations() {
    let table = fs::read_to_string(shared("openadr/reference/enumerations.tsv")).unwrap();
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let packable: Vec<_> = rows
        .filter(|row| row[6] == "8760")
        .map(|row| format!("{}: too many values", row[1]))
        .collect();
    let mut reports = BTreeMap::new();
    for [file, entry, .., status, _, values, _, _] in labels() {
        let report = reports
            .entry(file.clone())
            .or_insert_with(|| judge(&file, &[]));
        let exchange = &exchanges(report)[entry.parse::<usize>().unwrap()];
        let mut expected = labelled_faults(&values);
        expected.retain(|fault| !(file.starts_with("31") && packable.contains(fault)));
        assert_eq!(
            enumeration_faults(exchange, "request"),
            expected,
            "{file} #{entry}"
        );
        let is_blamed = !findings(exchange, "enum.invalid-rejected", "fail").is_empty();
        assert_eq!(
            is_blamed,
            !expected.is_empty() && status.starts_with('2'),
            "{file} #{entry}"
        );
        assert!(
            findings(exchange, "enum.valid-accepted", "fail").is_empty(),
            "{file} #{entry}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_known_faults_are_found_and_blamed_on_the_right_role() {
    let bad_simple: Vec<usize> = (6..=19).collect();
    // File, entries, rule, outcome, role, and words of the finding.
    type Fault<'a> = (&'a str, &'a [usize], &'a str, &'a str, &'a str, &'a str);
    #[rustfmt::skip]
    let faults: &[Fault] = &[
        ("30-seed-simple.har", &bad_simple, "enum.invalid-rejected", "fail", "VTN", "test document"),
        ("31-seed-simple.har", &bad_simple, "enum.invalid-rejected", "fail", "VTN", "3.1.0 leaves it optional"),
        ("30-seed-simple.har", &[21], "enum.response-valid", "fail", "VTN", "SIMPLE"),
        ("31-seed-simple.har", &[21], "enum.response-valid", "fail", "VTN", "SIMPLE"),
        ("31-event-matrix.har", &[137], "enum.request-valid", "warn", "BL", "was SIMPLE meant"),
        ("31-attributes-and-reports.har", &[78], "enum.request-valid", "warn", "VEN", "DEFROSTING"),
        ("31-lifecycle.har", &[6], "response.body", "fail", "VTN", "createdDateTime"),
        ("30-toadr3.har", &[8], "response.body", "fail", "VTN", "createdDateTime"),
        ("30-toadr3.har", &[7], "token.response", "fail", "VTN", "scope"),
        ("31-errors.har", &[13, 14, 15], "response.problem", "fail", "VTN", "status"),
        ("31-errors.har", &[27], "request.refused", "warn", "VTN", "start"),
        ("31-errors.har", &[27], "response.body", "fail", "VTN", "start"),
        ("31-errors.har", &[6], "auth.unauthorized", "warn", "VTN", "403"),
        ("31-lifecycle.har", &[22], "response.body", "fail", "VTN", "the body has the wrong type"),
        ("31-lifecycle.har", &[27], "response.body", "fail", "VTN", "targets"),
        ("31-lifecycle.har", &[9, 15], "request.query", "warn", "VEN", "targetType"),
        ("31-lifecycle.har", &[16], "request.query", "warn", "VEN", "dateStart"),
        ("31-webhook.har", &[8], "webhook.echo-sent", "fail", "VTN", "another address"),
        ("31-webhook.har", &[8], "webhook.echo-sent", "warn", "VTN", "fixed"),
        ("31-webhook.har", &[9], "webhook.https", "fail", "VEN", "not https"),
        ("31-webhook.har", &[9], "response.status", "warn", "VTN", "failed"),
        ("31-webhook.har", &[10], "webhook.https-enforced", "fail", "VTN", "not https"),
        ("31-webhook.har", &[10], "webhook.refusal-kept", "fail", "VTN", "500"),
        ("31-webhook.har", &[11, 13, 15], "webhook.notification", "fail", "VTN", "snake_case"),
    ];
    let mut reports = BTreeMap::new();
    for (file, entries, rule, outcome, role, words) in faults {
        let report = reports.entry(file).or_insert_with(|| judge(file, &[]));
        for index in *entries {
            let found = findings(&exchanges(report)[*index], rule, outcome);
            let fits = |finding: &&Value| {
                finding["role"] == *role && finding["message"].as_str().unwrap().contains(words)
            };
            assert!(
                found.iter().any(fits),
                "{rule} on {file} #{index}: {found:#?}"
            );
        }
    }
    let echo = &exchanges(&reports[&"31-webhook.har"])[8];
    assert!(
        findings(echo, "webhook.echo-answered", "fail").is_empty(),
        "the VEN never gave that address"
    );
    let older_protocol = judge("20b-optin.har", &["--pack", "openadr3"]);
    assert_eq!(older_protocol["summary"]["unjudged"], 12);
}

/// Each file had a fresh VTN at the same address, with the same ids and names.
#[test]
#[ignore = "reads ../shared"]
fn checking_the_recordings_together_raises_no_false_alarm() {
    let files: BTreeSet<_> = labels()
        .map(|[file, ..]| shared(&format!("openadr/traffic/{file}")))
        .collect();
    let report = Workspace::new().check(&Vec::from_iter(files));
    for rule in super::held_against_the_vtn(&report) {
        let family = rule.split('.').next().unwrap();
        assert!(
            !["object", "name", "list", "privacy", "reference"].contains(&family),
            "{rule}"
        );
    }
}

fn judge(file: &str, options: &[&str]) -> Value {
    let path = shared(&format!("openadr/traffic/{file}"));
    Workspace::new().check(&[&[path.to_str().unwrap()], options].concat())
}

fn labels() -> impl Iterator<Item = [String; 9]> {
    let text = fs::read_to_string(shared("openadr/traffic/labels.tsv")).unwrap();
    let rows = text
        .lines()
        .skip(1)
        .map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    rows.map(|row| row.try_into().unwrap())
        .collect::<Vec<_>>()
        .into_iter()
}

fn enumeration_faults(exchange: &Value, side: &str) -> BTreeSet<String> {
    let failures = findings(exchange, &format!("enum.{side}-valid"), "fail");
    let messages = failures
        .iter()
        .map(|finding| finding["message"].as_str().unwrap());
    messages
        .map(|message| message.split(" (").next().unwrap().to_owned())
        .collect()
}

/// An unlisted string may be private, so it is a warning and not among these.
fn labelled_faults(label: &str) -> BTreeSet<String> {
    let faults = label.split("; ").filter_map(|entry| {
        let (name, class) = entry.split_once(':')?;
        let class = match class {
            "tooMany" => "too many values",
            "tooFew" => "too few values",
            "outOfRange" => "out of range",
            "incorrectType" | "malformed" => "wrong type",
            _ => return None,
        };
        Some(format!("{name}: {class}"))
    });
    faults.collect()
}

fn shape_faults(exchange: &Value, side: &str) -> BTreeSet<String> {
    let rules = match side {
        "request" => ["request.body", "token.request", "webhook.notification"],
        _ => ["response.body", "token.response", "response.problem"],
    };
    let failures = rules
        .iter()
        .flat_map(|rule| findings(exchange, rule, "fail"));
    let places = failures.filter_map(|finding| {
        finding["location"]
            .as_str()?
            .strip_prefix(&format!("{side}.body"))
    });
    places
        .map(|place| names(place.split(' ').next().unwrap()))
        .collect()
}

fn labelled_places(label: &str) -> BTreeSet<String> {
    let place = |entry: &str| match entry.split_once(' ').unwrap() {
        ("not", "JSON") => String::new(),
        ("status", _) => entry.to_owned(),
        // Ours says which property the descriptor lacks.
        (path, "anyOf") if path.contains("Descriptors") => names(&format!("{path}.objectType")),
        (path, keyword) => names(&format!(
            "{path}.{}",
            keyword.strip_prefix("required:").unwrap_or("")
        )),
    };
    label
        .split("; ")
        .filter(|entry| *entry != "-")
        .map(place)
        .collect()
}

/// A path in either notation, without its indexes.
fn names(path: &str) -> String {
    let names = path
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|name| !name.is_empty());
    names.collect::<Vec<_>>().join("/")
}
