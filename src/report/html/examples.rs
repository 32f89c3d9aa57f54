//! The messages behind the first example of each defect, kept as the traffic goes by.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::decode;
use crate::exchange::{Body, Exchange, Headers, Kind};
use crate::judge::ExchangeId;
use crate::ledger::{Ledger, TextMask};
use crate::util::text::{escape_and_truncate, escape_control};

const MAX_EXCHANGES: usize = 200;
const MAX_HEADER_LINES: usize = 40;
const MAX_BODY_BYTES: usize = 2000;

/// The messages that the HTML report shows, by exchange.
#[derive(Debug, Default)]
pub struct ExampleMessages {
    kept: BTreeMap<ExchangeId, ExampleMessage>,
}

/// One exchange as escaped text, with line breaks.
#[derive(Debug, Serialize)]
pub struct ExampleMessage {
    request: Option<String>,
    response: Option<String>,
}

impl ExampleMessages {
    /// Keeps those of `exchanges` that are the first to show a defect. They are the ledger's newest.
    pub fn collect(&mut self, exchanges: &[Exchange], ledger: &Ledger) {
        let first_new = ledger.last() + 1 - exchanges.len() as u64;
        for defect in ledger.roles().iter().flat_map(|role| &role.defects) {
            let id = defect.first_exchange();
            let exchange = id
                .checked_sub(first_new)
                .and_then(|at| exchanges.get(at as usize));
            if let Some(exchange) = exchange.filter(|_| self.kept.len() < MAX_EXCHANGES) {
                self.kept
                    .entry(id)
                    .or_insert_with(|| ExampleMessage::of(exchange));
            }
        }
    }

    pub fn mask(&mut self, mask: &dyn TextMask) {
        for message in self.kept.values_mut() {
            message
                .request
                .iter_mut()
                .chain(&mut message.response)
                .for_each(|text| mask.text(text));
        }
    }

    pub(super) fn get(&self, id: ExchangeId) -> Option<&ExampleMessage> {
        self.kept.get(&id)
    }
}

impl ExampleMessage {
    fn of(exchange: &Exchange) -> Self {
        let request = &exchange.request;
        let start = format!("{} {}", request.method, request.url);
        let response = exchange.response.as_ref().map(|response| {
            let status = exchange.status().map(|status| status.to_string());
            message(status, &response.headers, &response.body)
        });
        let has_request = exchange.kind != Kind::Document;
        Self {
            request: has_request.then(|| message(Some(start), &request.headers, &request.body)),
            response,
        }
    }
}

fn message(start: Option<String>, headers: &Headers, body: &Body) -> String {
    let fields = headers
        .lines()
        .map(|(name, value)| format!("{name}: {value}"));
    let head = start.into_iter().chain(fields.take(MAX_HEADER_LINES));
    let head: String = head
        .map(|line| format!("{}\n", escape_and_truncate(&line)))
        .collect();
    format!("{head}\n{}", excerpt(headers, body))
        .trim()
        .to_owned()
}

fn excerpt(headers: &Headers, body: &Body) -> String {
    let payload = match decode::payload(headers, body) {
        Ok(payload) => payload,
        Err(problem) => {
            return format!("(body not shown: {})", escape_control(&problem.to_string()));
        }
    };
    let start = &payload[..payload.len().min(MAX_BODY_BYTES)];
    let text = match decode::text::detect(start) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&start[mark..]).0,
        None => String::from_utf8_lossy(start),
    };
    let lines = text
        .lines()
        .map(|line| escape_control(&line.replace('\t', "  ")).into_owned());
    let text = lines.collect::<Vec<_>>().join("\n");
    match payload.len() - start.len() {
        0 => text,
        more => format!("{text}\n({more} more bytes)"),
    }
}
