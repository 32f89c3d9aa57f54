//! Each operation as an endpoint, and each of its documented statuses as a case.

use anyhow::{Context, ensure};
use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::document::{Document, items, members};
use super::parameters::{Declaration, MessageReader, Parameter, Place};
use super::schemas::Translator;
use super::{CLIENT_ROLE, SERVER_ROLE};
use crate::exchange::UrlParts;
use crate::rules::view::Direction;

const METHODS: [&str; 9] = [
    "get", "put", "post", "delete", "options", "head", "patch", "trace", "query",
];

/// OpenAPI says that parameters with these names mean nothing.
const IGNORED_HEADERS: [&str; 3] = ["accept", "content-type", "authorization"];

/// The most base paths that the variables of one server may expand to.
const MAX_BASES: usize = 256;

/// The endpoints and cases of a document.
#[derive(Default)]
pub struct Plan {
    pub endpoints: Map<String, Json>,
    pub cases: Vec<Json>,
}

pub fn plan<'d>(document: &'d Document, translator: &mut Translator<'d>) -> anyhow::Result<Plan> {
    let mut plan = Plan::default();
    let paths = document.follow(&document.root()["paths"])?;
    for (path, item) in members(paths).filter(|(path, _)| path.starts_with('/')) {
        let item = PathItem::new(document, path, item).with_context(|| format!("at {path}"))?;
        let mut methods = Vec::new();
        for method in METHODS {
            let operation = item.get(method);
            if operation.is_object() {
                let method = method.to_uppercase();
                plan.add_operation(document, translator, &item, &method, operation)
                    .with_context(|| format!("at {method} {path}"))?;
                methods.push(method);
            }
        }
        let bases = bases(document, &[item.get("servers")]);
        let other_methods = json!({
            "path": item.pattern,
            "given": "isUnderBase() && isUndocumentedMethod()",
            "client": CLIENT_ROLE,
            "server": SERVER_ROLE,
            "tags": ["other-method"],
            "with": {"methods": methods, "bases": bases},
        });
        plan.endpoints.insert(path.clone(), other_methods);
    }
    let mut endpoints = plan.endpoints.values();
    ensure!(
        endpoints.any(|endpoint| endpoint.get("method").is_some()),
        "it has no operations under `paths`"
    );
    Ok(plan)
}

/// One entry of `paths`.
struct PathItem<'d> {
    path: &'d str,
    /// The entry as it is written, and what it refers to. Either may hold operations.
    own: &'d Json,
    referred: &'d Json,
    pattern: String,
    /// The name that each path parameter has in `pattern`.
    slots: IndexMap<&'d str, String>,
}

impl<'d> PathItem<'d> {
    fn new(document: &'d Document, path: &'d str, own: &'d Json) -> anyhow::Result<Self> {
        let (pattern, slots) = pattern(path);
        Ok(Self {
            path,
            own,
            referred: document.follow(own)?,
            pattern,
            slots,
        })
    }

    fn get(&self, key: &str) -> &'d Json {
        self.own.get(key).unwrap_or(&self.referred[key])
    }
}

impl Plan {
    fn add_operation<'d>(
        &mut self,
        document: &'d Document,
        translator: &mut Translator<'d>,
        item: &PathItem<'d>,
        method: &str,
        operation: &'d Json,
    ) -> anyhow::Result<()> {
        let operation = document.follow(operation)?;
        let title = format!("{method} {}", item.path);
        let id = self.unused_id(operation["operationId"].as_str().unwrap_or(&title));

        let mut reader = MessageReader {
            document,
            translator,
            direction: Direction::Request,
        };
        let parameters = reader.request_parameters(item, operation)?;
        let body = document.follow(&operation["requestBody"])?;
        let content = reader.content(&format!("{id}.request"), body)?;
        reader.direction = Direction::Response;
        let responses = reader.responses(&id, operation)?;

        let tag = operation["tags"][0].as_str();
        let case = |status| json!({"operation": id, "title": title, "status": status, "tag": tag});
        self.cases.extend(responses.keys().map(case));
        let endpoint = json!({
            "title": title,
            "method": method,
            "path": item.pattern,
            "given": "isUnderBase()",
            "client": CLIENT_ROLE,
            "server": SERVER_ROLE,
            "tags": ["operation"],
            "with": {
                "bases": bases(document, &[&operation["servers"], item.get("servers")]),
                "parameters": parameters,
                "body": {"required": body["required"] == true, "content": content},
                "responses": responses,
                "version": document.conventions.version_of(operation),
            },
        });
        self.endpoints.insert(id, endpoint);
        Ok(())
    }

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

