//! One exchange as the bytes of a frame's payload.
//!
//! A record of format 1 is the fixed fields in postcard. Format 2 adds the time at which the
//! request ended, and then the annotations as JSON, which can grow without a new format.

use std::io;
use std::sync::Arc;

use crate::exchange::{Annotations, Exchange, Leg, Timing, Tls};

/// The layout of the records in one frame. A continued capture may hold frames of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Format1,
    Format2,
}

/// Appends `exchange` in the newest layout.
pub fn write(exchange: &Exchange, out: &mut Vec<u8>) -> io::Result<()> {
    let Exchange {
        kind,
        timing,
        request,
        response,
        downstream,
        upstream,
        failure,
        route,
        annotations,
    } = exchange;
    let times = (timing.started, timing.waited, timing.took);
    let fixed = (
        kind, times, request, response, downstream, upstream, failure, route,
    );
    let json = if annotations.is_empty() {
        String::new()
    } else {
        serde_json::to_string(annotations)?
    };
    postcard::to_io(&(fixed, timing.sent, json), out).map_err(io::Error::other)?;
    Ok(())
}

/// The record at the start of `bytes` and what follows it, or `None` if it is damaged.
pub fn read<'b>(
    bytes: &'b [u8],
    layout: Layout,
    legs: &mut LegReader<'b>,
) -> Option<(Exchange, &'b [u8])> {
    let (messages, rest) = postcard::take_from_bytes(bytes).ok()?;
    let (kind, (started, waited, took), request, response) = messages;
    let (downstream, rest) = legs.read(rest)?;
    let (upstream, rest) = legs.read(rest)?;
    let ((failure, route), rest) = postcard::take_from_bytes(rest).ok()?;
    let ((sent, json), rest): ((Option<u64>, &str), _) = match layout {
        Layout::Format1 => ((None, ""), rest),
        Layout::Format2 => postcard::take_from_bytes(rest).ok()?,
    };
    let exchange = Exchange {
        kind,
        timing: Timing {
            started,
            sent,
            waited,
            took,
        },
        request,
        response,
        downstream,
        upstream,
        failure,
        route,
        annotations: match json {
            "" => Annotations::default(),
            json => serde_json::from_str(json).ok()?,
        },
    };
    Some((exchange, rest))
}

/// Reads the legs of one frame. Their TLS facts mostly repeat, and are then decoded only once.
#[derive(Default)]
pub struct LegReader<'b> {
    known: Vec<(&'b [u8], Option<Arc<Tls>>)>,
}

const MAX_KNOWN_TLS: usize = 16;

impl<'b> LegReader<'b> {
    fn read(&mut self, bytes: &'b [u8]) -> Option<(Leg, &'b [u8])> {
        let ((address, http_version), bytes) = postcard::take_from_bytes(bytes).ok()?;
        let (tls, rest) = match self
            .known
            .iter()
            .find(|(known, _)| bytes.starts_with(known))
        {
            Some((known, tls)) => (tls.clone(), &bytes[known.len()..]),
            None => {
                let (tls, rest): (Option<_>, _) = postcard::take_from_bytes(bytes).ok()?;
                if self.known.len() < MAX_KNOWN_TLS {
                    self.known
                        .push((&bytes[..bytes.len() - rest.len()], tls.clone()));
                }
                (tls, rest)
            }
        };
        Some((
            Leg {
                address,
                http_version,
                tls,
            },
            rest,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exchange::Notice;

    #[test]
    fn more_different_legs_than_are_remembered_all_read_back() {
        let exchanges = (0..4 * MAX_KNOWN_TLS).map(|number| {
            let mut exchange = Exchange::default();
            let cipher = "c".repeat(number % (2 * MAX_KNOWN_TLS));
            exchange.upstream.tls = Some(Arc::new(Tls {
                cipher,
                ..Tls::default()
            }));
            exchange
        });
        let mut bytes = Vec::new();
        exchanges
            .clone()
            .for_each(|exchange| write(&exchange, &mut bytes).unwrap());
        let (mut legs, mut rest) = (LegReader::default(), bytes.as_slice());
        for written in exchanges {
            let (exchange, after) = read(rest, Layout::Format2, &mut legs).unwrap();
            assert_eq!(exchange, written);
            rest = after;
        }
        assert_eq!(legs.known.len(), MAX_KNOWN_TLS);
    }

    #[test]
    fn annotations_of_a_later_release_cost_no_exchange() {
        let mut bytes = Vec::new();
        write(&Exchange::document("a", "b"), &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "the length of the empty JSON");
        let later = r#"{"mood": 1, "notices": [{"kind": "new", "detail": 2}]}"#;
        postcard::to_io(later, &mut bytes).unwrap();
        let (exchange, rest) = read(&bytes, Layout::Format2, &mut LegReader::default()).unwrap();
        assert_eq!(exchange.annotations.notices, [Notice::Unknown]);
        assert!(rest.is_empty());
    }
}
