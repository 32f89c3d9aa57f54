//! The VTN as a client: echo challenges and notifications.

use std::time::Duration;

use serde_json::{Value, json};
use tokio::task::JoinSet;
use uuid::Uuid;

use super::objects::Call;
use super::query::items;
use super::reply::Refusal;
use super::route::{Kind, Version};
use super::store::{Store, Stored};
use crate::decode;
use crate::exchange::{Body, Headers, Request, Response, UrlParts};
use crate::net::Client;
use crate::sandbox::Faults;

/// Proves that each callback of a subscription is https and answers for the subscriber.
pub async fn verify(client: &Client, entries: &[Value], faults: &Faults) -> Result<(), Refusal> {
    if entries.len() > MAX_CALLBACKS {
        let detail = format!("the sandbox takes at most {MAX_CALLBACKS} objectOperations");
        return Err(Refusal::bad(detail));
    }
    for entry in entries {
        let url = callback(entry);
        if !UrlParts::of(url).scheme.eq_ignore_ascii_case("https") && !faults.has("http-callbacks")
        {
            return Err(Refusal::bad(format!("callbackUrl {url} is not https")));
        }
        if let Err(why) = challenge(client, entry, faults).await
            && !faults.has("ignore-echo")
        {
            return Err(Refusal::bad(format!(
                "callbackUrl {url} failed the echo challenge: {why}"
            )));
        }
    }
    Ok(())
}

async fn challenge(client: &Client, entry: &Value, faults: &Faults) -> Result<(), String> {
    let word = if faults.has("fixed-echo") {
        "echo".to_owned()
    } else {
        Uuid::new_v4().simple().to_string()
    };
    let url = callback(entry);
    let joint = if url.contains('?') { '&' } else { '?' };
    let request = Request {
        method: "GET".into(),
        url: format!("{url}{joint}echo={word}"),
        headers: credentials(entry, faults),
        ..Request::default()
    };
    let response = send(client, request).await?;
    let body = decode::payload(&response.headers, &response.body).unwrap_or_default();
    match (
        response.status,
        String::from_utf8_lossy(&body).contains(&word),
    ) {
        (200, true) => Ok(()),
        (200, false) => Err("the answer lacks the value".into()),
        (status, _) => Err(format!("the answer was {status}")),
    }
}

/// The requests that tell subscribers what `method` has done to `object`.
pub fn notifications(call: &Call, store: &Store, method: &str, object: &Value) -> Vec<Request> {
    let kind = call.address.kind;
    let action = match method {
        "POST" => "CREATE",
        "PUT" => "UPDATE",
        other => other,
    };
    let operation = if call.version == Version::V30 {
        method
    } else {
        action
    };
    let wants = |entry: &&Value| {
        items(&entry["objects"])
            .iter()
            .any(|name| name == kind.object_type())
            && items(&entry["operations"])
                .iter()
                .any(|name| name == method || name == action)
    };
    let mut requests = Vec::new();
    for subscription in store.all(Kind::Subscription) {
        let view = call.view(store, &subscription.writer, &[]);
        if !covers(store, subscription, kind, object) || !view.shows(kind, object) {
            continue;
        }
        for entry in items(&subscription.body["objectOperations"])
            .iter()
            .filter(wants)
        {
            let body = json!({
                "objectType": kind.object_type(),
                "operation": operation,
                "object": call.present(&view, object),
            });
            let mut headers = credentials(entry, call.faults);
            headers.push("Content-Type", "application/json");
            requests.push(Request {
                method: "POST".into(),
                url: callback(entry).into(),
                headers,
                body: Body::whole(body.to_string()),
                ..Request::default()
            });
        }
    }
    requests
}

/// Whether the object passes the subscription's program and targets.
fn covers(store: &Store, subscription: &Stored, kind: Kind, object: &Value) -> bool {
    let programs = (
        subscription.body["programID"].as_str(),
        store.program_of(kind, object),
    );
    let wanted = items(&subscription.body["targets"]);
    let overlap = |one: &Value, other: &Value| {
        let shared = |value| items(&other["values"]).contains(value);
        one == other || (one["type"] == other["type"] && items(&one["values"]).iter().any(shared))
    };
    let aimed_at = |one| {
        items(&object["targets"])
            .iter()
            .any(|other| overlap(one, other))
    };
    !matches!(programs, (Some(wanted), Some(actual)) if wanted != actual)
        && (wanted.is_empty() || wanted.iter().any(aimed_at))
}

/// Sends each once, side by side. A subscriber's failure is no concern of the writer's.
pub async fn deliver(client: &Client, notifications: Vec<Request>) {
    let mut deliveries = JoinSet::new();
    for request in notifications {
        let client = client.clone();
        deliveries.spawn(async move { send(&client, request).await });
    }
    deliveries.join_all().await;
}

async fn send(client: &Client, request: Request) -> Result<Response, String> {
    let exchange = tokio::time::timeout(CALLBACK_TIMEOUT, client.send(request))
        .await
        .map_err(|_| "no answer came in time")?;
    match (exchange.response, exchange.failure) {
        (Some(response), _) => Ok(response),
        (None, failure) => Err(failure.map(|failure| failure.message).unwrap_or_default()),
    }
}

fn callback(entry: &Value) -> &str {
    entry["callbackUrl"].as_str().unwrap_or_default()
}

fn credentials(entry: &Value, faults: &Faults) -> Headers {
    let token = entry["bearerToken"].as_str();
    token
        .filter(|_| !faults.has("anonymous-webhooks"))
        .map(|token| ("Authorization", format!("Bearer {token}")))
        .into_iter()
        .collect()
}

const MAX_CALLBACKS: usize = 8;
const CALLBACK_TIMEOUT: Duration = Duration::from_secs(10);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::UpstreamSettings;

    #[tokio::test(start_paused = true)]
    async fn a_silent_subscriber_is_given_up_after_10_seconds() {
        let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let request = Request {
            method: "GET".into(),
            url: format!("http://{}/", silent.local_addr().unwrap()),
            ..Request::default()
        };
        let started = tokio::time::Instant::now();
        let answer = send(&Client::new(UpstreamSettings::default()), request).await;
        assert_eq!(answer.unwrap_err(), "no answer came in time");
        assert_eq!(started.elapsed().as_secs(), 10);
    }
}
