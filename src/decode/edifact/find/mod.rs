//! Finds EDIFACT by content, however it is wrapped, to read it or to change values inside it.

mod fields;
#[cfg(test)]
pub mod tests;

use std::sync::LazyLock;

use aho_corasick::{AhoCorasick, MatchKind};

use crate::decode::Tree;
use crate::decode::container::{self, ContentType, Obstacle, Visitor, WalkState, base64};
use crate::decode::edifact::{self, Field, Origin};
use crate::decode::scan::{contains, ends_with_ignoring_case};
use crate::exchange::Headers;
use crate::util::splice::splice;

/// The most wrappings around an interchange.
pub const MAX_WRAPPINGS: usize = 12;

/// The most interchanges that are read from one body.
pub const MAX_INTERCHANGES: usize = 10_000;

/// A text with an interchange inside it holds one of these: `UNB`, that in base64 at each of its
/// three alignments, or the start of gzip or zip in base64.
pub const TRACES: [&str; 6] = ["UNB", "VU5", "VOQi", "TkIr", "H4sI", "UEsDB"];

/// One tree for each EDIFACT interchange in a payload, each labelled from `label`.
///
/// Content that is encrypted or past a limit gives a tree that says so.
pub fn interchanges(label: &str, headers: &Headers, payload: &[u8]) -> Vec<Tree> {
    let mut finder = Finder::new(Reader::default());
    finder.entity(headers, payload);
    let trees = finder.handler.trees;
    let several = trees.len() > 1;
    let labelled = |(number, tree): (usize, Tree)| {
        if several {
            tree.labelled(format!("{label}/interchange[{number}]"))
        } else {
            tree.labelled(label.to_owned())
        }
    };
    (1..).zip(trees).map(labelled).collect()
}

/// The payload with each EDIFACT value that `edit` replaces, or `None` if it replaces none.
///
/// A signature around a replaced value no longer holds.
pub fn rewrite(
    headers: &Headers,
    payload: &[u8],
    edit: &mut dyn FnMut(Field) -> Option<String>,
) -> Option<Vec<u8>> {
    Finder::new(Rewriter(edit)).entity(headers, payload)
}

/// What is done with each find. It may give bytes to stand in its place.
trait Handler {
    fn interchanges(&mut self, bytes: &[u8], origin: Origin) -> Option<Vec<u8>>;