impl<'d> MessageReader<'_, 'd> {
    fn request_parameters(
        &mut self,
        item: &PathItem<'d>,
        operation: &'d Json,
    ) -> anyhow::Result<Vec<Parameter<'d>>> {
        let of_path = self.document.follow(item.get("parameters"))?;
        let of_operation = self.document.follow(&operation["parameters"])?;
        // An operation's parameter replaces its path's.
        let mut declarations = IndexMap::new();
        for details in items(of_path).chain(items(of_operation)) {
            let details = self.document.follow(details)?;
            let name = details["name"].as_str();
            let name = name.context("a parameter has no `name`")?;
            let place = details["in"].as_str();
            let place = place.with_context(|| format!("the parameter `{name}` has no `in`"))?;
            let Some(place) = Place::named(place) else {
                let path = item.path;
                self.translator.warn(format!(
                    "at {path}, gridtap cannot check `{name}` in `{place}`"
                ));
                continue;
            };
            let key = place.key(name);
            if place != Place::Header || !IGNORED_HEADERS.contains(&key.as_str()) {
                declarations.insert((place, key), declaration(place, name, details));
            }
        }
        let mut parameters = Vec::new();
        for declared in declarations.values() {
            let found = self.parameters(declared)?;
            if declared.place != Place::Path {
                parameters.extend(found);
            } else if let Some(slot) = item.slots.get(declared.name) {
                for mut parameter in found {
                    parameter.key = slot.clone();
                    parameters.push(parameter);
                }
            }
        }
        Ok(parameters)
    }

    /// The headers and content of each response, by status.
    fn responses(&mut self, id: &str, operation: &'d Json) -> anyhow::Result<Map<String, Json>> {
        let documented = members(self.document.follow(&operation["responses"])?);
        let mut responses = Map::new();
        for (status, response) in documented.filter(|(status, _)| !status.starts_with("x-")) {
            let response = self.document.follow(response)?;
            let mut headers = Vec::new();
            for (name, header) in members(self.document.follow(&response["headers"])?) {
                if !name.eq_ignore_ascii_case("content-type") {
                    let details = self.document.follow(header)?;
                    headers.extend(self.parameters(&declaration(Place::Header, name, details))?);
                }
            }
            let content = self.content(&format!("{id}.{status}"), response)?;
            responses.insert(
                status.replace('x', "X"),
                json!({"headers": headers, "content": content}),
            );
        }
        Ok(responses)
    }
}

fn declaration<'d>(place: Place, name: &'d str, details: &'d Json) -> Declaration<'d, 'd> {
    Declaration {
        place,
        name,
        required: details["required"] == true,
        schema: &details["schema"],
        details,
    }
}

/// The path as a pattern under any base, and the slot of each parameter in it.
///
/// Slots are numbered, since a parameter may be called anything. Several in one segment share a slot and go unchecked.
fn pattern(path: &str) -> (String, IndexMap<&str, String>) {
    let mut pattern = "/**".to_owned();
    let mut slots = IndexMap::new();
    let path = path.split(['?', '#']).next().unwrap_or(path);
    for (index, segment) in path.split('/').skip(1).enumerate() {
        let parameter = segment
            .split_once('{')
            .and_then(|(prefix, rest)| Some((prefix, rest.rsplit_once('}')?)));
        match parameter {
            Some((prefix, (name, suffix))) => {
                pattern.push_str(&format!("/{prefix}{{{index}}}{suffix}"));
                slots.insert(name, index.to_string());
            }
            None => pattern.extend(["/", segment]),
        }
    }
    (pattern, slots)
}

/// The paths of the nearest `servers`, with every value that their variables allow.
fn bases(document: &Document, nearer: &[&Json]) -> Vec<String> {
    let lists = nearer.iter().copied().chain([&document.root()["servers"]]);
    let servers = lists
        .filter_map(|list| document.follow(list).ok()?.as_array())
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
    if bases.is_empty() {
        bases.extend(document.conventions.base_path.clone());
    }
    bases.sort();
    bases.dedup();
    bases
}
