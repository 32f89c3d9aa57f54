//! `proxy -- COMMAND`, `--metrics`, and verdicts on live traffic.

mod blame;

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use super::rig::pki::Ca;
use super::rig::{GET, OK, Origin, Peer, Proxy, records, wait_until, words};
use crate::support::{Running, Workspace};

fn run_script(workspace: &Workspace, options: &str, script: &str) -> Running {
    let mut command = workspace.command(&words(&format!("proxy {options} -- sh -c")));
    command
        .arg(script)
        .env("NO_PROXY", "localhost")
        .env("JAVA_TOOL_OPTIONS", "-Xmx1g");
    Running::spawn(command)
}

#[test]
fn a_command_is_given_the_proxy_and_a_bundle_that_starts_with_the_ca() {
    let workspace = Workspace::new();
    let mut running = run_script(
        &workspace,
        "--proxy-auth me:p@s-s_",
        "env > env; cp $SSL_CERT_FILE bundle",
    );
    let address = running.address();
    assert!(
        running
            .wait()
            .exits(3)
            .stderr
            .contains("sent nothing through")
    );
    let read = |name| std::fs::read_to_string(workspace.path(name)).unwrap();
    let variables = read("env");
    let value = |name: &str| {
        variables
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name}=")))
    };
    for name in ["http_proxy", "HTTP_PROXY", "https_proxy", "HTTPS_PROXY"] {
        assert_eq!(
            value(name).unwrap(),
            format!("http://me:p%40s-s_@{address}")
        );
    }
    assert_eq!(value("NO_PROXY"), None);
    assert!(
        value("JAVA_TOOL_OPTIONS")
            .unwrap()
            .ends_with("-Dhttp.nonProxyHosts= -Xmx1g")
    );
    assert!(read("bundle").starts_with(&read("certs/ca.pem")));
    assert!(!std::path::Path::new(value("SSL_CERT_FILE").unwrap()).exists());
}

#[test]
fn a_command_that_fails_is_missing_or_is_stopped_means_exit_2() {
    let workspace = Workspace::new();
    let failed = run_script(&workspace, "", "exit 7").wait().exits(2);
    assert!(
        failed
            .stderr
            .ends_with("error: `sh` failed (exit status: 7)\n"),
        "{failed:?}"
    );
    let missing = workspace.run(&words("proxy -- no-such-program")).exits(2);
    assert!(
        missing.stderr.contains("cannot run `no-such-program`"),
        "{missing:?}"
    );

    let mut running = run_script(&workspace, "", "echo begun; exec sleep 600");
    running.line_with("begun");
    assert!(
        running
            .stop()
            .exits(2)
            .stderr
            .contains("stopped before its end")
    );
}

/// A request that the CDR pack recognises, and an answer that it fails.
const ACCOUNTS: &str =
    "GET /cds-au/v1/energy/electricity/servicepoints HTTP/1.1\r\nHost: h\r\nx-v: 2\r\n\r\n";
const WRONG: &str =
    "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{}";

#[test]
fn the_verdict_is_live_in_lines_and_metrics_and_the_same_afterwards() {
    let (mut proxy, origin) = Proxy::reverse("--metrics 127.0.0.1:0");
    let mut client = proxy.connect();
    client.send(ACCOUNTS);
    origin.accept().expect(ACCOUNTS).send(WRONG);
    client.expect(WRONG);
    let live = proxy.running.line_with("FAIL");

    let line = proxy.running.line_with("/metrics");
    let mut scraper = Peer::connect(words(&line)[2].trim_start_matches("http://"));
    let mut get = |path| {
        scraper
            .send(format!("GET {path} HTTP/1.1\r\n\r\n"))
            .message()
    };
    assert!(get("/health").ends_with("\r\n\r\nok\n"));
    assert!(get("/").starts_with("HTTP/1.1 404"));
    let page = get("/metrics");
    assert!(
        page.contains("\ngridtap_exchanges_total{outcome=\"fail\"} 1\n"),
        "{page}"
    );

    proxy.running.stop().exits(1);
    let report = proxy.workspace.check(&["capture"]);
    assert_eq!(report["summary"]["exchanges"], 1);
    let failed = crate::support::rules_with(&report["exchanges"][0], "fail");
    assert!(
        failed.iter().any(|rule| live.contains(rule)),
        "{live} against {failed:?}"
    );
    for rule in failed {
        let series = format!(
            "gridtap_findings_total{{pack=\"cdr-energy\",rule=\"{rule}\",outcome=\"fail\"}} "
        );
        assert!(
            page.contains(&series) && !page.contains(&(series + "0")),
            "{page}"
        );
    }
}

