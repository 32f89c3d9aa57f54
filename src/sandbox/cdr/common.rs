//! What holders of every sector serve: the customer, and the holder's status and outages.

use jiff::{Timestamp, ToSpan};
use serde_json::{Value, json};

use crate::sandbox::Faults;

pub fn customer(with_contacts: bool, faults: &Faults) -> Value {
    let mut person = json!({"firstName": "Sandbox", "lastName": "Customer", "middleNames": []});
    if with_contacts {
        person["phoneNumbers"] = json!([
            {"isPreferred": true, "purpose": "MOBILE", "number": "0491570006", "fullNumber": "+61-491-570-006"},
            {
                "isPreferred": faults.has("two-preferred-phones"),
                "purpose": "HOME",
                "areaCode": "2",
                "number": "55500100",
                "fullNumber": "+61-2-5550-0100",
            },
        ]);
        person["emailAddresses"] = json!([{"purpose": "HOME", "address": "customer@example.com"}]);
        person["physicalAddresses"] = json!([{
            "purpose": "REGISTERED",
            "addressUType": "simple",
            "simple": {"addressLine1": "1 Example Street", "city": "Sandbox", "state": "NSW", "postcode": "2999"},
        }]);
    }
    json!({"customerUType": "person", "person": person})
}

pub fn status(faults: &Faults) -> Value {
    let mut status = json!({"status": "OK", "updateTime": Timestamp::now()});
    if faults.has("unexplained-outage") {
        status["status"] = json!("PARTIAL_FAILURE");
    } else if faults.has("unavailable") {
        status["status"] = json!("UNAVAILABLE");
        status["explanation"] = json!("The sandbox was started with the fault `unavailable`.");
    }
    status
}

pub fn outages() -> Value {
    let day = super::today().saturating_add(7.days());
    json!({"outages": [{
        "outageTime": format!("{day}T02:00:00+10:00"),
        "duration": "PT2H",
        "explanation": "Planned maintenance",
    }]})
}
