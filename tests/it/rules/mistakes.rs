//! What a pack's author, and a user of its facts, is told about a mistake.

use crate::support::Workspace;
use crate::support::har::{entry, har};

const PACK: &str = "\
name: own
roles: [App, Hub]
facts:
  versions: {about: Served versions, type: list, of: int}
  mode: {about: How it runs, one_of: [strict, loose]}
schemas:
  Reading: {type: object, properties: {next: {$ref: '#/$defs/Reading'}}}
let:
  ok: response.status == 200
memory:
  seen: {per: request.origin}
endpoints:
  readings: {path: '/meters/{id}', client: App, server: Hub}
rules:
  - id: one
    title: A rule
    party: server
    on: [readings]
    given: ok
    then:
      - check: |
          size(response.body.day) == 10
          && response.body.day.matches('^2')
        message: ${params.id} is undated
      - {schema: Reading, of: response.body}
cases:
  - {id: C1, title: A case, rules: [one]}
checks:
  sized(limit): [{check: response.size < limit}]
";

#[test]
fn a_mistake_in_a_pack_names_its_file_line_and_remedy() {
    let workspace = Workspace::new();
    let edits = [
        ("name: own\n", ""),
        ("    given: ok", "    givn: ok"),
        ("    given: ok", "   given: ok"),
        ("    given: ok", "    given: ok ? true : false"),
        ("    title: A rule\n", ""),
        ("given: ok", "given: ko"),
        ("given: ok", "given: ok &&"),
        ("given: ok", "given: steps.size() > 0"),
        ("given: ok", "given: facts.version == 1"),
        ("given: ok", "given: memory.seen"),
        ("given: ok", "given: has(ok)"),
        ("given: ok", "given: !ok && ok"),
        ("given: ok", "given: !has(response.body.error)"),
        ("given: ok", "given: ! ok"),
        ("given: ok", "given: ok and ok"),
        ("given: ok", "given: response.status = 200"),
        ("given: ok", "given: response.status == '201'"),
        ("given: ok", "given: request.query.page in [1, 2]"),
        ("given: ok", "given: params.id.length > 0"),
        (
            "given: ok",
            "given: response.headers.content-type == 'text/xml'",
        ),
        ("given: ok", "given: response.body.page-size > 0"),
        ("given: ok", "given: {first: [{when: ok, than: true}]}"),
        ("given: ok", "given: {let: {a: ok}, reslut: a}"),
        ("'^2'", r"'^\d'"),
        ("'/meters/{id}'", "'/meters/:id'"),
        ("type: object", "requierd: [day]"),
        ("type: object", "format: datetime"),
        ("{schema: Reading, of: response.body}", "{use: sized}"),
        (
            "{schema: Reading, of: response.body}",
            "{use: sizde, with: {limit: 1}}",
        ),
        (
            "{schema: Reading, of: response.body}",
            "{use: sized, with: {limit: 1}, else: warn}",
        ),
        (
            "{check: response.size < limit}",
            "{use: sized, with: {limit: 1}}",
        ),
        ("ok: response.status == 200", "ok: not_ok\n  not_ok: '!ok'"),
        ("response.status", "response.stauts"),
        ("size(response.body.day)", "size(response.body.day, 1)"),
        (".matches('^2')", ".machtes('^2')"),
        (".matches('^2')", ".matches('(')"),
        ("${params.id}", "${params.id"),
        ("${params.id}", "${params.di}"),
        ("party: server", "party: Hub"),
        ("server: Hub", "server: Hbu"),
        ("on: [readings]", "on: [reading]"),
        ("'/meters/{id}'", "meters"),
        ("schema: Reading,", "schema: Readings,"),
        (", of: response.body", ""),
        ("$defs/Reading", "$defs/Raeding"),
        ("type: object", "type: record"),
        ("rules: [one]", "rules: [once]"),
    ];
    let messages = edits.map(|(old, new)| {
        assert!(PACK.contains(old), "{old}");
        workspace.write("own/pack.yaml", PACK.replacen(old, new, 1));
        workspace
            .run(&["rules", "list", "--rules", "own"])
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_choice_that_the_packs_do_not_know_is_refused_with_a_suggestion() {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", PACK);
    workspace.write("in.har", har([entry("GET http://hub.test/meters/1")]));
    let options = [
        ["--set", "verisons=1"],
        ["--set", "versions=1,x"],
        ["--set", "mode=strct"],
        ["--under-test", "Hbu"],
        ["--pack", "onw"],
        ["--rules", "absent"],
    ];
    let messages = options.map(|option| {
        workspace
            .run(
                &[
                    &["check", "in.har", "--rules", "own", "--pack", "own"],
                    &option[..],
                ]
                .concat(),
            )
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn an_expression_is_read_to_250_levels() {
    let workspace = Workspace::new();
    let nested = |depth: usize| {
        let given = format!("given: {}ok{}", "(".repeat(depth), ")".repeat(depth));
        workspace.write("own/pack.yaml", PACK.replace("given: ok", &given));
        workspace.run(&["rules", "list", "--rules", "own", "--pack", "own"])
    };
    nested(249).exits(0);
    assert!(
        nested(100_000)
            .exits(2)
            .stderr
            .contains("more than 250 levels deep")
    );
}

#[test]
fn a_schema_keyword_that_checks_nothing_is_named() {
    let workspace = Workspace::new();
    workspace.write(
        "own/pack.yaml",
        PACK.replace("type: object", "mandatory: [day], x-note: ours"),
    );
    let warnings = workspace
        .run(&["rules", "list", "--rules", "own", "--pack", "own"])
        .exits(0)
        .stderr;
    assert_eq!(
        warnings,
        "warning: own/pack.yaml:7: the schema `Reading` has the unknown keyword `mandatory`, which checks nothing\n"
    );
}

#[test]
fn a_waiver_of_a_case_is_told_the_rules_of_that_case() {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", PACK);
    workspace.write("in.har", har([entry("GET http://hub.test/meters/1")]));
    workspace.write("gridtap.toml", "[[waiver]]\nrule = 'C1'\nreason = 'agreed'");
    let error = workspace
        .run(&["check", "in.har", "--rules", "own"])
        .exits(2)
        .stderr;
    assert!(
        error.contains("C1 is a case and only rules can be waived; its rules are one"),
        "{error}"
    );
}
