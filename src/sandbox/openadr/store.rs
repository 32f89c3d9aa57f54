//! One version's objects, and who may see them.

use std::collections::BTreeMap;

use serde_json::Value;

use super::auth::{Caller, Role};
use super::query::items;
use super::reply::Refusal;
use super::route::Kind;

/// The objects of one version, within the limits of the sandbox.
#[derive(Default)]
pub struct Store {
    /// By id. Ids count up, so this is also the order of creation.
    objects: BTreeMap<u64, Stored>,
    last_id: u64,
    bytes: usize,
}

/// An object, with the client that created it.
pub struct Stored {
    pub kind: Kind,
    pub body: Value,
    pub writer: Caller,
    bytes: usize,
}

impl Store {
    pub fn next_id(&self) -> u64 {
        self.last_id + 1
    }

    pub fn get(&self, kind: Kind, id: &str) -> Option<(u64, &Stored)> {
        let key = id.parse().ok()?;
        let stored = self.objects.get(&key)?;
        (stored.kind == kind && stored.body["id"] == id).then_some((key, stored))
    }

    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Stored> {
        self.objects
            .values()
            .filter(move |stored| stored.kind == kind)
    }

    pub fn put(&mut self, id: u64, kind: Kind, body: Value, writer: Caller) -> Result<(), Refusal> {
        let bytes = body.to_string().len();
        let replaced = self.objects.get(&id).map(|old| old.bytes);
        let total = self.bytes - replaced.unwrap_or(0) + bytes;
        let crowded = self.objects.len() >= MAX_OBJECTS
            || (kind == Kind::Subscription && self.all(kind).count() >= MAX_SUBSCRIPTIONS);
        if total > MAX_STORED_BYTES || (replaced.is_none() && crowded) {
            return Err(Refusal::new(
                507,
                "the sandbox is full; delete objects or restart it",
            ));
        }
        self.objects.insert(
            id,
            Stored {
                kind,
                body,
                writer,
                bytes,
            },
        );
        self.bytes = total;
        self.last_id = self.last_id.max(id);
        Ok(())
    }

    pub fn remove(&mut self, id: u64) {
        self.bytes -= self.objects.remove(&id).map_or(0, |old| old.bytes);
    }

    /// The program that an object is part of.
    pub fn program_of<'a>(&'a self, kind: Kind, object: &'a Value) -> Option<&'a str> {
        match (kind, object["programID"].as_str()) {
            (Kind::Program, _) => object["id"].as_str(),
            (Kind::Report, None) => {
                let (_, event) = self.get(Kind::Event, object["eventID"].as_str()?)?;
                event.body["programID"].as_str()
            }
            (_, program) => program,
        }
    }

    /// What 3.1's object privacy lets a client see. `asked` narrows the targets that it was granted.
    pub fn view_of<'a>(&'a self, caller: &'a Caller, asked: &[String]) -> View<'a> {
        if caller.role != Role::Ven {
            return View::Everything;
        }
        let own = |kind| {
            self.all(kind)
                .filter(|stored| stored.body["clientID"] == caller.id)
        };
        let enrolled = own(Kind::Ven).next().is_some();
        let targets = own(Kind::Ven)
            .chain(own(Kind::Resource).filter(|_| enrolled))
            .flat_map(|stored| items(&stored.body["targets"]))
            .filter(|target| asked.is_empty() || asked.iter().any(|name| *target == name));
        View::Ven {
            client: &caller.id,
            targets: targets.collect(),
        }
    }
}

/// The part of the store that one client may see.
pub enum View<'a> {
    Everything,
    Ven {
        client: &'a str,
        targets: Vec<&'a Value>,
    },
}

impl View<'_> {
    pub fn shows(&self, kind: Kind, object: &Value) -> bool {
        match self {
            Self::Everything => true,
            Self::Ven { targets, .. } if kind.is_targeted() => {
                let aimed_at = items(&object["targets"]);
                aimed_at.is_empty() || aimed_at.iter().any(|target| targets.contains(&target))
            }
            Self::Ven { client, .. } => object["clientID"] == *client,
        }
    }

    /// A copy without the targets that are other VENs' business.
    pub fn copy(&self, kind: Kind, object: &Value) -> Value {
        let mut copy = object.clone();
        if let Self::Ven { targets, .. } = self
            && kind.is_targeted()
            && let Some(Value::Array(aimed_at)) = copy.get_mut("targets")
        {
            aimed_at.retain(|target| targets.contains(&target));
        }
        copy
    }
}

const MAX_OBJECTS: usize = 10_000;
const MAX_SUBSCRIPTIONS: usize = 64;

/// Counted as JSON text.
const MAX_STORED_BYTES: usize = 8 << 20;

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_full_store_refuses_until_something_is_deleted() {
        let half = json!("x".repeat(MAX_STORED_BYTES / 2));
        let limits = [
            (Kind::Event, json!({}), MAX_OBJECTS),
            (Kind::Subscription, json!({}), MAX_SUBSCRIPTIONS),
            (Kind::Report, half, 1),
        ];
        for (kind, body, room) in limits {
            let mut store = Store::default();
            let add = |store: &mut Store| {
                let writer = Caller {
                    id: "bl".into(),
                    role: Role::Both,
                };
                store.put(store.next_id(), kind, body.clone(), writer)
            };
            (0..room).for_each(|_| add(&mut store).unwrap());
            assert_eq!(add(&mut store).unwrap_err().status, 507);
            store.remove(1);
            assert_eq!(add(&mut store), Ok(()));
        }
    }
}
