//! The samples in `captures/`, built in so that the demo runs from any folder.

use std::fs;

use anyhow::Context;
use include_dir::{Dir, include_dir};
use tempfile::TempDir;

use crate::exchange::{Exchange, Kind};
use crate::formats::Inputs;
use crate::redact::Redactor;

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/captures/sample-dk-gas");

const FILES: [(&str, &[u8]); 2] = [
    (
        "sample-green-button.xml",
        include_bytes!("../../captures/sample-green-button.xml"),
    ),
    (
        "sample-osgp-tariff.har",
        include_bytes!("../../captures/sample-osgp-tariff.har"),
    ),
];

/// Read as `check` would read them.
pub fn all() -> anyhow::Result<Vec<Exchange>> {
    let scratch = TempDir::with_prefix("gridtap-").context("cannot make a temporary folder")?;
    let in_folder = FOLDER
        .files()
        .filter_map(|file| Some((file.path().to_str()?, file.contents())));
    let mut exchanges = Vec::new();
    for (name, content) in FILES.into_iter().chain(in_folder) {
        let path = scratch.path().join(name);
        fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))?;
        for exchange in Inputs::open(&[path], Redactor::keeping_secrets())?.exchanges() {
            let exchange = exchanges.push_mut(exchange?);
            if exchange.kind == Kind::Document {
                name.clone_into(&mut exchange.request.url);
            }
        }
    }
    Ok(exchanges)
}
