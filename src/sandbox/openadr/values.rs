//! What the values of each enumerated type may be.
//!
//! This is written apart from the pack's table on purpose: each is a check on the other.

use serde_json::Value;

use super::route::Version;

/// Where a `{type, values}` pair stands, which decides the types that it may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    EventPayloads,
    ReportPayloads,
    Attributes,
    ProgramAttributes,
    Targets,
}

/// Why `values` will not do for the type `name`. A private type may hold anything.
pub fn complaint(table: Table, version: Version, name: &str, values: &[Value]) -> Option<String> {
    let (count, item) = match table {
        Table::EventPayloads => event_payload(name, version)?,
        Table::ReportPayloads => report_payload(name)?,
        Table::Attributes => attribute(name)?,
        Table::ProgramAttributes => program_attribute(name)?,
        Table::Targets => return None,
    };
    let (least, most) = match (count, version) {
        (Count::Exactly(count), _) => (count, count),
        (Count::AtLeast(count), _) => (count, usize::MAX),
        (Count::Series, Version::V30) => (1, 1),
        (Count::Series, Version::V31) => (1, HOURS_IN_A_YEAR),
    };
    if !(least..=most).contains(&values.len()) {
        return Some(format!("{name} cannot have {} values", values.len()));
    }
    let misfit = values.iter().find(|value| !item.admits(value))?;
    Some(format!("{name} cannot have the value {misfit}"))
}

fn event_payload(name: &str, version: Version) -> Option<(Count, Item)> {
    let later = version == Version::V31;
    let capacity = name
        .strip_prefix("IMPORT_CAPACITY_")
        .or_else(|| name.strip_prefix("EXPORT_CAPACITY_"));
    Some(match (name, capacity) {
        ("SIMPLE", _) => (ONE, Item::Whole(0.0, 3.0)),
        ("CTA2045_REBOOT" | "CTA2045_SET_OVERRIDE_STATUS", _) => (ONE, Item::Whole(0.0, 1.0)),
        ("PRICE" | "EXPORT_PRICE" | "EXPORT_CAPACITY_SUBSCRIPTION", _)
        | (_, Some("RESERVATION_FEE" | "AVAILABLE" | "AVAILABLE_PRICE")) => (Count::Series, NUMBER),
        (
            "CHARGE_STATE_SETPOINT" | "DISPATCH_SETPOINT" | "DISPATCH_SETPOINT_RELATIVE" | "GHG",
            _,
        )
        | (_, Some("SUBSCRIPTION" | "RESERVATION" | "LIMIT")) => (Count::Series, AMOUNT),
        ("CONTROL_SETPOINT", _) => (Count::Series, Item::Setpoint),
        ("CURVE", _) => (Count::AtLeast(1), Item::Point),
        ("OLS", _) => (Count::AtLeast(0), FRACTION),
        ("PRICE_ALTERNATE", _) if later => (Count::Series, NUMBER),
        ("DISPATCH_INSTRUCTION", _) if later => (Count::AtLeast(1), Item::Label),
        ("CONTROL_LEVEL_OFFSET", _) if later => (Count::Series, Item::Whole(-10.0, 10.0)),
        ("CONTROL_LEVEL_OFFSET_PERCENT", _) if later => (Count::Series, Item::Number(-1.0, 1.0)),
        _ => match name.strip_prefix("ALERT_")? {
            "GRID_EMERGENCY" => (ONE, Item::Label),
            "BLACK_START" | "POSSIBLE_OUTAGE" | "FLEX_ALERT" | "FIRE" | "FREEZING" | "WIND"
            | "TSUNAMI" | "AIR_QUALITY" | "OTHER" => (ONE, Item::Text),
            _ => return None,
        },
    })
}

