//! Each screen as users see it, at the least size and at a large one.

use super::terminal::{DOWN, ENTER, ESCAPE, RIGHT, TAB, Terminal};
use super::{JUDGING, LARGE, SMALL, browse, test_day};
use crate::support::har::{entry, har};

/// Sizes on disk depend on the compressor, and a figure's width moves what is beside it.
const SIZES: [(&str, &str); 2] = [
    (
        r"─+ 0 to judge, [\d.]+ k?B on disk",
        " 0 to judge, [size] on disk",
    ),
    (r"[\d.]+ k?B, of which the journal is [\d.]+ k?B", "[sizes]"),
];

/// Presses `keys`, and takes the first frame that shows `sign`.
fn snapshots(name: &str, keys: &[&str], sign: &str) {
    let workspace = test_day();
    for size in [SMALL, LARGE] {
        let screen = browse(&workspace, "day.har", size)
            .press(&keys.concat())
            .sees(sign);
        insta::with_settings!({filters => SIZES.to_vec(), omit_expression => true}, {
            insta::assert_snapshot!(format!("{name}_{}x{}", size.0, size.1), screen);
        });
    }
}

#[test]
fn traffic() {
    snapshots("traffic", &["n"], "#9 FAIL");
}

#[test]
fn a_failure_opens_at_its_place() {
    snapshots("detail", &["gn", ENTER], "Esc back");
}

#[test]
fn a_failed_handshake_has_its_side_cause_and_fix() {
    snapshots("handshake", &["e", ENTER], "Esc back");
}

#[test]
fn a_conversation_links_its_exchanges() {
    snapshots("conversation", &["gjjj", ENTER], "Esc back");
}

#[test]
fn rules() {
    snapshots("rules", &["2"], "latest");
}

#[test]
fn coverage_with_a_matrix() {
    let keys = ["3j", ENTER, "jjj", ENTER, "jjj", RIGHT];
    snapshots("coverage", &keys, "─ swap.twice");
}

#[test]
fn coverage_with_a_waiting_conversation() {
    snapshots("waiting", &["3G"], "waiting for the result");
}

#[test]
fn defects() {
    snapshots("defects", &["5jj"], "WARN for Hub");
}

#[test]
fn health() {
    snapshots("health", &["4"], "Response times");
}

#[test]
fn help() {
    snapshots("help", &["?"], "Find a failure");
}

