//! Opens the wrappings around content, and closes them again if the content was changed.
//!
//! The search for secrets and the search for EDIFACT are both a [`Visitor`] of this one walk, so
//! they cannot disagree on what a body holds. The walk itself opens compression, zip, CMS, MIME
//! and UTF-16. Which fields of JSON, XML or a form are worth a look, and which of them are base64,
//! is for each visitor to say, with the lexers in [`json`], [`xml`] and [`form`].
//!
//! Throughout, a result of `None` means that the bytes need no change.

pub mod base64;
pub mod cms;
pub mod form;
pub mod json;
pub mod mime;
mod part;
pub mod xml;
mod zip;

use encoding_rs::UTF_8;

pub use mime::ContentType;
pub use part::{Part, Wrapping};

use super::coding::Coding;
use super::{MAX_DECODED_BYTES, text};
use crate::exchange::Headers;
use crate::util::splice::Splice;

/// What a walk does with what it finds. Its methods may give bytes to stand in their input's place.
pub trait Visitor: Sized {
    /// Whether to visit the start of a compressed stream that is cut or damaged.
    const VISITS_DAMAGED: bool;

    fn state(&mut self) -> &mut WalkState;

    /// Content that has no further wrapping.
    fn content(&mut self, content_type: &ContentType, bytes: &[u8]) -> Option<Vec<u8>>;

    /// The header lines of a MIME entity, or the text before or after a multipart body's parts.
    fn framing(&mut self, text: &[u8]) -> Option<Vec<u8>>;

    /// A wrapping that cannot be opened.
    fn obstacle(&mut self, obstacle: Obstacle);

    /// A body with the headers that describe it.
    fn entity(&mut self, headers: &Headers, bytes: &[u8]) -> Option<Vec<u8>> {
        open_entity(self, headers, bytes)
    }
}

/// Why a wrapping cannot be opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("it is encrypted")]
    Encrypted,
    /// It is past one of gridtap's limits, which the text names.
    #[error("{0}")]
    Limit(String),
}

/// How deep one body's walk is, and what is left of its limits.
#[derive(Debug)]
pub struct WalkState {
    /// The names of the wrappings that are open, outermost first.
    pub carriers: Vec<&'static str>,
    /// The bytes in hand came as Unicode text, so their encoding says nothing about the sender's.
    pub transcoded: bool,
    /// How many more bytes may be decoded.
    pub room: usize,
    max_depth: usize,
}

impl WalkState {
    pub fn new(max_depth: usize) -> Self {
        Self {
            carriers: Vec::new(),
            transcoded: false,
            room: MAX_DECODED_BYTES,
            max_depth,
        }
    }

    /// Counts one more wrapping, which decodes to `bytes`, against the limits.
    fn admit(&mut self, bytes: usize) -> Result<(), Obstacle> {
        if self.carriers.len() == self.max_depth {
            let reason = format!("it is wrapped more than {} times", self.max_depth);
            return Err(Obstacle::Limit(reason));
        }
        self.room = self
            .room
            .checked_sub(bytes)
            .ok_or_else(Obstacle::too_large)?;
        Ok(())
    }
}

impl Obstacle {
    pub fn too_large() -> Self {
        let limit = MAX_DECODED_BYTES >> 20;
        Self::Limit(format!("it decodes to more than {limit} MiB"))
    }
}

/// Walks a body by the headers that describe it.
pub fn open_entity<V: Visitor>(
    visitor: &mut V,
    headers: &Headers,
    bytes: &[u8],
) -> Option<Vec<u8>> {
    let content_type = ContentType::of(headers);
    transfer_decoded(visitor, headers, bytes, |visitor, bytes| {
        open(visitor, &content_type, bytes)
    })
}

/// Visits a body without its `Content-Transfer-Encoding`.
pub fn transfer_decoded<V: Visitor>(
    visitor: &mut V,
    headers: &Headers,
    bytes: &[u8],
    visit: impl Fn(&mut V, &[u8]) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    match mime::transfer_decoded(headers, bytes) {
        Some(part) => enter(visitor, bytes, [part], visit),
        None => visit(visitor, bytes),
    }
}

/// Walks bytes that came with no `Content-Type`.
pub fn open_unlabelled(visitor: &mut impl Visitor, bytes: &[u8]) -> Option<Vec<u8>> {
    open(visitor, &ContentType::default(), bytes)
}

