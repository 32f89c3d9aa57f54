//! Finds EDIFACT by content, however it is wrapped.
//!
//! Each kind of wrapping splits its bytes into [`Piece`]s that remember how they were written.
//! So one walk serves both to read interchanges and to rewrite values inside them.

mod cms;
mod markup;
mod mime;
mod piece;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::LazyLock;

use encoding_rs::UTF_8;
use memchr::memmem::Finder;

use super::edifact::{self, Field, Origin};
use super::{MAX_DECODED_BYTES, Problem, Tree, coding, text};
use crate::exchange::Headers;
use piece::{Piece, Wrapping};

/// The most wrappings around an interchange.
pub const MAX_WRAPPINGS: usize = 12;

/// The most interchanges that are read from one body.
pub const MAX_INTERCHANGES: usize = 10_000;

/// One tree for each EDIFACT interchange in a payload, each labelled from `label`.
///
/// Content that is encrypted or past a limit gives a tree that says so.
pub fn interchanges(label: &str, headers: &Headers, payload: &[u8]) -> Vec<Tree> {
    let mut reader = Reader {
        trees: Vec::new(),
        parts: edifact::MAX_PARTS,
    };
    Walk::over(headers, payload, &mut reader);
    let several = reader.trees.len() > 1;
    let labelled = |(number, tree): (usize, Tree)| {
        if several {
            tree.labelled(format!("{label}/interchange[{number}]"))
        } else {
            tree.labelled(label.to_owned())
        }
    };
    (1..).zip(reader.trees).map(labelled).collect()
}

/// The payload with each EDIFACT value that `edit` replaces, or `None` if it replaces none.
///
/// A signature around a replaced value no longer holds.
pub fn rewrite(
    headers: &Headers,
    payload: &[u8],
    edit: &mut dyn FnMut(Field) -> Option<String>,
) -> Option<Vec<u8>> {
    Walk::over(headers, payload, &mut Rewriter(edit))
}

/// What a walk does with its finds. It may give bytes to stand in their place.
trait Visitor {
    fn interchanges(&mut self, bytes: &[u8], origin: Origin) -> Option<Vec<u8>>;

    /// Text that may quote the start of an interchange, such as a mail's subject.
    fn quotation(&mut self, _bytes: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn unreadable(&mut self, _reason: &str, _carriers: &[&'static str]) {}
}

struct Reader {
    trees: Vec<Tree>,
    parts: usize,
}

impl Visitor for Reader {
    fn interchanges(&mut self, bytes: &[u8], origin: Origin) -> Option<Vec<u8>> {
        for read in edifact::read(bytes, origin, &mut self.parts) {
            let tree =
                read.unwrap_or_else(|why| edifact::unreadable(&why.to_string(), origin.carriers));
            if !keep(&mut self.trees, tree) {
                break;
            }
        }
        None
    }

    fn unreadable(&mut self, reason: &str, carriers: &[&'static str]) {
        keep(&mut self.trees, edifact::unreadable(reason, carriers));
    }
}

/// Whether there was room for `tree`.
fn keep(trees: &mut Vec<Tree>, tree: Tree) -> bool {
    match trees.len() {
        ..MAX_INTERCHANGES => trees.push(tree),
        MAX_INTERCHANGES => {
            let reason = format!("it comes after {MAX_INTERCHANGES} others in one body");
            trees.push(edifact::unreadable(&reason, &[]));
        }
        _ => {}
    }
    trees.len() <= MAX_INTERCHANGES
}

struct Rewriter<'a>(&'a mut dyn FnMut(Field) -> Option<String>);

impl Visitor for Rewriter<'_> {
    fn interchanges(&mut self, bytes: &[u8], _: Origin) -> Option<Vec<u8>> {
        splice(bytes, edifact::edits(bytes, self.0))
    }

    fn quotation(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        // A quoted header often lacks its terminator, so it must end with its line.
        let mut offset = 0;
        let mut edits = Vec::new();
        for line in bytes.split_inclusive(|byte| *byte == b'\n') {
            let moved = |(at, new): (Range<usize>, _)| (offset + at.start..offset + at.end, new);
            edits.extend(edifact::edits(line, self.0).into_iter().map(moved));
            offset += line.len();
        }
        splice(bytes, edits)
    }
}

struct Walk<'a> {
    visitor: &'a mut dyn Visitor,
    carriers: Vec<&'static str>,
    transcoded: bool,
    /// How many more bytes may be decoded.
    room: usize,
    finds: usize,
}

impl Walk<'_> {
    fn over(headers: &Headers, payload: &[u8], visitor: &mut dyn Visitor) -> Option<Vec<u8>> {
        let mut walk = Walk {
            visitor,
            carriers: Vec::new(),
            transcoded: false,
            room: MAX_DECODED_BYTES,
            finds: 0,
        };
        walk.entity(headers, payload)
    }