#[test]
fn a_body_that_is_mislabelled_cut_or_too_large_once_decoded_is_reported() {
    let bomb = zstd::encode_all(&[b' '; 1 << 20][..], 1)
        .unwrap()
        .repeat(300);
    let (proxy, origin) = Proxy::reverse("--keep-secrets --max-body 100KB");
    let mut client = proxy.connect();
    let mut server = None;
    let bodies = [
        ("gzip", b"{}".to_vec()),
        ("identity", vec![b' '; 100_001]),
        ("zstd", bomb),
    ];
    for (coding, body) in &bodies {
        let head = format!(
            "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Encoding: {coding}\r\n\
             Content-Length: {}\r\n\r\n",
            body.len()
        );
        client.send(ACCOUNTS);
        let server = server.get_or_insert_with(|| origin.accept());
        server.expect(ACCOUNTS).send(&head).send(body);
        client.expect(&head).expect(body);
    }
    proxy.running.stop().exits(1);
    let report = proxy.workspace.check(&["capture"]);
    let reasons = [
        ("fail", "not valid gzip"),
        ("inconclusive", "size limit"),
        ("inconclusive", "too large"),
    ];
    for (number, (outcome, reason)) in reasons.into_iter().enumerate() {
        let findings = &report["exchanges"][number]["findings"];
        let mut all = findings.as_array().unwrap().iter();
        assert!(
            all.any(|finding| finding["outcome"] == outcome && finding.to_string().contains(reason)),
            "{findings:#}"
        );
    }
}

#[test]
fn a_command_in_front_of_a_reverse_proxy_is_told_its_url_and_gets_the_verdict() {
    let workspace = Workspace::new();
    let origin = super::rig::Origin::new();
    let options = format!("--listen 0 --upstream {}", origin.url("http"));
    let script = "echo \"at $GRIDTAP_URL$http_proxy\"; until test -e done; do sleep 0.05; done";
    let mut running = run_script(&workspace, &options, script);
    let address = running.address();
    assert_eq!(running.line_with("at http"), format!("at http://{address}"));
    let mut client = Peer::connect(&address);
    client.send(ACCOUNTS);
    let mut server = origin.accept();
    server.head();
    server.send(WRONG);
    client.expect(WRONG);
    workspace.write("done", "");
    running.wait().exits(1);
}

#[test]
fn the_users_own_cas_and_wget_settings_are_kept() {
    let workspace = Workspace::new();
    Ca::new("company").save(&workspace, "company");
    workspace.write("own.wgetrc", "tries = 1");
    let mut command = workspace.command(&words("proxy -- sh -c"));
    command
        .arg("cp $NODE_EXTRA_CA_CERTS bundle; cp $WGETRC wgetrc; cmp $GIT_SSL_CAINFO bundle")
        .env("NODE_EXTRA_CA_CERTS", "company.pem")
        .env("WGETRC", "own.wgetrc");
    Running::spawn(command).wait().exits(3);
    let read = |name| std::fs::read_to_string(workspace.path(name)).unwrap();
    assert!(read("bundle").contains(&read("company.pem")));
    assert!(read("wgetrc").starts_with("tries = 1\nca_certificate = "));
}

