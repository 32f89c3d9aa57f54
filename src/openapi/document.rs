//! An OpenAPI document, and how to find one's way through its references.

use std::path::Path;

use anyhow::{Context, anyhow, bail, ensure};
use serde_json::Value as Json;

use super::conventions::Conventions;
use super::files::Files;

/// The longest chain of references that is followed to reach one object.
const MAX_HOPS: usize = 32;

/// An OpenAPI 3 document with all the files that it refers to.
pub struct Document {
    files: Files,
    pub is_3_0: bool,
    pub conventions: Conventions,
}

impl Document {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let files = Files::read(path)?;
        let mut document = Self {
            conventions: Conventions::marked_by(&files.extensions)?,
            files,
            is_3_0: false,
        };
        let name = path.display();
        document.is_3_0 = match document.root().get("openapi").map(as_text) {
            Some(version) if version.starts_with("3.") => version.starts_with("3.0"),
            Some(version) => bail!("{name} is OpenAPI {version}; gridtap reads 3.0 and 3.1"),
            None if document.root().get("swagger").is_some() => {
                bail!("{name} is Swagger 2; convert it to OpenAPI 3.0 or 3.1")
            }
            None => bail!("{name} is not an OpenAPI document: it has no `openapi` version"),
        };
        Ok(document)
    }

    pub fn root(&self) -> &Json {
        let main = self.files.contents.values().next();
        main.and_then(|main| main.as_ref().ok()).unwrap_or_default()
    }

    /// What a reference names, which may be another reference.
    pub fn target(&self, reference: &str) -> anyhow::Result<&Json> {
        self.target_within(reference, &mut 0)
    }

    /// The object that `value` is, or refers to.
    pub fn follow<'d>(&'d self, mut value: &'d Json) -> anyhow::Result<&'d Json> {
        let mut hops = 0;
        while let Some(reference) = reference(value) {
            value = self.target_within(reference, &mut hops)?;
        }
        Ok(value)
    }

    /// The member `key` of an object, followed if it is a reference. Null if that leads nowhere.
    pub fn member<'d>(&'d self, object: &'d Json, key: &str) -> &'d Json {
        self.follow(&object[key]).unwrap_or_default()
    }

    /// A schema and all that it is made of through `$ref` and `allOf`, each once.
    pub fn layers<'d>(&'d self, schema: &'d Json) -> Vec<&'d Json> {
        self.reachable(schema, &["allOf"])
    }

    /// A schema's layers, and those that apply to only some of its values.
    pub fn layers_and_branches<'d>(&'d self, schema: &'d Json) -> Vec<&'d Json> {
        self.reachable(schema, &["allOf", "anyOf", "oneOf", "if", "then", "else"])
    }

    /// The first value that any of a schema's layers gives a keyword.
    pub fn keyword<'d>(&'d self, schema: &'d Json, keyword: &str) -> &'d Json {
        let mut layers = self.layers(schema).into_iter();
        let value = layers.find_map(|layer| layer.get(keyword));
        value.unwrap_or_default()
    }

    /// The properties that any of `layers` declares.
    pub fn properties<'d>(&'d self, layers: &[&'d Json]) -> Vec<(&'d String, &'d Json)> {
        let of_layer = |layer: &&'d Json| members(self.member(layer, "properties"));
        layers.iter().flat_map(of_layer).collect()
    }

    fn reachable<'d>(&'d self, schema: &'d Json, keywords: &[&str]) -> Vec<&'d Json> {
        let mut found = vec![schema];
        let mut done = 0;
        while let Some(layer) = found.get(done).copied() {
            let referred = reference(layer).and_then(|reference| self.target(reference).ok());
            let values = keywords.iter().filter_map(|keyword| layer.get(keyword));
            let parts = values.flat_map(|value| match value {
                Json::Array(parts) => parts.as_slice(),
                part => std::slice::from_ref(part),
            });
            for inner in referred.into_iter().chain(parts) {
                if !found.iter().any(|known| std::ptr::eq(*known, inner)) {
                    found.push(inner);
                }
            }
            done += 1;
        }
        found
    }

    fn target_within(&self, location: &str, hops: &mut usize) -> anyhow::Result<&Json> {
        let Some(written) = self.files.as_written.get(location) else {
            return Err(unresolved(location));
        };
        *hops += 1;
        ensure!(
            *hops <= MAX_HOPS,
            "the reference `{written}` goes round in a circle"
        );
        let nowhere = || format!("the reference `{written}` leads nowhere");
        let (file, pointer) = location.split_once('#').unwrap_or_default();
        let content = self.files.contents.get(file).with_context(nowhere)?;
        let mut value = content.as_ref().map_err(|cause| anyhow!("{cause}"))?;
        for step in pointer.split('/').skip(1) {
            let step = format!("/{step}");
            // A split document may keep a whole section, such as `schemas`, in another file.
            while value.pointer(&step).is_none()
                && let Some(reference) = reference(value)
            {
                value = self.target_within(reference, hops)?;
            }
            value = value.pointer(&step).with_context(nowhere)?;
        }
        Ok(value)
    }
}

fn unresolved(reference: &str) -> anyhow::Error {
    if reference.contains("://") {
        anyhow!(
            "`{reference}` is not fetched from the network; save it beside the document and refer to the file"
        )
    } else if reference.starts_with('#') {
        anyhow!("the reference `{reference}` leads nowhere")
    } else {
        anyhow!("`{reference}` is not a file beside the document")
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

/// A value that should be text, but that YAML may have read as a number.
pub fn as_text(value: &Json) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}
