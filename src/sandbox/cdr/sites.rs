//! One made-up customer's sites, with their standing data, usage and equipment.

use jiff::ToSpan;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::call::Call;
use super::route::Holder;
use crate::sandbox::Faults;

/// A service point of the made-up customer.
pub struct Site {
    token: &'static str,
    pub nmi: &'static str,
    address: &'static str,
    /// The size of its solar system; 0 for none.
    solar_kw: f64,
    /// Whether its meter records intervals, or is read by hand.
    smart: bool,
}

impl Site {
    /// The DH hides the NMI behind a token of its own.
    pub fn id(&self, holder: Holder) -> &'static str {
        match holder {
            Holder::Primary => self.token,
            Holder::Secondary => self.nmi,
        }
    }

    pub fn summary(&self, call: &Call, faults: &Faults) -> Value {
        let mut summary = json!({
            "servicePointId": self.id(call.route.holder),
            "nationalMeteringId": self.nmi,
            "servicePointClassification": "SMALL",
            "servicePointStatus": "ACTIVE",
            "validFromDate": "2021-03-01",
            "lastUpdateDateTime": "2024-08-19T09:30:00+10:00",
            "consumerProfile": {"classification": "RESIDENTIAL", "threshold": "LOW"},
        });
        if !faults.has("missing-field") {
            summary["jurisdictionCode"] = json!("NSW");
        }
        if call.version >= 2 {
            summary["lastConsumerChangeDate"] = json!("2022-06-15");
        }
        summary
    }

    pub fn detail(&self, call: &Call, faults: &Faults) -> Value {
        let (installation, consumption) = if self.smart {
            ("COMMS4D", "INTERVAL")
        } else {
            ("BASIC", "BASIC")
        };
        let mut detail = self.summary(call, faults);
        detail["distributionLossFactor"] =
            json!({"code": "SBX1", "description": "Low voltage", "lossValue": "1.0482"});
        detail["relatedParticipants"] = json!([
            {"party": "Sandbox Retail", "role": "FRMP"},
            {"party": "Sandbox Networks", "role": "LNSP"},
        ]);
        detail["location"] = json!({
            "addressUType": "simple",
            "simple": {"addressLine1": self.address, "city": "Sandbox", "state": "NSW", "postcode": "2999"},
        });
        detail["meters"] = json!([{
            "meterId": self.meter_id(),
            "specifications": {"status": "CURRENT", "installationType": installation},
            "registers": [{"registerId": "1", "registerSuffix": "E1", "registerConsumptionType": consumption}],
        }]);
        detail
    }

    /// A read for each of the last `DAYS` days that the call's dates allow, newest first.
    pub fn reads(&self, call: &Call, faults: &Faults) -> Vec<Value> {
        let days = super::today().series((-1).day()).skip(1).take(DAYS);
        let days = days.filter(|day| call.query.dates.contains(day));
        let mut reads: Vec<_> = days.map(|day| self.read(day, call, faults)).collect();
        if faults.has("unsorted-reads") {
            reads.reverse();
        }
        reads
    }

    fn read(&self, day: Date, call: &Call, faults: &Faults) -> Value {
        let date_format = if faults.has("bad-read-date") {
            "%d/%m/%Y"
        } else {
            "%Y-%m-%d"
        };
        let watt_hours = self.watt_hours(day);
        let total = kilo(&watt_hours);
        let (kind, mut figures) = if self.smart {
            ("intervalRead", json!({ "aggregateValue": total }))
        } else {
            ("basicRead", json!({"quality": "ACTUAL", "value": total}))
        };
        let minutes = match call.query.word("interval-reads") {
            Some("MIN_30") => Some(30),
            Some("FULL") => Some(METER_MINUTES),
            _ => None,
        };
        let listed = self.smart && !faults.has("no-intervals");
        if let Some(minutes) = minutes.filter(|_| listed) {
            let intervals = watt_hours.chunks((minutes / METER_MINUTES) as usize);
            figures["readIntervalLength"] = json!(minutes);
            figures["intervalReads"] = intervals.map(kilo).collect();
            figures["readQualities"] = json!([]);
        }
        json!({
            "servicePointId": self.id(call.route.holder),
            "registerId": "1",
            "registerSuffix": "E1",
            "meterId": self.meter_id(),
            "readStartDate": day.strftime(date_format).to_string(),
            "unitOfMeasure": "KWH",
            "readUType": kind,
            kind: figures,
        })
    }

    /// The same site and day always give the same figures.
    fn watt_hours(&self, day: Date) -> Vec<u32> {
        let seed = crc32fast::hash(format!("{}{day}", self.nmi).as_bytes());
        let mut random = fastrand::Rng::with_seed(seed.into());
        let intervals = 0..24 * 60 / METER_MINUTES;
        intervals.map(|_| random.u32(40..320)).collect()
    }

    pub fn der(&self, call: &Call, faults: &Faults) -> Value {
        let connections = (self.solar_kw > 0.0).then(|| self.inverter(faults));
        json!({
            "servicePointId": self.id(call.route.holder),
            "approvedCapacity": self.solar_kw,
            "availablePhasesCount": 1,
            "installedPhasesCount": u8::from(connections.is_some()),
            "islandableInstallation": false,
            "hasCentralProtectionControl": false,
            "acConnections": connections.as_slice(),
        })
    }

    fn inverter(&self, faults: &Faults) -> Value {
        let mut inverter = json!({
            "connectionIdentifier": 1,
            "count": 1,
            "equipmentType": "INVERTER",
            "inverterSeries": "Rooftop",
            "inverterModelNumber": "RT-1",
            "inverterDeviceCapacity": self.solar_kw,
            "commissioningDate": "2022-09-12",
            "status": "ACTIVE",
            "derDevices": [{
                "deviceIdentifier": 1,
                "count": (self.solar_kw / PANEL_KW) as u32,
                "type": "SOLAR_PV",
                "nominalRatedCapacity": PANEL_KW,
            }],
        });
        if !faults.has("unnamed-inverter") {
            inverter["manufacturerName"] = json!("Sandbox Solar");
        }
        inverter
    }

    fn meter_id(&self) -> String {
        format!("M{}", self.nmi)
    }
}

fn kilo(watt_hours: &[u32]) -> f64 {
    f64::from(watt_hours.iter().sum::<u32>()) / 1000.0
}

/// In order of NMI.
#[rustfmt::skip]
pub static SITES: [Site; 3] = [
    Site { token: "sp-7c1e4a", nmi: "4999000011", address: "1 Example Street", solar_kw: 5.0, smart: true },
    Site { token: "sp-2f90bd", nmi: "4999000022", address: "2 Example Street", solar_kw: 8.0, smart: true },
    Site { token: "sp-d5386e", nmi: "4999000033", address: "3 Example Street", solar_kw: 0.0, smart: false },
];

/// The site that is unavailable for now, and so is never listed.
pub static UNAVAILABLE: Site = Site {
    token: "sp-41ab07",
    nmi: "4999000044",
    address: "4 Example Street",
    solar_kw: 0.0,
    smart: true,
};

const METER_MINUTES: u32 = 15;
const DAYS: usize = 14;
const PANEL_KW: f64 = 0.5;
