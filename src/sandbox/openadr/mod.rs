//! A strict OpenADR 3 VTN. It speaks 3.0.1 under a base path that names that version, and 3.1.0
//! under any other.
//!
//! It shares nothing with the pack, so that driving one against the other tests both.

mod auth;
mod fault;
mod model;
mod objects;
mod query;
mod reply;
mod route;
mod schedule;
mod store;
mod validate;
mod values;
mod webhook;

use std::borrow::Cow;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};

use self::auth::{Credentials, Tokens};
use self::objects::Call;
use self::reply::Refusal;
use self::route::{Operation, Route, Version};
use self::store::Store;
use super::{Faults, Sandbox, Setup, StandIn};
use crate::decode;
use crate::exchange::{Failure, Leg, Request, Response, UrlParts};
use crate::net::{Client, Responder};
use crate::util::lock;

pub const SANDBOX: Sandbox = Sandbox {
    pack: "openadr3",
    about: "OpenADR 3.1.0 VTN (3.0.1 under /3.0.1)",
    base_path: "",
    faults: fault::FAULTS,
    build,
};

fn build(setup: Setup) -> anyhow::Result<StandIn> {
    let vtn = Vtn {
        faults: setup.faults,
        client: setup.client,
        tokens: Mutex::default(),
        stores: Default::default(),
    };
    Ok(StandIn {
        responder: Arc::new(vtn),
        facts: Vec::new(),
    })
}

/// The server, with one store for each version.
struct Vtn {
    faults: Faults,
    /// For calls to subscribers.
    client: Client,
    tokens: Mutex<Tokens>,
    stores: [Mutex<Store>; 2],
}

impl Responder for Vtn {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        _: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>> {
        Box::pin(async move {
            let answer = self.answer(request).await;
            Ok(answer.unwrap_or_else(|refusal| refusal.into_response(&self.faults)))
        })
    }
}

impl Vtn {
    async fn answer(&self, request: &Request) -> Result<Response, Refusal> {
        let url = UrlParts::of(&request.url);
        let route = Route::of(url.path).ok_or_else(|| Refusal::new(404, "no such endpoint"))?;
        match (request.method.as_str(), &route.operation) {
            ("POST", Operation::Token) => {
                let form = body(request)?;
                let credentials = Credentials::read(&form, &request.headers);
                Ok(lock(&self.tokens).issue(credentials, route.version, &self.faults))
            }
            ("GET", Operation::AuthServer) => {
                let token_url = format!("{}{}/auth/token", url.origin, route.base);
                Ok(reply::json(200, &json!({"tokenURL": token_url})))
            }
            ("GET", Operation::Notifiers) => {
                lock(&self.tokens).caller(request)?;
                Ok(reply::json(200, &json!({"WEBHOOK": true})))
            }
            (_, Operation::Objects(address)) => {
                let caller = lock(&self.tokens).caller(request)?;
                let call = Call {
                    version: route.version,
                    address,
                    caller: &caller,
                    faults: &self.faults,
                };
                self.operate(&call, request, url.query.unwrap_or_default())
                    .await
            }
            (method, _) => Err(not_allowed(method)),
        }
    }

    async fn operate(
        &self,
        call: &Call<'_>,
        request: &Request,
        query: &str,
    ) -> Result<Response, Refusal> {
        let method = request.method.as_str();
        let (status, object) = match (method, &call.address.id) {
            ("GET", None) => return Ok(reply::json(200, &call.list(&self.store(call), query)?)),
            ("GET", Some(_)) => return Ok(reply::json(200, &call.read(&self.store(call))?)),
            ("POST", None) => (201, self.write(call, request).await?),
            ("PUT", Some(_)) => (200, self.write(call, request).await?),
            ("DELETE", Some(_)) => {
                call.authorise_write()?;
                (200, call.delete(&mut self.store(call))?)
            }
            _ => return Err(not_allowed(method)),
        };
        let notifications = webhook::notifications(call, &self.store(call), method, &object);
        webhook::deliver(&self.client, notifications).await;
        Ok(if method == "DELETE" && self.faults.has("empty-delete") {
            Response {
                status: 204,
                ..Response::default()
            }
        } else {
            reply::json(status, &object)
        })
    }

    async fn write(&self, call: &Call<'_>, request: &Request) -> Result<Value, Refusal> {
        call.authorise_write()?;
        if request.headers.media_type().as_deref() != Some("application/json") {
            return Err(Refusal::new(415, "Content-Type must be application/json"));
        }
        let content = call.parse(&body(request)?)?;
        if let Some(entries) = content.get("objectOperations") {
            webhook::verify(&self.client, query::items(entries), &self.faults).await?;
        }
        call.write(&mut self.store(call), content)
    }

    fn store(&self, call: &Call) -> MutexGuard<'_, Store> {
        lock(&self.stores[usize::from(call.version == Version::V31)])
    }
}

fn body(request: &Request) -> Result<Cow<'_, [u8]>, Refusal> {
    match decode::payload(&request.headers, &request.body) {
        Ok(body) if body.len() <= MAX_BODY_BYTES => Ok(body),
        Err(malformed @ decode::Problem::Malformed { .. }) => {
            Err(Refusal::bad(malformed.to_string()))
        }
        _ => Err(Refusal::new(
            413,
            format!("the sandbox takes bodies of up to {MAX_BODY_BYTES} bytes"),
        )),
    }
}

fn not_allowed(method: &str) -> Refusal {
    Refusal::new(405, format!("this endpoint has no {method}"))
}

const MAX_BODY_BYTES: usize = 1 << 20;
