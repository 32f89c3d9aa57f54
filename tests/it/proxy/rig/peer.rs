//! Sockets that a test drives by hand.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustls::{ClientConfig, ClientConnection, ServerConfig, ServerConnection, StreamOwned};

/// Generous, since it only bounds a test that is already failing.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A port on loopback at which the test plays the server.
pub struct Origin {
    listener: TcpListener,
    pub address: SocketAddr,
}

impl Origin {
    pub fn new() -> Self {
        Self::at("127.0.0.1:0").unwrap()
    }

    pub fn at(address: &str) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        Ok(Self { listener, address })
    }

    pub fn url(&self, scheme: &str) -> String {
        format!("{scheme}://{}", self.address)
    }

    pub fn accept(&self) -> Peer {
        Peer::over(self.accept_socket())
    }

    pub fn accept_socket(&self) -> TcpStream {
        let mut accepted = None;
        wait_until("a connection to the server", || {
            accepted = self.listener.accept().ok();
            accepted.is_some()
        });
        accepted.unwrap().0
    }

    /// Reads `request` from `pooled`, or else from a new connection, which it gives. A pooled
    /// connection is passed over once it has idled, as it may on a loaded machine.
    pub fn connection_for(&self, pooled: &mut Peer, request: &str) -> Option<Peer> {
        let mut fresh = None;
        pooled.socket.set_nonblocking(true).unwrap();
        wait_until("the request", || {
            fresh = self
                .listener
                .accept()
                .ok()
                .map(|accepted| Peer::over(accepted.0));
            fresh.is_some() || pooled.socket.peek(&mut [0]).is_ok()
        });
        pooled.socket.set_nonblocking(false).unwrap();
        fresh.as_mut().unwrap_or(pooled).expect(request);
        fresh
    }

    #[track_caller]
    pub fn assert_uncalled(&self) {
        assert!(self.listener.accept().is_err(), "the server was called");
    }
}

/// A port that refuses connections, and that no other test can take meanwhile.
pub fn dead_port() -> (socket2::Socket, SocketAddr) {
    let socket = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    socket
        .bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into())
        .unwrap();
    let address = socket.local_addr().unwrap().as_socket().unwrap();
    (socket, address)
}

trait Duplex: Read + Write + Send {}

impl<T: Read + Write + Send> Duplex for T {}

/// One end of a connection. With TLS, dropping it sends no `close_notify`.
pub struct Peer {
    stream: BufReader<Box<dyn Duplex>>,
    pub socket: TcpStream,
    /// The chain that the other end presented.
    pub chain: Vec<Vec<u8>>,
    pub resumed: bool,
}

impl Peer {
    pub fn connect(address: &str) -> Self {
        Self::over(TcpStream::connect(address).unwrap())
    }

    fn over(socket: TcpStream) -> Self {
        socket.set_nonblocking(false).unwrap();
        socket.set_nodelay(true).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket.set_write_timeout(Some(PATIENCE)).unwrap();
        Self {
            stream: BufReader::new(Box::new(socket.try_clone().unwrap())),
            socket,
            chain: Vec::new(),
            resumed: false,
        }
    }

    pub fn tls_client(mut self, config: &Arc<ClientConfig>, name: &str) -> io::Result<Self> {
        let name = name.to_owned().try_into().unwrap();
        let mut tls = ClientConnection::new(config.clone(), name).unwrap();
        tls.complete_io(&mut self.socket)?;
        self.note(&tls);
        self.stream = BufReader::new(Box::new(StreamOwned::new(tls, self.socket.try_clone()?)));
        Ok(self)
    }

    pub fn tls_server(mut self, config: &Arc<ServerConfig>) -> io::Result<Self> {
        let mut tls = ServerConnection::new(config.clone()).unwrap();
        tls.complete_io(&mut self.socket)?;
        self.note(&tls);
        self.stream = BufReader::new(Box::new(StreamOwned::new(tls, self.socket.try_clone()?)));
        Ok(self)
    }

    fn note(&mut self, tls: &rustls::CommonState) {
        let chain = tls.peer_certificates().unwrap_or_default();
        self.chain = chain
            .iter()
            .map(|certificate| certificate.to_vec())
            .collect();
        self.resumed = tls.handshake_kind() == Some(rustls::HandshakeKind::Resumed);
    }

    #[track_caller]
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.stream.get_mut().write_all(bytes.as_ref()).unwrap();
        self.stream.get_mut().flush().unwrap();
        self
    }

    #[track_caller]
    pub fn take(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        let read = (&mut self.stream)
            .take(length as u64)
            .read_to_end(&mut bytes);
        assert!(
            bytes.len() == length,
            "{read:?} after {}",
            bytes.escape_ascii()
        );
        bytes
    }

    #[track_caller]
    pub fn expect(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        let expected = bytes.as_ref();
        let mut at = 0;
        while at < expected.len() {
            let came = self.stream.fill_buf().unwrap();
            let length = came.len().min(expected.len() - at);
            assert!(
                length > 0 && came[..length] == expected[at..][..length],
                "at byte {at}\n    came: {}\nexpected: {}",
                came[..came.len().min(600)].escape_ascii(),
                expected[at..expected.len().min(at + 600)].escape_ascii()
            );
            self.stream.consume(length);
            at += length;
        }
        self
    }

    /// Reads up to a blank line.
    #[track_caller]
    pub fn head(&mut self) -> String {
        let mut head = Vec::new();
        while !head.ends_with(b"\r\n\r\n") {
            let length = self.stream.read_until(b'\n', &mut head).unwrap();
            assert!(length > 0, "closed after {}", head.escape_ascii());
        }
        String::from_utf8_lossy(&head).into_owned()
    }

    /// Reads a message that has a `Content-Length`.
    #[track_caller]
    pub fn message(&mut self) -> String {
        let head = self.head();
        let lower = head.to_lowercase();
        let length = lower
            .lines()
            .find_map(|line| line.strip_prefix("content-length: "));
        let body = self.take(length.map_or(0, |length| length.parse().unwrap()));
        head + &String::from_utf8_lossy(&body)
    }

    /// Reads an answer of gridtap's own, and gives it whole.
    #[track_caller]
    pub fn refusal(&mut self, status: u16, cause: &str) -> String {
        let message = self.message();
        assert!(message[9..].starts_with(&status.to_string()), "{message}");
        assert!(
            message.contains(&format!("gridtap-error: {cause}\r\n")),
            "{message}"
        );
        message
    }

    /// Plays the server for one request without a body.
    #[track_caller]
    pub fn answer_ok(&mut self) -> String {
        let head = self.head();
        self.send(super::OK);
        head
    }

    pub fn rest(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream.read_to_end(&mut bytes).map(|_| bytes)
    }

    #[track_caller]
    pub fn expect_end(&mut self) {
        match self.stream.fill_buf() {
            Ok(more) => assert!(more.is_empty(), "more came: {}", more.escape_ascii()),
            Err(error) => assert!(
                !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut),
                "it was never closed"
            ),
        }
    }

    pub fn stop_sending(&mut self) -> &mut Self {
        self.socket.shutdown(Shutdown::Write).unwrap();
        self
    }
}
