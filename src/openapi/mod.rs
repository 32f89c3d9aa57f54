//! Makes a pack from an OpenAPI document.
//!
//! The rules are the same for every document (`rules.yaml`, with the definitions in `model.yaml`).
//! The document supplies only data:
//!
//! - `files` reads it and the files that it refers to, and `document` follows its references.
//! - `operations` turns each operation into an endpoint and its cases, with the help of
//!   `parameters` and `content`.
//! - `schemas` turns its schemas into plain JSON Schema, with the help of `keywords`.
//! - `conventions` adds what a family of documents leaves to prose.

mod content;
mod conventions;
mod document;
mod files;
mod keywords;
mod operations;
mod parameters;
mod patterns;
mod schemas;
mod unchecked;
mod yaml;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::{Context, ensure};
use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use crate::rules::PackRegistry;
use crate::rules::source::{MAIN_FILE, PackSource, SourceFile};
use crate::util::text::escape_and_truncate;
use document::Document;
use schemas::Translator;

/// The roles of the two parties, for which a document has no names of its own. Reports join
/// the roles of one name across packs, so these are names that no other pack has.
const CLIENT_ROLE: &str = "ApiClient";
const SERVER_ROLE: &str = "ApiServer";

const MAX_SHOWN_WARNINGS: usize = 10;

/// Adds a pack for each document: `openapi` for a single one, else `openapi-` and the file's name.
pub fn add_packs(registry: &mut PackRegistry, documents: &[PathBuf]) -> anyhow::Result<()> {
    let mut warnings = Vec::new();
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
        let document = Document::read(path)?;
        let (data, found) = translate(&document).with_context(|| path.display().to_string())?;
        registry.add_generated(pack(&document, &data, path, &name))?;
        let in_document = |warning| format!("{}: {warning}", path.display());
        warnings.extend(found.into_iter().map(in_document));
    }
    // A later call is a reload, during which the dashboard has the terminal.
    static FIRST_LOAD: Once = Once::new();
    FIRST_LOAD.call_once(|| print_warnings(warnings));
    Ok(())
}

/// The pack's endpoints, tables and schemas, and a warning for each thing that goes unchecked.
fn translate(document: &Document) -> anyhow::Result<(Json, IndexSet<String>)> {
    let mut translator = Translator::new(document);
    let plan = operations::plan(document, &mut translator)?;
    let (mut schemas, warnings) = translator.finish()?;
    let strict_schemas = unchecked::add_strict_copies(&mut schemas);
    let data = json!({
        "endpoints": plan.endpoints,
        "tables": {"cases": plan.cases, "strictSchemas": strict_schemas},
        "schemas": schemas,
    });
    Ok((data, warnings))
}

fn pack(document: &Document, data: &Json, path: &Path, name: &str) -> PackSource {
    let info = |key: &str| {
        let info = document.member(document.root(), "info");
        info.get(key).map(document::as_text)
    };
    let base =
        "The path before the document's paths, where it is not that of the document's servers.";
    let header = json!({
        "name": name,
        "title": info("title").unwrap_or_else(|| name.to_owned()),
        "version": info("version"),
        "roles": [CLIENT_ROLE, SERVER_ROLE],
        "facts": {"openapi_base": {"about": base}},
    });
    let file = |name: &str, text: String| SourceFile {
        name: name.to_owned(),
        path: format!("{} ({name})", path.display()),
        text: text.into(),
    };
    PackSource::of(vec![
        file(MAIN_FILE, header.to_string()),
        file("model.yaml", include_str!("model.yaml").to_owned()),
        file("operations.yaml", data.to_string()),
        file("rules.yaml", include_str!("rules.yaml").to_owned()),
    ])
}

fn print_warnings(mut warnings: Vec<String>) {
    if warnings.len() > MAX_SHOWN_WARNINGS {
        let more = warnings.split_off(MAX_SHOWN_WARNINGS).len();
        warnings.push(format!("and {more} more things that are not checked"));
    }
    for warning in warnings {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "warning: {}", escape_and_truncate(&warning));
    }
}
