//! The filters and paging of a list request.

use jiff::Timestamp;
use serde_json::Value;

use super::model::OBJECT_TYPES;
use super::reply::Refusal;
use super::route::{Kind, Version};
use super::schedule;

/// The parsed query of a list request.
#[derive(Default)]
pub struct Query {
    pub skip: usize,
    pub limit: Option<usize>,
    pub targets: Vec<String>,
    /// A 3.1 report names only its event, so the store resolves this one.
    pub program: Option<String>,
    equal: Vec<(String, String)>,
    target_type: Option<String>,
    objects: Vec<String>,
    active: bool,
}

impl Query {
    /// Names that the operation does not define are ignored.
    pub fn parse(text: &str, kind: Kind, version: Version) -> Result<Self, Refusal> {
        use Kind::{Event, Program, Report, Resource, Subscription, Ven};
        use Version::{V30, V31};

        let mut query = Self::default();
        for (name, value) in form_urlencoded::parse(text.as_bytes()) {
            let bad = |wanted: &str| Refusal::bad(format!("{name} must be {wanted}"));
            let items = || value.split(',').map(str::to_owned);
            match (name.as_ref(), kind, version) {
                ("skip", ..) => query.skip = value.parse().map_err(|_| bad("0 or more"))?,
                ("limit", ..) => {
                    let limit = value.parse().ok().filter(|limit| *limit <= MAX_PAGE);
                    query.limit = Some(limit.ok_or_else(|| bad("0 to 50"))?);
                }
                ("active", Event, V31) => {
                    query.active = value.parse().map_err(|_| bad("true or false"))?;
                }
                ("objects", Subscription, _) => {
                    if !items().all(|item| OBJECT_TYPES.contains(&item.as_str())) {
                        return Err(bad("object types"));
                    }
                    query.objects.extend(items());
                }
                ("programID", Event | Report | Subscription, _) => {
                    query.program = Some(value.into());
                }
                ("eventID", Report, _)
                | ("clientName", Report | Subscription, _)
                | ("venName", Ven, _)
                | ("resourceName", Resource, _)
                | ("venID", Resource, V31) => query.equal.push((name.into(), value.into())),
                ("targetType" | "targetValues", Report, _) => {}
                ("targetType", _, V30) => query.target_type = Some(value.into()),
                ("targetValues", _, V30) | ("targets", Program | Event | Ven | Resource, V31) => {
                    query.targets.extend(items());
                }
                _ => {}
            }
        }
        Ok(query)
    }

    pub fn admits(&self, object: &Value, now: Timestamp) -> bool {
        self.equal
            .iter()
            .all(|(name, value)| object[name] == *value)
            && self.admits_targets(object)
            && self.admits_objects(object)
            && !(self.active && schedule::is_over(object, now))
    }

    fn admits_targets(&self, object: &Value) -> bool {
        let wanted = |value: &Value| self.targets.iter().any(|target| value == target);
        let matches = |target: &Value| match target {
            Value::String(_) => wanted(target),
            pair => {
                self.target_type
                    .as_ref()
                    .is_none_or(|name| pair["type"] == *name)
                    && (self.targets.is_empty() || items(&pair["values"]).iter().any(wanted))
            }
        };
        let unfiltered = self.targets.is_empty() && self.target_type.is_none();
        unfiltered || items(&object["targets"]).iter().any(matches)
    }

    fn admits_objects(&self, subscription: &Value) -> bool {
        self.objects.is_empty()
            || items(&subscription["objectOperations"])
                .iter()
                .flat_map(|entry| items(&entry["objects"]))
                .any(|kind| self.objects.iter().any(|wanted| kind == wanted))
    }
}

/// An array's items, and none for anything else.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The standard's largest `limit`, which also serves as the default.
pub const MAX_PAGE: usize = 50;
