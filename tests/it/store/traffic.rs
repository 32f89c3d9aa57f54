//! A plain HTTP/1.1 server and client, small enough to see every byte of.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::support::{Running, Workspace};

/// A request or a response.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    /// Without its version.
    pub line: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Message {
    /// `GET /path`, or `200`.
    pub fn new(line: &str) -> Self {
        Self {
            line: line.to_owned(),
            ..Self::default()
        }
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn body(mut self, body: impl AsRef<[u8]>) -> Self {
        self.body = body.as_ref().to_vec();
        self
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self
            .headers
            .iter()
            .find(|(found, _)| found.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    fn write(&self, first_line: &str, mut stream: &TcpStream) -> io::Result<()> {
        let mut head = format!("{first_line}\r\nContent-Length: {}\r\n", self.body.len());
        for (name, value) in &self.headers {
            head += &format!("{name}: {value}\r\n");
        }
        stream.write_all(&[head.as_bytes(), b"\r\n", &self.body].concat())
    }

    fn read(stream: &mut BufReader<TcpStream>) -> io::Result<Self> {
        let mut lines = stream.by_ref().lines();
        let mut next = || lines.next().ok_or(io::ErrorKind::UnexpectedEof)?;
        let first = next()?;
        let mut message = Self::new(match first.strip_prefix("HTTP/1.1 ") {
            Some(status) => status.get(..3).unwrap_or(status),
            None => first.trim_end_matches(" HTTP/1.1"),
        });
        while let Some((name, value)) = next()?.split_once(':') {
            message = message.with(name, value.trim());
        }
        let length = message
            .header("content-length")
            .map_or(0, |length| length.parse().unwrap());
        message.body = vec![0; length];
        stream.read_exact(&mut message.body).map(|()| message)
    }
}

pub struct Origin {
    pub url: String,
    seen: Arc<Mutex<Vec<Message>>>,
}

impl Origin {
    pub fn start(answer: impl Fn(&Message) -> Message + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let seen = Arc::new(Mutex::new(Vec::new()));
        let answer = Arc::new(answer);
        let log = seen.clone();
        thread::spawn(move || {
            for stream in listener.incoming() {
                let log = log.clone();
                let answer = answer.clone();
                let mut stream = BufReader::new(stream.unwrap());
                thread::spawn(move || {
                    while let Ok(request) = Message::read(&mut stream) {
                        let response = answer(&request);
                        log.lock().unwrap().push(request);
                        let line = format!("HTTP/1.1 {} Answer", response.line);
                        let _ = response.write(&line, stream.get_ref());
                    }
                });
            }
        });
        Self { url, seen }
    }

    pub fn seen(&self) -> Vec<Message> {
        self.seen.lock().unwrap().clone()
    }

    /// A reverse proxy for it that records into `capture`.
    pub fn proxy(&self, space: &Workspace, capture: &str, more: &[&str]) -> Running {
        space.start(&[&self.proxy_args(capture), more].concat())
    }

    pub fn proxy_args<'a>(&'a self, capture: &'a str) -> [&'a str; 7] {
        [
            "proxy",
            "--listen",
            "127.0.0.1:0",
            "--upstream",
            &self.url,
            "--capture",
            capture,
        ]
    }
}

pub struct Client(BufReader<TcpStream>, String);

impl Client {
    pub fn to(address: &str) -> Self {
        Self(
            BufReader::new(TcpStream::connect(address).unwrap()),
            address.to_owned(),
        )
    }

    pub fn send(&mut self, request: Message) -> Message {
        self.try_send(request).unwrap()
    }

    pub fn try_send(&mut self, request: Message) -> io::Result<Message> {
        let target = request
            .line
            .split('/')
            .nth(2)
            .filter(|_| request.line.contains(" http://"));
        let line = format!(
            "{} HTTP/1.1\r\nHost: {}",
            request.line,
            target.unwrap_or(&self.1)
        );
        request.write(&line, self.0.get_ref())?;
        Message::read(&mut self.0)
    }
}
