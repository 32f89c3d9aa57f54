//! A pack's endpoints, each with the work that is done for it.

use std::cmp::Reverse;

use serde_json::Value as Json;
use serde_saphyr::Spanned;

use super::{Depth, ON_EXCHANGE, Part};
use crate::decode::Tree;
use crate::rules::pack::{Endpoint, Route, Task};
use crate::rules::route::Pattern;
use crate::rules::source::PackError;
use crate::rules::syntax::{Name, Names, line};
use crate::util::suggest;

/// The endpoints that have been compiled so far.
#[derive(Default)]
pub struct Endpoints {
    titles: Vec<String>,
    /// Each endpoint's name, followed by its tags.
    labels: Vec<Vec<String>>,
    endpoints: Vec<Endpoint>,
    routes: Vec<Route>,
    /// The work for every exchange, where there are no endpoints.
    tasks: Vec<Task>,
}

impl Endpoints {
    pub fn add(&mut self, part: &Part) -> Result<(), PackError> {
        let roles = || part.definitions.header.roles.iter().map(String::as_str);
        let role = |name: &Option<Name>| {
            name.as_ref()
                .map(|name| part.find("role", name, roles()).map(|index| index as u8))
                .transpose()
        };
        for (name, spanned) in &part.file().endpoints {
            if self.labels.iter().any(|labels| labels[0] == *name) {
                return Err(part.error(
                    line(spanned),
                    format!("the endpoint `{name}` is defined twice"),
                ));
            }
            let written = &spanned.value;
            let methods = written
                .method
                .iter()
                .flat_map(Names::as_slice)
                .map(|method| method.to_ascii_uppercase());
            for pattern in patterns(part, &written.path)? {
                self.routes.push(Route {
                    methods: methods.clone().collect(),
                    pattern,
                    endpoint: self.endpoints.len(),
                });
            }
            let title = written.title.as_ref().unwrap_or(name);
            self.endpoints.push(Endpoint {
                data: Tree::from(&Json::Object(written.data(name))),
                given: part.program(ON_EXCHANGE, &written.given)?,
                threshold_ms: part.program(super::Uses::EXCHANGE, &written.threshold_ms)?,
                client_role: role(&written.client)?,
                server_role: role(&written.server)?,
                tasks: Vec::new(),
            });
            self.titles.push(title.clone());
            self.labels.push(
                std::iter::once(name)
                    .chain(&written.tags)
                    .cloned()
                    .collect(),
            );
        }
        Ok(())
    }

    /// Gives `task` to the endpoints that `on` names, or to all.
    pub fn assign(
        &mut self,
        part: &Part,
        on: &Option<Spanned<Names>>,
        task: Task,
    ) -> Result<(), PackError> {
        let Some(on) = on else {
            self.tasks.push(task);
            self.endpoints
                .iter_mut()
                .for_each(|endpoint| endpoint.tasks.push(task));
            return Ok(());
        };
        let names = on.value.as_slice();
        let known = || self.labels.iter().flatten();
        if let Some(name) = names
            .iter()
            .find(|name| known().all(|known| known != *name))
        {
            let error = part.error(line(on), format!("unknown endpoint or tag `{name}`"));
            return Err(error.hint(suggest::hint(name, known().map(String::as_str))));
        }
        for (endpoint, labels) in self.endpoints.iter_mut().zip(&self.labels) {
            if labels.iter().any(|label| names.contains(label)) {
                endpoint.tasks.push(task);
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> (Vec<String>, Vec<Endpoint>, Vec<Route>, Vec<Task>) {
        self.routes
            .sort_by_key(|route| Reverse((route.pattern.specificity(), !route.methods.is_empty())));
        self.endpoints
            .iter_mut()
            .for_each(|endpoint| endpoint.tasks.sort());
        self.tasks.sort();
        (self.titles, self.endpoints, self.routes, self.tasks)
    }
}

fn patterns(part: &Part, paths: &Option<Spanned<Names>>) -> Result<Vec<Pattern>, PackError> {
    let Some(paths) = paths else {
        return Ok(vec![Pattern::any()]);
    };
    let parse = |path: &String| {
        // A generated pack's paths are a document's, and mean what they say.
        let slip = foreign_syntax(path).filter(|_| part.definitions.depth != Depth::Quick);
        slip.map_or_else(|| Pattern::parse(path), Err)
            .map_err(|hint| {
                part.error(line(paths), format!("`{path}` is not a path pattern"))
                    .hint(hint)
            })
    };
    paths.value.as_slice().iter().map(parse).collect()
}

/// A hint, if `path` is written as another tool would take it. Here it would never match.
fn foreign_syntax(path: &str) -> Option<&'static str> {
    let is_parameter = |segment: &str| segment.starts_with([':', '<']) || segment.starts_with("${");
    if path.split('/').any(is_parameter) {
        Some("write a parameter as `{id}`")
    } else if path.split('/').any(|segment| segment == "*") {
        Some("write `{name}` for one segment, and `**` for any number")
    } else {
        path.contains('?')
            .then_some("a path has no query; test `request.query` in `given`")
    }
}
