//! A server for the `meters` pack, with gridtap in front of it and one connection through both.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Barrier};
use std::thread;

use serde_json::json;

use crate::support::{Running, Workspace};

pub struct Hub {
    url: String,
    /// `/meters/9999` waits here twice: once to say that it has come, and once for leave to answer.
    pub gate: Arc<Barrier>,
}

pub struct Client(BufReader<TcpStream>);

impl Hub {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let gate = Arc::new(Barrier::new(2));
        let shared = gate.clone();
        thread::spawn(move || {
            for stream in listener.incoming() {
                let gate = shared.clone();
                thread::spawn(move || serve(stream.unwrap(), &gate));
            }
        });
        Self { url, gate }
    }

    pub fn proxy_command(&self, workspace: &Workspace) -> Command {
        let args = [
            "proxy",
            "--listen",
            "127.0.0.1:0",
            "--capture",
            "cap",
            "--upstream",
            &self.url,
        ];
        workspace.command(&args)
    }

    pub fn proxy(&self, workspace: &Workspace) -> (Running, Client) {
        Client::through(self.proxy_command(workspace))
    }

    /// `text` without what differs from run to run.
    pub fn steady(&self, text: &str) -> String {
        let times = regex::Regex::new(r"  [0-9.]+ m?s").unwrap();
        times.replace_all(text, "  TIME").replace(&self.url, "HUB")
    }
}

impl Client {
    pub fn through(command: Command) -> (Running, Self) {
        let mut proxy = Running::spawn(command);
        let stream = TcpStream::connect(proxy.address()).unwrap();
        (proxy, Self(BufReader::new(stream)))
    }

    /// Sends `METHOD /path`, and requires the hub's answer.
    pub fn call(&mut self, start: &str) {
        let request = format!("{start} HTTP/1.1\r\nHost: hub\r\n\r\n");
        self.0.get_mut().write_all(request.as_bytes()).unwrap();
        let status = read_message(&mut self.0).unwrap();
        assert_eq!(status, "HTTP/1.1 200 OK");
    }
}

fn serve(stream: TcpStream, gate: &Barrier) {
    let mut stream = BufReader::new(stream);
    while let Some(start) = read_message(&mut stream) {
        let body = match start.split(' ').nth(1).unwrap() {
            "/meters/1002" => json!({"unit": "MJ", "value": 5}),
            "/noise" => json!(String::from_iter(
                (0..100_000).map(|_| fastrand::alphanumeric())
            )),
            path => {
                if path == "/meters/9999" {
                    gate.wait();
                    gate.wait();
                }
                json!({"unit": "kWh", "value": 5, "state": "dropped"})
            }
        };
        let length = body.to_string().len();
        let kind = "application/json";
        let response = format!(
            "HTTP/1.1 200 OK\r\ncontent-type: {kind}\r\ncontent-length: {length}\r\n\r\n{body}"
        );
        stream.get_mut().write_all(response.as_bytes()).unwrap();
    }
}

/// Reads a whole message, and gives its first line.
fn read_message(stream: &mut BufReader<TcpStream>) -> Option<String> {
    let lines = stream.lines().map_while(Result::ok);
    let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    let length = head
        .iter()
        .find_map(|line| line.strip_prefix("content-length: "));
    let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
    stream.read_exact(&mut body).ok()?;
    head.into_iter().next()
}
