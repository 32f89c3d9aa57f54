//! Makes a pack from an OpenAPI document.
//!
//! The rules are the same for every document (`rules.yaml`). The document supplies only data:
//! endpoints, schemas and the table of cases.

mod cds;
mod document;
mod operations;
mod parameters;
mod schemas;

use std::path::Path;

use anyhow::Context;
use serde_json::{Value as Json, json};

use super::source::{MAIN_FILE, PackSource, SourceFile};
use document::Document;
use schemas::Translator;

pub fn pack(path: &Path, name: &str) -> anyhow::Result<PackSource> {
    let document = Document::read(path)?;
    let data = translate(&document).with_context(|| path.display().to_string())?;
    let info = |key: &str| {
        document.root["info"].get(key).map(|value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        })
    };
    let header = json!({
        "name": name,
        "title": info("title").unwrap_or_else(|| name.to_owned()),
        "version": info("version"),
        "facts": {"openapi_base": {"about": "The path before the document's paths, where it is not that of the document's servers."}},
    });
    let file = |name: &str, text: String| SourceFile {
        name: name.to_owned(),
        path: format!("{} ({name})", path.display()),
        text: text.into(),
    };
    Ok(PackSource::of(vec![
        file(MAIN_FILE, header.to_string()),
        file("operations.yaml", data.to_string()),
        file("rules.yaml", include_str!("rules.yaml").to_owned()),
    ]))
}

fn translate(document: &Document) -> anyhow::Result<Json> {
    let mut translator = Translator::new(document);
    let plan = operations::plan(document, &mut translator)?;
    Ok(json!({
        "endpoints": plan.endpoints,
        "tables": {"cases": plan.cases},
        "schemas": translator.finish()?,
    }))
}
