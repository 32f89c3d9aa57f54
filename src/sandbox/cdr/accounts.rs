//! The made-up customer's accounts, with their balances and bills.

use jiff::civil::Date;
use jiff::{Timestamp, ToSpan};
use serde_json::{Value, json};

use super::call::Call;
use super::plans;
use super::route::Holder;
use super::sites::{SITES, Site};
use crate::sandbox::Faults;

/// An account for one service point.
pub struct Account {
    pub id: &'static str,
    number: &'static str,
    /// `OPEN` or `CLOSED`.
    status: &'static str,
    balance: &'static str,
    site: &'static Site,
}

pub fn accounts(call: &Call, faults: &Faults) -> Vec<Value> {
    let listed = asked(call).filter(|account| call.query.allows("open-status", account.status));
    listed
        .map(|account| account.describe(call, faults))
        .collect()
}

pub fn balances(call: &Call) -> Vec<Value> {
    let balance = |account: &Account| {
        if call.route.is_paged() {
            json!({"accountId": account.id, "balance": account.balance})
        } else {
            json!({"balance": account.balance})
        }
    };
    asked(call).map(balance).collect()
}

pub fn payment_schedules() -> Value {
    json!({"paymentSchedules": [{
        "paymentScheduleUType": "directDebit",
        "directDebit": {"isTokenised": true, "paymentFrequency": "P1M", "calculationType": "BALANCE"},
    }]})
}

pub fn concessions(faults: &Faults) -> Value {
    let mut concession = json!({"type": "FIXED_AMOUNT", "displayName": "Household rebate", "discountFrequency": "P3M"});
    if !faults.has("concession-without-amount") {
        concession["amount"] = json!("71.25");
    }
    json!({"concessions": [concession]})
}

pub fn invoices(call: &Call, faults: &Faults) -> Vec<Value> {
    bills(call, faults, |account, day| {
        call.query
            .dates
            .contains(&day)
            .then(|| account.invoice(day))
    })
}

pub fn transactions(call: &Call, faults: &Faults) -> Vec<Value> {
    bills(call, faults, |account, day| {
        let time: Timestamp = super::MARKET_TIME.to_timestamp(day.at(9, 0, 0, 0)).ok()?;
        call.query
            .times
            .contains(&time)
            .then(|| account.transaction(time))
    })
}

/// What `record` gives for each account asked for on each of the last billing days, newest first.
fn bills(
    call: &Call,
    faults: &Faults,
    record: impl Fn(&Account, Date) -> Option<Value>,
) -> Vec<Value> {
    let is_billed = |account: &&Account| call.asks_for(account.id) || faults.has("other-accounts");
    let days = super::today()
        .first_of_month()
        .series((-1).month())
        .skip(1)
        .take(BILLED_MONTHS);
    let mut records = Vec::new();
    for day in days {
        records.extend(
            ACCOUNTS
                .iter()
                .filter(is_billed)
                .filter_map(|account| record(account, day)),
        );
    }
    if faults.has("unsorted-bills") {
        records.reverse();
    }
    records
}

fn asked(call: &Call) -> impl Iterator<Item = &'static Account> {
    ACCOUNTS.iter().filter(|account| call.asks_for(account.id))
}

impl Account {
    /// Its entry in the list, or its detail.
    fn describe(&self, call: &Call, faults: &Faults) -> Value {
        let service_point = if faults.has("nmis-in-accounts") {
            self.site.nmi
        } else {
            self.site.id(Holder::Primary)
        };
        let mut plan =
            json!({"servicePointIds": [service_point], "planOverview": {"startDate": OPENED}});
        if !call.route.is_paged() {
            plan["planDetail"] =
                json!({"fuelType": "ELECTRICITY", "electricityContract": plans::contract(faults)});
        }
        let number = if faults.has("account-number-as-id") {
            self.id
        } else {
            self.number
        };
        json!({
            "accountId": self.id,
            "accountNumber": number,
            "openStatus": self.status,
            "creationDate": OPENED,
            "plans": [plan],
        })
    }

    fn invoice(&self, issued: Date) -> Value {
        json!({
            "accountId": self.id,
            "invoiceNumber": format!("{}-{}", self.number, issued.strftime("%Y%m")),
            "issueDate": issued,
            "period": {"startDate": issued.saturating_sub(1.month()), "endDate": issued.saturating_sub(1.day())},
            "invoiceAmount": BILLED_AMOUNT,
            "balanceAtIssue": "0.00",
            "servicePoints": [self.site.id(Holder::Primary)],
            "paymentStatus": "PAID",
        })
    }

    fn transaction(&self, time: Timestamp) -> Value {
        json!({
            "accountId": self.id,
            "executionDateTime": time,
            "transactionUType": "usage",
            "usage": {
                "servicePointId": self.site.id(Holder::Primary),
                "timeOfUseType": "ALL_DAY",
                "startDate": time - (30 * 24).hours(),
                "endDate": time,
                "usage": 496,
                "amount": BILLED_AMOUNT,
            },
        })
    }
}

#[rustfmt::skip]
pub static ACCOUNTS: [Account; 3] = [
    Account { id: "ac-93d1f0", number: "80001001", status: "OPEN", balance: "142.60", site: &SITES[0] },
    Account { id: "ac-0b6e72", number: "80001002", status: "OPEN", balance: "-18.40", site: &SITES[1] },
    Account { id: "ac-5a28c9", number: "80001003", status: "CLOSED", balance: "0.00", site: &SITES[2] },
];

pub const UNAVAILABLE_ID: &str = "ac-e7f415";
const OPENED: &str = "2022-06-15";
const BILLED_MONTHS: usize = 6;
const BILLED_AMOUNT: &str = "142.60";