    /// A body with the headers that describe it.
    fn entity(&mut self, headers: &Headers, bytes: &[u8]) -> Option<Vec<u8>> {
        if bytes.is_empty() {
            return None;
        }
        let label = mime::Label::of(headers);
        let finds = self.finds;
        let rewritten = match mime::transfer_decoded(headers, bytes) {
            Some(piece) => self.enter(bytes, [piece], |walk, bytes| walk.content(&label, bytes)),
            None => self.content(&label, bytes),
        };
        if let Some(reason) = label.promise().filter(|_| self.finds == finds) {
            self.unreadable(reason);
        }
        rewritten
    }

    fn unlabelled(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        self.content(&mime::Label::default(), bytes)
    }

    /// Undoes a wrapping that the first bytes or the label show. Content decides before the label.
    fn content(&mut self, label: &mime::Label, bytes: &[u8]) -> Option<Vec<u8>> {
        if edifact::starts_with_interchange(bytes) {
            return self.text(bytes);
        }
        if bytes.starts_with(GZIP_MAGIC) {
            let piece = coding::undo_one("gzip", bytes)
                .map(|plain| Piece::whole(bytes, Wrapping::Gzip, plain));
            return self.unpacked(bytes, piece);
        }
        if let Some(piece) = cms::open(bytes) {
            return self.unpacked(bytes, piece);
        }
        if let Some(parts) = mime::parts(label, bytes) {
            return self.enter(bytes, parts, Self::message);
        }
        if label.is("message/rfc822") || mime::starts_with_headers(bytes) {
            return self.enter(bytes, [mime::whole(bytes)], Self::message);
        }
        if let Some((encoding, _)) = text::detect(bytes).filter(|(found, _)| *found != UTF_8) {
            let plain = text::decode(bytes).ok()?.into_owned().into_bytes();
            let piece = Piece::whole(bytes, Wrapping::Utf16(encoding), plain);
            return self.enter(bytes, [piece], Self::unlabelled);
        }
        if is_encrypted(bytes) {
            self.unreadable(ENCRYPTED);
        }
        // A web page may show an interchange, but does not send it.
        if label.is("text/html") || !has_trace(bytes) {
            return None;
        }
        self.fields(bytes)
    }

    /// Looks into the fields of a document that has a trace of an interchange somewhere.
    fn fields(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        if let Some(texts) = markup::xml_texts(bytes) {
            self.enter(bytes, texts, Self::unlabelled)
        } else if let Some(strings) = markup::json_strings(bytes) {
            self.enter(bytes, strings, Self::unlabelled)
        } else if edifact::holds_interchange(bytes) {
            self.text(bytes)
        } else if let Some(piece) = Piece::base64(bytes) {
            self.enter(bytes, [piece], Self::unlabelled)
        } else {
            self.enter(bytes, markup::form_values(bytes), Self::unlabelled)
        }
    }

    fn text(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let whole_body = self.carriers.is_empty() && edifact::starts_with_interchange(bytes);
        if !whole_body && !edifact::holds_message(bytes) {
            return self.visitor.quotation(bytes);
        }
        self.finds += 1;
        let origin = Origin {
            carriers: &self.carriers,
            transcoded: self.transcoded,
        };
        self.visitor.interchanges(bytes, origin)
    }

