//! The search of one exchange: picks the lexer for each text, and makes the fingerprints.
//!
//! Throughout, a result of `None` means that the text needs no change.

use mail_parser::MessageParser;

use super::echoes::Echoes;
use super::names::{Names, Scope, is_distinctive, is_ordinary_word};
use super::prefilter::{HitKind, Hits};
use super::{Mode, Policy, fingerprints_in, form, is_fingerprint, json, jwt, oauth, plain, xml};
use crate::decode::container::{self, ContentType, Obstacle, Visitor, WalkState, base64, mime};
use crate::decode::edifact;
use crate::decode::scan::{ends_with_ignoring_case, starts_with_ignoring_case};
use crate::exchange::{Headers, Request};
use crate::util::splice::Splice;
use crate::util::without_bom;

/// The state of the search of one exchange: first its request, then its response.
pub struct Search<'a> {
    policy: &'a Policy,
    walk: WalkState,
    /// How many texts are open within each other, such as JSON in a URL in XML.
    depth: usize,
    withheld: bool,
    echoes: Echoes,
    in_response: bool,
    /// The response has a `Location`, where even a short `code` is a credential.
    pub in_redirect: bool,
    /// The text is a request for a token or a JWT's claims, where `code` and `assertion` are secret.
    pub in_grant: bool,
    /// It only looks for fingerprints, and makes none.
    seeks_fingerprints: bool,
    pub found: Found,
}

/// What a search has met.
#[derive(Default)]
pub struct Found {
    /// The texts of JWTs, without repeats, and one more than the limit if there are more.
    pub jwts: Vec<String>,
    pub verifiers: Vec<String>,
    pub has_secret: bool,
    /// A secret had already been replaced, by an earlier redaction.
    pub has_fingerprint: bool,
    /// The response seems to hold JSON Web Keys.
    pub has_keys: bool,
    /// When masking, each replaced value with its mask.
    pub masks: Vec<(String, String)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(policy: &'a Policy) -> Self {
        Self {
            policy,
            walk: WalkState::new(MAX_DEPTH),
            depth: 0,
            withheld: false,
            echoes: Echoes::default(),
            in_response: false,
            in_redirect: false,
            in_grant: false,
            seeks_fingerprints: false,
            found: Found::default(),
        }
    }

    pub(super) fn for_fingerprints(policy: &'a Policy) -> Self {
        Self {
            seeks_fingerprints: true,
            ..Self::new(policy)
        }
    }