#[test]
fn what_the_command_started_ends_with_it_however_it_ends() {
    for (rest, signal) in [
        ("", None),
        ("wait", Some(Signal::TERM)),
        ("wait", Some(Signal::HUP)),
    ] {
        let workspace = Workspace::new();
        // The background process holds a pipe open for as long as it lives, and ignores SIGTERM.
        let script = format!(
            "(trap '' TERM; echo begun $WGETRC; : >ready; exec sleep 100) & until test -e ready; do sleep 0.05; done; {rest}"
        );
        let mut command = workspace.command(&words("proxy -- sh -c"));
        let mut child = command
            .arg(script)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        if let Some(signal) = signal {
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        assert_eq!(
            child.wait().unwrap().code(),
            Some(if signal.is_some() { 2 } else { 3 })
        );
        let reader = std::thread::spawn(move || output.read_to_end(&mut Vec::new()));
        wait_until("the pipe closes", || reader.is_finished());
        assert!(!std::path::Path::new(words(&line)[1]).exists());
    }
}

#[test]
fn a_hang_up_lets_the_exchange_in_flight_finish() {
    // If the tests run under `nohup`, gridtap would inherit that. A handler is not inherited.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Default::default()).unwrap();
    let (proxy, origin) = Proxy::reverse("");
    let mut idle = proxy.connect();
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.expect(GET);
    proxy.running.signal(Signal::HUP);
    idle.expect_end();
    server.send(OK);
    assert!(client.message().ends_with("ok"));
    proxy.running.wait().exits(3);
    assert_eq!(records(&proxy.workspace)[0].status(), 200);
}

#[test]
fn closing_the_dashboards_terminal_ends_the_run_with_its_verdict_and_a_whole_capture() {
    // Only a controlling terminal sends SIGHUP itself. Otherwise a shell may, later.
    for is_controlling in [true, false] {
        let (workspace, origin) = (Workspace::new(), Origin::new());
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_gridtap"));
        command.args(words("proxy --listen 0 --capture capture --keep-host"));
        command.args(["--upstream", &origin.url("http")]);
        command.cwd(workspace.path(""));
        command.env_clear();
        command.env("TERM", "xterm");
        command.set_controlling_tty(is_controlling);
        let terminal = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut child = terminal.slave.spawn_command(command).unwrap();
        drop(terminal.slave);
        let mut screen = BufReader::new(terminal.master.try_clone_reader().unwrap());
        let mut shown = Vec::new();
        // Each frame ends by hiding the cursor.
        while !shown.ends_with(b"\x1b[?25l") {
            assert!(screen.read_until(b'l', &mut shown).unwrap() > 0);
        }
        let shown = String::from_utf8_lossy(&shown);
        let address = words(shown.split_once("listening on http://").unwrap().1)[0];
        let mut idle = Peer::connect(address);
        let mut client = Peer::connect(address);
        client.send(GET);
        let mut server = origin.accept();
        server.expect(GET);

        drop((screen, terminal.master));
        idle.expect_end();
        let id = Pid::from_raw(child.process_id().unwrap() as i32).unwrap();
        kill_process(id, Signal::HUP).unwrap();
        server.send(OK);
        assert!(client.message().ends_with("ok"));
        wait_until("it ends", || child.try_wait().unwrap().is_some());
        assert_eq!(child.wait().unwrap().exit_code(), 3);
        let [record] = records(&workspace).try_into().unwrap();
        assert_eq!((record.body("response"), &*record.failure()), ("ok", ""));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_hang_up_is_still_ignored_under_nohup() {
    let workspace = Workspace::new();
    let mut command = std::process::Command::new("nohup");
    command.args([env!("CARGO_BIN_EXE_gridtap"), "proxy", "--listen", "0"]);
    command.current_dir(workspace.path("")).stdin(Stdio::null());
    let mut running = Running::spawn(command);
    let address = running.address();
    running.signal(Signal::HUP);
    for _ in 0..3 {
        Peer::connect(&address).send(GET).refusal(400, "denied");
    }
    assert!(running.stop().stdout.contains("3 exchanges"));
}

#[test]
fn one_signal_ends_it_even_if_nobody_reads_its_output() {
    let workspace = Workspace::new();
    let mut command = workspace.command(&words("proxy --listen 0 --capture capture"));
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut announced = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let line = announced
        .find(|line| line.starts_with("listening"))
        .unwrap();
    let mut client = Peer::connect(words(&line)[2].trim_start_matches("http://"));
    // Their lines are more than a pipe holds.
    let count = 600;
    for _ in 0..count {
        client
            .send(format!("GET /{} HTTP/1.1\r\n\r\n", "x".repeat(200)))
            .refusal(400, "denied");
    }
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    wait_until("it ends", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(2));
    assert_eq!(records(&workspace).len(), count);
}

#[test]
fn a_port_option_points_to_listen() {
    for option in ["-p", "--port"] {
        let refused = Workspace::new().run(&["proxy", option, "8080"]).exits(2);
        assert!(
            refused.stderr.contains("write --listen 8080"),
            "{refused:?}"
        );
    }
}