    /// Header lines, an empty line and a body.
    fn message(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let (headers, body) = mime::split(bytes);
        let head = self.visitor.quotation(&bytes[..body]);
        let rest = self.entity(&headers, &bytes[body..]);
        let edits = [(0..body, head), (body..bytes.len(), rest)].into_iter();
        splice(
            bytes,
            edits.filter_map(|(at, new)| Some((at, new?))).collect(),
        )
    }

    fn unpacked(&mut self, bytes: &[u8], piece: Result<Piece, Problem>) -> Option<Vec<u8>> {
        match piece {
            Ok(piece) => return self.enter(bytes, [piece], Self::unlabelled),
            Err(Problem::Unreadable(reason)) => self.unreadable(&reason),
            // Nothing shows that it held an interchange, unless its label does.
            Err(Problem::Malformed { .. }) => {}
        }
        None
    }

    /// Visits the pieces of `bytes`, and writes back those that changed.
    fn enter<'a>(
        &mut self,
        bytes: &[u8],
        pieces: impl IntoIterator<Item = Piece<'a>>,
        visit: impl Fn(&mut Self, &[u8]) -> Option<Vec<u8>>,
    ) -> Option<Vec<u8>> {
        let transcoded = self.transcoded;
        let mut edits = Vec::new();
        for piece in pieces {
            if let Err(reason) = self.admit(&piece) {
                self.unreadable(&reason);
                break;
            }
            self.carriers.push(piece.writing.name());
            self.transcoded = piece.writing.is_unicode().unwrap_or(transcoded);
            if let Some(changed) = visit(self, &piece.bytes) {
                edits.push((piece.source, piece.writing.write(changed)));
            }
            self.carriers.pop();
        }
        self.transcoded = transcoded;
        splice(bytes, edits)
    }

    fn admit(&mut self, piece: &Piece) -> Result<(), String> {
        if self.carriers.len() == MAX_WRAPPINGS {
            return Err(format!("it is wrapped more than {MAX_WRAPPINGS} times"));
        }
        self.room = (self.room.checked_sub(piece.allocated()))
            .ok_or_else(|| format!("it decodes to more than {} MiB", MAX_DECODED_BYTES >> 20))?;
        Ok(())
    }

    fn unreadable(&mut self, reason: &str) {
        self.finds += 1;
        self.visitor.unreadable(reason, &self.carriers);
    }
}

fn splice(bytes: &[u8], edits: Vec<(Range<usize>, Vec<u8>)>) -> Option<Vec<u8>> {
    if edits.is_empty() {
        return None;
    }
    let mut spliced = Vec::with_capacity(bytes.len());
    let mut done = 0;
    for (range, replacement) in edits {
        spliced.extend(&bytes[done..range.start]);
        spliced.extend(replacement);
        done = range.end;
    }
    spliced.extend(&bytes[done..]);
    Some(spliced)
}

/// The quick test that spares nearly all other traffic from being parsed.
fn has_trace(bytes: &[u8]) -> bool {
    // As text; in base64 at each of its three alignments; and gzip in base64.
    static TRACES: LazyLock<[Finder; 5]> =
        LazyLock::new(|| ["UNB", "VU5", "VOQi", "TkIr", "H4sI"].map(Finder::new));
    TRACES.iter().any(|trace| trace.find(bytes).is_some())
}

/// OpenPGP, or XML Encryption in the envelope of a protocol that carries interchanges.
fn is_encrypted(bytes: &[u8]) -> bool {
    static CIPHER: LazyLock<Finder> = LazyLock::new(|| Finder::new("EncryptedData"));
    let holds = |text: &str| memchr::memmem::find(bytes, text.as_bytes()).is_some();
    bytes
        .trim_ascii_start()
        .starts_with(b"-----BEGIN PGP MESSAGE-----")
        || markup::is_xml(bytes)
            && CIPHER.find(bytes).is_some()
            && (holds("/ebxml-msg/") || holds("urn:www:datahub:dk"))
}

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";
const ENCRYPTED: &str = "it is encrypted";
