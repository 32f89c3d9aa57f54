//! `gridtap replay`.

use super::terminal::Terminal;
use super::{JUDGING, SMALL, browse, day, test_day};
use crate::support::har::{entry, har};

fn replay<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&["replay"], more, &JUDGING[..]].concat()
}

#[test]
fn without_a_terminal_it_prints_lines() {
    let played = test_day().run(&replay(&["day.har", "--speed", "100"]));
    insta::assert_snapshot!(played.exits(1).stdout);
}

#[test]
fn it_steps_and_changes_speed() {
    let workspace = test_day();
    let mut terminal = Terminal::start(&workspace, &replay(&["day.har", "--step"]), SMALL);
    terminal.sees("Paused before the first exchange");
    terminal.press(".").sees("#1 PASS");
    let screen = terminal.press("..").sees("#3 FAIL");
    assert!(
        screen.contains("PAUSED") && screen.contains("3 exchanges"),
        "{screen}"
    );
    terminal.press(&"+".repeat(6)).sees("end of replay");
    terminal.sees("#10 PASS");
}

#[test]
fn space_pauses_and_resumes_at_the_same_speed() {
    let workspace = test_day();
    let at = |hour| entry("GET https://hub.example/").at(&format!("2026-05-20T{hour:02}:00:00Z"));
    workspace.write("slow.har", har((0..24).map(at)));
    let mut terminal = Terminal::start(&workspace, &replay(&["slow.har"]), SMALL);
    terminal.sees("replay 1x");
    terminal.press("-").sees("replay 0.5x");
    terminal.press(" ").sees("PAUSED");
    terminal.press(" ").sees("replay 0.5x");
    assert_eq!(terminal.press("q").exit().0, 3);
}

#[test]
fn losses_and_skipped_verification_are_shown_on_every_screen() {
    let workspace = test_day();
    let marked = r#"{"_gridtap":{"insecure":true,"lost":1200},"version""#;
    workspace.write("lossy.har", day().replacen(r#"{"version""#, marked, 1));
    let mut terminal = browse(&workspace, "lossy.har", SMALL);
    for (keys, sign) in [("", "Took"), ("\r", "Esc back"), ("4", "Response times")] {
        let screen = terminal.press(keys).sees(sign);
        assert!(
            screen.contains("LOST  1,200 exchanges not recorded"),
            "{screen}"
        );
        assert!(screen.contains("INSECURE  upstream certificates are not verified"));
    }
}

#[test]
fn what_cannot_be_played_is_refused_with_its_cause() {
    let workspace = test_day();
    let cases: [&[&str]; 6] = [
        &["missing.har"],
        &["day.har", "--speed", "0"],
        &["day.har", "--speed", "-2"],
        &["day.har", "--speed", "nan"],
        &["day.har", "--step"],
        &["day.har", "--follow"],
    ];
    let errors = cases.map(|args| workspace.run(&replay(args)).exits(2).stderr);
    let first_lines = errors.each_ref().map(|error| error.lines().next().unwrap());
    insta::assert_snapshot!(first_lines.join("\n"));
}
