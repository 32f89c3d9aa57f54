//! Each operation as an endpoint, and each of its documented statuses as a case.

use anyhow::{Context, ensure};
use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::cds;
use super::document::{Document, items, members};
use super::parameters::Parameters;
use super::schemas::Translator;
use crate::exchange::UrlParts;
use crate::rules::view::Direction;

const METHODS: [&str; 8] = [
    "get", "put", "post", "delete", "options", "head", "patch", "trace",
];

/// OpenAPI says that parameters with these names mean nothing.
const IGNORED_HEADERS: [&str; 3] = ["accept", "content-type", "authorization"];

#[derive(Default)]
pub struct Plan {
    pub endpoints: Map<String, Json>,
    pub cases: Vec<Json>,
}

pub fn plan<'d>(document: &'d Document, translator: &mut Translator<'d>) -> anyhow::Result<Plan> {
    let mut plan = Plan::default();
    for (path, item) in members(&document.root["paths"]).filter(|(path, _)| path.starts_with('/')) {
        let item = document
            .follow(item)
            .with_context(|| format!("at {path}"))?;
        let (pattern, slots) = pattern(path);
        let methods: Vec<String> = METHODS
            .iter()
            .filter(|method| item[**method].is_object())
            .map(|method| method.to_uppercase())
            .collect();
        for method in &methods {
            let operation = &item[method.to_lowercase()];
            let title = format!("{method} {path}");
            let id = plan.unused_id(operation["operationId"].as_str().unwrap_or(&title));
            let mut reader = Parameters {
                document,
                translator,
                direction: Direction::Request,
            };
            let mut with = reader
                .operation(&id, item, operation, &slots)
                .with_context(|| format!("at {title}"))?;
            with["bases"] = bases(document, [operation, item]).into();
            let group = operation["tags"].get(0).and_then(Json::as_str);
            let cases = members(&with["responses"]).map(|(status, _)| json!({"operation": id, "title": title, "status": status, "tag": group}));
            plan.cases.extend(cases);
            let endpoint = json!({"title": title, "method": method, "path": pattern, "given": "isUnderBase()", "tags": ["operation"], "with": with});
            plan.endpoints.insert(id, endpoint);
        }
        let with = json!({"methods": methods, "bases": bases(document, [item, item])});
        let given = "isUnderBase() && !(request.method in ['OPTIONS', 'HEAD']) && !(request.method in endpoint.methods)";
        plan.endpoints.insert(
            path.clone(),
            json!({"path": pattern, "given": given, "tags": ["other-method"], "with": with}),
        );
    }
    ensure!(
        plan.endpoints
            .values()
            .any(|endpoint| endpoint.get("method").is_some()),
        "it has no operations under `paths`"
    );
    Ok(plan)
}

impl Plan {
    fn unused_id(&self, name: &str) -> String {
        let words =
            name.split(|character: char| !character.is_alphanumeric() && !"_.".contains(character));
        let id = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("-");
        let mut candidates =
            std::iter::once(id.clone()).chain((2..).map(|number| format!("{id}-{number}")));
        let is_free = |id: &String| {
            !["", "operation", "other-method"].contains(&id.as_str())
                && !self.endpoints.contains_key(id)
        };
        candidates.find(is_free).unwrap_or_default()
    }
}

