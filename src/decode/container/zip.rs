//! Zip archives inside a body.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Obstacle, Visitor, Wrapping, inside, open_unlabelled};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn open(bytes: &[u8]) -> Option<Archive<'_>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04");
    is_zip.then(|| ZipArchive::new(Cursor::new(bytes)).ok())?
}

/// Visits each member that can be read, and rebuilds the archive if one changed.
pub fn visit(visitor: &mut impl Visitor, mut archive: Archive) -> Option<Vec<u8>> {
    let changes = (0..archive.len()).map(|index| visit_member(visitor, &mut archive, index));
    let changes: Result<Vec<_>, _> = changes.collect();
    let rebuilt = changes.and_then(|changes| {
        let is_changed = changes.iter().any(Option::is_some);
        let rebuilt = is_changed
            .then(|| rebuild(&mut archive, changes))
            .transpose();
        rebuilt.map_err(|error| Obstacle::Limit(format!("its zip cannot be rebuilt: {error}")))
    });
    rebuilt.unwrap_or_else(|obstacle| {
        visitor.obstacle(obstacle);
        None
    })
}

fn visit_member(
    visitor: &mut impl Visitor,
    archive: &mut Archive,
    index: usize,
) -> Result<Option<Vec<u8>>, Obstacle> {
    let Ok(member) = archive.by_index(index) else {
        return Ok(None);
    };
    let size = member.size();
    let decoded_bytes = usize::try_from(size).unwrap_or(usize::MAX);
    inside(visitor, Wrapping::Plain("zip"), decoded_bytes, |visitor| {
        visitor.state().transcoded = false;
        let mut content = Vec::new();
        member.take(size).read_to_end(&mut content).ok()?;
        open_unlabelled(visitor, &content)
    })
}

fn rebuild(archive: &mut Archive, changes: Vec<Option<Vec<u8>>>) -> anyhow::Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (index, change) in changes.into_iter().enumerate() {
        let member = archive.by_index_raw(index)?;
        match change {
            Some(content) => {
                writer.start_file(member.name()?, SimpleFileOptions::default())?;
                writer.write_all(&content)?;
            }
            None => writer.raw_copy_file(member)?,
        }
    }
    Ok(writer.finish()?.into_inner())
}
