//! Gathers the blocks under `xml_models` into models, and adds those to the pack's schemas.

use indexmap::IndexMap;

use super::definitions::Definitions;
use super::files::ParsedFile;
use crate::rules::source::PackError;
use crate::rules::syntax::line;
use crate::rules::xml_model::ModelSource;

/// Call it once the JSON Schemas are in `definitions`, since both kinds share one set of names.
pub fn add(definitions: &mut Definitions<'_>, files: &[ParsedFile<'_>]) -> Result<(), PackError> {
    let header = definitions.header;
    let namespaces = &header.resources.namespaces;
    let mut models: IndexMap<&str, ModelSource> = IndexMap::new();
    let mut in_order: Vec<&ParsedFile> = files.iter().collect();
    in_order.sort_by_key(|parsed| (parsed.layer, parsed.index));
    let mut layer = 0;
    for parsed in in_order {
        if std::mem::replace(&mut layer, parsed.layer) < parsed.layer {
            models.values_mut().for_each(ModelSource::start_extension);
        }
        for (name, block) in &parsed.file.xml_models {
            if name.contains('.') || definitions.resources.schemas.contains(name) {
                let message = format!("an XML model cannot be called `{name}`");
                let error = parsed.source.error(line(block), message);
                return Err(error.hint("choose a name with no dot, which no schema has"));
            }
            let model = models.entry(name.as_str()).or_default();
            model.add(&block.value, parsed.source, line(block), namespaces)?;
        }
    }
    for (name, model) in models {
        definitions
            .resources
            .schemas
            .add_model(name, model.compile()?);
    }
    Ok(())
}
