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
        ("given: ok", "given: has(request.headers['x'])"),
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
