//! Sends recorded requests to a target, one at a time, and compares the answers.

mod changes;
mod credentials;
mod ids;
mod outgoing;
mod verdicts;

use std::collections::BTreeSet;

pub use changes::Changes;
pub use outgoing::{Target, shows_acceptance};

use self::changes::{Change, StatusChange};
use self::credentials::Credentials;
use self::ids::{Ids, UNCREATED};
use self::outgoing::Outgoing;
use self::verdicts::Verdicts;
use crate::compare::{FlatMessage, Value};
use crate::exchange::{Exchange, Kind, Request, UrlParts};
use crate::judge::Judge;
use crate::redact::Redactor;

/// What the user chose for a resend.
pub struct ResendOptions {
    pub target: Target,
    pub headers: Vec<(String, String)>,
    pub credentials: Vec<(String, String)>,
    pub assigned_ids: Vec<String>,
    /// Fields to leave out of the comparison, beside those that the packs call volatile.
    pub ignored: Vec<String>,
    /// Some recorded exchange `shows_acceptance`. A pipe tells that only as it is read.
    pub has_accepted: bool,
    pub redactor: Redactor,
    /// Two alike: one for the recorded exchanges and one for the new.
    pub judges: [Judge; 2],
}

/// The state of one resend. The caller does the sending, between `prepare` and `compare`.
pub struct Resend {
    outgoing: Outgoing,
    ignored: Vec<String>,
    verdicts: Verdicts,
    changes: Changes,
    /// The id in the input of each exchange that was compared.
    compared: Vec<u64>,
}

impl Resend {
    pub fn new(options: ResendOptions) -> Self {
        let [recorded, now] = options.judges;
        Self {
            outgoing: Outgoing {
                target: options.target,
                headers: options.headers,
                credentials: Credentials::new(options.credentials, &options.redactor),
                ids: Ids::new(&options.assigned_ids),
                redactor: options.redactor,
                withheld: BTreeSet::new(),
                has_accepted: options.has_accepted,
            },
            ignored: options.ignored,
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
        let skip = |reason| {
            self.changes.skip(id, reason);
            self.learn(recorded, &Exchange::default());
        };
        prepared.map_err(skip).ok()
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
            method: Some(recorded.request.method.clone()),
            path: Some(url[UrlParts::of(url).origin.len()..].to_owned()),
            verdicts: self.verdicts.compare(recorded, &now),
            ..Change::default()
        };
        if recorded.status() != now.status() {
            change.status = Some(StatusChange {
                recorded: recorded.status(),
                now: now.status(),
                failure: now.failure.map(|failure| failure.message),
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
                    verdicts,
                    ..Change::default()
                }),
            }
        }
        self.changes.withheld_headers = self.outgoing.withheld;
        self.changes
    }

    fn learn(&mut self, recorded: &Exchange, now: &Exchange) {
        let Some(before) = &recorded.response else {
            return;
        };
        let Outgoing {
            credentials, ids, ..
        } = &mut self.outgoing;
        if let Some(after) = &now.response {
            credentials.learn_headers(&before.headers, &after.headers);
        }
        if before.status / 100 != 2 {
            return;
        }
        let request = &recorded.request;
        let after = now
            .response
            .as_ref()
            .filter(|response| response.status / 100 == 2);
        let old = answer(recorded).unwrap_or_default();
        let new = after.and_then(|_| answer(now)).unwrap_or_default();
        credentials.learn(&old, &new);
        // Sent as recorded, such an id could be that of somebody else's object.
        let is_lost = |id: &str| request.method == "POST" && !is_clients_choice(request, id);
        if let (201, Some(location)) = (before.status, before.headers.get("location")) {
            let now = after.and_then(|response| response.headers.get("location"));
            ids.learn_location(&location, now.as_deref(), is_lost);
        }
        if matches!(request.method.as_str(), "POST" | "PUT") {
            ids.learn(UrlParts::of(&request.url).path, &old, &new, is_lost);
        }
    }

    /// Both bodies without what is bound to differ: volatile fields, secrets, ids and the host.
    fn comparable(
        &self,
        recorded: &Exchange,
        now: &Exchange,
    ) -> Option<(FlatMessage, FlatMessage)> {
        let volatile = [self.verdicts.volatile(recorded), self.ignored.clone()].concat();
        let plain = |exchange: &Exchange| {
            let mut flat = answer(exchange)?;
            flat.leave_out(&volatile);
            flat.take_secrets();
            flat.edit(|_, value| without_own_origin(value, [&recorded.request, &now.request]));
            Some(flat)
        };
        let mut before = plain(recorded)?;
        let after = plain(now)?;
        let path = UrlParts::of(&recorded.request.url).path;
        before.edit(|place, value| {
            let Some(new) = after.get(place).filter(|new| *new != value) else {
                return;
            };
            let (Value::Text(text) | Value::Literal(text)) = value;
            let carried = if self.outgoing.ids.explains(text, new.as_str()) {
                new.as_str().to_owned()
            } else {
                self.outgoing.ids.in_text(path, place, text)
            };
            if !carried.contains(UNCREATED) {
                *text = carried;
            }
        });
        Some((before, after))
    }
}

fn answer(exchange: &Exchange) -> Option<FlatMessage> {
    let response = exchange.response.as_ref()?;
    FlatMessage::of_body(&response.headers, &response.body)
}

fn is_clients_choice(request: &Request, id: &str) -> bool {
    let sent = FlatMessage::of_body(&request.headers, &request.body).unwrap_or_default();
    UrlParts::of(&request.url)
        .path
        .split('/')
        .any(|step| step == id)
        || sent
            .get("body/id")
            .is_some_and(|sent_id| sent_id.as_str() == id)
}

fn without_own_origin(value: &mut Value, requests: [&Request; 2]) {
    let Value::Text(text) = value else { return };
    let link = UrlParts::of(text);
    let is_own = |request: &&Request| {
        link.authority == UrlParts::of(&request.url).authority
            || request
                .headers
                .get("host")
                .is_some_and(|host| host == link.authority)
    };
    if !link.origin.is_empty() && requests.iter().any(is_own) {
        text.drain(..link.origin.len());
    }
}

const SHOWN_DIFFERENCES: usize = 10;
