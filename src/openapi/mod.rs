//! Makes a pack from an OpenAPI document.
//!
//! The rules are the same for every document (`rules.yaml`). The document supplies only data:
//! endpoints, schemas and the table of cases.

mod cds;
mod document;
mod operations;
mod parameters;
mod schemas;

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use serde_json::{Value as Json, json};

use crate::rules::PackRegistry;
use crate::rules::source::{MAIN_FILE, PackSource, SourceFile};
use document::Document;
use schemas::Translator;

/// Adds a pack for each document: `openapi` for a single one, else `openapi-` and the file's name.
pub fn add_packs(registry: &mut PackRegistry, documents: &[PathBuf]) -> anyhow::Result<()> {
    for path in documents {
        let stem = path.file_stem().filter(|_| documents.len() > 1);
        let name = stem.map_or("openapi".to_owned(), |stem| {
            format!("openapi-{}", stem.display())
        });
        ensure!(
            registry.position(&name).is_err(),
            "{}: there is already a pack `{name}`; rename the file",
            path.display()
        );
        registry.add_generated(pack(path, &name)?)?;
    }
    Ok(())
}

fn pack(path: &Path, name: &str) -> anyhow::Result<PackSource> {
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
