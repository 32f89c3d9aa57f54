//! What each report says, and that text from traffic stays text in it.

use std::process::Command;

use quick_xml::events::Event;
use serde_json::json;

use super::meters::{self, SECRET, entry, har, reading};
use crate::support::{Running, Workspace};

const HOSTILE: &str =
    "=1+1;=2+2<script>document.title='owned'</script>]]>\"&\x1b[2J\u{9b}\u{202e}\r\n\0";

fn report(workspace: &Workspace, format: &str) -> String {
    let ended = workspace
        .run(&["check", "a.har", "--format", format])
        .exits(1);
    ended.stdout.replace(env!("CARGO_PKG_VERSION"), "VERSION")
}

fn hostile() -> Workspace {
    let workspace = meters::workspace();
    let path = format!("/meters/=cmd<img src=x>\x1b?access_token={SECRET}");
    let entries = [
        reading("1001", HOSTILE, 5),
        entry("GET", &path, 404, json!({})),
    ];
    workspace.write("a.har", har(entries));
    workspace
}

#[test]
fn mixed_traffic_in_each_format() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    for format in ["text", "json", "junit", "csv"] {
        insta::assert_snapshot!(format, report(&workspace, format));
    }
}

#[test]
fn no_format_lets_a_secret_or_an_escape_sequence_through() {
    let workspace = hostile();
    for format in ["text", "json", "junit", "html", "csv"] {
        let text = report(&workspace, format);
        let is_active = |found: char| found != '\n' && (found.is_control() || found == '\u{202e}');
        assert!(
            !text.contains(is_active) && !text.contains(SECRET),
            "{text}"
        );
    }
    let findings = &workspace.check(&["a.har"])["exchanges"][0]["findings"];
    assert_eq!(findings[0]["message"], format!("the unit is {HOSTILE}"));
}

#[test]
fn no_markup_or_formula_gets_through() {
    let workspace = hostile();
    let html = report(&workspace, "html");
    assert_eq!(
        (
            html.matches("<script").count(),
            html.matches("<img").count()
        ),
        (1, 0)
    );

    let junit = report(&workspace, "junit");
    let mut reader = quick_xml::Reader::from_str(&junit);
    let mut failures = 0;
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => failures += usize::from(tag.name().into_inner() == "failure"),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(failures, 3);
    assert!(!junit.contains("<script") && !junit.contains("]]>"));

    let sheet = report(&workspace, "csv");
    let lines: Vec<_> = csv::Reader::from_reader(sheet.as_bytes())
        .into_records()
        .map(Result::unwrap)
        .collect();
    let cells = lines.iter().flatten();
    assert!(cells.clone().any(|cell| cell.starts_with("'=cmd")));
    let mut parts = cells.flat_map(|cell| cell.split(';'));
    assert!(!parts.any(|part| part.starts_with(['=', '+', '-', '@'])));
    assert!(sheet.starts_with("\u{feff}record,"));
}

#[test]
fn reports_for_people_stay_small_however_often_a_fault_repeats() {
    let workspace = meters::workspace();
    let orders = (0..150).map(|id| entry("POST", &format!("/orders/{id}"), 202, json!({})));
    let readings = vec![reading("1001", &"MJ".repeat(2000), 5); 600];
    workspace.write("a.har", har(readings.into_iter().chain(orders)));
    let text = report(&workspace, "text");
    assert!(
        text.contains("in 600 exchanges") && text.contains("and 147 more"),
        "{text}"
    );
    assert!(
        text.contains("and 140 more") && text.len() < 10_000,
        "{text}"
    );
    let html = report(&workspace, "html");
    assert!(html.contains("The worst 500 of 750") && html.contains("and 50 more"));
    assert!(html.contains("more bytes)") && html.len() < 300_000);
}

#[test]
fn a_file_name_that_promises_another_format_is_refused() {
    let workspace = hostile();
    let refused = workspace.run(&["check", "a.har", "-o", "r.PDF"]).exits(2);
    assert!(refused.stderr.contains("as .html") && !workspace.path("r.PDF").exists());
}

#[test]
fn the_first_page_of_the_html_report_stands_alone() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    meters::configure(
        &workspace,
        "[companies]\nHub = 'North & Co'\n[report]\ntitle = 'May test day'",
    );
    let html = report(&workspace, "html");
    let page = html
        .split_once("<header>")
        .unwrap()
        .1
        .split_once("</header>")
        .unwrap()
        .0;
    let text = regex::Regex::new("<[^>]*>").unwrap().replace_all(page, "");
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty()));
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_cell_is_cut_to_what_a_spreadsheet_holds() {
    let workspace = meters::workspace();
    workspace.write("a.har", har([reading(&"é".repeat(20_000), "kWh", 5)]));
    let sheet = report(&workspace, "csv");
    let cells = sheet.split([',', '\n']).map(str::len);
    assert!((31_998..=32_000).contains(&cells.max().unwrap()));
}

#[test]
fn what_lessens_trust_in_a_capture_is_in_every_report() {
    let workspace = meters::workspace();
    workspace.write("a.har", meters::mixed());
    workspace
        .run(&["merge", "a.har", "--capture", "cap"])
        .exits(0);
    workspace.write(
        "cap/capture.json",
        r#"{"format": 1, "insecure": true, "lost": 3}"#,
    );
    workspace.write(
        "cap/notes.jsonl",
        r#"{"id": 2, "text": "seen by both teams"}"#,
    );
    let mut journal = std::fs::read(workspace.path("cap/journal")).unwrap();
    journal.extend_from_within(..40);
    workspace.write("cap/journal", journal);
    for format in ["text", "json", "junit", "html", "csv"] {
        let text = workspace
            .run(&["check", "cap", "--format", format])
            .exits(1)
            .stdout;
        for expected in [
            "--insecure",
            "LOST: 3 exchanges",
            "seen by both teams",
            "is torn",
        ] {
            assert!(text.contains(expected), "{expected} is not in:\n{text}");
        }
    }
}

#[test]
#[ignore = "needs chromium"]
fn the_html_report_filters_in_a_browser_and_runs_nothing_from_traffic() {
    let workspace = hostile();
    workspace
        .run(&["check", "a.har", "--output", "report.html"])
        .exits(1);
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--dump-dom",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    chromium.args(
        rustix::process::geteuid()
            .is_root()
            .then_some("--no-sandbox"),
    );
    chromium.arg(format!(
        "--user-data-dir={}",
        workspace.path("profile").display()
    ));
    chromium.arg(format!(
        "file://{}#filter=M.2",
        workspace.path("report.html").display()
    ));
    let page = Running::spawn(chromium).wait().exits(0).stdout;

    assert!(page.contains("<title>gridtap report: fail</title>"));
    assert!(page.contains("2 shown"), "{page}");
    let defects = Vec::from_iter(page.split("<article").skip(1));
    let is_shown = |defect: &str| !defect.lines().next().unwrap().contains("hidden");
    assert_eq!(defects.len(), 2);
    assert!(
        defects
            .iter()
            .all(|defect| defect.contains("<b>M.2</b>") == is_shown(defect))
    );
    let mut links = page.split("href=\"").skip(1);
    assert!(links.all(|link| link.starts_with('#') || link.starts_with("data:")));
}
