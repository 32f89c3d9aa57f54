//! The OSLP messages that register a device and set its schedule.
//!
//! Required fields are declared optional, so that a missing one reaches the rules as missing
//! and not as its default. A status that defaulted to OK would be a false pass.

use crate::decode::Builder;

/// The name of the message that `payload` holds. Its field numbers pair requests with responses.
pub fn name(mut payload: &[u8]) -> Option<String> {
    let (field, _) = prost::encoding::decode_key(&mut payload).ok()?;
    let operation = OPERATIONS.get((field as usize).checked_sub(1)? / 2)?;
    let direction = if field % 2 == 1 {
        "Request"
    } else {
        "Response"
    };
    (!operation.is_empty()).then(|| format!("{operation}{direction}"))
}

/// The payload of a frame. One of its fields is set, or none for a message that is not read.
#[derive(prost::Message)]
pub struct Message {
    #[prost(message, optional, tag = "1")]
    register_device_request: Option<RegisterDeviceRequest>,
    #[prost(message, optional, tag = "2")]
    register_device_response: Option<StatusResponse>,
    #[prost(message, optional, tag = "21")]
    set_schedule_request: Option<SetScheduleRequest>,
    #[prost(message, optional, tag = "22")]
    set_schedule_response: Option<StatusResponse>,
}

impl Message {
    /// Adds its fields to the object that is open in `tree`.
    pub fn write(&self, tree: &mut Builder) {
        self.register_device_request
            .write("registerDeviceRequest", tree);
        self.register_device_response
            .write("registerDeviceResponse", tree);
        self.set_schedule_request.write("setScheduleRequest", tree);
        self.set_schedule_response
            .write("setScheduleResponse", tree);
    }
}

#[derive(prost::Message)]
struct RegisterDeviceRequest {
    #[prost(string, optional, tag = "1")]
    device_identification: Option<String>,
    #[prost(int32, optional, tag = "3")]
    device_type: Option<i32>,
    #[prost(bool, optional, tag = "4")]
    has_schedule: Option<bool>,
}

impl Field for RegisterDeviceRequest {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.device_identification
            .write("deviceIdentification", tree);
        Enumeration(self.device_type, &["PSLD", "SSLD"]).write("deviceType", tree);
        self.has_schedule.write("hasSchedule", tree);
        tree.close();
    }
}

/// A response of which only the status is read.
#[derive(prost::Message)]
struct StatusResponse {
    #[prost(int32, optional, tag = "1")]
    status: Option<i32>,
}

impl Field for StatusResponse {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        Enumeration(self.status, &["OK", "FAILURE", "REJECTED"]).write("status", tree);
        tree.close();
    }
}

#[derive(prost::Message)]
struct SetScheduleRequest {
    #[prost(message, repeated, tag = "1")]
    schedules: Vec<Schedule>,
    #[prost(message, optional, tag = "2")]
    page_info: Option<PageInfo>,
    #[prost(int32, optional, tag = "3")]
    schedule_type: Option<i32>,
}

impl Field for SetScheduleRequest {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.schedules.write("schedules", tree);
        self.page_info.write("pageInfo", tree);
        Enumeration(self.schedule_type, &["RT_NOT_SET", "LIGHT", "TARIFF"])
            .write("scheduleType", tree);
        tree.close();
    }
}

#[derive(prost::Message)]
struct Schedule {
    #[prost(int32, optional, tag = "1")]
    weekday: Option<i32>,
    #[prost(string, optional, tag = "2")]
    start_day: Option<String>,
    #[prost(string, optional, tag = "3")]
    end_day: Option<String>,
    #[prost(int32, optional, tag = "4")]
    action_time: Option<i32>,
    #[prost(string, optional, tag = "5")]
    time: Option<String>,
    #[prost(message, repeated, tag = "7")]
    value: Vec<LightValue>,
    #[prost(uint32, optional, tag = "9")]
    minimum_lights_on: Option<u32>,
    #[prost(uint32, optional, tag = "10")]
    index: Option<u32>,
    #[prost(bool, optional, tag = "11")]
    is_enabled: Option<bool>,
}

