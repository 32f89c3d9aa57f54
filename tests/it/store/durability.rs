use std::collections::HashSet;
use std::fs;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use super::traffic::{Client, Message, Origin};
use crate::import::{exchanges, export, lines};
use crate::support::{Running, Workspace};

const FLUSH_WINDOW: Duration = Duration::from_secs(1);

/// Its bodies do not compress, so that frames are large enough to be torn.
fn origin() -> Origin {
    Origin::start(|_| {
        let noise = std::iter::repeat_with(fastrand::alphanumeric).take(2000);
        Message::new("200").body(noise.collect::<String>())
    })
}

fn paths(space: &Workspace, capture: &str) -> Vec<String> {
    let read = exchanges(space, &[capture]);
    let path = |url: &str| url.rsplit('/').next().unwrap().to_owned();
    read.iter()
        .map(|exchange| path(exchange["url"].as_str().unwrap()))
        .collect()
}

fn record(origin: &Origin, space: &Workspace, path: &str) {
    let mut proxy = origin.proxy(space, "capture", &[]);
    Client::to(&proxy.address()).send(Message::new(&format!("GET /{path}")));
    proxy.stop().exits(3);
}

/// Kills a loaded proxy after `delay`, and gives the paths whose answers came in time to be owed.
fn kill_under_load(mut proxy: Running, round: u64, delay: Duration) -> Vec<String> {
    let address = proxy.address();
    let load = |mut client: Client, name: char| {
        let mut ended = Vec::new();
        for number in 0..5000 {
            let path = format!("{round}{name}{number}");
            match client.try_send(Message::new(&format!("GET /{path}"))) {
                Ok(_) => ended.push((path, Instant::now())),
                Err(_) => break,
            }
            thread::sleep(Duration::from_millis(2));
        }
        ended
    };
    thread::scope(|scope| {
        let clients = ['a', 'b', 'c'].map(|name| (Client::to(&address), name));
        let clients = clients.map(|(client, name)| scope.spawn(move || load(client, name)));
        thread::sleep(delay);
        let killed = Instant::now();
        proxy.signal(Signal::KILL);
        assert_eq!(proxy.wait().code, None);
        let ended = clients
            .into_iter()
            .flat_map(|client| client.join().unwrap());
        let owed = ended.filter(|(_, at)| *at + FLUSH_WINDOW < killed);
        owed.map(|(path, _)| path).collect()
    })
}

/// Each seed kills five recorders in a row, which all continue one capture.
fn survives_kills(seed: u64, kills: u64) {
    let space = Workspace::new();
    let origin = origin();
    let mut random = fastrand::Rng::with_seed(seed);
    let mut owed = Vec::new();
    for round in 0..kills {
        let delay = Duration::from_millis(random.u64(if round == 0 { 1500 } else { 0 }..2500));
        owed.extend(kill_under_load(
            origin.proxy(&space, "capture", &[]),
            round,
            delay,
        ));
        let found = paths(&space, "capture");
        let distinct: HashSet<_> = found.iter().collect();
        assert_eq!(distinct.len(), found.len());
        let missing: Vec<_> = owed
            .iter()
            .filter(|path| !distinct.contains(path))
            .collect();
        assert!(
            missing.is_empty(),
            "seed {seed}, round {round}: {missing:?}"
        );
    }
    assert!(!owed.is_empty());
    assert!(
        space.check(&["capture"])["summary"]["exchanges"]
            .as_u64()
            .unwrap()
            >= owed.len() as u64
    );
}

#[test]
#[ignore = "takes two minutes, and needs a machine that is not starved"]
fn fifty_kills_lose_nothing_older_than_a_second() {
    (1..=10).for_each(|seed| survives_kills(seed, 5));
}

#[test]
fn a_capture_is_read_during_recording_and_survives_a_kill() {
    let space = Workspace::new();
    let origin = origin();
    let mut proxy = origin.proxy(&space, "capture", &[]);
    Client::to(&proxy.address()).send(Message::new("GET /first"));
    proxy.line_with("/first");
    assert_eq!(space.check(&["capture"])["summary"]["exchanges"], 1);

    let second = origin.proxy(&space, "capture", &[]).wait().exits(2);
    assert!(
        second
            .stderr
            .contains("another gridtap is already recording there"),
        "{second:?}"
    );

    proxy.signal(Signal::KILL);
    proxy.wait();
    record(&origin, &space, "second");
    assert_eq!(paths(&space, "capture"), ["first", "second"]);
}

#[test]
fn a_normal_stop_loses_nothing() {
    let space = Workspace::new();
    let origin = origin();
    let mut proxy = origin.proxy(&space, "capture", &[]);
    let mut client = Client::to(&proxy.address());
    let sent: Vec<_> = (0..300).map(|number| number.to_string()).collect();
    for path in &sent {
        client.send(Message::new(&format!("GET /{path}")));
    }
    proxy.stop().exits(3);
    assert_eq!(paths(&space, "capture"), sent);
}

#[test]
fn damage_costs_its_frame_and_is_reported() {
    let space = Workspace::new();
    let origin = origin();
    for path in ["damaged", "sound", "torn"] {
        record(&origin, &space, path);
    }
    let mut journal = fs::read(space.path("capture/journal")).unwrap();
    journal[100] ^= 1;
    space.write("capture/journal", &journal[..journal.len() - 9]);

    let read = export(&space, &["capture"]).exits(0);
    assert_eq!(lines(&read).len(), 1);
    let checked = space.run(&["check", "capture"]);
    for report in [read.stderr, checked.stdout + &checked.stderr] {
        // The text report wraps its lines.
        let report = Vec::from_iter(report.split_whitespace()).join(" ");
        assert!(
            report.contains("the frame at byte 0 is damaged"),
            "{report}"
        );
        assert!(report.contains("is torn") && report.contains("its 1 exchange is lost"));
    }
    record(&origin, &space, "later");
    assert_eq!(paths(&space, "capture"), ["sound", "later"]);
}

/// A limit on file size fails writes as a full disk does, and needs no mount.
#[test]
fn on_a_full_disk_relaying_goes_on_and_the_loss_is_counted() {
    let space = Workspace::new();
    let origin = origin();
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"trap '' XFSZ; ulimit -f 256; exec "$@""#, "sh"]);
    limited
        .arg(env!("CARGO_BIN_EXE_gridtap"))
        .args(origin.proxy_args("capture"));
    limited.current_dir(space.path(""));
    let mut proxy = Running::spawn(limited);
    let mut client = Client::to(&proxy.address());
    client.send(Message::new("GET /first"));
    proxy.line_with("/first");
    for _ in 1..400 {
        assert_eq!(client.send(Message::new("GET /")).body.len(), 2000);
    }
    proxy.line_with("LOST");
    let stopped = proxy.stop().exits(2);

    let read = export(&space, &["capture"]).exits(0);
    let lost = 400 - lines(&read).len();
    assert!(
        stopped.stderr.contains(&format!("{lost} exchanges LOST")),
        "{}",
        stopped.stderr
    );
    let warning =
        format!("warning: capture: {lost} of the relayed exchanges could not be recorded\n");
    assert_eq!(read.stderr, warning);
}
