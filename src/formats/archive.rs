//! A zip, read like a folder.

use std::collections::HashSet;
use std::io::{BufReader, Cursor, Read, Seek};
use std::sync::{Arc, Mutex};

use anyhow::{Context, bail};
use zip::ZipArchive;

use super::sniff::{Content, Sniffed};
use super::source::{Source, Unknown, is_named_har, read_whole};
use super::{Item, Progress};
use crate::util::lock;

/// An open zip, whose members are read in order of name.
pub struct Archive {
    name: String,
    /// Shared with the open member, which may be a HAR that keeps its bodies in other members.
    zip: Arc<Mutex<ZipArchive<Box<dyn Seekable>>>>,
    /// The names and indexes of the members still to read.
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
        let mut archive = Self {
            name: name.to_owned(),
            zip: Arc::new(Mutex::new(zip)),
            members: Vec::new().into_iter(),
            current: None,
        };
        let bodies = archive.body_files(&members);
        members.retain(|(member, _)| !bodies.contains(member));
        archive.members = members.into_iter();
        Ok(archive)
    }

    /// The members that hold the bodies of its HAR files.
    fn body_files(&self, members: &[(String, usize)]) -> HashSet<String> {
        let hars = members.iter().filter(|(member, _)| is_named_har(member));
        let mut bodies = HashSet::new();
        if hars.clone().count() < members.len() {
            for (har, index) in hars {
                let source = self.open_member(har, *index);
                let names = source.map(Source::body_file_names).unwrap_or_default();
                bodies.extend(names.iter().map(|name| beside(har, name)));
            }
        }
        bodies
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

    fn open_member(&self, member: &str, index: usize) -> anyhow::Result<Source> {
        let name = format!("{}/{member}", self.name);
        let is_hidden = |part: &str| part.starts_with('.') && part != "." || part == "__MACOSX";
        if member.split('/').any(is_hidden) {
            return Err(Unknown::error(&name, "it is hidden"));
        }
        if member.rsplit('/').next() == Some("capture.json") {
            bail!("{} holds a capture; unpack it first", self.name);
        }
        let bytes = {
            let mut zip = lock(&self.zip);
            let file = zip
                .by_index(index)
                .with_context(|| format!("cannot read {name}"))?;
            read_whole(&name, file)?
        };
        let sniffed = Sniffed::new(Box::new(Cursor::new(bytes)))?;
        let nested = || Unknown::error(&name, "it is a zip inside a zip");
        if sniffed.content == Content::Zip {
            return Err(nested());
        }
        match Source::sniffed(&name, sniffed)? {
            Source::Archive(_) => Err(nested()),
            source => {
                let zip = self.zip.clone();
                let har = member.to_owned();
                let read = move |name: &str| {
                    read_whole(name, lock(&zip).by_name(&beside(&har, name)).ok()?).ok()
                };
                Ok(source.with_body_files(Box::new(read)))
            }
        }
    }
}

/// The member called `name` in the folder of `member`.
fn beside(member: &str, name: &str) -> String {
    let folder = member.rfind('/').map_or("", |slash| &member[..=slash]);
    format!("{folder}{name}")
}
