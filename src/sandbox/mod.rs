//! Stand-in servers that conform to a pack, and break it in named ways on request.

mod cdr;
mod openadr;

use std::sync::Arc;

use anyhow::{Context, Result};

use crate::net::{Client, Responder};
use crate::util::suggest;

/// The description of one pack's stand-in server, from which it is started.
pub struct Sandbox {
    pub pack: &'static str,
    /// What it plays, to follow the words "a stand-in".
    pub about: &'static str,
    /// What a client puts after the address.
    pub base_path: &'static str,
    pub faults: &'static [Fault],
    pub build: fn(Setup) -> Result<StandIn>,
}

impl Sandbox {
    pub fn of(pack: &str) -> Result<&'static Self> {
        let found = ALL.iter().find(|sandbox| sandbox.pack == pack);
        found.with_context(|| {
            let hint = suggest::hint(pack, ALL.iter().map(|sandbox| sandbox.pack));
            format!("there is no sandbox for `{pack}`; {hint}")
        })
    }

    pub fn start(
        &self,
        faults: &[impl AsRef<str>],
        client: Client,
        backend: Option<String>,
    ) -> Result<StandIn> {
        let chosen = faults.iter().map(|name| self.fault(name.as_ref()));
        let faults = Faults {
            known: self.faults,
            chosen: chosen.collect::<Result<_>>()?,
        };
        (self.build)(Setup {
            faults,
            client,
            backend,
        })
    }

    fn fault(&self, typed: &str) -> Result<&'static str> {
        let names = || self.faults.iter().map(|fault| fault.name);
        names().find(|name| *name == typed).with_context(|| {
            let hint = match suggest::nearest(typed, names()) {
                Some(name) => format!("did you mean `{name}`?"),
                None => "--list-faults names them".to_owned(),
            };
            format!("the {} sandbox has no fault `{typed}`; {hint}", self.pack)
        })
    }
}

/// A way in which a stand-in can misbehave.
pub struct Fault {
    pub name: &'static str,
    pub description: &'static str,
}

impl Fault {
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        Self { name, description }
    }
}

/// What the user chose for a stand-in.
pub struct Setup {
    pub faults: Faults,
    /// For the calls that the stand-in makes itself.
    pub client: Client,
    /// The base URL of a server to get the data from, in place of made-up data.
    pub backend: Option<String>,
}

/// The faults that are switched on.
#[derive(Clone)]
pub struct Faults {
    known: &'static [Fault],
    chosen: Vec<&'static str>,
}

impl Faults {
    pub fn has(&self, name: &str) -> bool {
        debug_assert!(
            self.known.iter().any(|fault| fault.name == name),
            "`{name}` is not in the list of faults"
        );
        self.chosen.contains(&name)
    }
}

/// A stand-in that is ready to be served.
pub struct StandIn {
    pub responder: Arc<dyn Responder>,
    /// What is true of it that the wire cannot show, as names and values for `--set`.
    pub facts: Vec<(String, String)>,
}

const ALL: &[Sandbox] = &[cdr::SANDBOX, openadr::SANDBOX];
