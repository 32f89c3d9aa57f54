//! The byte streams under hyper. They show what it hides: each head as it was written, and the
//! true reason why a connection ended.

mod downstream;
mod heads;
mod socket;
mod upstream;

use std::io::{self, ErrorKind};

use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;

pub use downstream::{BusyGuard, ConnectionState, DownstreamWire};
#[cfg(fuzzing)]
pub use heads::RequestScanner;
pub use heads::{Head, HeadReader};
pub use socket::{Rewound, Socket};
pub use upstream::{ResponseSoFar, UpstreamWire};

pub use crate::tls::Stream;

/// Takes a connection back from hyper, with the bytes that it had read ahead.
pub fn reclaim(upgraded: Upgraded) -> Stream {
    let upgraded = match upgraded.downcast::<TokioIo<DownstreamWire>>() {
        Ok(parts) => return Rewound::before(parts.read_buf, parts.io.into_inner().into_stream()),
        Err(upgraded) => upgraded,
    };
    match upgraded.downcast::<TokioIo<UpstreamWire>>() {
        Ok(parts) => Rewound::before(parts.read_buf, parts.io.into_inner().into_stream()),
        Err(http_2_stream) => Box::new(TokioIo::new(http_2_stream)),
    }
}

/// Many peers close without TLS's `close_notify`. HTTP's own framing tells whether that cut anything.
pub fn ignore_missing_close_notify(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(()),
        other => other,
    }
}

/// The TLS error inside an I/O error, if that is what it is.
pub fn tls_error(error: &io::Error) -> Option<&rustls::Error> {
    error.get_ref()?.downcast_ref()
}
