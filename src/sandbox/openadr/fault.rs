//! The ways in which the VTN can be told to misbehave.

use crate::sandbox::Fault;

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    Fault::new("accept-invalid", "stores payloads and attributes whatever their values"),
    Fault::new("refuse-valid", "refuses the highest SIMPLE level, 3"),
    Fault::new("serve-invalid", "adds an interval with a SIMPLE level of 4 to the events that it serves and announces"),
    Fault::new("accept-incomplete", "stores objects that lack a required property"),
    Fault::new("accept-dangling", "stores objects that refer to others that do not exist"),
    Fault::new("duplicate-names", "lets two programs, vens or resources share a name"),
    Fault::new("bad-timestamps", "writes timestamps without a time zone"),
    Fault::new("bad-problem", "gives a problem's status as a string"),
    Fault::new("bad-token", "gives a token's scope as an array"),
    Fault::new("empty-delete", "answers a DELETE with 204 and no object"),
    Fault::new("lose-updates", "confirms an update but keeps the old content"),
    Fault::new("keep-deleted", "confirms a deletion but keeps the object"),
    Fault::new("ignore-filters", "lists objects that do not match the query"),
    Fault::new("loose-program-filter", "lists the objects of every program, if the one asked for exists"),
    Fault::new("empty-lists", "answers every list request with no objects"),
    Fault::new("ignore-paging", "ignores skip and limit"),
    Fault::new("ignore-scopes", "lets any client write any object"),
    Fault::new("leak-objects", "shows a VEN what is targeted at, or belongs to, other clients (3.1)"),
    Fault::new("http-callbacks", "takes callback URLs that are not https"),
    Fault::new("fixed-echo", "sends the same echo challenge every time"),
    Fault::new("ignore-echo", "makes a subscription whose echo challenge failed"),
    Fault::new("anonymous-webhooks", "sends notifications without the subscription's bearer token"),
];
