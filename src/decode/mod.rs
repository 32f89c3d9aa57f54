//! Bytes into a [`Tree`] that remembers where each part came from.

pub mod coding;
pub mod container;
pub mod edifact;
pub mod form;
pub mod json;
pub mod oslp;
mod place;
pub mod scan;
pub mod text;
mod tree;
pub mod xml;

use std::borrow::Cow;

pub use place::{Place, Position};
pub use tree::{Builder, Children, Node, Shape, Tree};

use crate::exchange::{Body, Extent, Headers, Kind};

/// The deepest nesting that a decoder follows.
pub const MAX_DEPTH: usize = 128;

/// The most values, elements and attributes in one tree, at 32 bytes each.
pub const MAX_NODES: usize = 8 << 20;

/// The most that a body may grow to when its codings are undone.
pub const MAX_DECODED_BYTES: usize = 128 << 20;

/// Why a body gave no tree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    /// The sender's fault.
    #[error("{message}{}", position.map(|at| format!(" at {at}")).unwrap_or_default())]
    Malformed {
        message: String,
        position: Option<Position>,
    },
    /// Nobody's fault: the body was cut or left out, or is past one of gridtap's limits.
    #[error("{0}")]
    Unreadable(String),
}

impl Problem {
    pub fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed {
            message: message.into(),
            position: None,
        }
    }

    pub fn position(&self) -> Option<Position> {
        match self {
            Self::Malformed { position, .. } => *position,
            Self::Unreadable(_) => None,
        }
    }

    pub fn too_many_nodes() -> Self {
        Self::Unreadable(format!("it holds more than {MAX_NODES} values"))
    }

    pub fn too_deep() -> Self {
        Self::Unreadable(format!("it is nested more than {MAX_DEPTH} levels deep"))
    }
}

/// The whole of a body with its content codings undone.
pub fn payload<'a>(headers: &Headers, body: &'a Body) -> Result<Cow<'a, [u8]>, Problem> {
    let missing = match body.extent {
        Extent::Whole if body.decoded => return Ok(Cow::Borrowed(&body.bytes)),
        Extent::Whole => return coding::undo(headers, &body.bytes),
        Extent::Cut => "it is longer than the recorded size limit",
        Extent::Broken => "the connection ended before it did",
        Extent::Omitted => "the recorder left it out",
        Extent::Withheld => {
            "it is too large or too deeply wrapped to be searched for secrets, so it was not recorded"
        }
    };
    Err(Problem::Unreadable(missing.to_owned()))
}

/// The format of a body, which decides its decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Empty,
    Json,
    Xml,
    Html,
    Form,
    Oslp,
    Other,
}

impl Format {
    /// Content decides before the label does, because labels are often wrong.
    pub fn of(kind: &Kind, headers: &Headers, payload: &[u8]) -> Self {
        if payload.is_empty() {
            return Self::Empty;
        }
        if matches!(kind, Kind::Frames { protocol } if protocol == oslp::PROTOCOL) {
            return Self::Oslp;
        }
        let start = text::start(payload);
        if start.starts_with(['{', '[']) {
            return Self::Json;
        }
        if start.starts_with("<!doctype html") || start.starts_with("<html") {
            return Self::Html;
        }
        if start.starts_with('<') {
            return Self::Xml;
        }
        match headers.media_type().as_deref() {
            Some("application/x-www-form-urlencoded") => Self::Form,
            Some(label) if label.ends_with("/json") || label.ends_with("+json") => Self::Json,
            Some(label) if label.ends_with("/xml") || label.ends_with("+xml") => Self::Xml,
            // A file with a stray line before its declaration is broken XML, not something else.
            None if *kind == Kind::Document && xml::is_declared_late(payload) => Self::Xml,
            _ => Self::Other,
        }
    }

    /// The payload as a tree, or `None` for a format that has no structure to read.
    pub fn parse(self, headers: &Headers, payload: &[u8]) -> Option<Result<Tree, Problem>> {
        match self {
            Self::Json => Some(json::parse(payload)),
            Self::Xml => Some(xml::parse(payload, headers)),
            Self::Form => Some(Ok(form::parse(payload))),
            Self::Oslp => Some(oslp::parse(payload)),
            Self::Empty | Self::Html | Self::Other => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Json => "json",
            Self::Xml => "xml",
            Self::Html => "html",
            Self::Form => "form",
            Self::Oslp => oslp::PROTOCOL,
            Self::Other => "other",
        }
    }
}
