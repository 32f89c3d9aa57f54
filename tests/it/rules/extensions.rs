//! Folders that extend a pack, also those written for release 0.1.0.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;

use serde_json::{Value, json};

use crate::support::har::{entry, har};
use crate::support::{Workspace, repository};

const BASE: &str = "
name: own
tables: {limits: {size: 5}}
functions:
  isSmall(size): size <= tables.limits.size
checks:
  small: [{check: isSmall(response.size), message: too large}]
rules:
  - {id: first, title: T, party: server, then: &small [{use: small}]}
  - {id: second, title: T, party: server, then: *small}
";

/// Each finding's rule and outcome, on an answer of 6 bytes.
fn outcomes_with(workspace: &Workspace, extension: &str) -> Value {
    workspace.write("own/pack.yaml", BASE);
    workspace.write("more/pack.yaml", format!("extends: own\n{extension}"));
    workspace.write(
        "in.har",
        har([entry("GET http://a.test/").gets("text/plain", "123456")]),
    );
    let report = workspace.check(&[
        "in.har", "--rules", "own", "--rules", "more", "--pack", "own",
    ]);
    let findings = report["exchanges"][0]["findings"].as_array().unwrap();
    findings
        .iter()
        .map(|finding| json!([finding["rule"], finding["outcome"]]))
        .collect()
}

#[test]
fn a_rule_or_definition_replaces_the_one_of_its_name() {
    let workspace = Workspace::new();
    for definition in [
        "tables: {limits: {size: 6}}",
        "functions: {isSmall(bytes): true}",
        "checks: {small: [{check: true}]}",
    ] {
        assert_eq!(
            outcomes_with(&workspace, definition),
            json!([["first", "pass"], ["second", "pass"]])
        );
    }
    let rule = "rules: [{id: first, title: T, party: server, then: [{check: true}]}]";
    assert_eq!(
        outcomes_with(&workspace, rule),
        json!([["first", "pass"], ["second", "fail"]])
    );
}

#[test]
fn what_rules_show_prints_can_be_changed_and_pasted() {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", BASE);
    let shown = workspace
        .run(&["rules", "show", "second", "--rules", "own", "--pack", "own"])
        .exits(0)
        .stdout;
    assert_eq!(
        outcomes_with(&workspace, &shown),
        json!([["first", "fail"], ["second", "fail"]])
    );
    let changed = shown.replace("size: 5", "size: 6");
    assert_eq!(
        outcomes_with(&workspace, &changed),
        json!([["first", "pass"], ["second", "pass"]])
    );
}

#[test]
fn an_exported_file_is_an_extension_and_is_never_written_over() {
    let workspace = Workspace::new();
    let export =
        |more: &[&str]| workspace.run(&[&["rules", "export", "green-button"], more].concat());
    assert!(export(&[]).exits(0).stdout.contains("\nendpoints.yaml\n"));
    let built_in = fs::read_to_string(repository("rules/green-button/endpoints.yaml")).unwrap();
    assert_eq!(export(&["endpoints.yaml"]).exits(0).stdout, built_in);
    export(&["endpoints.yaml", "-o", "mine"]).exits(0);
    let listed = workspace.run(&["rules", "list", "--rules", "mine", "--pack", "green-button"]);
    assert_eq!(listed.exits(0).stderr, "");
    assert!(
        export(&["endpoints.yaml", "-o", "mine"])
            .exits(2)
            .stderr
            .contains("is there already")
    );
    assert!(
        export(&["endpoint.yaml"])
            .exits(2)
            .stderr
            .contains("did you mean `endpoints.yaml`?")
    );
}

/// The text of each file that `pack` had in the release, but for `pack.yaml`.
fn released(pack: &str) -> BTreeMap<String, String> {
    let mut archive =
        zip::ZipArchive::new(File::open(repository("rules/0.1.0.zip")).unwrap()).unwrap();
    let mut files = BTreeMap::new();
    for index in 0..archive.len() {
        let member = archive.by_index(index).unwrap();
        let path = member.enclosed_name().unwrap();
        if let Ok(name) = path.strip_prefix(pack)
            && member.is_file()
        {
            files.insert(
                name.to_str().unwrap().to_owned(),
                io::read_to_string(member).unwrap(),
            );
        }
    }
    files.remove("pack.yaml");
    files
}

const RELEASED_PACKS: [&str; 5] = [
    "cdr-energy",
    "dk-gas",
    "green-button",
    "openadr3",
    "osgp-tariff",
];

/// The rules of `pack` under an extension with `files`, and any warning.
fn list_with(pack: &str, files: &BTreeMap<String, String>) -> (String, String) {
    let workspace = Workspace::new();
    workspace.write("old/pack.yaml", format!("extends: {pack}"));
    for (name, text) in files {
        workspace.write(&format!("old/{name}"), text);
    }
    let run = workspace
        .run(&["rules", "list", "--rules", "old", "--pack", pack])
        .exits(0);
    (run.stdout, run.stderr)
}

