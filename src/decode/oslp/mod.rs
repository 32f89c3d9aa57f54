//! The Open Street Light Protocol: a signed envelope around one protobuf message.
//!
//! A frame's tree holds `sequence`, `deviceUid` (in base64, as the platform stores it), `type`
//! (the name of its message) and, for the messages in [`messages`], their fields under that name.
//! The signature is not checked, since that takes the sender's key.

mod messages;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use prost::Message as _;

use self::messages::Message;
use super::{Builder, Problem, Tree};

/// The value of `protocol` on a TCP route that carries OSLP.
pub const PROTOCOL: &str = "oslp";

/// The length of the frame that `start` begins, once its envelope has arrived.
pub fn frame_length(start: &[u8]) -> Option<usize> {
    Some(PAYLOAD_OFFSET + usize::from(u16_at(start, LENGTH_OFFSET)?))
}

/// Reads one whole frame.
pub fn parse(frame: &[u8]) -> Result<Tree, Problem> {
    let size = frame.len();
    let length = frame_length(frame);
    if length != Some(size) {
        return Err(not_oslp(match length {
            Some(length) => format!("its envelope announces {length} bytes, but it has {size}"),
            None => format!("its {size} bytes are fewer than the {PAYLOAD_OFFSET} of an envelope"),
        }));
    }
    let payload = &frame[PAYLOAD_OFFSET..];
    let message = Message::decode(payload).map_err(|error| not_oslp(error.to_string()))?;

    let mut tree = Builder::for_source(size);
    tree.open_object();
    let sequence = u16_at(frame, SEQUENCE_OFFSET).unwrap_or_default();
    tree.name("sequence").int(sequence.into());
    let uid = BASE64_STANDARD.encode(&frame[DEVICE_UID_OFFSET..LENGTH_OFFSET]);
    tree.name("deviceUid").string(&uid);
    if let Some(name) = messages::name(payload) {
        tree.name("type").string(&name);
    }
    message.write(&mut tree);
    Ok(tree.finish())
}

fn u16_at(frame: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*frame.get(offset..)?.first_chunk()?))
}

fn not_oslp(cause: String) -> Problem {
    Problem::malformed(format!("not an OSLP frame: {cause}"))
}

// Offsets in the envelope, which starts with the signature.
const SEQUENCE_OFFSET: usize = 128;
const DEVICE_UID_OFFSET: usize = 130;
const LENGTH_OFFSET: usize = 142;
const PAYLOAD_OFFSET: usize = 144;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    fn frame(payload: &[u8]) -> Vec<u8> {
        let length = (payload.len() as u16).to_be_bytes();
        [&[0; 128][..], &[1, 2], b"relay-box-07", &length, payload].concat()
    }

    fn read(payload: &[u8]) -> serde_json::Value {
        parse(&frame(payload)).unwrap().root().to_json()
    }

    #[test]
    fn a_schedule_is_read_by_name() {
        let payload = b"\xaa\x01\x2b\x0a\x1f\x08\x0a\x12\x0820261224\x20\x01\x2a\x06163000\
            \x3a\x05\x0a\x01\x02\x10\x01\x58\x00\x12\x06\x08\x02\x10\x05\x18\x03\x18\x02";
        let expected = json!({
            "sequence": 258, "deviceUid": "cmVsYXktYm94LTA3", "type": "setScheduleRequest",
            "setScheduleRequest": {
                "schedules": [{
                    "weekday": "ABSOLUTEDAY", "startDay": "20261224", "actionTime": "ABSOLUTETIME",
                    "time": "163000", "value": [{"index": 2, "on": true}], "isEnabled": false,
                }],
                "pageInfo": {"currentPage": 2, "pageSize": 5, "totalPages": 3},
                "scheduleType": "TARIFF",
            },
        });
        assert_eq!(read(payload), expected);
    }

    #[test]
    fn a_status_is_never_made_up() {
        let answer = |payload| read(payload)["setScheduleResponse"].clone();
        assert_eq!(answer(b"\xb2\x01\x02\x08\x00"), json!({"status": "OK"}));
        assert_eq!(answer(b"\xb2\x01\x02\x08\x07"), json!({"status": 7}));
        assert_eq!(answer(b"\xb2\x01\x00"), json!({}));
    }

    #[test]
    fn other_messages_are_only_named() {
        assert_eq!(read(b"\x5a\x00")["type"], "getStatusRequest");
        assert_eq!(read(b"\x82\x02\x02\x08\x00")["type"], "setRebootResponse");
        assert!(read(b"\xba\x01\x00")["type"].is_null());
    }

    #[test]
    fn a_frame_of_the_wrong_length_says_so() {
        let problem = parse(&frame(b"\x5a\x00")[..145]).unwrap_err();
        assert_eq!(
            problem.to_string(),
            "not an OSLP frame: its envelope announces 146 bytes, but it has 145"
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(512))]
        #[test]
        fn any_schedule_bytes_give_a_tree_or_an_error(
            inside in prop::collection::vec(prop_oneof![0..12u8, 0..64u8, any::<u8>()], 0..12),
            cut: prop::sample::Index,
        ) {
            let size = inside.len() as u8;
            let frame = frame(&[&[0xaa, 1, size + 2, 0x0a, size], &inside[..]].concat());
            prop_assert_eq!(frame_length(&frame), Some(frame.len()));
            prop_assert!(parse(&frame[..cut.index(frame.len())]).is_err());
            match parse(&frame) {
                Ok(tree) => {
                    prop_assert!(tree.root().pointer("/setScheduleRequest/schedules/0").is_some());
                }
                Err(problem) => prop_assert!(problem.to_string().starts_with("not an OSLP frame")),
            }
        }
    }
}
