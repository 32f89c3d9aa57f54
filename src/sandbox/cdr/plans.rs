//! The made-up retailer's public plans.

use jiff::{Timestamp, ToSpan};
use serde_json::{Value, json};

use super::call::Call;
use crate::sandbox::Faults;

/// A plan on offer.
pub struct Plan {
    pub id: &'static str,
    /// Its `type`.
    kind: &'static str,
    fuel: &'static str,
    /// `CURRENT` or `FUTURE`.
    effective: &'static str,
    last_updated: &'static str,
}

/// The plans that the call's filters allow, or the detail of the one that it names.
pub fn records(call: &Call, faults: &Faults) -> Vec<Value> {
    if !call.route.is_paged() {
        let chosen = PLANS
            .iter()
            .find(|plan| call.asks_for(plan.id) != faults.has("wrong-plan"));
        return chosen.map(|plan| plan.detail(faults)).into_iter().collect();
    }
    let listed = PLANS.iter().filter(|plan| plan.passes_filters(call));
    let mut plans: Vec<Value> = listed.map(Plan::summary).collect();
    if faults.has("unsorted-plans") {
        plans.reverse();
    }
    plans
}

impl Plan {
    fn passes_filters(&self, call: &Call) -> bool {
        let query = &call.query;
        let updated = self.last_updated.parse::<Timestamp>();
        query.allows("type", self.kind)
            && query.allows("fuelType", self.fuel)
            && query.word("brand").is_none_or(|brand| brand == BRAND)
            && ["ALL", self.effective].contains(&query.word("effective").unwrap_or("CURRENT"))
            && updated.is_ok_and(|updated| updated > query.updated_since)
    }

    fn summary(&self) -> Value {
        let effective_from = match self.effective {
            "FUTURE" => super::today()
                .saturating_add(2.months())
                .strftime("%Y-%m-01T00:00:00+10:00")
                .to_string(),
            _ => self.last_updated.to_owned(),
        };
        json!({
            "planId": self.id,
            "effectiveFrom": effective_from,
            "lastUpdated": self.last_updated,
            "type": self.kind,
            "fuelType": self.fuel,
            "brand": BRAND,
            "brandName": "Sandbox Retail",
            "geography": {"distributors": ["Sandbox Networks"], "includedPostcodes": ["2990-2999"]},
        })
    }

    fn detail(&self, faults: &Faults) -> Value {
        let mut detail = self.summary();
        for (fuel, member) in [
            ("ELECTRICITY", "electricityContract"),
            ("GAS", "gasContract"),
        ] {
            if [fuel, "DUAL"].contains(&self.fuel) {
                detail[member] = contract(faults);
                detail[member]["billFrequency"] = json!(["P1M", "P3M"]);
                if self.kind == "MARKET" && !faults.has("no-cooling-off") {
                    detail[member]["coolingOffDays"] = json!(10);
                }
            }
        }
        detail
    }
}

/// The terms that a plan and an account share.
pub fn contract(faults: &Faults) -> Value {
    let fee = if faults.has("short-amounts") {
        "12.5"
    } else {
        "12.50"
    };
    json!({
        "pricingModel": "SINGLE_RATE",
        "isFixed": false,
        "variation": "Prices may change once a year.",
        "paymentOption": ["DIRECT_DEBIT", "BPAY"],
        "fees": [{"type": "LATE_PAYMENT", "term": "FIXED", "amount": fee}],
        "tariffPeriod": [{
            "displayName": "All year",
            "startDate": "07-01",
            "endDate": "06-30",
            "dailySupplyChargeType": "SINGLE",
            "dailySupplyCharge": "1.05",
            "rateBlockUType": "singleRate",
            "singleRate": {"displayName": "Any time", "rates": [{"unitPrice": "0.2875"}], "period": "P1D"},
        }],
    })
}

/// Most recently updated first.
#[rustfmt::skip]
pub static PLANS: [Plan; 4] = [
    Plan { id: "SBX1004MRD@EXAMPLE", kind: "MARKET", fuel: "DUAL", effective: "FUTURE", last_updated: "2025-04-07T00:00:00Z" },
    Plan { id: "SBX1003MRE@EXAMPLE", kind: "MARKET", fuel: "ELECTRICITY", effective: "CURRENT", last_updated: "2025-03-03T00:00:00Z" },
    Plan { id: "SBX1002SRG@EXAMPLE", kind: "STANDING", fuel: "GAS", effective: "CURRENT", last_updated: "2025-02-03T00:00:00Z" },
    Plan { id: "SBX1001SRE@EXAMPLE", kind: "STANDING", fuel: "ELECTRICITY", effective: "CURRENT", last_updated: "2025-01-06T00:00:00Z" },
];

const BRAND: &str = "sandbox";
