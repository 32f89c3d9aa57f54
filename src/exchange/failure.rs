//! Why an exchange did not complete.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why an exchange did not run to its end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub side: Side,
    pub cause: Cause,
    pub message: String,
    /// What is likely to fix it.
    pub hint: Option<String>,
}

/// Where a failure happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    /// Between the client and gridtap.
    Downstream,
    /// Between gridtap and the server.
    Upstream,
    /// gridtap itself declined, or an imported record does not say.
    Recorder,
}

/// The kind of a failure, for counting and filtering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Cause {
    Dns,
    Refused,
    Timeout,
    Tls,
    /// The peer closed or reset the connection.
    Closed,
    /// The peer sent something that is not the protocol.
    Protocol,
    /// A corporate proxy on the way refused.
    Proxy,
    /// One of gridtap's limits was reached.
    Limit,
    /// gridtap's configuration forbids it.
    Denied,
    /// A stand-in server had no recorded answer.
    NoMatch,
    Other,
}

impl Failure {
    pub fn new(side: Side, cause: Cause, message: impl Into<String>) -> Self {
        Self {
            side,
            cause,
            message: message.into(),
            hint: None,
        }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        let hint = Some(hint.into());
        Self { hint, ..self }
    }
}

impl Side {
    pub fn name(self) -> &'static str {
        match self {
            Self::Downstream => "downstream",
            Self::Upstream => "upstream",
            Self::Recorder => "recorder",
        }
    }
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dns => "dns",
            Self::Refused => "refused",
            Self::Timeout => "timeout",
            Self::Tls => "tls",
            Self::Closed => "closed",
            Self::Protocol => "protocol",
            Self::Proxy => "proxy",
            Self::Limit => "limit",
            Self::Denied => "denied",
            Self::NoMatch => "no-match",
            Self::Other => "other",
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Only a leg is worth naming. The other messages say by themselves what declined.
        if self.side != Side::Recorder {
            write!(f, "{}: ", self.side.name())?;
        }
        f.write_str(&self.message)?;
        match &self.hint {
            Some(hint) => write!(f, " ({hint})"),
            None => Ok(()),
        }
    }
}
