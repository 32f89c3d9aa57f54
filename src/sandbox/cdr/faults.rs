//! The ways in which the holders can misbehave. Each applies to both unless it names one.

use crate::sandbox::Fault;

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    Fault::new("bad-read-date", "writes readStartDate as DD/MM/YYYY"),
    Fault::new("missing-field", "leaves jurisdictionCode out of service points"),
    Fault::new("unnamed-inverter", "leaves manufacturerName out of inverters"),
    Fault::new("unsorted-reads", "lists reads oldest first"),
    Fault::new("no-intervals", "leaves out the interval values that were asked for"),
    Fault::new("ignores-dates", "does not apply oldest-date and newest-date"),
    Fault::new("wrong-page-count", "reports one page more than there are"),
    Fault::new("no-next-link", "leaves links.next out"),
    Fault::new("no-version-header", "leaves x-v out of its answers"),
    Fault::new("no-interaction-id", "leaves x-fapi-interaction-id out of its answers"),
    Fault::new("ignores-min-version", "answers 406 to a range of versions if it lacks the highest"),
    Fault::new("serves-any-version", "answers 200 to versions that it does not support"),
    Fault::new("serves-any-page", "answers 200 to a page past the last"),
    Fault::new("accepts-bad-version", "serves a malformed x-v or x-min-v"),
    Fault::new("accepts-bad-paging", "serves a malformed or oversized page or page-size"),
    Fault::new("accepts-bad-dates", "serves a malformed oldest-date or newest-date"),
    Fault::new("accepts-bad-body", "serves a POST whose body is malformed or lacks its ids"),
    Fault::new("accepts-bad-interaction-id", "serves an interaction id that is not a UUID"),
    Fault::new("accepts-bad-auth-date", "the DH serves a missing or malformed x-fapi-auth-date"),
    Fault::new("accepts-bad-customer-ip", "the DH serves a malformed customer IP address"),
    Fault::new("accepts-bad-client-headers", "the DH serves a missing or malformed x-cds-client-headers"),
    Fault::new("accepts-bad-arrangement", "the SDH serves a missing or empty x-cds-arrangement"),
    Fault::new("accepts-no-token", "the DH serves a request that has no bearer token"),
    Fault::new("ignores-accept", "answers JSON to a client that does not accept it"),
    Fault::new("wrong-id-code", "refuses service points with the code for energy accounts"),
    Fault::new("body-id-404", "answers 404, not 422, to a bad service point in a body"),
    Fault::new("wrong-method-404", "answers 404, not 405, to a wrong method"),
    Fault::new("html-errors", "answers a malformed body with an HTML page"),
    Fault::new("old-version-code", "refuses a malformed version with the test document's code (a warning)"),
    Fault::new("demands-customer-ip", "the DH refuses unattended calls, as the test document asks (a warning)"),
    Fault::new("slow", "takes 1.6 seconds over each answer, which is past the DH's thresholds"),
    Fault::new("keeps-sdh-links", "with --sdh, the DH hands on the SDH's links unchanged"),
    Fault::new("new-interaction-id", "with --sdh, the DH calls the SDH under an interaction id of its own"),
    Fault::new("leaks-customer-headers", "with --sdh, the DH passes the customer's headers to the SDH"),
];

/// Those that only show when the DH really calls an SDH.
pub const NEED_SDH: [&str; 3] = [
    "keeps-sdh-links",
    "new-interaction-id",
    "leaks-customer-headers",
];
