//! `gridtap drive`, apart from what each pack's own plan achieves.

use serde_json::Value;

use crate::support::{Finished, Running, Workspace};

/// A plan of the test's own, aimed at the CDR sandbox only because that answers.
const PACK: &str = "
name: own
facts: {colour: {about: A colour}}
rules: [{id: answered, title: It answers, party: server, then: [{check: response.status > 0}]}]
cases: [{each: {id: \"['A1', 'A2', 'B1']\"}, id: '${id}', title: '${id}', groups: ['${id.substring(0, 1)}'], rules: [answered]}]
credits: [{case: request.query.case}]
drive:
  writes: makes things
  steps:
    - name: look
      send: {path: /first, query: {n: [1, 2], gone: null}, headers: {x-left-out: null}}
      save: {status: response.status}
    - name: ${id}
      each: {id: \"['A1', 'A2', 'B1']\"}
      covers: id
      skip: \"id == 'B1' && facts.colour == null ? 'needs the fact `colour`' : null\"
      send: {method: POST, path: '/after/${saved.status}', query: {case: '${id}'}, json: {id: '${id}'}}
      stop: \"facts.colour == 'red' ? 'it is red' : null\"
  cleanup: [{name: tidy, send: {method: DELETE, path: /last}}]
";

struct Rig {
    workspace: Workspace,
    target: String,
    _sandbox: Running,
}

impl Rig {
    fn new() -> Self {
        let workspace = Workspace::new();
        workspace.write("own.yaml", PACK);
        let mut sandbox = workspace.start(&["sandbox", "cdr-energy", "--listen", "127.0.0.1:0"]);
        Self {
            target: format!("http://{}/base", sandbox.address()),
            workspace,
            _sandbox: sandbox,
        }
    }

    fn drive(&self, capture: &str, options: &[&str]) -> Finished {
        self.workspace.run(
            &[
                &[
                    "drive",
                    "own",
                    "--rules",
                    "own.yaml",
                    "--target",
                    &self.target,
                    "--capture",
                    capture,
                ],
                options,
            ]
            .concat(),
        )
    }

    fn requests(&self, capture: &str) -> Vec<String> {
        let line = |exchange: &Value| {
            format!(
                "{} {}",
                exchange["method"].as_str().unwrap(),
                exchange["url"]
                    .as_str()
                    .unwrap()
                    .strip_prefix(&self.target)
                    .unwrap()
            )
        };
        self.workspace.check(&[capture])["exchanges"]
            .as_array()
            .unwrap()
            .iter()
            .map(line)
            .collect()
    }
}

#[test]
fn a_plan_saves_from_answers_and_names_the_fact_that_a_case_lacks() {
    let rig = Rig::new();
    let finished = rig
        .drive("all", &["-H", "X-Left-Out: a", "-H", "X-Added: b"])
        .exits(0);
    assert_eq!(
        rig.requests("all"),
        [
            "GET /first?n=1&n=2",
            "POST /after/404?case=A1",
            "POST /after/404?case=A2",
            "DELETE /last"
        ]
    );
    assert!(
        finished
            .stdout
            .ends_with("Skipped 1 case: needs the fact `colour`\n  B1\n"),
        "{finished:?}"
    );
    assert!(finished.stderr.contains("it makes things"), "{finished:?}");

    let exported = rig
        .workspace
        .run(&["export", "all", "--format", "har"])
        .exits(0)
        .json();
    let first = exported["log"]["entries"][0]["request"]["headers"]
        .to_string()
        .to_lowercase();
    assert!(
        first.contains("x-added") && !first.contains("x-left-out"),
        "{first}"
    );
}

#[test]
fn a_given_header_is_a_secret_unless_rules_read_it() {
    let rig = Rig::new();
    let headers = [
        "X-Gateway-Pass: open-sesame-1",
        "Authorization: Bearer open-sesame-2",
        "X-V: 12",
        "Accept-Language: da",
    ];
    let options: Vec<&str> = headers.iter().flat_map(|header| ["-H", header]).collect();
    rig.drive("run", &options).exits(0);
    let export = ["export", "run", "--format", "har", "--keep-secrets"];
    let har = rig.workspace.run(&export).exits(0).stdout;
    assert!(!har.contains("open-sesame"), "{har}");
    for kept in ["\"12\"", "\"da\"", "\"Bearer redacted-"] {
        assert!(har.contains(kept), "{kept}: {har}");
    }
}

#[test]
fn cases_are_chosen_by_name_by_group_and_by_what_is_unseen() {
    let rig = Rig::new();
    let cases = |capture| {
        rig.requests(capture)
            .iter()
            .filter_map(|line| Some(line.split_once("case=")?.1.to_owned()))
            .collect::<Vec<_>>()
    };
    rig.drive("one", &["--case", "A2"]).exits(0);
    rig.drive("group", &["--case", "A"]).exits(0);
    rig.drive("suite", &["--suite", "B", "--set", "colour=blue"])
        .exits(0);
    assert_eq!(cases("suite"), ["B1"]);
    rig.drive("rest", &["--unseen", "one", "--set", "colour=blue"])
        .exits(0);
    assert_eq!(
        [cases("one"), cases("group"), cases("rest")],
        [vec!["A2"], vec!["A1", "A2"], vec!["A1", "B1"]]
    );
    rig.drive("none", &["--unseen", "one", "--unseen", "rest"])
        .exits(3);
    assert!(
        rig.drive("none", &["--case", "A3"])
            .exits(2)
            .stderr
            .contains("did you mean `A1`?")
    );
}

#[test]
fn a_plan_that_stops_still_cleans_up() {
    let rig = Rig::new();
    assert!(
        rig.drive("red", &["--set", "colour=red"])
            .exits(2)
            .stderr
            .contains("error: it is red")
    );
    assert_eq!(
        rig.requests("red")[1..],
        ["POST /after/404?case=A1", "DELETE /last"]
    );
}

#[test]
fn an_interrupted_plan_still_cleans_up() {
    let rig = Rig::new();
    let mut running = rig.workspace.start(&[
        "drive",
        "own",
        "--rules",
        "own.yaml",
        "--target",
        &rig.target,
        "--capture",
        "slow",
        "--rate",
        "0.25",
    ]);
    running.line_with("/first");
    running.stop().exits(2);
    assert_eq!(rig.requests("slow").last().unwrap(), "DELETE /last");
}

#[test]
fn a_plan_that_writes_needs_yes_away_from_loopback() {
    let rig = Rig::new();
    // The stand-in plays the corporate proxy, so that nothing could leave this machine.
    let proxy = rig.target.trim_end_matches("/base");
    let args = [
        "drive",
        "own",
        "--rules",
        "own.yaml",
        "--target",
        "http://vtn.example",
        "--upstream-proxy",
        proxy,
        "--capture",
        "far",
    ];
    let refused = rig.workspace.run(&args).exits(2);
    assert_eq!(
        refused.stderr,
        "error: this plan makes things; add --yes to do that to http://vtn.example\n"
    );
    assert!(!rig.workspace.path("far").exists());
    rig.workspace
        .run(&[&args[..], &["--yes"]].concat())
        .exits(0);
}

#[test]
fn a_target_that_is_down_is_no_verdict() {
    let Rig {
        workspace,
        target,
        _sandbox: sandbox,
    } = Rig::new();
    sandbox.stop();
    let finished = workspace
        .run(&["drive", "cdr-energy", "--target", &target])
        .exits(2);
    assert!(
        finished
            .stderr
            .contains("error: the target does not answer"),
        "{finished:?}"
    );
}
