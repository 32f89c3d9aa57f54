//! Sends recorded requests to a target, one at a time, and compares the answers.

mod changes;
mod credentials;
mod ids;
mod outgoing;
mod verdicts;

use std::collections::BTreeSet;

pub use changes::Changes;
pub use outgoing::Target;

use self::changes::Change;
use self::credentials::Credentials;
use self::ids::Ids;
use self::outgoing::Outgoing;
use self::verdicts::Verdicts;
use super::meaning::{Difference, Meaning, Value};
use crate::exchange::{Exchange, Kind, Request, UrlParts};
use crate::judge::Judge;
use crate::rules::Traits;
use crate::store::Redactor;

pub struct Plan {
    pub target: Target,
    pub headers: Vec<(String, String)>,
    pub credentials: Vec<(String, String)>,
    pub traits: Traits,
    pub redactor: Redactor,
    /// Two alike: one for the recorded exchanges and one for the new.
    pub judges: [Judge; 2],
}

/// The state of one resend. The caller does the sending, between `prepare` and `compare`.
pub struct Resend {
    outgoing: Outgoing,
    volatile: Vec<String>,
    verdicts: Verdicts,
    changes: Changes,
    /// The id in the input of each exchange that was compared.
    compared: Vec<u64>,
}

impl Resend {
    pub fn new(plan: Plan) -> Self {
        let [recorded, now] = plan.judges;
        Self {
            outgoing: Outgoing {
                target: plan.target,
                headers: plan.headers,
                credentials: Credentials::new(plan.credentials, &plan.redactor),
                ids: Ids::new(&plan.traits.assigned_ids),
                redactor: plan.redactor,
                withheld: BTreeSet::new(),
                has_accepted: false,
            },
            volatile: plan.traits.volatile,
            verdicts: Verdicts::new(recorded, now),
            changes: Changes::default(),
            compared: Vec::new(),
        }
    }

    /// `None` if it cannot be sent faithfully; the report says why.
    pub fn prepare(&mut self, id: u64, recorded: &Exchange) -> Option<Request> {
        let prepared = match recorded.kind {
            Kind::Http if recorded.status() == Some(101) => Err("it is a protocol upgrade".into()),
            Kind::Http => self.outgoing.prepare(recorded),
            _ => Err("it is not an HTTP request that was sent and read".into()),
        };
        prepared
            .map_err(|reason| self.changes.skip(id, reason))
            .ok()
    }

    pub fn compare(&mut self, id: u64, recorded: &Exchange, mut now: Exchange) {
        self.learn(recorded, &now);
        let mut recorded = recorded.clone();
        self.outgoing.redactor.redact(&mut recorded);
        self.outgoing.redactor.redact(&mut now);
        let recorded = &recorded;
        self.changes.sent += 1;
        self.changes.answered += u64::from(now.response.is_some());
        self.compared.push(id);
        let url = &recorded.request.url;
        let mut change = Change {
            id,
            method: recorded.request.method.clone(),
            path: url[UrlParts::of(url).origin.len()..].to_owned(),
            verdicts: self.verdicts.compare(recorded, &now),
            ..Change::default()
        };
        if recorded.status() != now.status() {
            change.status = Some(Difference {
                location: "status".to_owned(),
                recorded: Some(status(recorded)),
                now: Some(status(&now)),
            });
        } else if let Some((before, after)) = self.comparable(recorded, &now) {
            let mut differences = before.differences(&after);
            change.body = differences.by_ref().take(SHOWN_DIFFERENCES).collect();
            change.body_differences = change.body.len() + differences.count();
        }
        if !change.is_empty() {
            self.changes.add(change);
        }
    }

    pub fn finish(mut self) -> Changes {
        for (place, verdicts) in self.verdicts.finish() {
            let id = self.compared[place as usize - 1];
            match self.changes.changes.get_mut(&id) {
                Some(change) => change.verdicts.extend(verdicts),
                None => self.changes.add(Change {
                    id,
                    method: "in a conversation".to_owned(),
                    verdicts,
                    ..Change::default()
                }),
            }
        }
        self.changes.withheld_headers = self.outgoing.withheld;
        self.changes
    }

    fn learn(&mut self, recorded: &Exchange, now: &Exchange) {
        let Some((before, after)) = recorded.response.as_ref().zip(now.response.as_ref()) else {
            return;
        };
        let Outgoing {
            credentials, ids, ..
        } = &mut self.outgoing;
        credentials.learn_headers(&before.headers, &after.headers);
        let [old, new] = [before, after].map(|it| it.headers.get("location"));
        if let (201, 201, Some(old), Some(new)) = (before.status, after.status, old, new) {
            ids.learn_location(&old, &new);
        }
        let succeeded = before.status / 100 == 2 && after.status / 100 == 2;
        if let Some((before, after)) = answer(recorded).zip(answer(now)).filter(|_| succeeded) {
            credentials.learn(&before, &after);
            if matches!(recorded.request.method.as_str(), "POST" | "PUT") {
                ids.learn(UrlParts::of(&recorded.request.url).path, &before, &after);
            }
        }
    }

    /// Both bodies without what is bound to differ: volatile fields, secrets, ids and the host.
    fn comparable(&self, recorded: &Exchange, now: &Exchange) -> Option<(Meaning, Meaning)> {
        let plain = |exchange: &Exchange| {
            let mut meaning = answer(exchange)?;
            meaning.leave_out(&self.volatile);
            meaning.take_secrets();
            meaning.edit(|_, value| without_own_origin(value, [&recorded.request, &now.request]));
            Some(meaning)
        };
        let (mut before, after) = (plain(recorded)?, plain(now)?);
        let path = UrlParts::of(&recorded.request.url).path;
        before.edit(|place, value| {
            let Some(new) = after.get(place).filter(|new| *new != value) else {
                return;
            };
            let (Value::Text(text) | Value::Literal(text)) = value;
            *text = match self.outgoing.ids.explains(text, new.as_str()) {
                true => new.as_str().to_owned(),
                false => self.outgoing.ids.in_text(path, place, text),
            };
        });
        Some((before, after))
    }
}

fn answer(exchange: &Exchange) -> Option<Meaning> {
    let response = exchange.response.as_ref()?;
    Meaning::of_body(&response.headers, &response.body)
}

fn status(exchange: &Exchange) -> String {
    match (exchange.status(), &exchange.failure) {
        (Some(status), _) => status.to_string(),
        (None, Some(failure)) => format!("no answer ({})", failure.message),
        (None, None) => "no answer".to_owned(),
    }
}

fn without_own_origin(value: &mut Value, requests: [&Request; 2]) {
    let Value::Text(text) = value else { return };
    let link = UrlParts::of(text);
    let is_own = |request: &&Request| {
        link.authority == UrlParts::of(&request.url).authority
            || request
                .headers
                .get("host")
                .is_some_and(|it| it == link.authority)
    };
    if !link.origin.is_empty() && requests.iter().any(is_own) {
        text.drain(..link.origin.len());
    }
}

const SHOWN_DIFFERENCES: usize = 10;