/// Undoes a wrapping that the first bytes or the type show. The bytes decide before the type does.
fn open<V: Visitor>(visitor: &mut V, content_type: &ContentType, bytes: &[u8]) -> Option<Vec<u8>> {
    let room = visitor.state().room;
    let whole = decompressed(bytes, room, V::VISITS_DAMAGED)
        .or_else(|| cms::open(bytes, room))
        .or_else(|| utf16(bytes).map(Ok));
    match whole {
        Some(Ok(part)) => return enter(visitor, bytes, [part], open_unlabelled),
        Some(Err(obstacle)) => {
            visitor.obstacle(obstacle);
            return None;
        }
        None => {}
    }
    if let Some(archive) = zip::open(bytes) {
        zip::visit(visitor, archive)
    } else if let Some(multipart) = mime::Multipart::open(content_type, bytes) {
        visit_multipart(visitor, bytes, multipart)
    } else if let Some(message) = mime::message(content_type, bytes) {
        enter(visitor, bytes, [message], visit_message)
    } else {
        visitor.content(content_type, bytes)
    }
}

/// Visits the parts of `outer`, and writes back those that changed.
pub fn enter<'a, V: Visitor>(
    visitor: &mut V,
    outer: &[u8],
    parts: impl IntoIterator<Item = Part<'a>>,
    visit: impl Fn(&mut V, &[u8]) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let mut splice = Splice::new(outer);
    for part in parts {
        let visited = inside(visitor, part.wrapping, part.allocated(), |visitor| {
            visit(visitor, &part.bytes)
        });
        match visited {
            Ok(changed) => splice.replace(part.source, changed.map(|new| part.wrapping.write(new))),
            Err(obstacle) => {
                visitor.obstacle(obstacle);
                break;
            }
        }
    }
    splice.finish()
}

/// Runs `visit` one wrapping deeper, if the limits allow it.
fn inside<V: Visitor, T>(
    visitor: &mut V,
    wrapping: Wrapping,
    decoded_bytes: usize,
    visit: impl FnOnce(&mut V) -> T,
) -> Result<T, Obstacle> {
    let state = visitor.state();
    state.admit(decoded_bytes)?;
    let was_transcoded = state.transcoded;
    state.transcoded = wrapping.is_unicode().unwrap_or(was_transcoded);
    state.carriers.push(wrapping.name());
    let result = visit(visitor);
    let state = visitor.state();
    state.carriers.pop();
    state.transcoded = was_transcoded;
    Ok(result)
}

fn visit_multipart(
    visitor: &mut impl Visitor,
    bytes: &[u8],
    mut multipart: mime::Multipart,
) -> Option<Vec<u8>> {
    let start = multipart.offset();
    let changed = enter(visitor, bytes, &mut multipart, visit_message);
    // The parts may have changed in length, but what lies around them has not.
    let text = changed.as_deref().unwrap_or(bytes);
    let end = text.len() - (bytes.len() - multipart.offset());
    let mut splice = Splice::new(text);
    for around in [0..start, end..text.len()] {
        splice.replace(around.clone(), visitor.framing(&text[around]));
    }
    splice.finish().or(changed)
}

/// Header lines, an empty line and a body.
fn visit_message(visitor: &mut impl Visitor, bytes: &[u8]) -> Option<Vec<u8>> {
    let (headers, body) = mime::split(bytes);
    let mut splice = Splice::new(bytes);
    splice.replace(0..body, visitor.framing(&bytes[..body]));
    splice.replace(body..bytes.len(), visitor.entity(&headers, &bytes[body..]));
    splice.finish()
}

/// The content of a stream whose signature shows its coding.
fn decompressed(
    bytes: &[u8],
    room: usize,
    accepts_damaged: bool,
) -> Option<Result<Part<'static>, Obstacle>> {
    let coding = Coding::by_signature(bytes)?;
    let decoded = coding.decode(bytes, room).map(|decoded| {
        let is_usable = decoded.error.is_none() || accepts_damaged && decoded.is_genuine(bytes);
        is_usable.then(|| Part::whole(bytes, Wrapping::Compressed(coding), decoded.bytes))
    });
    decoded.transpose()
}

fn utf16(bytes: &[u8]) -> Option<Part<'static>> {
    let (encoding, mark) = text::detect(bytes).filter(|(encoding, _)| *encoding != UTF_8)?;
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    Some(Part {
        source: mark..bytes.len(),
        wrapping: Wrapping::Utf16(encoding),
        bytes: text.into_owned().into_bytes().into(),
    })
}
