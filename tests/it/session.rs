//! Live runs: headless lines, signals, edits, losses, and the capture that they leave.

mod hub;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use rustix::process::Signal;

use self::hub::{Client, Hub};
use crate::check::meters::{self, RULES, configure};

/// Every file and folder below `folder`, with its mode and content.
fn contents(folder: &Path) -> Vec<(String, u32, Vec<u8>)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let mode = path.metadata().unwrap().permissions().mode();
        found.push((
            path.display().to_string(),
            mode,
            fs::read(&path).unwrap_or_default(),
        ));
        if path.is_dir() {
            found.extend(contents(&path));
        }
    }
    found.sort();
    found
}

#[test]
fn lines_come_live_and_check_agrees_during_and_after_the_run() {
    let workspace = meters::workspace();
    let hub = Hub::start();
    let (mut proxy, mut client) = hub.proxy(&workspace);
    let calls = [
        "GET /meters/1001",
        "GET /meters/1002",
        "GET /meters/x",
        "POST /orders/7",
        "GET /orders/7",
    ];
    for (id, call) in (1..).zip(calls) {
        client.call(call);
        proxy.line_with(&format!("#{id} "));
    }
    let during = workspace.check(&["cap"]);
    let ended = proxy.stop().exits(1);
    insta::assert_snapshot!(hub.steady(&ended.stdout));

    let before = contents(&workspace.path("cap"));
    assert_eq!(workspace.check(&["cap"]), during);
    assert_eq!(contents(&workspace.path("cap")), before);
    let text = workspace.run(&["check", "cap"]).stdout;
    assert_eq!(
        text.split_once("Summary").unwrap().1,
        ended.stdout.split_once("Summary").unwrap().1
    );
    assert!(before.iter().any(|(path, ..)| path.ends_with("seal.json")));
    assert!(before.iter().all(|(_, mode, _)| mode & 0o077 == 0));
}

#[test]
fn a_signal_lets_the_exchange_in_flight_end() {
    for signal in [Signal::INT, Signal::TERM] {
        let workspace = meters::workspace();
        let hub = Hub::start();
        let (proxy, mut client) = hub.proxy(&workspace);
        let call = std::thread::spawn(move || client.call("GET /meters/9999"));
        hub.gate.wait();
        proxy.signal(signal);
        hub.gate.wait();
        call.join().unwrap();
        assert!(proxy.wait().exits(0).stdout.contains("1 exchange: 1 pass"));
    }
}

#[test]
fn a_run_without_traffic_has_judged_nothing() {
    let workspace = meters::workspace();
    let (proxy, _client) = Hub::start().proxy(&workspace);
    assert!(proxy.stop().exits(3).stdout.contains("there is no traffic"));
}

#[test]
fn an_edit_judges_again_on_the_same_connection_and_a_broken_one_is_refused() {
    let workspace = meters::workspace();
    let hub = Hub::start();
    let (mut proxy, mut client) = hub.proxy(&workspace);
    client.call("GET /meters/1002");
    proxy.line_with("#1 FAIL");

    configure(&workspace, "facts.unit = 'MJ'");
    proxy.line_with("judged again after an edit: 1 exchange: 1 pass");
    workspace.write(
        "meters/rules.yaml",
        RULES.replace("== facts.unit", "== == facts.unit"),
    );
    proxy.line_with("the old rules stay");
    proxy.line_with("rules.yaml");
    client.call("GET /meters/1002");
    proxy.line_with("#2 PASS");

    workspace.write(
        "meters/rules.yaml",
        RULES.replace("== facts.unit", "!= facts.unit"),
    );
    proxy.line_with("judged again after an edit: 2 exchanges: 2 fail");
    configure(&workspace, "facts.unit = 'MJ'\nsecrets = ['pin']");
    proxy.line_with("need a restart");
    assert!(proxy.stop().exits(1).stdout.contains("2 exchanges: 2 fail"));

    fs::remove_file(workspace.path("gridtap.toml")).unwrap();
    assert_eq!(workspace.check(&["cap"])["summary"]["fail"], 2);
}

#[test]
fn a_continued_capture_remembers_whatever_became_of_its_index() {
    let damages: [fn(&Path); 3] = [
        |_| {},
        |index| fs::remove_dir_all(index).unwrap(),
        |index| {
            contents(index)
                .iter()
                .for_each(|(path, ..)| drop(fs::write(path, "junk")));
        },
    ];
    for damage in damages {
        let workspace = meters::workspace();
        let hub = Hub::start();
        let (proxy, mut client) = hub.proxy(&workspace);
        client.call("POST /orders/7");
        proxy.stop().exits(0);
        damage(&workspace.path("cap/index"));
        fs::remove_file(workspace.path("gridtap.toml")).unwrap();

        let (proxy, mut client) = hub.proxy(&workspace);
        client.call("GET /orders/7");
        let ended = proxy.stop().exits(1);
        assert!(
            ended.stderr.contains("after 1 earlier exchange"),
            "{ended:?}"
        );
        assert!(
            ended.stdout.starts_with("#2 ") && ended.stdout.contains("\n#1 FAIL"),
            "{ended:?}"
        );
    }
}

#[test]
fn when_the_disk_takes_no_more_relaying_goes_on_and_the_loss_is_loud() {
    let workspace = meters::workspace();
    let hub = Hub::start();
    let gridtap = hub.proxy_command(&workspace);
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 32; exec \"$@\"", "sh"]);
    limited.arg(gridtap.get_program()).args(gridtap.get_args());
    limited.current_dir(workspace.path(""));
    for (name, _) in gridtap.get_envs() {
        limited.env_remove(name);
    }
    let (mut proxy, mut client) = Client::through(limited);
    client.call("GET /noise");
    proxy.line_with("1 exchange LOST");
    client.call("GET /meters/1001");
    let ended = proxy.stop().exits(2);
    assert!(
        ended.stdout.contains("LOST: 1 exchange") && ended.stdout.contains("#1 PASS"),
        "{ended:?}"
    );
    assert_eq!(workspace.check(&["cap"])["lost"], 1);
}

#[test]
fn a_follower_sees_another_process_record_and_ends_with_it() {
    let workspace = meters::workspace();
    let hub = Hub::start();
    let (proxy, mut client) = hub.proxy(&workspace);
    let mut follower = workspace.start(&["replay", "cap", "--follow", "--headless"]);
    client.call("GET /meters/1002");
    follower.line_with("#1 FAIL");
    assert_eq!(
        proxy.stop().exits(1).stdout,
        follower.wait().exits(1).stdout
    );
}

#[test]
fn a_mistake_in_the_settings_leaves_no_capture() {
    let workspace = meters::workspace();
    workspace
        .run(&["proxy", "--listen", "127.0.0.1:0", "--pack", "meter"])
        .exits(2);
    assert!(!workspace.path("captures").exists());
}
