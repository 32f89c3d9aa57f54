//! One exchange as the bytes of a frame's payload.
//!
//! A record of format 1 is the fixed fields in postcard. Format 2 adds the time at which the
//! request ended, and then the annotations as JSON, which can grow without a new format.

use std::io;

use crate::exchange::{Annotations, Exchange, Timing};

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
pub fn read(bytes: &[u8], layout: Layout) -> Option<(Exchange, &[u8])> {
    let (fixed, rest) = postcard::take_from_bytes(bytes).ok()?;
    let (kind, (started, waited, took), request, response, downstream, upstream, failure, route) =
        fixed;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exchange::Notice;

    #[test]
    fn annotations_of_a_later_release_cost_no_exchange() {
        let mut bytes = Vec::new();
        write(&Exchange::document("a", "b"), &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "the length of the empty JSON");
        let later = r#"{"mood": 1, "notices": [{"kind": "new", "detail": 2}]}"#;
        postcard::to_io(later, &mut bytes).unwrap();
        let (exchange, rest) = read(&bytes, Layout::Format2).unwrap();
        assert_eq!(exchange.annotations.notices, [Notice::Unknown]);
        assert!(rest.is_empty());
    }
}