impl<'d> Parameters<'_, 'd> {
    fn operation(
        &mut self,
        id: &str,
        item: &'d Json,
        operation: &'d Json,
        slots: &[(String, String)],
    ) -> anyhow::Result<Json> {
        // An operation's parameter replaces its path's.
        let mut declared = IndexMap::new();
        for parameter in items(&item["parameters"]).chain(items(&operation["parameters"])) {
            let parameter = self.document.follow(parameter)?;
            let name = parameter["name"]
                .as_str()
                .context("a parameter has no `name`")?;
            let place = parameter["in"]
                .as_str()
                .with_context(|| format!("the parameter `{name}` has no `in`"))?;
            let key = if place == "header" {
                name.to_ascii_lowercase()
            } else {
                name.to_owned()
            };
            if place != "header" || !IGNORED_HEADERS.contains(&key.as_str()) {
                declared.insert((place, key), (name, parameter));
            }
        }
        let mut parameters = Vec::new();
        for ((place, _), (name, parameter)) in declared {
            let mut rows = self.rows(place, name, parameter)?;
            if place == "path" {
                let slot = slots.iter().find(|(parameter, _)| parameter == name);
                rows.retain_mut(|row| {
                    slot.inspect(|(_, slot)| row["key"] = slot.as_str().into())
                        .is_some()
                });
            }
            parameters.extend(rows);
        }
        let body = self.document.follow(&operation["requestBody"])?;
        let body = json!({"required": body["required"] == true, "content": self.content(&format!("{id}.request"), body)?});

        self.direction = Direction::Response;
        let mut responses = Map::new();
        for (status, response) in
            members(&operation["responses"]).filter(|(status, _)| !status.starts_with("x-"))
        {
            let response = self.document.follow(response)?;
            let mut headers = Vec::new();
            for (name, header) in members(&response["headers"])
                .filter(|(name, _)| !name.eq_ignore_ascii_case("content-type"))
            {
                headers.extend(self.rows("header", name, self.document.follow(header)?)?);
            }
            let content = self.content(&format!("{id}.{status}"), response)?;
            responses.insert(
                status.replace('x', "X"),
                json!({"headers": headers, "content": content}),
            );
        }
        let version = operation.get("x-version").filter(|_| self.document.is_cds);
        Ok(
            json!({"parameters": parameters, "body": body, "responses": responses, "version": version}),
        )
    }

    fn content(&mut self, label: &str, message: &'d Json) -> anyhow::Result<Map<String, Json>> {
        let mut content = Map::new();
        for (media_type, entry) in members(&message["content"]) {
            let media_type = media_type
                .split(';')
                .next()
                .unwrap_or_default()
                .trim()
                .to_ascii_lowercase();
            let described = match entry.get("schema") {
                Some(schema) if media_type == "application/x-www-form-urlencoded" => {
                    json!({"fields": self.properties("form", schema, true, str::to_owned)?})
                }
                Some(schema) if *self.document.keyword(schema, "format") != "binary" => {
                    json!({"schema": self.translator.name(label, &Json::Null, schema, self.direction)?})
                }
                _ => json!({}),
            };
            content.insert(media_type, described);
        }
        Ok(content)
    }
}

/// The path as a pattern under any base, and the slot of each parameter in it.
///
/// Slots are numbered, since a parameter may be called anything. Several in one segment share a slot and go unchecked.
fn pattern(path: &str) -> (String, Vec<(String, String)>) {
    let mut pattern = "/**".to_owned();
    let mut slots = Vec::new();
    for (index, segment) in path
        .split(['?', '#'])
        .next()
        .unwrap_or(path)
        .split('/')
        .skip(1)
        .enumerate()
    {
        let parameter = segment
            .split_once('{')
            .and_then(|(prefix, rest)| Some((prefix, rest.rsplit_once('}')?)));
        match parameter {
            Some((prefix, (name, suffix))) => {
                pattern.push_str(&format!("/{prefix}{{{index}}}{suffix}"));
                slots.push((name.to_owned(), index.to_string()));
            }
            None => pattern.extend(["/", segment]),
        }
    }
    (pattern, slots)
}

/// The paths of the nearest `servers`, with every value that their variables allow.
fn bases(document: &Document, nearer: [&Json; 2]) -> Vec<String> {
    let holders = nearer.into_iter().chain([&document.root]);
    let servers = holders
        .filter_map(|holder| holder["servers"].as_array())
        .find(|servers| !servers.is_empty());
    let mut bases = Vec::new();
    for server in servers.into_iter().flatten() {
        let mut urls: Vec<String> = server["url"]
            .as_str()
            .map(str::to_owned)
            .into_iter()
            .collect();
        for (name, variable) in members(&server["variables"]) {
            let values = items(&variable["enum"])
                .chain([&variable["default"]])
                .filter_map(Json::as_str);
            let filled = urls.iter().flat_map(|url| {
                values
                    .clone()
                    .map(move |value| url.replace(&format!("{{{name}}}"), value))
            });
            urls = filled.take(MAX_BASES).collect();
        }
        let paths = urls.iter().map(|url| {
            UrlParts::of(url)
                .path
                .trim_start_matches('.')
                .trim_matches('/')
        });
        bases.extend(
            paths
                .filter(|path| !path.is_empty())
                .map(|path| format!("/{path}")),
        );
    }
    bases.extend((document.is_cds && bases.is_empty()).then(|| cds::BASE_PATH.to_owned()));
    bases.sort();
    bases.dedup();
    bases
}

const MAX_BASES: usize = 256;
