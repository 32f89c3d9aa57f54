//! Reads a document and the files that it refers to, and resolves every reference.
//!
//! A *location* is the URI of a file, `#`, and a JSON pointer. Each reference is replaced by the
//! location that it names, so that nothing later needs to know of relative paths, `$id` or anchors.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use fluent_uri::{Uri, UriRef};
use indexmap::IndexMap;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::Value as Json;

use super::yaml;
use crate::rules::source::SourceFile;

const MAX_FILES: usize = 20_000;
const MAX_TOTAL_BYTES: usize = 128 << 20;

/// Keywords whose values are data, in which `$id` and the like mean nothing.
const DATA_KEYWORDS: [&str; 5] = ["const", "default", "enum", "example", "examples"];

/// Keywords whose members have names of the author's choice, such as a property called `default`.
const NAME_MAPS: [&str; 8] = [
    "$defs",
    "definitions",
    "headers",
    "parameters",
    "properties",
    "requestBodies",
    "responses",
    "schemas",
];

/// What authors leave unescaped in a reference, though a URI may not hold it.
const NOT_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
const NOT_IN_PATH: &AsciiSet = &NOT_IN_URI.add(b'#').add(b'%').add(b'?');

/// The files of one document, with their references replaced by locations.
#[derive(Default)]
pub struct Files {
    /// By URI, the main file first. An unreadable one matters only if a reference to it is followed.
    pub contents: IndexMap<String, Result<Json, String>>,
    /// By location: how the first reference to it was written, for messages.
    pub as_written: HashMap<String, String>,
    /// The `x-` keywords that are in use.
    pub extensions: HashSet<String>,
}

impl Files {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let mut reader = Reader::default();
        let main = reader.parse(path)?;
        reader.add(file_uri(&fs::canonicalize(path)?), Ok(main));
        let mut done = 0;
        while let Some(reference) = reader.references.get(done) {
            let uri = reference.beside_file.clone();
            reader.load(uri);
            ensure!(
                reader.files.contents.len() <= MAX_FILES && reader.bytes <= MAX_TOTAL_BYTES,
                "{} refers to more than {MAX_FILES} files or {} MiB",
                path.display(),
                MAX_TOTAL_BYTES >> 20
            );
            done += 1;
        }
        for reference in std::mem::take(&mut reader.references) {
            reader.replace(reference);
        }
        Ok(reader.files)
    }
}

#[derive(Default)]
struct Reader {
    files: Files,
    bytes: usize,
    references: Vec<Reference>,
    /// The location of each file, `$id` and anchor, by its URI.
    locations: HashMap<String, String>,
}

/// A reference as it was found.
struct Reference {
    /// The file and the pointer at which it stands.
    file: String,
    pointer: String,
    written: String,
    /// The URI before its `#`, resolved against the nearest `$id`.
    under_id: String,
    /// The same, resolved against its file. Many authors mean this, whatever their `$id` says.
    beside_file: String,
}

/// Where a value stands while a file is scanned.
#[derive(Clone, Copy)]
struct Position<'a> {
    file: &'a str,
    /// The nearest `$id`, or else the file.
    base: &'a str,
    pointer: &'a str,
    is_data: bool,
    is_name_map: bool,
}

