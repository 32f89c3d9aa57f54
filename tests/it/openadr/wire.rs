//! An OpenADR client and a subscriber, on real sockets.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::Value;

pub struct Client {
    /// The VTN, or a forward proxy.
    peer: String,
    base: String,
    authorization: Option<String>,
}

impl Client {
    pub fn anonymous(peer: &str, base: &str) -> Self {
        Self {
            peer: peer.to_owned(),
            base: base.to_owned(),
            authorization: None,
        }
    }

    pub fn named(id: &str, peer: &str, base: &str) -> Self {
        let client = Self::anonymous(peer, base);
        let form = format!("grant_type=client_credentials&client_id={id}&client_secret=secret");
        let (_, reply) = client.send(
            "POST /auth/token",
            "application/x-www-form-urlencoded",
            &form,
        );
        let token = reply["access_token"].as_str().unwrap();
        client.with_authorization(&format!("Bearer {token}"))
    }

    pub fn with_authorization(mut self, value: &str) -> Self {
        self.authorization = Some(value.to_owned());
        self
    }

    /// `line` is a method and a path.
    pub fn call(&self, line: &str, body: Value) -> (u16, Value) {
        let body = if body.is_null() {
            String::new()
        } else {
            body.to_string()
        };
        self.send(line, "application/json", &body)
    }

    pub fn get(&self, path: &str) -> (u16, Value) {
        self.call(&format!("GET {path}"), Value::Null)
    }

    /// The new object's id.
    #[track_caller]
    pub fn create(&self, path: &str, body: Value) -> String {
        let (status, object) = self.call(&format!("POST {path}"), body);
        assert_eq!(status, 201, "{object}");
        object["id"].as_str().unwrap().to_owned()
    }

    pub fn send(&self, line: &str, media_type: &str, body: &str) -> (u16, Value) {
        let (method, path) = line.split_once(' ').unwrap();
        let host = self.base.split('/').nth(2).unwrap();
        let origin = if host == self.peer {
            "http://".len() + host.len()
        } else {
            0
        };
        let mut head = format!(
            "{method} {}{path} HTTP/1.1\r\nHost: {host}\r\n",
            &self.base[origin..]
        );
        if let Some(value) = &self.authorization {
            head += &format!("Authorization: {value}\r\n");
        }
        let mut stream = TcpStream::connect(&self.peer).unwrap();
        let length = body.len();
        let request =
            format!("{head}Content-Type: {media_type}\r\nContent-Length: {length}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        let (line, body) = read_message(&mut stream).unwrap();
        (
            line[9..12].parse().unwrap(),
            serde_json::from_slice(&body).unwrap_or_default(),
        )
    }
}

/// An https server that answers echo challenges at `/hook` only, and keeps the notifications.
pub struct Subscriber {
    pub origin: String,
    notifications: Arc<Mutex<Vec<Value>>>,
}

impl Subscriber {
    pub fn start() -> Self {
        let made = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
        let key = PrivateKeyDer::Pkcs8(made.signing_key.serialize_der().into());
        #[allow(deprecated, reason = "ring is the only provider built in")]
        let config = ServerConfig::builder().with_no_client_auth();
        let config = Arc::new(
            config
                .with_single_cert(vec![made.cert.der().clone()], key)
                .unwrap(),
        );
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("https://{}", listener.local_addr().unwrap());
        let notifications = Arc::<Mutex<Vec<Value>>>::default();
        let kept = Arc::clone(&notifications);
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let session = ServerConnection::new(Arc::clone(&config)).unwrap();
                let kept = Arc::clone(&kept);
                std::thread::spawn(move || answer(&mut StreamOwned::new(session, socket), &kept));
            }
        });
        Self {
            origin,
            notifications,
        }
    }

    pub fn notifications(&self) -> Vec<Value> {
        self.notifications.lock().unwrap().clone()
    }
}

fn answer(stream: &mut (impl Read + Write), kept: &Mutex<Vec<Value>>) -> Option<()> {
    loop {
        let (line, body) = read_message(stream)?;
        kept.lock()
            .unwrap()
            .extend(serde_json::from_slice::<Value>(&body));
        let echo = line
            .split(' ')
            .nth(1)?
            .strip_prefix("/hook?echo=")
            .unwrap_or("");
        write!(
            stream,
            "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{echo}",
            echo.len()
        )
        .ok()?;
        stream.flush().ok()?;
    }
}

/// The first line and the body.
fn read_message(stream: &mut impl Read) -> Option<(String, Vec<u8>)> {
    let mut reader = BufReader::new(stream);
    let lines = reader.by_ref().lines().map_while(Result::ok);
    let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| {
        line.to_lowercase()
            .strip_prefix("content-length:")?
            .trim()
            .parse()
            .ok()
    });
    let mut body = vec![0; length.unwrap_or(0)];
    reader.read_exact(&mut body).ok()?;
    Some((head.into_iter().next()?, body))
}
