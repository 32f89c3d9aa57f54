//! How much each report shows, and how it says that there is more.

use serde_json::json;

use crate::support::Workspace;
use crate::support::har::{Entry, entry, har};

/// `/fault` fails with the message in its query. So does each step of `/talk` that has one, four times.
const PACK: &str = "
name: own
endpoints: {fault: {path: /fault}, talk: {path: /talk}}
conversations:
  talk:
    title: Talk ${steps.first().id}
    steps: [{name: said, on: [talk], keys: [request.query.id], data: {id: request.query.id}, label: spoken}]
rules:
  - {id: fault, title: T, party: server, on: [fault], then: [{check: 'false', message: '${request.query.say}'}]}
  - id: talk
    title: T
    party: server
    on: [talk]
    given: request.query.say != null
    each: {word: \"['a', 'b', 'c', 'd']\"}
    then: [{check: 'false', message: 'trouble ${word}'}]
";

fn get(path: &str) -> Entry {
    entry(&format!("GET http://a.test{path}"))
}

/// Each is a defect of its own. Digits would be taken for an id.
fn faults(count: u8) -> impl Iterator<Item = Entry> {
    let letter = |number: u8| char::from(b'a' + number);
    (0..count).map(move |n| get(&format!("/fault?say=x{}{}", letter(n / 26), letter(n % 26))))
}

fn with_traffic(entries: impl IntoIterator<Item = Entry>) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("own.yaml", PACK);
    workspace.write("gridtap.toml", "rules = ['own.yaml']");
    workspace.write("in.har", har(entries));
    workspace
}

fn report(workspace: &Workspace, options: &[&str]) -> String {
    let args = [&["check", "in.har", "--pack", "own"], options].concat();
    workspace.run(&args).exits(1).stdout
}

#[test]
fn a_defect_has_one_example_and_ten_in_full() {
    let workspace = with_traffic(vec![get("/fault?say=no"); 11]);
    let examples = |options| report(&workspace, options).matches("example   #").count();
    assert_eq!([examples(&[]), examples(&["--full"])], [1, 10]);
    let defects = &workspace.check(&["in.har"])["defects"];
    assert_eq!(defects[0]["exchanges"], json!(Vec::from_iter(1..=11)));
}

#[test]
fn text_lists_20_gaps_and_a_live_summary_5_gaps_and_10_defects() {
    let gaps = (0..21).map(|number| get(&format!("/page{number}")));
    let workspace = with_traffic(faults(11).chain(gaps));
    let gaps = |text: &str| text.matches("no pack has GET /page").count();
    let text = report(&workspace, &[]);
    assert!(gaps(&text) == 20 && text.contains("and 1 more (`gridtap check --full`"));
    assert_eq!(gaps(&report(&workspace, &["--full"])), 21);

    let replayed = workspace.run(&["replay", "in.har", "--pack", "own", "--speed", "max"]);
    let summary = replayed.stdout.split_once("To fix").unwrap().1;
    assert_eq!((gaps(summary), summary.matches("FAIL x").count()), (5, 10));
    assert!(summary.contains("and 1 more (`gridtap check` lists them)"));
    assert!(summary.contains("and 16 more"), "{summary}");
}

#[test]
fn html_names_15_defects_of_one_role_first_and_shows_200_messages() {
    let html = report(&with_traffic(faults(201)), &["--format", "html"]);
    let first_page = html.split_once("</header>").unwrap().0;
    assert_eq!(first_page.matches("href=\"#defect-").count(), 15);
    assert!(first_page.contains("and 186 more"));
    assert_eq!(html.matches("<pre>GET ").count(), 200);
}

#[test]
fn html_shows_40_header_lines_and_2000_bytes_of_a_message() {
    let crowded = (0..41).fold(get("/fault?say=no"), |entry, _| entry.header("X-Line", "1"));
    let workspace = with_traffic([crowded.gets("text/plain", "z".repeat(2007))]);
    let html = report(&workspace, &["--format", "html"]);
    assert_eq!(html.matches("X-Line").count(), 40);
    assert!(html.contains(&format!("\n{}\n(7 more bytes)", "z".repeat(2000))));
}

#[test]
fn a_conversation_shows_8_troubled_steps_between_its_ends_and_3_problems_of_each() {
    let step = |number| match number {
        11..=19 => get("/talk?id=1&say=no"),
        _ => get("/talk?id=1"),
    };
    let text = report(&with_traffic((1..=30).map(step)), &[]);
    let talk = text.split_once("Talk 1").unwrap().1;
    let shown = (1..=30).filter(|number| talk.contains(&format!("#{number} spoken")));
    assert!(shown.eq((1..=8).chain(11..=18).chain(23..=30)), "{talk}");
    assert_eq!(talk.matches(": trouble ").count(), 8 * 3, "{talk}");
}

#[test]
fn even_a_full_report_has_a_limit_on_conversations() {
    let workspace = with_traffic((0..2001).map(|id| get(&format!("/talk?id={id}&say=no"))));
    for (format, count) in [("text", 1000), ("html", 2000)] {
        let text = report(&workspace, &["--full", "--format", format]);
        assert_eq!(text.matches("spoken").count(), count);
        assert!(text.contains(&format!("and {} more", 2001 - count)));
    }
}

#[test]
fn even_a_full_html_report_has_a_limit_on_exchanges() {
    let workspace = with_traffic(vec![get("/fault?say=no"); 20_001]);
    let html = report(&workspace, &["--full", "--format", "html"]);
    assert!(html.replace(',', "").contains("The worst 20000 of 20001"));
}
