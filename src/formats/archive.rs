//! A zip, read like a folder.

use std::io::{BufReader, Cursor, Read, Seek};

use anyhow::{Context, bail};
use zip::ZipArchive;

use super::sniff::{Content, Sniffed};
use super::source::{Source, Unknown, read_whole};
use super::{Item, Progress};

/// An open zip, whose members are read in order of name.
pub struct Archive {
    name: String,
    zip: ZipArchive<Box<dyn Seekable>>,
    /// Names and indexes, sorted.
    members: std::vec::IntoIter<(String, usize)>,
    current: Option<Source>,
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

impl Archive {
    pub fn open(name: &str, reader: impl Read + Seek + Send + 'static) -> anyhow::Result<Self> {
        let invalid = || format!("{name} is not a valid zip");
        let reader: Box<dyn Seekable> = Box::new(BufReader::new(reader));
        let zip = ZipArchive::new(reader).with_context(invalid)?;
        let mut members = Vec::new();
        for (index, member) in zip.file_names().enumerate() {
            members.push((member.with_context(invalid)?.into_owned(), index));
        }
        if members
            .iter()
            .any(|(member, _)| member == "[Content_Types].xml")
        {
            return Err(Unknown::error(name, "it is an office document"));
        }
        members.retain(|(member, _)| !member.ends_with('/'));
        if members.is_empty() {
            return Err(Unknown::error(name, "it is an empty zip"));
        }
        members.sort();
        Ok(Self {
            name: name.to_owned(),
            zip,
            members: members.into_iter(),
            current: None,
        })
    }

    pub(super) fn next(&mut self, progress: &Progress) -> anyhow::Result<Option<Item>> {
        loop {
            if let Some(source) = &mut self.current
                && let Some(item) = source.next(progress)?
            {
                return Ok(Some(item));
            }
            self.current = None;
            let Some((member, index)) = self.members.next() else {
                return Ok(None);
            };
            match self.open_member(&member, index) {
                Ok(source) => self.current = Some(source),
                Err(error) => progress.warn(Unknown::as_warning(error)?),
            }
        }
    }

    fn open_member(&mut self, member: &str, index: usize) -> anyhow::Result<Source> {
        let name = format!("{}/{member}", self.name);
        let is_hidden = |part: &str| part.starts_with('.') && part != "." || part == "__MACOSX";
        if member.split('/').any(is_hidden) {
            return Err(Unknown::error(&name, "it is hidden"));
        }
        if member.rsplit('/').next() == Some("capture.json") {
            bail!("{} holds a capture; unpack it first", self.name);
        }
        let file = self.zip.by_index(index);
        let bytes = read_whole(&name, file.with_context(|| format!("cannot read {name}"))?)?;
        let sniffed = Sniffed::new(Box::new(Cursor::new(bytes)))?;
        let nested = || Unknown::error(&name, "it is a zip inside a zip");
        if sniffed.content == Content::Zip {
            return Err(nested());
        }
        match Source::sniffed(&name, sniffed)? {
            Source::Archive(_) => Err(nested()),
            source => Ok(source),
        }
    }
}