#[test]
fn every_format_of_body_is_laid_out() {
    let workspace = test_day();
    let bodies = [
        ("application/json", r#"{"a": [1, 2,], "not": "JSON"}"#),
        (
            "application/json",
            r#"{"a":[1.10,{},[],"\u0041\"",null],"b/c":{"d":-0}}"#,
        ),
        (
            "text/xml",
            "<?xml version='1.0'?><a x='>'><b>1 &amp; 2</b><c/><d><e/></d></a>",
        ),
        ("application/x-www-form-urlencoded", "a=1+2&b=%C3%A5"),
        (
            "text/plain",
            "UNB+UNOC:3+A+B+260520:0900+1'UNH+1+X'FTX+A++b?+c::d'UNT+3+1'UNZ+1+1'",
        ),
        (
            "application/octet-stream",
            "\0\x01\x02 binary, and more than a line",
        ),
    ];
    let entries = bodies.map(|(label, body)| entry("GET https://hub.example/").gets(label, body));
    workspace.write("bodies.har", har(entries));
    let mut terminal = browse(&workspace, "bodies.har", SMALL);
    let mut shown = String::new();
    for id in 1..=bodies.len() {
        let keys = if id == 1 { "g\r\t\t" } else { "]" };
        let is_open = |screen: &str| {
            screen.contains(&format!("─ #{id} "))
                && screen.contains("─ Findings")
                && screen.contains("200 OK")
        };
        let screen = terminal.press(keys).until("the response", is_open);
        let lines: Vec<_> = screen.lines().skip(9).take(14).collect();
        shown += &format!("{}\n\n", lines.join("\n").trim_end());
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn a_failure_deep_in_a_long_body_is_shown_with_its_surroundings() {
    let workspace = test_day();
    let mut days = vec!["2026-05-01"; 3000];
    days[2000] = "far down";
    workspace.write("long.har", har([super::readings(&days)]));
    let mut terminal = browse(&workspace, "long.har", SMALL);
    terminal.press(ENTER).sees(r#"▶       "day": "far down","#);
    terminal
        .press(&[TAB, TAB, &"k".repeat(50)].concat())
        .sees("4,957 lines left out");
    terminal
        .press("G")
        .sees("the rest is left out; s saves the whole body");
}

#[test]
fn what_is_past_a_limit_is_cut_and_says_so() {
    let workspace = test_day();
    let waiting = (0..51).map(|number| super::order(&format!("W{number}"), "connect"));
    let repeated = (0..21).map(|_| super::order("R", "connect"));
    let large =
        entry("GET https://hub.example/").gets_json(serde_json::json!(["a".repeat(300_000)]));
    workspace.write("much.har", har(waiting.chain(repeated).chain([large])));
    let mut terminal = browse(&workspace, "much.har", LARGE);
    terminal.sees("It is large; Enter opens it.");
    terminal.press(ENTER).sees("kB more)");
    terminal.press("[").sees("all 21 steps");
    terminal.press("3").sees("52 conversations waiting");
    terminal.press("G").sees("─ Order W2 ");
}

#[test]
fn an_exchange_links_to_20_conversations_and_20_remembered_exchanges() {
    let pack = "
name: meters
memory: {kept: {per: [request.origin]}}
remember: [{in: kept, given: request.method == 'PUT', key: request.path, value: 'true'}]
conversations:
  talk:
    title: Talk ${steps.first().n}
    steps: [{name: said, given: request.method == 'GET', each: {n: range(21)}, keys: [n], data: {n: n}}]
rules:
";
    // One finding names at most 8.
    let rule = |first| {
        let check = format!("range(7).exists(n, memory.kept['/' + string({first} + n)] == null)");
        format!(
            "  - {{id: r{first}, title: T, party: server, given: request.method == 'GET', then: [{{check: {check:?}}}]}}\n"
        )
    };
    let workspace = test_day();
    workspace.write(
        "rules/pack.yaml",
        pack.to_owned() + &[0, 7, 14].map(rule).concat(),
    );
    let writes = (0..21).map(|number| entry(&format!("PUT https://h/{number}")));
    workspace.write("much.har", har(writes.chain([entry("GET https://h/")])));
    let screen = browse(&workspace, "much.har", (200, 150))
        .press(ENTER)
        .sees("that the rules remembered");
    let counts = ["Talk ", "PUT https://h/"].map(|text| screen.matches(text).count());
    assert_eq!(counts, [20, 20], "{screen}");
}

#[test]
fn waiting_conversations_are_sought_among_the_newest_2000() {
    let workspace = test_day();
    let order = |id: &str| super::order(id, "connect");
    let finished = (0..1999).flat_map(|number| {
        let poll = entry(&format!("GET https://hub.example/v1/orders/F{number}"));
        [order(&format!("F{number}")), poll]
    });
    let entries = [order("Old"), order("New")].into_iter().chain(finished);
    workspace.write("much.har", har(entries));
    let mut terminal = browse(&workspace, "much.har", LARGE);
    terminal.press("3").sees("2 conversations waiting");
    let screen = terminal.press("G").sees("─ Order New ");
    assert!(!screen.contains("Order Old"), "{screen}");
}

#[test]
fn control_characters_are_shown_and_not_obeyed() {
    let workspace = test_day();
    let hostile = "\x1b]0;owned\x07\u{9b}2J\u{202e}";
    let exchange = super::readings(&[hostile]).header("X-Odd", hostile).sends(
        "text/plain",
        format!("a long enough line of ordinary text before it, {hostile}"),
    );
    workspace.write(
        "odd.har",
        har([exchange, entry(&format!("GET https://h/{hostile}"))]),
    );
    let mut terminal = browse(&workspace, "odd.har", LARGE);
    terminal
        .press("g\r")
        .sees(r"X-Odd: \u{1b}]0;owned\u{7}\u{9b}2J\u{202e}");
    terminal.press("c").sees("Request as curl");
    terminal.press("2").sees("latest");
    terminal.press("q").exit();
    let sent = String::from_utf8_lossy(&terminal.bytes);
    assert!(!sent.contains("\x1b]0") && !sent.contains(['\u{9b}', '\u{202e}']));
}

#[test]
fn without_colour_the_words_and_the_selection_remain() {
    let workspace = test_day();
    let args = [&["replay", "day.har", "--speed", "max"], &JUDGING[..]].concat();
    let mut plain = Terminal::start_with(&workspace, &args, SMALL, &[("NO_COLOR", "1")]);
    plain.sees("end of replay");
    let (column, row) = plain.press("n").place_of("▸  9 ");
    assert!(plain.screen().cell(row, column).unwrap().inverse());
    assert!(!String::from_utf8_lossy(&plain.bytes).contains("38;"));
    let coloured = browse(&workspace, "day.har", SMALL);
    assert!(String::from_utf8_lossy(&coloured.bytes).contains("38;5;"));
}

#[test]
fn every_screen_survives_every_size() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    let tour = [
        "1n",
        ENTER,
        TAB,
        TAB,
        DOWN,
        "2",
        DOWN,
        "3G\r3kk\rj",
        "4",
        RIGHT,
        "5G",
        "?",
        DOWN,
    ];
    let tour = tour.concat();
    for size in [
        (40, 10),
        (41, 15),
        (59, 19),
        (139, 11),
        (140, 10),
        (300, 90),
    ] {
        let asked = terminal
            .resize(size)
            .press(&format!("{tour}1/\x15{}", size.0));
        asked.sees(&format!("Filter {}", size.0));
        terminal.press(ESCAPE).sees("? help");
    }
    terminal.resize((30, 6)).sees("too small");
    terminal.resize((1, 1));
    terminal
        .resize(SMALL)
        .press(ESCAPE)
        .press("1G")
        .sees("#10 PASS");
    assert_eq!(terminal.press("q").exit().0, 1);
}
