//! Keeps connections to servers for reuse.

use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use foldhash::HashMap;
use tokio::time::Instant;

use super::connection::{Connection, Key};
use crate::net::limits::{MAX_POOLED, POOL_IDLE};
use crate::net::lock;
use crate::net::record::{InFlightExchange, Part};

/// Idle connections to servers, kept for later requests.
#[derive(Clone, Default)]
pub struct Pool(Arc<Mutex<IdleConnections>>);

#[derive(Default)]
struct IdleConnections {
    /// The most recently used last.
    idle: HashMap<Key, Vec<Idle>>,
    count: usize,
    never_expires: bool,
    is_swept: bool,
}

struct Idle {
    connection: Connection,
    since: Instant,
}

impl Pool {
    /// A pool that keeps its connections until it is dropped.
    pub fn without_expiry() -> Self {
        Self(Arc::new(Mutex::new(IdleConnections {
            never_expires: true,
            ..IdleConnections::default()
        })))
    }

    /// A connection that was last used within `freshness`.
    pub fn take(&self, key: &Key, freshness: Duration) -> Option<Connection> {
        let state = &mut *lock(&self.0);
        let connections = state.idle.get_mut(key)?;
        let at = connections
            .iter()
            .rposition(|idle| !idle.connection.is_closed())?;
        let now = Instant::now();
        if let Some(shared) = connections[at].connection.share() {
            // HTTP/2 announces a close, so its age does not matter.
            connections[at].since = now;
            return Some(shared);
        }
        if !state.never_expires && now - connections[at].since > freshness {
            return None;
        }
        state.count -= 1;
        Some(connections.remove(at).connection)
    }

    pub fn put(&self, key: Key, mut connection: Connection) {
        let state = &mut *lock(&self.0);
        if state.count >= MAX_POOLED {
            state.sweep();
        }
        if connection.is_closed() || state.count >= MAX_POOLED {
            return;
        }
        let connections = state.idle.entry(key).or_default();
        if connection.is_http_2() && connections.iter().any(|idle| !idle.connection.is_closed()) {
            return;
        }
        connection.reused = true;
        let since = Instant::now();
        connections.push(Idle { connection, since });
        state.count += 1;
        if !state.never_expires && !std::mem::replace(&mut state.is_swept, true) {
            tokio::spawn(keep_sweeping(Arc::downgrade(&self.0)));
        }
    }

    /// Forgets a shared connection that has failed, before hyper has noticed.
    pub fn discard(&self, key: &Key) {
        let state = &mut *lock(&self.0);
        state.count -= state
            .idle
            .remove(key)
            .map_or(0, |connections| connections.len());
    }
}

impl IdleConnections {
    fn sweep(&mut self) {
        self.idle.retain(|_, connections| {
            connections
                .retain(|idle| !idle.connection.is_closed() && idle.since.elapsed() < POOL_IDLE);
            !connections.is_empty()
        });
        self.count = self.idle.values().map(Vec::len).sum();
    }
}

async fn keep_sweeping(state: Weak<Mutex<IdleConnections>>) {
    loop {
        tokio::time::sleep(POOL_IDLE / 10).await;
        match state.upgrade() {
            Some(state) => lock(&state).sweep(),
            None => return,
        }
    }
}

/// An HTTP/1 connection that is carrying a response. Dropping it closes the connection.
pub struct Lease {
    pub(super) pool: Pool,
    pub(super) key: Key,
    pub(super) connection: Connection,
}

impl Lease {
    /// Call once the response has ended. A connection that is still uploading is not kept.
    pub fn give_back(self, record: &InFlightExchange) {
        if !record.is_flowing(Part::Request) {
            self.pool.put(self.key, self.connection);
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, DuplexStream};
    use tokio::time::advance;

    use super::*;
    use crate::exchange::Leg;
    use crate::net::Target;
    use crate::net::upstream::connection::HttpPreference;
    use crate::net::upstream::{Outgoing, RequestTarget, pooled_connection};

    fn key() -> Key {
        Key {
            target: Target::of("http://a.test").unwrap().into(),
            profile: Default::default(),
            http: HttpPreference::One,
        }
    }

    /// Pools a connection, and gives the server's end of it.
    async fn add(pool: &Pool) -> DuplexStream {
        let (near, far) = tokio::io::duplex(1);
        let connection = Connection::start(Box::new(near), false, Leg::default(), None);
        pool.put(key(), connection.await.unwrap());
        far
    }

    #[tokio::test]
    async fn the_pool_is_bounded_and_passes_over_what_has_idled_too_long() {
        let pool = Pool::default();
        let mut servers = Vec::new();
        for _ in 0..=MAX_POOLED {
            servers.push(add(&pool).await);
        }
        assert!(pool.take(&key(), Duration::ZERO).is_none());
        let pooled = std::iter::from_fn(|| pool.take(&key(), Duration::MAX));
        assert_eq!(pooled.count(), MAX_POOLED);
    }

    #[tokio::test(start_paused = true)]
    async fn a_connection_is_closed_once_it_has_idled_for_30_seconds() {
        let pool = Pool::default();
        let mut server = add(&pool).await;
        let (started, byte) = (Instant::now(), &mut [0]);
        let read = tokio::time::timeout(2 * POOL_IDLE, server.read(byte)).await;
        assert_eq!(read.unwrap().unwrap(), 0);
        assert!((30..=33).contains(&started.elapsed().as_secs()));
        assert_eq!(lock(&pool.0).count, 0);
    }

    #[tokio::test(start_paused = true)]
    async fn a_request_that_cannot_be_repeated_takes_only_a_fresh_connection() {
        for (method, idle_ms, is_reused) in [
            ("POST", 1500, true),
            ("POST", 1501, false),
            ("PATCH", 1501, false),
            ("PUT", 29_999, true),
            ("PUT", 30_001, false),
        ] {
            let pool = Pool::default();
            let _server = add(&pool).await;
            advance(Duration::from_millis(idle_ms)).await;
            let request = http::Request::builder().method(method);
            let outgoing = Outgoing {
                request: request.body(Default::default()).unwrap(),
                target: key().target,
                request_target: RequestTarget {
                    host: key().target.host_header(),
                    path: "/".try_into().unwrap(),
                },
                client: None,
            };
            let connection = pooled_connection(&pool, &key(), &outgoing);
            assert_eq!(connection.is_some(), is_reused, "{method} {idle_ms}");
        }
    }
}
