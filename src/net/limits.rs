//! Every bound on what a peer can make the proxy hold or wait for.

use std::time::Duration;

/// The limits of one listener that users may set.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The bytes of one body that are recorded.
    pub body: usize,
    pub connections: usize,
    /// How long a connection may carry no exchange.
    pub idle: Duration,
    /// How long a TLS handshake may take.
    pub handshake: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body: 64 << 20,
            connections: 4096,
            idle: Duration::from_secs(300),
            handshake: Duration::from_secs(15),
        }
    }
}

/// How long to wait for a server.
#[derive(Clone, Copy, Debug)]
pub struct Timeouts {
    /// For name lookup, connection and handshake together.
    pub connect: Duration,
    /// For the head of a response, once the request has stopped flowing.
    pub answer: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            connect: Duration::from_secs(15),
            answer: Duration::from_secs(300),
        }
    }
}

/// hyper prepares room for this many on every message, so it is no higher than it need be.
pub const MAX_HEADERS: usize = 256;
pub const MAX_HEAD: usize = 256 << 10;
/// The 1xx answers recorded for one request.
pub const MAX_INTERIM: usize = 16;
/// The bytes recorded of a response head that is not valid HTTP.
pub const MAX_REFUSED_HEAD: usize = 4096;
pub const MAX_STREAMS: u32 = 256;

/// Copies of unfinished bodies may together take this many times the limit for one.
pub const BODIES_IN_FLIGHT: usize = 3;
/// A copy this small is outside that total, so large transfers never cost an ordinary one its record.
pub const SMALL_BODY: usize = 64 << 10;

/// A client that has closed its sending side is taken to have left once the answer pauses this long.
pub const HALF_CLOSE_SILENCE: Duration = Duration::from_secs(3);
/// How long to swallow a refused upload, so that closing does not reset the refusal away.
pub const LINGER: Duration = Duration::from_secs(2);
/// How long an upload waits for a server that ignores `Expect: 100-continue`.
pub const CONTINUE_WAIT: Duration = Duration::from_millis(500);
/// How long unfinished exchanges get to finish at a stop.
pub const DRAIN: Duration = Duration::from_secs(5);

/// Connections tried for a request that a server turns down unprocessed.
pub const MAX_ATTEMPTS: usize = 3;
pub const MAX_POOLED: usize = 1024;
pub const POOL_IDLE: Duration = Duration::from_secs(30);
/// Servers close idle connections after as little as two seconds. A request that cannot be
/// repeated must not race that.
pub const POOL_IDLE_UNREPEATABLE: Duration = Duration::from_millis(1500);
