//! Bodies that Playwright keeps in files beside a HAR, each named by a `_file` member.

use std::path::{Component, Path};

use serde::Deserialize;

use super::entry::EntryWarnings;
use super::fields::{Entry, Text};

/// Reads a file by its name relative to the HAR, or gives `None` if it cannot.
pub type BodyFiles = Box<dyn FnMut(&str) -> Option<Vec<u8>> + Send>;

/// Puts the content of each file that the entry names in the place of its text.
pub fn attach(entry: &mut Entry, files: &mut BodyFiles, warnings: &mut EntryWarnings) {
    let sent = entry
        .request
        .as_mut()
        .and_then(|request| request.post_data.as_mut());
    let received = entry
        .response
        .as_mut()
        .and_then(|response| response.content.as_mut());
    for content in sent.into_iter().chain(received) {
        let Some(name) = content.file.as_deref() else {
            continue;
        };
        content.text = is_below(name).then(|| files(name)).flatten().map(Text);
        if content.text.is_none() {
            warnings.push(
                "the `_file` of a body cannot be read beside it, so the body counts as left out",
            );
        }
        (content.encoding, content.private_encoding) = (None, None);
    }
}

/// A HAR from someone else must not be able to read the user's other files.
fn is_below(name: &str) -> bool {
    Path::new(name).components().all(|part| match part {
        Component::Normal(part) => !part.as_encoded_bytes().starts_with(b"."),
        _ => false,
    })
}

/// The members of an entry that name files, for a quick first pass.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FileNames {
    request: Message,
    response: Message,
}

impl FileNames {
    pub fn into_names(self) -> impl Iterator<Item = String> {
        let bodies = [self.request.content, self.response.content];
        bodies.into_iter().flatten().filter_map(|body| body.file)
    }
}

#[derive(Default, Deserialize)]
struct Message {
    #[serde(alias = "postData")]
    content: Option<Body>,
}

#[derive(Deserialize)]
struct Body {
    #[serde(rename = "_file")]
    file: Option<String>,
}
