//! List, create, read, update and delete.

use jiff::Timestamp;
use serde_json::{Map, Value, json};

use super::auth::{Caller, Role};
use super::model::{self, Presence};
use super::query::{MAX_PAGE, Query};
use super::reply::Refusal;
use super::route::{Address, Kind, Version};
use super::store::{Store, Stored, View};
use super::validate::Validator;
use crate::sandbox::Faults;

/// One authenticated request for a collection or an object.
pub struct Call<'a> {
    pub version: Version,
    pub address: &'a Address,
    pub caller: &'a Caller,
    pub faults: &'a Faults,
}

impl Call<'_> {
    pub fn list(&self, store: &Store, query: &str) -> Result<Value, Refusal> {
        let kind = self.address.kind;
        let query = Query::parse(query, kind, self.version)?;
        self.find_ven(store)?;
        let view = self.view(store, self.caller, &query.targets);
        let now = Timestamp::now();
        let wanted = |object: &Value| {
            let program = query.program.as_deref();
            let is_in_program = |id| {
                store.program_of(kind, object) == Some(id)
                    || (self.faults.has("loose-program-filter")
                        && store.get(Kind::Program, id).is_some())
            };
            query.admits(object, now) && program.is_none_or(is_in_program)
        };
        let (skip, limit) = if self.faults.has("ignore-paging") {
            (0, MAX_PAGE)
        } else {
            (query.skip, query.limit.unwrap_or(MAX_PAGE))
        };
        Ok(store
            .all(kind)
            .map(|stored| &stored.body)
            .filter(|object| self.is_under_path(object) && view.shows(kind, object))
            .filter(|object| self.faults.has("ignore-filters") || wanted(object))
            .filter(|_| !self.faults.has("empty-lists"))
            .skip(skip)
            .take(limit)
            .map(|object| self.present(&view, object))
            .collect())
    }

    pub fn read(&self, store: &Store) -> Result<Value, Refusal> {
        let (_, stored) = self.find(store)?;
        Ok(self.present(&self.view(store, self.caller, &[]), &stored.body))
    }

    pub fn delete(&self, store: &mut Store) -> Result<Value, Refusal> {
        let (id, stored) = self.find(store)?;
        let object = stored.body.clone();
        if !self.faults.has("keep-deleted") {
            store.remove(id);
        }
        Ok(object)
    }

    pub fn authorise_write(&self) -> Result<(), Refusal> {
        let scope = self.address.kind.write_scope();
        let granted = self.caller.scopes(self.version).contains(&scope);
        if granted || self.faults.has("ignore-scopes") {
            Ok(())
        } else {
            Err(Refusal::new(
                403,
                format!("the token lacks the scope {scope}"),
            ))
        }
    }

    /// The properties to keep of a valid body. Unknown ones are dropped, as the standard allows.
    pub fn parse(&self, body: &[u8]) -> Result<Map<String, Value>, Refusal> {
        let body: Value = serde_json::from_slice(body)
            .map_err(|error| Refusal::bad(format!("the body is not JSON: {error}")))?;
        let fields = model::fields(self.address.kind);
        let validator = Validator {
            version: self.version,
            faults: self.faults,
        };
        validator
            .object(fields, &body, "body")
            .map_err(Refusal::bad)?;
        let mut content: Map<String, Value> = fields
            .iter()
            .filter(|field| field.presence(self.version) != Presence::Absent)
            .filter_map(|field| Some((field.0.to_owned(), body.get(field.0)?.clone())))
            .collect();
        self.apply_ownership(&mut content)?;
        if let Some(ven) = &self.address.ven {
            content.insert("venID".into(), json!(ven));
        }
        Ok(content)
    }

    /// Only business logic may name the client of a ven or resource, or grant it targets.
    fn apply_ownership(&self, content: &mut Map<String, Value>) -> Result<(), Refusal> {
        let Some(Value::String(form)) = content.shift_remove("objectType") else {
            return Ok(());
        };
        if form.starts_with("VEN_") {
            content.retain(|name, _| name != "clientID" && name != "targets");
        } else if self.caller.role == Role::Ven {
            return Err(Refusal::new(403, format!("a VEN may not send a {form}")));
        } else if !content.contains_key("clientID") {
            return Err(Refusal::bad("body lacks clientID"));
        }
        Ok(())
    }

    /// Creates the object, or replaces the one that the address names.
    pub fn write(&self, store: &mut Store, content: Map<String, Value>) -> Result<Value, Refusal> {
        let kind = self.address.kind;
        self.find_ven(store)?;
        let old = match self.address.id {
            Some(_) => Some(self.find(store)?),
            None => None,
        };
        let id = old.map_or(store.next_id(), |(id, _)| id);
        let old = old.map(|(_, stored)| stored);
        let object = self.complete(id, content, old.map(|stored| &stored.body));
        self.check_references(store, &object)?;
        self.check_name(store, &object)?;
        let writer = old.map_or(self.caller, |stored| &stored.writer).clone();
        let mut kept = object.clone();
        if let Some(old) = old.filter(|_| self.faults.has("lose-updates")) {
            kept = old.body.clone();
            kept["modificationDateTime"] = object["modificationDateTime"].clone();
        }
        store.put(id, kind, kept, writer)?;
        Ok(object)
    }

    fn complete(&self, id: u64, content: Map<String, Value>, old: Option<&Value>) -> Value {
        let kind = self.address.kind;
        let format = if self.faults.has("bad-timestamps") {
            "%Y-%m-%d %H:%M:%S"
        } else {
            "%Y-%m-%dT%H:%M:%S%.3fZ"
        };
        let now = json!(Timestamp::now().strftime(format).to_string());
        let earlier = |name: &str| old.and_then(|old| old.get(name)).cloned();
        let mut object = Map::from_iter([
            ("id".into(), json!(id.to_string())),
            ("objectType".into(), json!(kind.object_type())),
            (
                "createdDateTime".into(),
                earlier("createdDateTime").unwrap_or(now.clone()),
            ),
            ("modificationDateTime".into(), now),
        ]);
        if self.version == Version::V31 && !kind.is_targeted() && !content.contains_key("clientID")
        {
            object.insert(
                "clientID".into(),
                earlier("clientID").unwrap_or(json!(self.caller.id)),
            );
            if let (Kind::Ven | Kind::Resource, Some(granted)) = (kind, earlier("targets")) {
                object.insert("targets".into(), granted);
            }
        }
        object.extend(content);
        Value::Object(object)
    }

    fn check_references(&self, store: &Store, object: &Value) -> Result<(), Refusal> {
        if self.faults.has("accept-dangling") {
            return Ok(());
        }
        let view = self.view(store, self.caller, &[]);
        for (name, kind) in [
            ("programID", Kind::Program),
            ("eventID", Kind::Event),
            ("venID", Kind::Ven),
        ] {
            let Some(id) = object[name].as_str() else {
                continue;
            };
            if !store
                .get(kind, id)
                .is_some_and(|(_, stored)| view.shows(kind, &stored.body))
            {
                return Err(Refusal::bad(format!("{name} {id} does not exist")));
            }
        }
        Ok(())
    }

    fn check_name(&self, store: &Store, object: &Value) -> Result<(), Refusal> {
        let name = match self.address.kind {
            _ if self.faults.has("duplicate-names") => return Ok(()),
            Kind::Program => "programName",
            Kind::Ven => "venName",
            Kind::Resource => "resourceName",
            _ => return Ok(()),
        };
        let clashes = |other: &Value| {
            other[name] == object[name]
                && other["venID"] == object["venID"]
                && other["id"] != object["id"]
        };
        if store
            .all(self.address.kind)
            .any(|other| clashes(&other.body))
        {
            Err(Refusal::new(
                409,
                format!("{name} {} is taken", object[name]),
            ))
        } else {
            Ok(())
        }
    }

    /// An object that the caller may not see is reported as one that does not exist.
    fn find<'s>(&self, store: &'s Store) -> Result<(u64, &'s Stored), Refusal> {
        let kind = self.address.kind;
        let id = self.address.id.as_deref().unwrap_or_default();
        let view = self.view(store, self.caller, &[]);
        store
            .get(kind, id)
            .filter(|(_, stored)| {
                self.is_under_path(&stored.body) && view.shows(kind, &stored.body)
            })
            .ok_or_else(|| Refusal::new(404, format!("there is no {} {id}", kind.object_type())))
    }

    fn find_ven(&self, store: &Store) -> Result<(), Refusal> {
        match &self.address.ven {
            Some(id) if store.get(Kind::Ven, id).is_none() => {
                Err(Refusal::new(404, format!("there is no VEN {id}")))
            }
            _ => Ok(()),
        }
    }

    /// In 3.0 a resource is found only under the path of its own ven.
    fn is_under_path(&self, object: &Value) -> bool {
        self.address
            .ven
            .as_ref()
            .is_none_or(|ven| object["venID"] == *ven)
    }

    pub fn view<'s>(&self, store: &'s Store, reader: &'s Caller, asked: &[String]) -> View<'s> {
        if self.version == Version::V30 || self.faults.has("leak-objects") {
            View::Everything
        } else {
            store.view_of(reader, asked)
        }
    }

    /// The object as a reader gets it.
    pub fn present(&self, view: &View, object: &Value) -> Value {
        let mut copy = view.copy(self.address.kind, object);
        if self.faults.has("serve-invalid")
            && let Some(Value::Array(intervals)) = copy.get_mut("intervals")
        {
            let payloads = json!([{"type": "SIMPLE", "values": [4]}]);
            intervals.push(json!({"id": intervals.len(), "payloads": payloads}));
        }
        copy
    }
}