fn report_payload(name: &str) -> Option<(Count, Item)> {
    Some(match name {
        "SIMPLE_LEVEL" => (ONE, Item::Whole(0.0, 3.0)),
        // A state or quality that is not listed may be a private string.
        "OPERATING_STATE" | "DATA_QUALITY" => (ONE, Item::Text),
        "USAGE" | "DEMAND" => (Count::Series, AMOUNT),
        "STORAGE_CHARGE_LEVEL" => (Count::Series, FRACTION),
        "SETPOINT" => (Count::Series, Item::Setpoint),
        "READING"
        | "DELTA_USAGE"
        | "BASELINE"
        | "UP_REGULATION_AVAILABLE"
        | "DOWN_REGULATION_AVAILABLE"
        | "REGULATION_SETPOINT"
        | "STORAGE_USABLE_CAPACITY"
        | "STORAGE_MAX_DISCHARGE_POWER"
        | "STORAGE_MAX_CHARGE_POWER"
        | "USAGE_FORECAST"
        | "STORAGE_DISPATCH_FORECAST"
        | "LOAD_SHED_DELTA_AVAILABLE"
        | "GENERATION_DELTA_AVAILABLE"
        | "IMPORT_RESERVATION_CAPACITY"
        | "IMPORT_RESERVATION_FEE"
        | "EXPORT_RESERVATION_CAPACITY"
        | "EXPORT_RESERVATION_FEE" => (Count::Series, NUMBER),
        _ => return None,
    })
}

fn attribute(name: &str) -> Option<(Count, Item)> {
    Some(match name {
        "LOCATION" => (Count::Exactly(2), Item::Number(-180.0, 180.0)),
        "AREA" => (Count::AtLeast(0), NUMBER),
        "MAX_POWER_CONSUMPTION" | "MAX_POWER_EXPORT" => (ONE, AMOUNT),
        "DESCRIPTION" => (ONE, Item::Label),
        _ => return None,
    })
}

fn program_attribute(name: &str) -> Option<(Count, Item)> {
    Some(match name {
        "PROGRAM_LONG_NAME"
        | "RETAILER_NAME"
        | "RETAILER_LONG_NAME"
        | "PROGRAM_TYPE"
        | "COUNTRY"
        | "PRINCIPAL_SUBDIVISION" => (ONE, Item::Label),
        "BINDING_EVENTS" | "LOCAL" => (ONE, Item::Flag),
        _ => return None,
    })
}

#[derive(Clone, Copy)]
enum Count {
    Exactly(usize),
    AtLeast(usize),
    /// One value, or from 3.1 one for each sub-interval.
    Series,
}

#[derive(Clone, Copy)]
enum Item {
    Whole(f64, f64),
    Number(f64, f64),
    Text,
    /// Text of 1 to 128 characters.
    Label,
    Flag,
    Point,
    Setpoint,
}

impl Item {
    fn admits(self, value: &Value) -> bool {
        let number = value.as_f64();
        match self {
            Self::Whole(low, high) => {
                number.is_some_and(|n| n.fract() == 0.0 && (low..=high).contains(&n))
            }
            Self::Number(low, high) => number.is_some_and(|n| (low..=high).contains(&n)),
            Self::Text => value.is_string(),
            Self::Label => value
                .as_str()
                .is_some_and(|text| (1..=128).contains(&text.chars().count())),
            Self::Flag => value.is_boolean(),
            Self::Point => is_point(value),
            Self::Setpoint => [NUMBER, Self::Label, Self::Flag, Self::Point]
                .iter()
                .any(|item| item.admits(value)),
        }
    }
}

pub fn is_point(value: &Value) -> bool {
    value["x"].is_number() && value["y"].is_number()
}

const ONE: Count = Count::Exactly(1);
const NUMBER: Item = Item::Number(f64::MIN, f64::MAX);
const AMOUNT: Item = Item::Number(0.0, f64::MAX);
const FRACTION: Item = Item::Number(0.0, 1.0);
const HOURS_IN_A_YEAR: usize = 8760;
