//! Reads an OpenAPI document and the files beside it that it refers to.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use percent_encoding::percent_decode_str;
use serde_json::Value as Json;

use crate::rules::source::SourceFile;
use crate::rules::syntax;

pub struct Document {
    /// With each other file under [`BUNDLE`], and every reference to one made local.
    pub root: Json,
    pub is_3_0: bool,
    /// It uses the field types of the Consumer Data Standards, and so their conventions.
    pub is_cds: bool,
}

impl Document {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let (mut root, is_cds) = parse(path)?;
        let name = path.display();
        let version = root.get("openapi").map(|version| {
            version
                .as_str()
                .map_or_else(|| version.to_string(), str::to_owned)
        });
        let is_3_0 = match version {
            Some(version) if version.starts_with("3.") => version.starts_with("3.0"),
            Some(version) => bail!("{name} is OpenAPI {version}; gridtap reads 3.0 and 3.1"),
            None if root.get("swagger").is_some() => {
                bail!("{name} is Swagger 2; convert it to OpenAPI 3.0 or 3.1")
            }
            None => bail!("{name} is not an OpenAPI document: it has no `openapi` version"),
        };
        let mut files = vec![fs::canonicalize(path)?];
        localise(&mut root, 0, &mut files);
        let mut bundle = vec![Json::Null];
        while let Some(path) = files.get(bundle.len()) {
            ensure!(
                files.len() <= MAX_FILES,
                "{name} refers to more than {MAX_FILES} files"
            );
            let (mut other, _) = parse(path)?;
            localise(&mut other, bundle.len(), &mut files);
            bundle.push(other);
        }
        root[BUNDLE] = bundle.into();
        Ok(Self {
            root,
            is_3_0,
            is_cds,
        })
    }

    pub fn target(&self, reference: &str) -> anyhow::Result<&Json> {
        let Some(pointer) = reference.strip_prefix('#') else {
            if reference.contains("://") {
                bail!(
                    "`{reference}` is not fetched from the network; save it beside the document and refer to the file"
                )
            } else {
                bail!("`{reference}` is not a file beside the document")
            }
        };
        let target = self
            .root
            .pointer(&percent_decode_str(pointer).decode_utf8_lossy());
        target.ok_or_else(|| anyhow!("the reference `{reference}` leads nowhere"))
    }

    /// The object that `value` is, or refers to.
    pub fn follow<'d>(&'d self, mut value: &'d Json) -> anyhow::Result<&'d Json> {
        for _ in 0..MAX_HOPS {
            match reference(value) {
                Some(reference) => value = self.target(reference)?,
                None => return Ok(value),
            }
        }
        bail!(
            "the reference `{}` goes round in a circle",
            reference(value).unwrap_or_default()
        )
    }

    /// A schema and all that it is made of through `$ref` and `allOf`, each once.
    pub fn layers<'d>(&'d self, schema: &'d Json) -> Vec<&'d Json> {
        let mut layers = vec![schema];
        let mut done = 0;
        while let Some(layer) = layers.get(done).copied() {
            let referred = reference(layer).and_then(|reference| self.target(reference).ok());
            for inner in referred.into_iter().chain(items(&layer["allOf"])) {
                if !layers.iter().any(|known| std::ptr::eq(*known, inner)) {
                    layers.push(inner);
                }
            }
            done += 1;
        }
        layers
    }

    /// The first value that any of a schema's layers gives a keyword.
    pub fn keyword<'d>(&'d self, schema: &'d Json, keyword: &str) -> &'d Json {
        self.layers(schema)
            .into_iter()
            .find_map(|layer| layer.get(keyword))
            .unwrap_or(&Json::Null)
    }
}

pub fn reference(value: &Json) -> Option<&str> {
    value.get("$ref")?.as_str()
}

pub fn items(list: &Json) -> impl Iterator<Item = &Json> + Clone {
    list.as_array().into_iter().flatten()
}

pub fn members(map: &Json) -> impl Iterator<Item = (&String, &Json)> {
    map.as_object().into_iter().flatten()
}

fn parse(path: &Path) -> anyhow::Result<(Json, bool)> {
    let file = SourceFile::read(path, String::new())?;
    let json = if file.text.trim_start().starts_with('{') {
        serde_json::from_str(&file.text)
            .with_context(|| format!("{} is not valid JSON", file.path))?
    } else {
        syntax::parse_yaml(&file)?
    };
    Ok((json, file.text.contains("x-cds-type")))
}

/// Points the references of file number `own` into the bundle, adding the files that they name.
fn localise(value: &mut Json, own: usize, files: &mut Vec<PathBuf>) {
    match value {
        Json::Array(items) => items.iter_mut().for_each(|item| localise(item, own, files)),
        Json::Object(members) => {
            if let Some(Json::String(reference)) = members.get_mut("$ref")
                && let Some(local) = local_reference(reference, own, files)
            {
                *reference = local;
            }
            members
                .values_mut()
                .for_each(|member| localise(member, own, files));
        }
        _ => {}
    }
}

/// `None` where there is no such file, which matters only if the reference is ever followed.
fn local_reference(reference: &str, own: usize, files: &mut Vec<PathBuf>) -> Option<String> {
    let (file, pointer) = reference.split_once('#').unwrap_or((reference, ""));
    let mut number = own;
    if !file.is_empty() {
        let path = fs::canonicalize(
            files[own]
                .parent()?
                .join(&*percent_decode_str(file).decode_utf8_lossy()),
        )
        .ok()?;
        number = files
            .iter()
            .position(|known| *known == path)
            .unwrap_or(files.len());
        files.extend((number == files.len()).then_some(path));
    }
    Some(if number == 0 {
        format!("#{pointer}")
    } else {
        format!("#/{BUNDLE}/{number}{pointer}")
    })
}

const BUNDLE: &str = "x-files";
const MAX_FILES: usize = 2_000;
const MAX_HOPS: usize = 32;