    pub fn names(&self) -> &'a Names {
        &self.policy.names
    }

    /// Whether it hides personal data, and not secrets.
    pub fn is_masking(&self) -> bool {
        self.policy.mode == Mode::Mask
    }

    /// How much is hidden of a body's field of this name.
    pub fn scope(&self, name: &[u8]) -> Option<Scope> {
        let is_granted = self.in_grant && matches!(name, b"code" | b"assertion");
        self.names()
            .scope(name)
            .or(is_granted.then_some(Scope::Text))
    }

    pub fn scan(&self, text: &[u8]) -> Hits {
        self.policy.prefilter.scan(text)
    }

    pub fn start_body(&mut self) {
        self.walk = WalkState::new(MAX_DEPTH);
        self.withheld = false;
    }

    /// The text in hand may hold a secret that cannot be replaced, so none of it may be kept.
    pub fn withhold(&mut self) {
        self.withheld = true;
    }

    pub fn take_withheld(&mut self) -> bool {
        std::mem::take(&mut self.withheld)
    }

    /// From here on the request's secrets are also looked for by value.
    pub fn end_request(&mut self, redacted: &Request) {
        if !self.is_masking() {
            self.echoes.drop_public(redacted, &self.policy.public_words);
        }
        self.in_response = true;
    }

    /// A message's content.
    pub fn body(&mut self, headers: &Headers, content: &[u8]) -> Option<Vec<u8>> {
        self.in_grant = !self.is_masking() && !self.in_response && oauth::is_grant(content);
        let redacted = container::open_entity(self, headers, content);
        self.in_grant = false;
        redacted
    }

    /// A text outside any body, which is replaced whole where a body would be withheld.
    pub fn short_text(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.withheld = false;
        let redacted = self.text(text);
        if self.take_withheld() {
            return self.secret(text);
        }
        redacted
    }

    /// A text of any format.
    pub fn text(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.look_for_fingerprints(text);
        self.scanned_text(text, &self.scan(text))
    }

    fn scanned_text(&mut self, text: &[u8], hits: &Hits) -> Option<Vec<u8>> {
        if hits.is_empty() {
            return None;
        }
        self.found.has_keys |= self.in_response && hits.has(HitKind::Jwk);
        let start = without_bom(text);
        let redacted = self.deeper(|search| {
            if json::is_json(start) {
                json::redact(search, text, hits)
            } else if xml::is_xml(start) {
                xml::redact(search, text, hits)
            } else if form::is_url(text) {
                form::url(search, text)
            } else {
                container::enter(search, text, base64::open(text), container::open_unlabelled)
                    .or_else(|| plain::redact(search, text, hits))
            }
        })?;
        // Writing a text back into the one around it can double its escapes, at every level.
        let growth = redacted.len().saturating_sub(text.len());
        if growth > (MAX_GROWTH * text.len()).min(self.walk.room) {
            self.withhold();
            return None;
        }
        self.walk.room -= growth;
        Some(redacted)
    }

    /// Uses the decoder's own search, so that every interchange that rules will see is covered.
    pub fn edifact(&mut self, content: &[u8]) -> Option<Vec<u8>> {
        edifact::find::rewrite(&Headers::default(), content, &mut |field| {
            let value = field.text.as_bytes();
            self.look_for_fingerprints(value);
            let is_named = !self.seeks_fingerprints && self.names().covers(&field);
            let short = is_named.then(|| self.policy.fingerprints.short(value))??;
            self.note_replaced(value, &short);
            Some(short)
        })
    }

    /// Whether `bytes` are no text, so that a change of their length could break them.
    pub fn is_binary(&self, content_type: &ContentType, bytes: &[u8]) -> bool {
        let media_type = content_type.media_type().as_bytes();
        let is_labelled_text = content_type.starts_with("text/")
            || ["json", "xml"]
                .iter()
                .any(|end| ends_with_ignoring_case(media_type, end));
        // Programs in C often send the zero that ends their string.
        let length = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0);
        !self.is_masking() && !is_labelled_text && bytes[..length].iter().any(|&byte| byte < b'\t')
    }

    /// The stand-in for the value of a field that has a secret name.
    pub fn field(&mut self, name: &[u8], scope: Scope, value: &[u8]) -> Option<Vec<u8>> {
        // WS-Security sends the signer's certificate under this name. In base64, DER starts so.
        let is_certificate = name.ends_with(b"BinarySecurityToken") && value.starts_with(b"MI");
        if scope == Scope::UnlessWord && is_ordinary_word(value)
            || scope == Scope::Text && is_certificate
        {
            return None;
        }
        let hidden = self.secret(value)?;
        if oauth::is_verifier(name) && self.found.verifiers.len() < jwt::MAX_PER_EXCHANGE {
            self.found
                .verifiers
                .extend(str::from_utf8(value).map(str::to_owned));
        }
        Some(hidden)
    }

    /// The stand-in for a secret. A leading scheme, as in `Bearer x`, stays.
    pub fn secret(&mut self, value: &[u8]) -> Option<Vec<u8>> {
        let scheme = SCHEMES
            .iter()
            .find(|scheme| starts_with_ignoring_case(value, scheme));
        self.secret_after(scheme.map_or(0, |scheme| scheme.len()), value)
    }

    /// Keeps the first `kept` bytes and the white space after them.
    pub fn secret_after(&mut self, kept: usize, value: &[u8]) -> Option<Vec<u8>> {
        let secret = match kept {
            0 if matches!(value, b"true" | b"false" | b"null") => return None,
            0 => value,
            _ => value[kept..].trim_ascii_start(),
        };
        self.look_for_fingerprints(secret);
        self.found.has_fingerprint |= is_fingerprint(secret);
        let fingerprint = self
            .fingerprint(secret)
            .filter(|_| !self.seeks_fingerprints)?;
        if self.is_masking() {
            self.policy.identifiers.remember(secret);
        } else {
            self.note_jwt(secret);
        }
        self.note_replaced(secret, &fingerprint);
        Some([&value[..value.len() - secret.len()], fingerprint.as_bytes()].concat())
    }

    /// The stand-in for a JSON number, which is a number too.
    pub fn number(&mut self, digits: &[u8]) -> Option<Vec<u8>> {
        let fingerprint = self.policy.fingerprints.number(digits)?;
        self.note_mask(digits, &fingerprint);
        Some(fingerprint.into())
    }

    pub fn fingerprint(&self, value: &[u8]) -> Option<String> {
        self.policy.fingerprints.text(value)
    }

    /// Notes a replaced value. If the request held it, the response may quote it.
    pub fn note_replaced(&mut self, secret: &[u8], stand_in: &str) {
        self.found.has_secret = true;
        self.note_mask(secret, stand_in);
        if !self.is_masking() && !self.in_response && is_distinctive(secret) {
            self.echoes.add(secret, stand_in);
        }
    }

    pub fn note_cookie(&mut self, value: &[u8], stand_in: &str) {
        self.note_mask(value, stand_in);
        if !self.is_masking() && !self.in_response {
            self.echoes.add_cookie(value, stand_in);
        }
    }

    /// `redacted`, or else `original`, without the values that were hidden elsewhere.
    pub fn hide_known_values(
        &mut self,
        original: &[u8],
        redacted: Option<Vec<u8>>,
    ) -> Option<Vec<u8>> {
        let text = redacted.as_deref().unwrap_or(original);
        let hidden = if self.is_masking() {
            let Policy {
                identifiers,
                fingerprints,
                ..
            } = self.policy;
            identifiers.mask(fingerprints, text, |value, mask| {
                self.note_mask(value, mask);
            })
        } else {
            self.in_response.then(|| self.echoes.hide(text)).flatten()
        };
        hidden.or(redacted)
    }

    fn note_mask(&mut self, value: &[u8], mask: &str) {
        if self.is_masking() {
            let value = String::from_utf8_lossy(value).into_owned();
            self.found.masks.push((value, mask.to_owned()));
        }
    }

    fn note_jwt(&mut self, secret: &[u8]) {
        let jwts = &mut self.found.jwts;
        if jwts.len() <= jwt::MAX_PER_EXCHANGE
            && jwt::is_jwt(secret)
            && !jwts.iter().any(|known| known.as_bytes() == secret)
        {
            jwts.extend(str::from_utf8(secret).map(str::to_owned));
        }
    }

    fn look_for_fingerprints(&mut self, text: &[u8]) {
        if self.seeks_fingerprints && !self.found.has_fingerprint {
            self.found.has_fingerprint = !fingerprints_in(text).is_empty();
        }
    }

    fn deeper<T>(&mut self, look: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            self.withhold();
            return None;
        }
        self.depth += 1;
        let found = look(self);
        self.depth -= 1;
        found
    }

    fn plain(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        self.look_for_fingerprints(text);
        plain::redact(self, text, &self.scan(text))
    }
}

