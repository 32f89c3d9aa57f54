//! What the keys and the mouse do.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::terminal::{DOWN, ENTER, ESCAPE};
use super::{JUDGING, SMALL, browse, test_day};

#[test]
fn quitting_gives_the_terminal_back_and_prints_the_summary() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    assert!(terminal.screen().alternate_screen());
    let (code, left) = terminal.press("q").exit();
    assert_eq!(code, 1);
    assert!(left.contains("FAIL: 3 of 10"), "{left}");
    let screen = terminal.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn failures_are_walked_in_both_directions_and_round_the_end() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    for (key, id) in [("n", 9), ("n", 3), ("n", 5), ("N", 3), ("N", 9)] {
        terminal.press(key).sees(&format!("#{id} FAIL"));
    }
    terminal.press("\rN").until("the detail of #5", |screen| {
        screen.contains("#5 FAIL") && screen.contains("Esc back")
    });
}

#[test]
fn the_filter_applies_as_it_is_typed_and_names_its_mistakes() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal.press("/out").sees("Tab completes: outcome:");
    terminal.press("\tf\t").sees("3 of 10 match outcome:fail");
    let screen = terminal
        .press(" status:4x\r")
        .sees("`status:4x` is not understood");
    assert!(screen.contains("3 of 10 match"), "{screen}");
    terminal
        .press("x\r")
        .sees("1 of 10 match outcome:fail status:4xx");
    terminal
        .press("/\x15\x1b[200~q\nnothing\x1b[201~")
        .sees("No exchange matches");
    terminal.press(ESCAPE).sees("1 of 10 match");
    terminal.press(ESCAPE).sees("─ Traffic ─");
}

#[test]
fn a_rule_a_case_and_an_error_list_their_exchanges() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal
        .press("2\r")
        .sees("2 of 10 match rule:=readings.dated outcome:fail");
    terminal.press(ESCAPE).sees("worst first");
    terminal.press("3/R.1\rG\r").sees("4 of 10 match case:=R.1");
    terminal
        .press("4\r")
        .sees("1 of 10 match error:downstream error:tls");
}

#[test]
fn a_defect_and_a_gap_list_their_exchanges() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal.press("5/dated\r\r").sees("2 of 10 match defect:");
    terminal.press(ESCAPE).sees("To fix that match");
    terminal.press(ESCAPE).sees("Not checked");
    let screen = terminal.press("/unjudged\r\r").sees("1 of 10 match gap:");
    assert!(screen.contains("no pack has GET /health"), "{screen}");
}

#[test]
fn a_search_reads_headers_and_bodies_in_slices() {
    let workspace = test_day();
    let call = |number: u32| {
        super::readings(&["2026-05-19"]).header("X-Call", &format!("call-{:05}", number % 700))
    };
    workspace.write("many.har", crate::support::har::har((0..1000).map(call)));
    let mut terminal = browse(&workspace, "many.har", SMALL);
    terminal
        .press("/call-00007\r")
        .sees("2 of 1,000 match call-00007");
    terminal
        .press("/\x15body:kwh -header:x-call=call-000\r")
        .sees("800 of 1,000 match");
    terminal
        .press("/\x15kwh\r")
        .sees("Put header: or body: before text");
}

#[test]
fn text_is_found_deep_in_a_message() {
    let workspace = test_day();
    let mut days = vec!["2026-05-01"; 3000];
    days[1500] = "2026-06-11";
    days[2900] = "2026-06-12";
    workspace.write(
        "long.har",
        crate::support::har::har([super::readings(&days)]),
    );
    let mut terminal = browse(&workspace, "long.har", SMALL);
    terminal
        .press("\r/absent\r")
        .sees("does not show that text");
    let screen = terminal
        .press("\x15DAY\": \"2026-06\r")
        .sees("match 1 of 2");
    assert!(screen.contains("2026-06-11"), "{screen}");
    assert!(
        terminal
            .press("n")
            .sees("match 2 of 2")
            .contains("2026-06-12")
    );
    terminal.press(ESCAPE).sees("n next failure");
}

#[test]
fn a_link_leads_to_another_exchange_and_back() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal
        .press(&["gjjj", ENTER, DOWN, ENTER].concat())
        .sees("#2 PASS POST");
    terminal.press(ESCAPE).until("#4 again", |screen| {
        screen.contains("#4 WARN") && screen.contains("Esc back")
    });
    terminal.press("q").sees("▸  4");
}

#[test]
fn the_mouse_selects_opens_scrolls_and_lets_go() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal.click("WARN   200").sees("#4 WARN");
    terminal.press("\x1b[<65;10;8M").sees("#7 ERROR");
    terminal.click("▸").sees("Esc back");
    terminal.click("Request").sees("─ Findings");
    terminal.click("Coverage").sees("Reading meters");
    terminal.press("m").sees("now selects text");
    assert_eq!(
        terminal.screen().mouse_protocol_mode(),
        vt100::MouseProtocolMode::None
    );
}

#[test]
fn a_note_is_kept_in_the_capture_and_shown_in_reports() {
    let workspace = test_day();
    workspace
        .run(&["merge", "day.har", "--capture", "day"])
        .exits(0);
    let mut terminal = browse(&workspace, "day", SMALL);
    terminal
        .press("naHub will fix it by noon\r")
        .sees("Note Hub will fix it by noon");
    terminal.sees("▸  9*");
    terminal.press("w\r").sees("wrote report.html");
    terminal.press("w\r").sees("That file exists");
    terminal
        .press("\x15nowhere/a.txt\r")
        .sees("That folder does not exist");
    terminal.press("\x03").exit();

    let report = fs::read_to_string(workspace.path("report.html")).unwrap();
    assert!(report.contains("Hub will fix it by noon"));
    let checked = workspace.run(&[&["check", "day"], &JUDGING[..]].concat());
    assert!(checked.stdout.contains("#9 Hub will fix it by noon"));
}

#[test]
fn a_request_is_copied_as_curl_and_a_body_is_saved() {
    let workspace = test_day();
    let mut terminal = browse(&workspace, "day.har", SMALL);
    terminal.press("gjs\r").sees("wrote response.body");
    let saved = |name| fs::read_to_string(workspace.path(name)).unwrap();
    assert_eq!(saved("response.body"), r#"{"id":"A1"}"#);

    terminal.press("cs\r").sees("wrote request.sh");
    let command = saved("request.sh");
    insta::assert_snapshot!(command, @r#"
    curl 'https://hub.example/v1/orders' \
      -H 'Content-Type: application/json' \
      -H 'Accept:' \
      --data-raw '{"action":"connect"}'
    "#);
    let copied = format!(
        "\x1b]52;c;{}\x07",
        BASE64_STANDARD.encode(command.trim_end())
    );
    assert!(String::from_utf8_lossy(&terminal.bytes).contains(&copied));

    let screen = terminal.press("qgc").sees("It holds fingerprints");
    assert!(!screen.contains("open-sesame"));
}