impl Reader {
    fn parse(&mut self, path: &Path) -> anyhow::Result<Json> {
        let file = SourceFile::read(path, String::new())?;
        self.bytes += file.text.len();
        // YAML may start with a brace too, but then hardly with a quoted key.
        let after_brace = file.text.trim_start().strip_prefix('{');
        if after_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
            serde_json::from_str(&file.text)
                .with_context(|| format!("{} is not valid JSON", file.path))
        } else {
            yaml::parse(&file)
        }
    }

    /// Reads the file that `uri` names, if there is one and it is new.
    fn load(&mut self, uri: String) {
        if self.locations.contains_key(&uri) {
            return;
        }
        let Some(path) = existing_file(&uri) else {
            return;
        };
        let canonical = file_uri(&path);
        self.locations.insert(uri, format!("{canonical}#"));
        if !self.files.contents.contains_key(&canonical) {
            let content = self.parse(&path).map_err(|error| format!("{error:#}"));
            self.add(canonical, content);
        }
    }

    fn add(&mut self, uri: String, content: Result<Json, String>) {
        self.locations.insert(uri.clone(), format!("{uri}#"));
        if let Ok(json) = &content {
            let top = Position {
                file: &uri,
                base: &uri,
                pointer: "",
                is_data: false,
                is_name_map: false,
            };
            self.scan(json, top);
        }
        self.files.contents.insert(uri, content);
    }

    /// Notes the references, identifiers and extensions in `value`.
    fn scan(&mut self, value: &Json, position: Position) {
        let has_keywords = !position.is_data && !position.is_name_map;
        let keyword = |name: &str| value.get(name)?.as_str().filter(|_| has_keywords);
        let id = keyword("$id").map(|id| resolve(id, position.base));
        let position = Position {
            base: id.as_deref().unwrap_or(position.base),
            ..position
        };
        let anchors = ["$anchor", "$dynamicAnchor"].into_iter();
        let anchors = anchors.filter_map(keyword);
        let anchors = anchors.map(|anchor| format!("{}#{anchor}", position.base));
        for uri in anchors.chain(id.clone()) {
            let location = format!("{}#{}", position.file, position.pointer);
            self.locations.entry(uri).or_insert(location);
        }

        for (index, item) in value.as_array().into_iter().flatten().enumerate() {
            let pointer = &format!("{}/{index}", position.pointer);
            let inner = Position {
                pointer,
                is_name_map: false,
                ..position
            };
            self.scan(item, inner);
        }
        for (key, member) in value.as_object().into_iter().flatten() {
            let step = key.replace('~', "~0").replace('/', "~1");
            let inner = Position {
                pointer: &format!("{}/{step}", position.pointer),
                is_data: position.is_data || (has_keywords && DATA_KEYWORDS.contains(&&**key)),
                is_name_map: has_keywords && NAME_MAPS.contains(&&**key),
                ..position
            };
            if has_keywords && key.starts_with("x-") {
                self.files.extensions.insert(key.clone());
            }
            match member.as_str() {
                Some(text) if is_reference(key, text, position.pointer) => self.note(text, inner),
                _ => self.scan(member, inner),
            }
        }
    }

    fn note(&mut self, written: &str, position: Position) {
        self.references.push(Reference {
            file: position.file.to_owned(),
            pointer: position.pointer.to_owned(),
            written: written.to_owned(),
            under_id: resolve(written, position.base),
            beside_file: resolve(written, position.file),
        });
    }

    /// Writes a reference's location in its place. One that names nothing stays as it is.
    fn replace(&mut self, reference: Reference) {
        let fragment = reference.written.split_once('#').unwrap_or_default().1;
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        let location = self
            .locate(&reference.under_id, &fragment)
            .filter(|location| self.exists(location))
            .or_else(|| self.locate(&reference.beside_file, &fragment));
        if let Some(location) = location
            && let Some(Ok(file)) = self.files.contents.get_mut(&reference.file)
            && let Some(slot) = file.pointer_mut(&reference.pointer)
        {
            *slot = location.as_str().into();
            let as_written = self.files.as_written.entry(location);
            as_written.or_insert(reference.written);
        }
    }

    fn locate(&self, uri: &str, fragment: &str) -> Option<String> {
        let location = self.locations.get(uri)?;
        if fragment.is_empty() || fragment.starts_with('/') {
            return Some(format!("{location}{fragment}"));
        }
        let anchor_in = |uri: &str| self.locations.get(&format!("{uri}#{fragment}"));
        // The anchors of a file that has an `$id` are known under that.
        let by_file_id = || {
            let file = location.strip_suffix('#')?;
            let id = self.files.contents.get(file)?.as_ref().ok()?.get("$id");
            anchor_in(&resolve(id.and_then(Json::as_str).unwrap_or(""), file))
        };
        anchor_in(uri).or_else(by_file_id).cloned()
    }

    fn exists(&self, location: &str) -> bool {
        let (file, pointer) = location.split_once('#').unwrap_or_default();
        matches!(self.files.contents.get(file), Some(Ok(json)) if json.pointer(pointer).is_some())
    }
}

/// Whether the member `key` of the object at `pointer` is a reference.
fn is_reference(key: &str, text: &str, pointer: &str) -> bool {
    // A discriminator may also map a value to the bare name of a schema.
    let is_mapping = pointer.ends_with("/discriminator/mapping") && text.contains(['#', '/', '.']);
    key == "$ref" || key == "$dynamicRef" || is_mapping
}

/// The absolute URI of a reference, without its fragment.
fn resolve(reference: &str, base: &str) -> String {
    let relative = reference.split('#').next().unwrap_or_default();
    if relative.is_empty() {
        return base.to_owned();
    }
    let relative = utf8_percent_encode(relative, NOT_IN_URI).to_string();
    let absolute = || {
        let base = Uri::parse(base).ok()?;
        let reference = UriRef::parse(relative.as_str()).ok()?;
        Some(reference.resolve_against(&base).ok()?.into_string())
    };
    absolute().unwrap_or(relative)
}

fn file_uri(path: &Path) -> String {
    let path = path.to_string_lossy();
    format!("file://{}", utf8_percent_encode(&path, NOT_IN_PATH))
}

fn existing_file(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8_lossy();
    fs::canonicalize(&*path).ok().filter(|path| path.is_file())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// Reads a document that refers to `count` other files, all links to one with this content.
    fn read_with(count: usize, content: &[u8]) -> anyhow::Result<Files> {
        let folder = tempfile::tempdir().unwrap();
        let [main, part] = ["main", "part"].map(|name| folder.path().join(name));
        fs::write(&part, content).unwrap();
        let refer = |number: usize| {
            fs::hard_link(&part, folder.path().join(number.to_string())).unwrap();
            json!({"$ref": number.to_string()})
        };
        let references = Vec::from_iter((0..count).map(refer));
        fs::write(&main, json!({"allOf": references}).to_string()).unwrap();
        Files::read(&main)
    }

    #[test]
    fn a_document_of_too_many_files_or_bytes_is_refused() {
        // Bytes count even if they cannot be parsed, and these fail at once.
        let large = [&b"{\"\":?"[..], &vec![b' '; (16 << 20) - 5]].concat();
        assert!(read_with(7, &large).is_ok());
        for (count, content) in [(8, &large[..]), (MAX_FILES, br#"{"a":1}"#)] {
            let error = read_with(count, content).err().unwrap().to_string();
            assert!(
                error.ends_with("more than 20000 files or 128 MiB"),
                "{error}"
            );
        }
    }
}
