//! The dashboard on a running proxy.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use rustix::process::{Pid, Signal, kill_process};

use super::terminal::{END, Terminal};
use super::{JUDGING, SMALL, test_day};
use crate::support::Workspace;

/// A reverse proxy in a terminal, and the origin behind it, which the test plays by hand.
struct Live {
    workspace: Workspace,
    terminal: Terminal,
    address: String,
    origin: TcpListener,
}

impl Live {
    fn start() -> Self {
        let workspace = test_day();
        let origin = TcpListener::bind("127.0.0.1:0").unwrap();
        let upstream = format!("http://{}", origin.local_addr().unwrap());
        let proxy = [
            "proxy",
            "--listen",
            "127.0.0.1:0",
            "--capture",
            "live",
            "--upstream",
        ];
        let args = [&proxy[..], &[&upstream], &JUDGING].concat();
        let mut terminal = Terminal::start(&workspace, &args, SMALL);
        let screen = terminal.sees("listening on");
        let (_, rest) = screen.split_once("listening on").unwrap();
        let port = rest.split_once("127.0.0.1:").unwrap().1;
        let port: String = port.chars().take_while(char::is_ascii_digit).collect();
        Self {
            workspace,
            terminal,
            address: format!("127.0.0.1:{port}"),
            origin,
        }
    }

    /// The client's connection and the origin's, once the request has crossed.
    fn call(&self, path: &str) -> (TcpStream, TcpStream) {
        let mut client = TcpStream::connect(&self.address).unwrap();
        write!(
            client,
            "GET {path} HTTP/1.1\r\nHost: hub\r\nConnection: close\r\n\r\n"
        )
        .unwrap();
        let (served, _) = self.origin.accept().unwrap();
        let mut head = BufReader::new(&served).lines();
        head.find(|line| line.as_ref().unwrap().is_empty());
        (client, served)
    }

    fn read_meter(&self, day: &str) {
        let (mut client, mut served) = self.call("/meters/7/readings");
        let body = format!(r#"{{"readings": [{{"day": "{day}"}}]}}"#);
        write!(served, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}").unwrap();
        drop(served);
        let mut answer = String::new();
        client.read_to_string(&mut answer).unwrap();
        assert!(answer.contains(&body), "{answer}");
    }
}

#[test]
fn it_follows_until_the_user_moves_or_pauses() {
    let mut live = Live::start();
    live.read_meter("2026-05-19");
    live.terminal.sees("#1 PASS");
    live.read_meter("soon");
    live.terminal.sees("#2 FAIL");

    live.terminal.press("k").sees("#1 PASS");
    live.read_meter("2026-05-20");
    assert!(live.terminal.sees("2 newer").contains("#1 PASS"));
    live.terminal.press(END).sees("#3 PASS");

    live.terminal.press(" ").sees("LIST PAUSED");
    live.read_meter("2026-05-21");
    assert!(
        live.terminal
            .sees("1 more since the pause")
            .contains("#3 PASS")
    );
    live.terminal.press(" ").sees("#4 PASS");

    let process = Pid::from_raw(live.terminal.process_id() as i32).unwrap();
    kill_process(process, Signal::TERM).unwrap();
    let (code, left) = live.terminal.exit();
    assert!(
        code == 1 && left.contains("4 exchanges: 3 pass, 1 fail"),
        "{code}: {left}"
    );
    assert!(!live.terminal.screen().alternate_screen());
}

#[test]
fn an_endless_stream_shows_its_first_event() {
    let mut live = Live::start();
    let (_client, mut served) = live.call("/prices?access_token=open-sesame");
    live.terminal.sees("1 in flight");
    let head = "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n";
    write!(served, "{head}data: 31.5 c/kWh\n\n").unwrap();
    let screen = live.terminal.sees("data: 31.5 c/kWh");
    assert!(
        screen.contains("0 exchanges") && !screen.contains("sesame"),
        "{screen}"
    );
    drop(served);
    live.terminal.until("the end", |screen| {
        screen.contains("#1 ") && !screen.contains("in flight")
    });
}

#[test]
fn an_edit_is_judged_again_and_a_broken_one_leaves_the_old_rules() {
    let mut live = Live::start();
    live.read_meter("soon");
    live.terminal.press("/outcome:fail\r").sees("1 of 1 match");
    let path = live.workspace.path("rules/pack.yaml");
    let rules = fs::read_to_string(&path).unwrap();

    fs::write(&path, rules.replace("isDate(", "isDat(")).unwrap();
    assert!(live.terminal.sees("EDIT REFUSED").contains("#1 FAIL"));
    live.terminal.press("!").sees("isDate");

    fs::write(
        &path,
        rules.replace("isDate(reading.day)", "reading.day != ''"),
    )
    .unwrap();
    let screen = live.terminal.press("q").sees("0 of 1 match");
    assert!(
        !screen.contains("EDIT REFUSED") && screen.contains("1 pass"),
        "{screen}"
    );
}

#[test]
fn a_key_adds_and_removes_an_injection() {
    let mut live = Live::start();
    live.terminal.press("islow\r").until("a refusal", |screen| {
        screen.contains("Inject slow") && screen.contains("`slow`")
    });
    live.terminal
        .press("\x15503 path:/meters\r")
        .sees("INJECTING  503 path:/meters");
    let mut client = TcpStream::connect(&live.address).unwrap();
    write!(
        client,
        "GET /meters/7/readings?limit=1 HTTP/1.1\r\nHost: hub\r\nConnection: close\r\n\r\n"
    )
    .unwrap();
    let mut answer = String::new();
    client.read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 503"), "{answer}");
    let screen = live.terminal.sees("503 inj");
    assert!(
        screen.contains("INJECTED  503") && !screen.contains("FAIL"),
        "{screen}"
    );

    live.terminal
        .press("idrop path:/orders\r")
        .sees("(2) drop path:/orders");
    live.terminal
        .press("i-1\r")
        .sees("INJECTING  drop path:/orders");
    live.read_meter("2026-05-19");
    live.terminal
        .press("i\r")
        .until("no banner", |screen| !screen.contains("INJECTING"));
}

#[test]
fn answers_that_lead_round_the_route_raise_a_banner() {
    let mut live = Live::start();
    let (_client, mut served) = live.call("/meters");
    let origin = live.origin.local_addr().unwrap();
    write!(
        served,
        "HTTP/1.1 302 Found\r\nLocation: http://{origin}/next\r\nContent-Length: 0\r\n\r\n"
    )
    .unwrap();
    live.terminal.sees("BYPASSED");
    live.terminal.press("!").sees("--rewrite-links");
}

#[test]
fn a_second_screen_follows_the_capture() {
    let mut live = Live::start();
    live.read_meter("2026-05-19");
    let mut second = Terminal::start(&live.workspace, &["replay", "live", "--follow"], SMALL);
    assert!(second.sees("#1 PASS").contains("● following"));
    live.read_meter("soon");
    second.sees("#2 FAIL");
    second.press("aseen from here\r");
    live.terminal.sees("Note seen from here");
    let screen = live.terminal.press("c").sees("Request as curl");
    assert!(!screen.contains("Host:"), "{screen}");
    live.terminal.press("\x03").exit();
    second.sees("recording ended");
    assert_eq!(second.press("q").exit().0, 1);
}