#[test]
fn copies_of_released_files_change_only_what_was_edited_in_them() {
    for pack in RELEASED_PACKS {
        let (built_in, _) = list_with(pack, &BTreeMap::new());
        let (listed, warning) = list_with(pack, &released(pack));
        assert_eq!((listed, warning), (built_in, String::new()), "{pack}");
    }
}

#[test]
fn every_released_rule_can_be_changed_in_a_copy_of_its_file() {
    for pack in RELEASED_PACKS {
        let mut files = released(pack);
        let mut changed = 0;
        for text in files.values_mut() {
            let mut yaml: Value = serde_saphyr::from_str(text).unwrap();
            for rule in yaml
                .get_mut("rules")
                .and_then(Value::as_array_mut)
                .into_iter()
                .flatten()
            {
                rule["title"] = "Changed here".into();
                changed += 1;
            }
            if yaml.get("rules").is_some() {
                *text = yaml.to_string();
            }
        }
        let (listed, _) = list_with(pack, &files);
        assert_eq!(listed.matches("Changed here").count(), changed, "{pack}");
    }
}

#[test]
fn every_released_name_can_be_used() {
    for pack in RELEASED_PACKS {
        let mut uses = Vec::new();
        for (_, text) in released(pack)
            .iter()
            .filter(|(name, _)| !name.starts_with("examples/"))
        {
            let yaml: Value = serde_saphyr::from_str(text).unwrap();
            let names = |section: &str| {
                yaml[section]
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(name, _)| name.clone())
            };
            uses.extend(names("let"));
            uses.extend(names("tables").map(|name| format!("tables['{name}']")));
            uses.extend(names("memory").map(|name| format!("memory.{name}[1]")));
            uses.extend(names("schemas").map(|name| format!("valid(1, '{name}')")));
            uses.extend(names("functions").map(|signature| {
                let (name, parameters) = signature.split_once('(').unwrap();
                let count = parameters
                    .split([',', ')'])
                    .filter(|part| !part.trim().is_empty())
                    .count();
                format!("{name}({})", vec!["1"; count].join(", "))
            }));
        }
        let own = json!({"let": {"everything": uses}}).to_string();
        let (_, warning) = list_with(pack, &BTreeMap::from([("own.yaml".to_owned(), own)]));
        assert_eq!(warning, "", "{pack}");
    }
}

/// Today's form of a released pack, in which one table is renamed and has grown, and all else is gone.
const REWRITTEN: &str = "
name: cdr-energy
roles: [ADR, DH, SDH]
tables:
  faults:
    method: {what: the endpoint does not have this method, standard: ['405'], added: kept}
let: {served: \"'another meaning'\", mine: \"'the pack has it'\"}
rules:
  - {id: today, title: T, party: server, then: [{check: true}], pass: '${tables.faults.method.standard} ${tables.faults.method.added}; ${mine}'}
renamed:
  tables: {refusals: faults}
  let: {served: null}
";

#[test]
fn an_old_extension_keeps_the_old_meanings_and_leaves_the_rest_of_the_pack_as_it_is_today() {
    let workspace = Workspace::new();
    // The released definitions need the released facts.
    let facts = fs::read_to_string(repository("rules/cdr-energy/pack.yaml")).unwrap();
    let facts: Value = serde_saphyr::from_str(&facts).unwrap();
    workspace.write(
        "today/pack.yaml",
        format!("{REWRITTEN}facts: {}", facts["facts"]),
    );
    workspace.write("old/pack.yaml", "extends: cdr-energy");
    let stimuli =
        released("cdr-energy")["stimuli.yaml"].replace("standard: [\"405\"]", "standard: ['501']");
    workspace.write("old/stimuli.yaml", &stimuli);
    workspace.write(
        "old/own.yaml",
        "let: {mine: 1}\nrules: [{id: ours, title: T, party: server, then: [{check: served}], pass: '${mine} ${preempted}'}]",
    );
    workspace.write("in.har", har([entry("GET http://a.test/")]));
    let options = ["--rules", "today", "--rules", "old", "--pack", "cdr-energy"];
    let report = workspace.check(&[&["in.har"], &options[..]].concat());
    let findings = report["exchanges"][0]["findings"].as_array().unwrap();
    let messages: Vec<_> = findings.iter().map(|finding| &finding["message"]).collect();
    assert_eq!(messages, ["[\"501\"] kept; the pack has it", "1 false"]);

    workspace.write(
        "old/stimuli.yaml",
        stimuli.replace(
            "served: response.status == 200",
            "served: response.status < 300",
        ),
    );
    let run = workspace
        .run(&[&["rules", "list"], &options[..]].concat())
        .exits(0);
    assert!(run.stdout.contains("A.CPG.003"), "{}", run.stdout);
    assert!(
        run.stderr.contains("it defines the name `served`"),
        "{}",
        run.stderr
    );
}
