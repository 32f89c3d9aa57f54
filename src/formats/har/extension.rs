//! The `_gridtap` members, which carry what HAR has no place for, so that an export loses nothing.

use serde::{Deserialize, Serialize};

use crate::capture::Manifest;
use crate::exchange::{Annotations, Extent, Failure, Headers, Kind, Leg, Timing};
use crate::judge::Settings;

/// The `_gridtap` member of the log.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LogExtension {
    pub settings: Settings,
    pub insecure: bool,
    pub secrets: Vec<String>,
    pub lost: u64,
}

impl From<LogExtension> for Manifest {
    fn from(log: LogExtension) -> Self {
        Self {
            settings: log.settings,
            insecure: log.insecure,
            secrets: log.secrets,
            lost: log.lost,
            ..Self::default()
        }
    }
}

/// The `_gridtap` member of an entry.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct EntryExtension {
    #[serde(skip_serializing_if = "is_default")]
    pub kind: Kind,
    /// What stands for the URL where that is not an HTTP one, which other readers insist on.
    #[serde(skip_serializing_if = "is_default")]
    pub target: Option<(String, String)>,
    pub timing: Timing,
    #[serde(skip_serializing_if = "is_default")]
    pub downstream: Leg,
    #[serde(skip_serializing_if = "is_default")]
    pub upstream: Leg,
    #[serde(skip_serializing_if = "is_default")]
    pub failure: Option<Failure>,
    #[serde(skip_serializing_if = "is_default")]
    pub route: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub annotations: Annotations,
    pub request: MessageExtension,
    /// `None` if the server sent nothing.
    pub response: Option<MessageExtension>,
}

/// What HAR cannot say about a request or a response.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct MessageExtension {
    pub length: Option<u64>,
    #[serde(skip_serializing_if = "is_default")]
    pub extent: Extent,
    /// The text no longer carries the codings that `Content-Encoding` names.
    #[serde(skip_serializing_if = "is_default")]
    pub decoded: bool,
    /// The headers byte for byte, where some are not UTF-8.
    #[serde(skip_serializing_if = "is_default", with = "latin1")]
    pub headers: Headers,
    #[serde(skip_serializing_if = "is_default", with = "latin1")]
    pub trailers: Headers,
    #[serde(skip_serializing_if = "is_default")]
    pub interim: Vec<Interim>,
}

/// A 1xx answer.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Interim {
    pub status: u16,
    #[serde(with = "latin1")]
    pub headers: Headers,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Header lines as pairs of strings with one character for each byte.
mod latin1 {
    use encoding_rs::mem::decode_latin1;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::exchange::Headers;

    pub fn serialize<S: Serializer>(headers: &Headers, writer: S) -> Result<S::Ok, S::Error> {
        let lines = headers.iter();
        writer.collect_seq(lines.map(|(name, value)| (decode_latin1(name), decode_latin1(value))))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(reader: D) -> Result<Headers, D::Error> {
        let bytes = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
        let lines = Vec::<(String, String)>::deserialize(reader)?.into_iter();
        Ok(lines
            .map(|(name, value)| (bytes(name), bytes(value)))
            .collect())
    }
}