impl Field for Schedule {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        Enumeration(self.weekday, WEEKDAYS).write("weekday", tree);
        self.start_day.write("startDay", tree);
        self.end_day.write("endDay", tree);
        Enumeration(self.action_time, &["", "ABSOLUTETIME", "SUNRISE", "SUNSET"])
            .write("actionTime", tree);
        self.time.write("time", tree);
        self.value.write("value", tree);
        self.minimum_lights_on.write("minimumLightsOn", tree);
        self.index.write("index", tree);
        self.is_enabled.write("isEnabled", tree);
        tree.close();
    }
}

/// The state of one relay. Tariff schedules use it too.
#[derive(prost::Message)]
struct LightValue {
    /// One raw byte.
    #[prost(bytes = "vec", optional, tag = "1")]
    index: Option<Vec<u8>>,
    #[prost(bool, optional, tag = "2")]
    on: Option<bool>,
}

impl Field for LightValue {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        match self.index.as_deref() {
            None | Some([]) => {}
            Some(&[index]) => u32::from(index).write("index", tree),
            Some(bytes) => format!("0x{}", hex::encode(bytes)).write("index", tree),
        }
        self.on.write("on", tree);
        tree.close();
    }
}

#[derive(prost::Message)]
struct PageInfo {
    #[prost(uint32, optional, tag = "1")]
    current_page: Option<u32>,
    #[prost(uint32, optional, tag = "2")]
    page_size: Option<u32>,
    #[prost(uint32, optional, tag = "3")]
    total_pages: Option<u32>,
}

impl Field for PageInfo {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.current_page.write("currentPage", tree);
        self.page_size.write("pageSize", tree);
        self.total_pages.write("totalPages", tree);
        tree.close();
    }
}

/// A value that can add itself to a tree.
trait Field {
    fn write(&self, name: &str, tree: &mut Builder);
}

/// An enumeration's value and its names, counted from 0. A value with no name stays a number.
struct Enumeration(Option<i32>, &'static [&'static str]);

impl Field for Enumeration {
    fn write(&self, name: &str, tree: &mut Builder) {
        let Some(number) = self.0 else { return };
        match usize::try_from(number)
            .ok()
            .and_then(|index| self.1.get(index))
        {
            Some(word) if !word.is_empty() => tree.name(name).string(word),
            _ => tree.name(name).int(number.into()),
        }
    }
}

impl<T: Field> Field for Option<T> {
    fn write(&self, name: &str, tree: &mut Builder) {
        if let Some(value) = self {
            value.write(name, tree);
        }
    }
}

impl<T: Field> Field for Vec<T> {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_array();
        self.iter().for_each(|item| item.write("", tree));
        tree.close();
    }
}

impl Field for String {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).string(self);
    }
}

impl Field for u32 {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).int((*self).into());
    }
}

impl Field for bool {
    fn write(&self, name: &str, tree: &mut Builder) {
        tree.name(name).bool(*self);
    }
}

const WEEKDAYS: &[&str] = &[
    "",
    "MONDAY",
    "TUESDAY",
    "WEDNESDAY",
    "THURSDAY",
    "FRIDAY",
    "SATURDAY",
    "SUNDAY",
    "WEEKDAY",
    "WEEKEND",
    "ABSOLUTEDAY",
    "ALL",
];

/// One name for each pair of fields of [`Message`]: a request, then its response. Fields 23 and 24
/// are not in use.
const OPERATIONS: &[&str] = &[
    "registerDevice",
    "startSelfTest",
    "stopSelfTest",
    "updateFirmware",
    "setLight",
    "getStatus",
    "resumeSchedule",
    "setEventNotifications",
    "eventNotification",
    "getFirmwareVersion",
    "setSchedule",
    "",
    "setConfiguration",
    "getPowerUsageHistory",
    "getActualPowerUsage",
    "setReboot",
    "setTransition",
    "getConfiguration",
    "confirmRegisterDevice",
    "updateDeviceSslCertification",
    "setDeviceVerificationKey",
    "switchFirmware",
    "switchConfiguration",
];
