//! HAR 1.2 as its producers really write it, one entry at a time.

mod body;
mod body_files;
mod entry;
mod extension;
mod fields;
mod repair;
mod stream;
pub mod write;

use anyhow::bail;

pub use body_files::BodyFiles;
pub use extension::{EntryExtension, Interim, LogExtension, MessageExtension};

use self::body_files::FileNames;
use self::entry::EntryWarnings;
use self::stream::JsonStream;
use super::source::{Stream, Unknown};
use super::{Item, Progress};
use crate::capture::Manifest;

/// An open HAR file.
pub struct Reader {
    json: JsonStream,
    extension: Option<LogExtension>,
    pub body_files: BodyFiles,
    entries: u64,
    /// How many entries could not be read, and why the first could not.
    skipped: u64,
    first_error: Option<anyhow::Error>,
    ended: bool,
    latest_start: Option<i64>,
    /// Each warning is given once for a file.
    mentioned: Vec<&'static str>,
}

impl Reader {
    /// Reads up to the first entry.
    pub fn open(name: &str, stream: Stream) -> anyhow::Result<Self> {
        let mut reader = Self {
            json: JsonStream::new(name, stream),
            extension: None,
            body_files: Box::new(|_| None),
            entries: 0,
            skipped: 0,
            first_error: None,
            ended: false,
            latest_start: None,
            mentioned: Vec::new(),
        };
        if !reader.json.take(b'{')? || !reader.find_member("log")? || !reader.json.take(b'{')? {
            return Err(Unknown::error(name, NOT_HAR));
        }
        if !reader.find_member("entries")? {
            bail!("{name}: {NOT_HAR}");
        }
        reader.json.expect(b'[', "`log.entries` to be a list")?;
        Ok(reader)
    }

    pub fn manifest(&self) -> Option<Manifest> {
        self.extension.clone().map(Manifest::from)
    }

    /// An entry that cannot be read is skipped with a warning, unless the file has no other.
    pub(super) fn next(&mut self, progress: &Progress) -> anyhow::Result<Option<Item>> {
        while self.start_entry()? {
            let mut warnings = Vec::new();
            let read = self.json.entry(self.entries, |mut entry: fields::Entry| {
                body_files::attach(&mut entry, &mut self.body_files, &mut warnings);
                entry::item(entry, &mut warnings)
            })?;
            match read {
                Ok(item) => {
                    self.warn(&item, warnings, progress);
                    return Ok(Some(item));
                }
                Err(error) => {
                    progress.skip_entry(format!("{error}; that entry is skipped"));
                    self.skipped += 1;
                    self.first_error.get_or_insert(error);
                }
            }
        }
        match self.first_error.take() {
            Some(error) if self.skipped == self.entries => Err(error),
            _ => Ok(None),
        }
    }

    /// The files that hold its bodies, as far as it can be read.
    pub fn body_file_names(mut self) -> Vec<String> {
        let mut names = Vec::new();
        while let Ok(true) = self.start_entry()
            && let Ok(entry) = self.json.entry(self.entries, Ok::<FileNames, _>)
        {
            names.extend(entry.into_iter().flat_map(FileNames::into_names));
        }
        names
    }

    /// Goes to the next entry, or to the end of the file if there is none.
    fn start_entry(&mut self) -> anyhow::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        if self.json.take(b']')? {
            self.ended = true;
            return self.read_to_end().map(|()| false);
        }
        if self.entries > 0 {
            self.json.expect(b',', "`,` or `]` after an entry")?;
        }
        self.entries += 1;
        Ok(true)
    }

    fn warn(&mut self, item: &Item, mut warnings: EntryWarnings, progress: &Progress) {
        if self.json.has_legacy_text {
            warnings.push("it is not valid UTF-8, so such entries are read as Windows-1252");
        }
        let timing = &item.exchange.timing;
        let took = timing.took.unwrap_or_default();
        let end = timing
            .started
            .map(|start| start.saturating_add_unsigned(took));
        // Our own files are in the order that they were judged in.
        if self.extension.is_none() && end.is_some() && end < self.latest_start {
            warnings.push(UNSORTED);
        }
        self.latest_start = self.latest_start.max(timing.started);
        for warning in warnings {
            if !self.mentioned.contains(&warning) {
                self.mentioned.push(warning);
                let name = self.json.name();
                let entry = self.entries;
                progress.warn(format!("{name}: {warning} (first in entry {entry})"));
            }
        }
    }

    /// Goes to the value of `wanted` in the object just opened, or past the object's end.
    fn find_member(&mut self, wanted: &str) -> anyhow::Result<bool> {
        if self.json.take(b'}')? {
            return Ok(false);
        }
        loop {
            let name: String = self.json.value()?;
            self.json.expect(b':', "`:`")?;
            match name.as_str() {
                name if name == wanted => return Ok(true),
                "_gridtap" => self.extension = Some(self.json.value()?),
                _ => self.json.skip_value()?,
            }
            if self.json.take(b'}')? {
                return Ok(false);
            }
            self.json.expect(b',', "`,` or `}`")?;
        }
    }

    /// A cut file, or two files joined, must not pass for one whole one.
    fn read_to_end(&mut self) -> anyhow::Result<()> {
        for repeated in ["entries", "log"] {
            if !self.json.take(b',')? {
                self.json.expect(b'}', "`,` or `}`")?;
            } else if self.find_member(repeated)? {
                return Err(self.json.error(&format!("a second `{repeated}`")));
            }
        }
        self.json.expect_end()
    }
}

pub(super) const UNSORTED: &str =
    "its entries are not in order of time, and are judged as listed; `gridtap merge` sorts them";
const NOT_HAR: &str = "it is JSON, but not a HAR file: it has no `log.entries`";

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;

    use super::*;

    const SAMPLE: &str = r#"{"log":{"pages":[{"id":1.5}],"entries":[
        {"time":1e2,"request":{"method":"POST","url":"http://a/","headers":[{"name":"n","value":7}],
         "postData":{"params":[{"name":"\u00e9","value":"é"}]}},"response":{"status":0}},
        {"request":{"method":"GET","url":"http://a/"},
         "response":{"status":200,"content":{"text":"AP+A","encoding":"base64"}}}],"comment":null}}"#;

    fn count(bytes: Vec<u8>) -> anyhow::Result<usize> {
        let mut reader = Reader::open("sample", Box::new(Cursor::new(bytes)))?;
        let entries = std::iter::from_fn(|| reader.next(&Progress::default()).transpose());
        entries.map(|entry| entry.map(|_| 1)).sum()
    }

    #[test]
    fn a_file_cut_anywhere_is_refused() {
        for length in 0..SAMPLE.len() {
            assert!(
                count(SAMPLE.as_bytes()[..length].into()).is_err(),
                "{length}"
            );
        }
    }

    #[test]
    fn the_window_may_end_anywhere() {
        for inside in 0..SAMPLE.len() {
            let padded = " ".repeat(stream::FIRST_READ_BYTES - inside) + SAMPLE;
            assert_eq!(count(padded.into()).unwrap(), 2, "{inside}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn a_changed_file_is_read_or_refused_by_name(changes: [(prop::sample::Index, u8); 2]) {
            let mut bytes = SAMPLE.as_bytes().to_vec();
            for (place, byte) in changes {
                bytes[place.index(SAMPLE.len())] = byte;
            }
            match count(bytes) {
                Ok(entries) => prop_assert!(entries <= 2),
                Err(error) => prop_assert!(error.to_string().starts_with("sample: ")),
            }
        }
    }
}