    /// Text that may quote the start of an interchange, such as a mail's subject.
    fn quotation(&mut self, _bytes: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn unreadable(&mut self, _reason: &str, _carriers: &[&'static str]) {}
}

/// Makes a tree of each interchange.
#[derive(Default)]
struct Reader {
    trees: Vec<Tree>,
    /// Segments and values read so far, of `MAX_PARTS`.
    parts_read: usize,
}

impl Reader {
    /// Whether there was room for `tree`.
    fn keep(&mut self, tree: Tree) -> bool {
        match self.trees.len() {
            ..MAX_INTERCHANGES => self.trees.push(tree),
            MAX_INTERCHANGES => {
                let reason = format!("it comes after {MAX_INTERCHANGES} others in one body");
                self.trees.push(edifact::unreadable(&reason, &[]));
            }
            _ => {}
        }
        self.trees.len() <= MAX_INTERCHANGES
    }
}

impl Handler for Reader {
    fn interchanges(&mut self, bytes: &[u8], origin: Origin) -> Option<Vec<u8>> {
        let mut parts_left = edifact::MAX_PARTS - self.parts_read;
        for read in edifact::read(bytes, origin, &mut parts_left) {
            let tree =
                read.unwrap_or_else(|why| edifact::unreadable(&why.to_string(), origin.carriers));
            if !self.keep(tree) {
                break;
            }
        }
        self.parts_read = edifact::MAX_PARTS - parts_left;
        None
    }

    fn unreadable(&mut self, reason: &str, carriers: &[&'static str]) {
        self.keep(edifact::unreadable(reason, carriers));
    }
}

/// Replaces the values for which its function gives a text.
struct Rewriter<'a>(&'a mut dyn FnMut(Field) -> Option<String>);

impl Handler for Rewriter<'_> {
    fn interchanges(&mut self, bytes: &[u8], _: Origin) -> Option<Vec<u8>> {
        splice(bytes, edifact::edits(bytes, self.0))
    }

    fn quotation(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        // A quoted header often lacks its terminator, so it must end with its line.
        let mut offset = 0;
        let mut edits = Vec::new();
        for line in bytes.split_inclusive(|byte| *byte == b'\n') {
            for (range, new) in edifact::edits(line, self.0) {
                edits.push((offset + range.start..offset + range.end, new));
            }
            offset += line.len();
        }
        splice(bytes, edits)
    }
}

/// Walks a body and gives what it finds to a [`Handler`].
struct Finder<H> {
    handler: H,
    state: WalkState,
    finds: usize,
}

impl<H: Handler> Finder<H> {
    fn new(handler: H) -> Self {
        Self {
            handler,
            state: WalkState::new(MAX_WRAPPINGS),
            finds: 0,
        }
    }

    /// Looks into the fields of a document that has a trace of an interchange somewhere.
    fn fields(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let open = container::open_unlabelled;
        if let Some(texts) = fields::xml_texts(bytes) {
            container::enter(self, bytes, texts, open)
        } else if let Some(strings) = fields::json_strings(bytes) {
            container::enter(self, bytes, strings, open)
        } else if edifact::holds_interchange(bytes) {
            self.text(bytes)
        } else if let Some(part) = base64::open(bytes) {
            container::enter(self, bytes, [part], open)
        } else {
            container::enter(self, bytes, fields::form_values(bytes), open)
        }
    }

    fn text(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let whole_body = self.state.carriers.is_empty() && edifact::starts_with_interchange(bytes);
        if !whole_body && !edifact::holds_message(bytes) {
            return self.handler.quotation(bytes);
        }
        self.finds += 1;
        let origin = Origin {
            carriers: &self.state.carriers,
            transcoded: self.state.transcoded,
        };
        self.handler.interchanges(bytes, origin)
    }

    fn unreadable(&mut self, reason: &str) {
        self.finds += 1;
        self.handler.unreadable(reason, &self.state.carriers);
    }
}

impl<H: Handler> Visitor for Finder<H> {
    const VISITS_DAMAGED: bool = false;

    fn state(&mut self) -> &mut WalkState {
        &mut self.state
    }

    fn entity(&mut self, headers: &Headers, bytes: &[u8]) -> Option<Vec<u8>> {
        if bytes.is_empty() {
            return None;
        }
        let finds_before = self.finds;
        let rewritten = container::open_entity(self, headers, bytes);
        if self.finds == finds_before {
            let content_type = ContentType::of(headers);
            if content_type.is("application/edifact") {
                self.unreadable(
                    "it is labelled EDIFACT, but no UNA or UNB opens an interchange in it",
                );
            } else if is_labelled_encrypted(&content_type) {
                self.obstacle(Obstacle::Encrypted);
            }
        }
        rewritten
    }

    fn content(&mut self, content_type: &ContentType, bytes: &[u8]) -> Option<Vec<u8>> {
        if edifact::starts_with_interchange(bytes) {
            return self.text(bytes);
        }
        if is_encrypted(bytes) {
            self.obstacle(Obstacle::Encrypted);
        }
        // A web page may show an interchange, but does not send it.
        if content_type.is("text/html") || !has_trace(bytes) {
            return None;
        }
        self.fields(bytes)
    }

    fn framing(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.handler.quotation(text)
    }

    fn obstacle(&mut self, obstacle: Obstacle) {
        self.unreadable(&obstacle.to_string());
    }
}

/// The one quick scan that spares nearly all other traffic from being parsed.
fn has_trace(bytes: &[u8]) -> bool {
    static SEARCHER: LazyLock<AhoCorasick> = LazyLock::new(|| {
        // Only a leftmost search is vectorised.
        let searcher = AhoCorasick::builder()
            .match_kind(MatchKind::LeftmostFirst)
            .build(TRACES);
        searcher.expect("six short patterns are within its limits")
    });
    SEARCHER.find(bytes).is_some()
}

fn is_labelled_encrypted(content_type: &ContentType) -> bool {
    let smime_type = content_type.parameter("smime-type").unwrap_or_default();
    content_type.is("multipart/encrypted")
        || ends_with_ignoring_case(smime_type.as_bytes(), "enveloped-data")
}

/// OpenPGP, or XML Encryption in an ebMS (AS4) envelope.
fn is_encrypted(bytes: &[u8]) -> bool {
    bytes
        .trim_ascii_start()
        .starts_with(b"-----BEGIN PGP MESSAGE-----")
        || fields::is_xml(bytes)
            && contains(bytes, "EncryptedData")
            && contains(bytes, "/ebxml-msg/")
}
