//! A running proxy, and the record that it leaves.

mod peer;
pub mod pki;

use std::sync::Arc;

use rustls::ClientConfig;
use serde_json::Value;

pub use peer::{Origin, PATIENCE, Peer, dead_port, wait_until};

use crate::support::{Running, Workspace};

pub const GET: &str = "GET / HTTP/1.1\r\nHost: h\r\n\r\n";
pub const OK: &str = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

pub struct Proxy {
    pub workspace: Workspace,
    pub running: Running,
    pub address: String,
}

impl Proxy {
    /// `options` are split at spaces.
    pub fn start(workspace: Workspace, options: &str) -> Self {
        Self::with_routes(workspace, &format!("--listen 127.0.0.1:0 {options}"))
    }

    pub fn with_routes(workspace: Workspace, options: &str) -> Self {
        let mut running = workspace.start(&words(&format!("proxy --capture capture {options}")));
        Self {
            address: running.address(),
            workspace,
            running,
        }
    }

    pub fn forward(options: &str) -> Self {
        Self::start(Workspace::new(), options)
    }

    /// A reverse proxy for a plain server. It keeps `Host`, so that requests can pass unchanged.
    pub fn reverse(options: &str) -> (Self, Origin) {
        let origin = Origin::new();
        let options = format!("--upstream {} --keep-host {options}", origin.url("http"));
        (Self::start(Workspace::new(), &options), origin)
    }

    pub fn connect(&self) -> Peer {
        Peer::connect(&self.address)
    }

    /// A connection that has been through CONNECT.
    #[track_caller]
    pub fn tunnel(&self, place: impl std::fmt::Display) -> Peer {
        let mut client = self.connect();
        client.send(format!("CONNECT {place} HTTP/1.1\r\nHost: {place}\r\n\r\n"));
        client.expect("HTTP/1.1 200 OK\r\n\r\n");
        client
    }

    /// TLS through a tunnel to `origin`, as a client that trusts gridtap.
    pub fn tls_to(&self, origin: &Origin, identity: Option<&pki::Leaf>) -> Peer {
        let tunnel = self.tunnel(origin.address);
        tunnel
            .tls_client(&self.trusting(identity), "127.0.0.1")
            .unwrap()
    }

    pub fn trusting(&self, identity: Option<&pki::Leaf>) -> Arc<ClientConfig> {
        pki::client(
            pki::roots_in(&self.workspace.path("certs/ca.pem")),
            identity,
        )
    }

    /// The address of a configured route.
    pub fn route(&mut self, name: &str) -> String {
        let line = self.running.line_with(&format!("(route {name})"));
        let after = line.split_once("://").unwrap().1;
        after.split(' ').next().unwrap().to_owned()
    }

    /// Waits until so many exchanges have been recorded.
    pub fn await_records(&self, count: u64) {
        wait_until("the records", || {
            let report = self.workspace.check(&["capture"]);
            report["summary"]["exchanges"].as_u64() >= Some(count)
        });
    }

    /// Stops it once it has recorded `N` exchanges, and checks that there are no more.
    #[track_caller]
    pub fn records<const N: usize>(self) -> [Record; N] {
        self.await_records(N as u64);
        self.stop()
            .try_into()
            .unwrap_or_else(|all| panic!("not {N} records: {all:#?}"))
    }

    pub fn stop(self) -> Vec<Record> {
        let ended = self.running.stop();
        assert!(matches!(ended.code, Some(0 | 1 | 3)), "{ended:?}");
        assert!(!ended.stderr.contains("panicked"), "{ended:?}");
        records(&self.workspace)
    }
}

pub fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

pub fn records(workspace: &Workspace) -> Vec<Record> {
    let har = workspace
        .run(&words("export capture --format har --keep-secrets"))
        .json();
    let entries = har["log"]["entries"].as_array().unwrap();
    entries.iter().cloned().map(Record).collect()
}

/// One exchange, as `export --format har` writes it.
#[derive(Debug)]
pub struct Record(Value);

impl Record {
    /// A member by its JSON pointer, looked for among gridtap's own members first.
    pub fn at(&self, pointer: &str) -> &Value {
        let own = self.0["_gridtap"].pointer(pointer);
        own.or(self.0.pointer(pointer)).unwrap_or(&Value::Null)
    }

    pub fn url(&self) -> &Value {
        self.0["_gridtap"]
            .pointer("/target/1")
            .unwrap_or(&self.0["request"]["url"])
    }

    pub fn status(&self) -> &Value {
        &self.0["response"]["status"]
    }

    /// The header lines of the `request` or the `response`.
    pub fn lines(&self, part: &str) -> Vec<String> {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let headers = self.0[part]["headers"].as_array().unwrap().iter();
        headers
            .map(|header| text(&header["name"]) + ": " + &text(&header["value"]))
            .collect()
    }

    pub fn body(&self, part: &str) -> &str {
        let content = if part == "request" {
            "postData"
        } else {
            "content"
        };
        self.0[part][content]["text"].as_str().unwrap_or_default()
    }

    pub fn extent(&self, part: &str) -> &str {
        self.0["_gridtap"][part]["extent"]
            .as_str()
            .unwrap_or("Whole")
    }

    /// `Side Cause: message (hint)`, or nothing.
    pub fn failure(&self) -> String {
        let text = |field| self.0["_gridtap"]["failure"][field].as_str();
        match ["side", "cause", "message", "hint"].map(text) {
            [Some(side), Some(cause), Some(message), hint] => {
                format!("{side} {cause}: {message} ({})", hint.unwrap_or_default())
            }
            _ => String::new(),
        }
    }

    #[track_caller]
    pub fn assert_failed(&self, side_and_cause: &str, saying: &str) {
        let failure = self.failure();
        assert!(
            failure.starts_with(side_and_cause) && failure.contains(saying),
            "{failure:?}"
        );
    }
}