impl Visitor for Search<'_> {
    const VISITS_DAMAGED: bool = true;

    fn state(&mut self) -> &mut WalkState {
        &mut self.walk
    }

    /// A part of a multipart form is a field, and may be secret by its name.
    fn entity(&mut self, headers: &Headers, bytes: &[u8]) -> Option<Vec<u8>> {
        let disposition = headers.get("content-disposition").unwrap_or_default();
        let name = mime::parameter(&disposition, "name")
            .unwrap_or_default()
            .as_bytes();
        match self.scope(name) {
            Some(scope) => container::transfer_decoded(self, headers, bytes, |search, value| {
                search.field(name, scope, value)
            }),
            None => container::open_entity(self, headers, bytes),
        }
    }

    fn content(&mut self, content_type: &ContentType, bytes: &[u8]) -> Option<Vec<u8>> {
        self.look_for_fingerprints(bytes);
        let hits = self.scan(bytes);
        let is_page_asset = || {
            PAGE_ASSETS
                .iter()
                .any(|start| content_type.starts_with(start))
        };
        let redacted = if form::is_form(bytes, content_type.is("application/x-www-form-urlencoded"))
        {
            self.deeper(|search| form::fields(search, bytes))
        } else if hits.is_empty() || is_page_asset() && !json::is_json(bytes) {
            // In a script, `token = next()` is code, and a changed one would not run.
            None
        } else if self.is_binary(content_type, bytes) {
            // A program is full of texts such as `password=%s`, so only a sure find counts.
            if plain::redact(self, bytes, &hits.only_certain(bytes)).is_some() {
                self.withhold();
            }
            None
        } else {
            self.scanned_text(bytes, &hits)
        };
        if !hits.has_edifact_trace && !edifact::starts_with_interchange(bytes) {
            return redacted;
        }
        self.edifact(redacted.as_deref().unwrap_or(bytes))
            .or(redacted)
    }

    /// Some mailers put the whole UNB segment in the subject, which may be folded or encoded.
    fn framing(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        let Some(subject) = mime::header_value(text, "subject") else {
            return self.plain(text);
        };
        let mut splice = Splice::new(text);
        splice.replace(0..subject.start, self.plain(&text[..subject.start]));
        let line = [b"Subject:", &text[subject.clone()], b"\r\n\r\n"].concat();
        let message = MessageParser::default().parse_headers(&line);
        let decoded = message.as_ref().and_then(|message| message.subject());
        let redacted = decoded.and_then(|decoded| self.text(decoded.as_bytes()));
        splice.replace(subject.clone(), redacted.map(|new| [b" ", &*new].concat()));
        splice.replace(subject.end..text.len(), self.plain(&text[subject.end..]));
        splice.finish()
    }

    fn obstacle(&mut self, obstacle: Obstacle) {
        if obstacle != Obstacle::Encrypted {
            self.withhold();
        }
    }
}

const SCHEMES: &[&str] = &["Bearer ", "Basic ", "DPoP "];

const PAGE_ASSETS: &[&str] = &[
    "text/javascript",
    "application/javascript",
    "application/x-javascript",
    "text/css",
    "image/",
    "font/",
];

/// How many times its size a text may gain through fingerprints and escapes.
const MAX_GROWTH: usize = 64;

/// The most wrappings around a text, and the most texts within each other.
const MAX_DEPTH: usize = 32;
