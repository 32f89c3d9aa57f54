//! The properties of each object that a client writes. The two last columns are 3.0 and 3.1.

use Presence::{Absent, Nullable, Optional, Required};
use Shape::{Choice, Duration, Flag, Id, Integer, List, Object, Text, Uri, Values};

use super::route::{Kind, Version};
use super::values::Table;

pub fn fields(kind: Kind) -> &'static [Field] {
    match kind {
        Kind::Program => PROGRAM,
        Kind::Event => EVENT,
        Kind::Report => REPORT,
        Kind::Subscription => SUBSCRIPTION,
        Kind::Ven => VEN,
        Kind::Resource => RESOURCE,
    }
}

/// A property: its name, its shape, and its presence in 3.0 and in 3.1.
pub struct Field(pub &'static str, pub Shape, pub Presence, pub Presence);

impl Field {
    pub fn presence(&self, version: Version) -> Presence {
        match version {
            Version::V30 => self.2,
            Version::V31 => self.3,
        }
    }
}

/// Whether a version has a property, and whether it may be left out or null.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
    Nullable,
    Absent,
}

/// What the value of a property must be.
pub enum Shape {
    Text,
    /// Text of 1 to 128 characters.
    Name,
    Id,
    Uri,
    Flag,
    Number,
    Integer(i64, i64),
    Start,
    Duration,
    Choice(&'static [&'static str]),
    List(&'static Shape),
    Object(&'static [Field]),
    Either(&'static Shape, &'static Shape),
    Values(Table),
}

const NAME: Shape = Shape::Name;
const INT32: Shape = Integer(i32::MIN as i64, i32::MAX as i64);
const PAIRED_TARGETS: Field = Field("targets", List(&Values(Table::Targets)), Nullable, Absent);
const TARGETS: Field = Field("targets", List(&NAME), Absent, Nullable);
const ATTRIBUTES: Field = Field(
    "attributes",
    List(&Values(Table::Attributes)),
    Nullable,
    Nullable,
);
const PERIOD: Field = Field(
    "intervalPeriod",
    Object(INTERVAL_PERIOD),
    Optional,
    Optional,
);

#[rustfmt::skip]
const PROGRAM: &[Field] = &[
    Field("programName", NAME, Required, Required),
    Field("programLongName", Text, Nullable, Absent),
    Field("retailerName", Text, Nullable, Absent),
    Field("retailerLongName", Text, Nullable, Absent),
    Field("programType", Text, Nullable, Absent),
    Field("country", Text, Nullable, Absent),
    Field("principalSubdivision", Text, Nullable, Absent),
    Field("timeZoneOffset", Duration, Optional, Absent),
    Field("bindingEvents", Flag, Nullable, Absent),
    Field("localPrice", Flag, Nullable, Absent),
    Field("programDescriptions", List(&Object(&[Field("URL", Uri, Required, Required)])), Nullable, Nullable),
    Field("payloadDescriptors", List(&Shape::Either(&EVENT_DESCRIPTOR, &REPORT_DESCRIPTOR)), Nullable, Nullable),
    Field("attributes", List(&Values(Table::ProgramAttributes)), Absent, Nullable),
    PERIOD, PAIRED_TARGETS, TARGETS,
];

#[rustfmt::skip]
const EVENT: &[Field] = &[
    Field("programID", Id, Required, Required),
    Field("eventName", Text, Nullable, Nullable),
    Field("duration", Duration, Absent, Optional),
    Field("priority", Integer(0, i64::MAX), Nullable, Nullable),
    Field("reportDescriptors", List(&REPORT_REQUEST), Nullable, Nullable),
    Field("payloadDescriptors", List(&EVENT_DESCRIPTOR), Nullable, Nullable),
    Field("intervals", List(&EVENT_INTERVAL), Required, Optional),
    PERIOD, PAIRED_TARGETS, TARGETS,
];

#[rustfmt::skip]
const REPORT: &[Field] = &[
    Field("programID", Id, Required, Absent),
    Field("eventID", Id, Required, Required),
    Field("clientName", NAME, Required, Required),
    Field("reportName", Text, Nullable, Nullable),
    Field("payloadDescriptors", List(&REPORT_DESCRIPTOR), Nullable, Nullable),
    Field("resources", List(&REPORTED_RESOURCE), Required, Required),
];

#[rustfmt::skip]
const SUBSCRIPTION: &[Field] = &[
    Field("clientName", NAME, Required, Required),
    Field("programID", Id, Required, Optional),
    Field("objectOperations", List(&OBJECT_OPERATION), Required, Required),
    PAIRED_TARGETS, TARGETS,
];

#[rustfmt::skip]
const VEN: &[Field] = &[
    Field("objectType", Choice(&["VEN_VEN_REQUEST", "BL_VEN_REQUEST"]), Absent, Required),
    Field("venName", NAME, Required, Required),
    Field("clientID", NAME, Absent, Optional),
    Field("resources", List(&Object(RESOURCE)), Nullable, Absent),
    ATTRIBUTES, PAIRED_TARGETS, TARGETS,
];

#[rustfmt::skip]
const RESOURCE: &[Field] = &[
    Field("objectType", Choice(&["VEN_RESOURCE_REQUEST", "BL_RESOURCE_REQUEST"]), Absent, Required),
    Field("resourceName", NAME, Required, Required),
    Field("venID", Id, Optional, Required),
    Field("clientID", NAME, Absent, Optional),
    ATTRIBUTES, PAIRED_TARGETS, TARGETS,
];

const INTERVAL_PERIOD: &[Field] = &[
    Field("start", Shape::Start, Required, Optional),
    Field("duration", Duration, Optional, Optional),
    Field("randomizeStart", Duration, Optional, Optional),
];

#[rustfmt::skip]
const EVENT_INTERVAL: Shape = Object(&[
    Field("id", INT32, Required, Required),
    Field("payloads", List(&Values(Table::EventPayloads)), Required, Required),
    PERIOD,
]);

#[rustfmt::skip]
const REPORT_INTERVAL: Shape = Object(&[
    Field("id", INT32, Required, Required),
    Field("payloads", List(&Values(Table::ReportPayloads)), Required, Required),
    PERIOD,
]);

const REPORTED_RESOURCE: Shape = Object(&[
    Field("resourceName", NAME, Required, Required),
    Field("intervals", List(&REPORT_INTERVAL), Required, Required),
    PERIOD,
]);

#[rustfmt::skip]
const EVENT_DESCRIPTOR: Shape = Object(&[
    Field("objectType", Choice(&["EVENT_PAYLOAD_DESCRIPTOR"]), Optional, Required),
    Field("payloadType", NAME, Required, Required),
    Field("units", NAME, Nullable, Nullable),
    Field("currency", Text, Nullable, Nullable),
]);

#[rustfmt::skip]
const REPORT_DESCRIPTOR: Shape = Object(&[
    Field("objectType", Choice(&["REPORT_PAYLOAD_DESCRIPTOR"]), Optional, Required),
    Field("payloadType", NAME, Required, Required),
    Field("readingType", NAME, Nullable, Nullable),
    Field("units", NAME, Nullable, Nullable),
    Field("accuracy", Shape::Number, Nullable, Nullable),
    Field("confidence", Integer(0, 100), Nullable, Nullable),
]);

#[rustfmt::skip]
const REPORT_REQUEST: Shape = Object(&[
    Field("payloadType", NAME, Required, Required),
    Field("readingType", NAME, Nullable, Nullable),
    Field("units", NAME, Nullable, Nullable),
    Field("aggregate", Flag, Optional, Optional),
    Field("startInterval", INT32, Optional, Optional),
    Field("numIntervals", INT32, Optional, Optional),
    Field("historical", Flag, Optional, Optional),
    Field("frequency", INT32, Optional, Optional),
    Field("repeat", INT32, Optional, Optional),
    Field("reportIntervals", Choice(&["INTERVALS", "SUB_INTERVALS", "OPEN_INTERVALS"]), Absent, Optional),
    PAIRED_TARGETS, TARGETS,
]);

#[rustfmt::skip]
const OBJECT_OPERATION: Shape = Object(&[
    Field("objects", List(&Choice(OBJECT_TYPES)), Required, Required),
    // Two 3.0.1 documents circulate, one with each set of words.
    Field("operations", List(&Choice(&["GET", "POST", "PUT", "READ", "CREATE", "UPDATE", "DELETE"])), Required, Absent),
    Field("operations", List(&Choice(&["READ", "CREATE", "UPDATE", "DELETE"])), Absent, Required),
    Field("callbackUrl", Uri, Required, Required),
    Field("bearerToken", Text, Nullable, Nullable),
]);

pub const OBJECT_TYPES: &[&str] = &[
    "PROGRAM",
    "EVENT",
    "REPORT",
    "SUBSCRIPTION",
    "VEN",
    "RESOURCE",
];
