//! Ties upstream connections to the client connection that signed in on them.
//!
//! NTLM and Negotiate authenticate a connection and not a request (RFC 4559, 6), so the server
//! would treat any other client on that connection as signed in too.

use std::sync::atomic::{AtomicBool, Ordering};

use http::{HeaderMap, HeaderName};

use super::pool::Pool;
use crate::net::messages::tokens;

/// What the upstream leg remembers about one client connection.
pub struct Affinity {
    /// The connections that are this client's alone. They close when it does.
    pool: Pool,
    signs_in: AtomicBool,
    has_sent: AtomicBool,
}

impl Default for Affinity {
    fn default() -> Self {
        Self {
            pool: Pool::without_expiry(),
            signs_in: AtomicBool::new(false),
            has_sent: AtomicBool::new(false),
        }
    }
}

impl Affinity {
    /// Notes whether `header` names a scheme that authenticates the connection.
    pub(super) fn observe(&self, headers: &HeaderMap, header: HeaderName) {
        let is_per_connection = |item: &str| {
            let scheme = item.split_whitespace().next().unwrap_or_default();
            SCHEMES.iter().any(|name| name.eq_ignore_ascii_case(scheme))
        };
        if tokens(headers, header).any(is_per_connection) {
            self.signs_in.store(true, Ordering::Relaxed);
        }
    }

    /// The client's own pool, once it or a server has named such a scheme.
    pub(super) fn own_pool(&self) -> Option<&Pool> {
        self.signs_in.load(Ordering::Relaxed).then_some(&self.pool)
    }

    /// Counts a request, and says whether it is the connection's first.
    pub(super) fn count_request(&self) -> bool {
        !self.has_sent.swap(true, Ordering::Relaxed)
    }
}

const SCHEMES: [&str; 3] = ["NTLM", "Negotiate", "Kerberos"];
