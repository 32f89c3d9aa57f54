//! The OSLP messages that register a device and set its schedule.
//!
//! Required fields are declared optional, so that a missing one reaches the rules as missing
//! and not as its default. A status that defaulted to OK would be a false pass.

use crate::decode::Builder;

/// The name of the message that `payload` holds. Its field numbers pair requests with responses.
pub fn name(mut payload: &[u8]) -> Option<String> {
    let (field, _) = prost::encoding::decode_key(&mut payload).ok()?;
    let operation = OPERATIONS.get((field as usize).checked_sub(1)? / 2)?;
    let half = if field % 2 == 1 {
        "Request"
    } else {
        "Response"
    };
    (!operation.is_empty()).then(|| format!("{operation}{half}"))
}

#[derive(prost::Message)]
pub struct Message {
    #[prost(message, optional, tag = "1")]
    register_device_request: Option<RegisterDeviceRequest>,
    #[prost(message, optional, tag = "2")]
    register_device_response: Option<Answer>,
    #[prost(message, optional, tag = "21")]
    set_schedule_request: Option<SetScheduleRequest>,
    #[prost(message, optional, tag = "22")]
    set_schedule_response: Option<Answer>,
}

impl Message {
    /// Adds its fields to the open object.
    pub fn write(&self, tree: &mut Builder) {
        self.register_device_request
            .put("registerDeviceRequest", tree);
        self.register_device_response
            .put("registerDeviceResponse", tree);
        self.set_schedule_request.put("setScheduleRequest", tree);
        self.set_schedule_response.put("setScheduleResponse", tree);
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
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.device_identification.put("deviceIdentification", tree);
        Named(self.device_type, &["PSLD", "SSLD"]).put("deviceType", tree);
        self.has_schedule.put("hasSchedule", tree);
        tree.close();
    }
}

#[derive(prost::Message)]
struct Answer {
    #[prost(int32, optional, tag = "1")]
    status: Option<i32>,
}

impl Field for Answer {
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        Named(self.status, &["OK", "FAILURE", "REJECTED"]).put("status", tree);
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
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.schedules.put("schedules", tree);
        self.page_info.put("pageInfo", tree);
        Named(self.schedule_type, &["RT_NOT_SET", "LIGHT", "TARIFF"]).put("scheduleType", tree);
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
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        Named(self.weekday, WEEKDAYS).put("weekday", tree);
        self.start_day.put("startDay", tree);
        self.end_day.put("endDay", tree);
        Named(self.action_time, &["", "ABSOLUTETIME", "SUNRISE", "SUNSET"]).put("actionTime", tree);
        self.time.put("time", tree);
        self.value.put("value", tree);
        self.minimum_lights_on.put("minimumLightsOn", tree);
        self.index.put("index", tree);
        self.is_enabled.put("isEnabled", tree);
        tree.close();
    }
}

#[derive(prost::Message)]
struct LightValue {
    /// One raw byte.
    #[prost(bytes = "vec", optional, tag = "1")]
    index: Option<Vec<u8>>,
    #[prost(bool, optional, tag = "2")]
    on: Option<bool>,
}

impl Field for LightValue {
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        match self.index.as_deref() {
            None | Some([]) => {}
            Some(&[index]) => u32::from(index).put("index", tree),
            Some(bytes) => format!("0x{}", hex::encode(bytes)).put("index", tree),
        }
        self.on.put("on", tree);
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
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_object();
        self.current_page.put("currentPage", tree);
        self.page_size.put("pageSize", tree);
        self.total_pages.put("totalPages", tree);
        tree.close();
    }
}

/// A value that can add itself to a tree.
trait Field {
    fn put(&self, name: &str, tree: &mut Builder);
}

/// An enumeration's value and its names, counted from 0. A value with no name stays a number.
struct Named(Option<i32>, &'static [&'static str]);

impl Field for Named {
    fn put(&self, name: &str, tree: &mut Builder) {
        let Some(number) = self.0 else { return };
        match usize::try_from(number).ok().and_then(|n| self.1.get(n)) {
            Some(word) if !word.is_empty() => tree.name(name).string(word),
            _ => tree.name(name).int(number.into()),
        }
    }
}

impl<T: Field> Field for Option<T> {
    fn put(&self, name: &str, tree: &mut Builder) {
        if let Some(value) = self {
            value.put(name, tree);
        }
    }
}

impl<T: Field> Field for Vec<T> {
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).open_array();
        self.iter().for_each(|item| item.put("", tree));
        tree.close();
    }
}

impl Field for String {
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).string(self);
    }
}

impl Field for u32 {
    fn put(&self, name: &str, tree: &mut Builder) {
        tree.name(name).int((*self).into());
    }
}

impl Field for bool {
    fn put(&self, name: &str, tree: &mut Builder) {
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

/// Fields 23 and 24 are not in use.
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
