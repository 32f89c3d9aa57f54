//! Client, gridtap, platform, gridtap again and device, over real sockets.

use serde_json::Value;

use super::rows;
use super::stand_ins::{self, Platform, Status, listen};
use crate::support::{Running, Workspace, rules_with};

const FAITHFUL: Platform = Platform {
    sends_first: false,
    time: Some("080000"),
    reports: None,
};

const ROWS: [(&str, Status, Status); 3] = [
    ("row-01", Status::Ok, Status::Failure),
    ("row-09", Status::Failure, Status::Ok),
    ("row-10", Status::Rejected, Status::Failure),
];

#[test]
fn rows_1_9_and_10_pass_whichever_answer_comes_first() {
    for (row, answer, _) in ROWS {
        for sends_first in [false, true] {
            let report = run(
                Platform {
                    sends_first,
                    ..FAITHFUL
                },
                answer,
                Link::Recorded,
            );
            assert_eq!(rows(&report), [format!("{row} pass")]);
            assert_eq!(report["summary"]["pass"], 3);
            let passed = rules(&report, "pass");
            for rule in ["device.sent", "device.schedule", "device.result"] {
                assert!(passed.iter().any(|id| id == rule), "{row}: {rule}");
            }
        }
    }
}

#[test]
fn rows_1_9_and_10_fail_when_the_result_is_not_the_devices() {
    for (row, answer, wrong) in ROWS {
        let reports = Some(wrong);
        let report = run(
            Platform {
                reports,
                ..FAITHFUL
            },
            answer,
            Link::Recorded,
        );
        assert_eq!(rows(&report), [format!("{row} fail")]);
        assert_eq!(rules(&report, "fail"), ["device.result"]);
    }
}

#[test]
fn a_changed_schedule_fails() {
    let time = Some("070000");
    let report = run(Platform { time, ..FAITHFUL }, Status::Ok, Link::Recorded);
    assert_eq!(rules(&report, "fail"), ["device.schedule"]);
}

#[test]
fn a_route_that_carried_nothing_shows_that_nothing_was_sent() {
    let silent = Platform {
        time: None,
        reports: Some(Status::Ok),
        ..FAITHFUL
    };
    let report = run(silent, Status::Ok, Link::Recorded);
    assert_eq!(rules(&report, "fail"), ["device.sent"]);
}

#[test]
fn without_a_device_route_the_case_says_that_it_is_judged_on_its_soap_half() {
    let report = run(FAITHFUL, Status::Ok, Link::Direct);
    assert_eq!(rows(&report), ["row-01 pass"]);
    assert!(
        rules(&report, "pass")
            .iter()
            .all(|id| !id.starts_with("device."))
    );
    let note = report["cases"][0]["note"].to_string();
    assert!(note.contains("SOAP half"), "{note}");
}

#[derive(PartialEq)]
enum Link {
    Recorded,
    Direct,
}

/// Sets one schedule, and returns the report on what gridtap recorded.
fn run(platform: Platform, answer: Status, link: Link) -> Value {
    let (soap, soap_address) = listen();
    let (oslp, mut oslp_address) = listen();
    let route = |name: &str, upstream: String| {
        format!("[[route]]\nname = '{name}'\nlisten = '127.0.0.1:0'\nupstream = '{upstream}'\n")
    };
    let mut config = route("soap", format!("http://{soap_address}"));
    if link == Link::Recorded {
        config += &route("device", format!("tcp://{oslp_address}"));
        config += "protocol = 'oslp'\n";
    }
    let workspace = Workspace::new();
    workspace.write("gridtap.toml", config);
    let mut proxy = workspace.start(&["proxy", "--capture", "capture"]);
    if link == Link::Recorded {
        oslp_address = tcp_address(&mut proxy);
    }

    let device = platform
        .time
        .map(|time| (time, stand_ins::device(oslp, answer)));
    let platform = platform.serve(soap, oslp_address);
    let result = stand_ins::client(&proxy.address());
    assert!(result.contains("SetScheduleResponse"), "{result}");
    platform.join().unwrap();
    if let Some((time, device)) = device {
        assert_eq!(device.join().unwrap(), stand_ins::schedule_frame(time));
    }

    let live = proxy.stop();
    let report = workspace.check(&["capture"]);
    live.exits(i32::from(report["summary"]["fail"] != 0));
    report
}

fn tcp_address(proxy: &mut Running) -> String {
    let line = proxy.line_with("istening on tcp://");
    let (_, rest) = line.split_once("istening on tcp://").unwrap();
    rest.split([' ', ',']).next().unwrap().to_owned()
}

fn rules(report: &Value, outcome: &str) -> Vec<String> {
    let exchanges = report["exchanges"].as_array().unwrap().iter();
    exchanges
        .flat_map(|exchange| rules_with(exchange, outcome))
        .collect()
}
