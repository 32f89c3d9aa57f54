//! Several routes in one process, and TCP routes.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::rig::{GET, OK, Origin, Peer, Proxy, Record, dead_port, words};
use crate::support::Workspace;

/// An OSLP envelope whose payload is `length` times `byte`.
fn frame(byte: u8, length: u16) -> Vec<u8> {
    [
        &[0; 142][..],
        &length.to_be_bytes(),
        &vec![byte; length.into()],
    ]
    .concat()
}

fn device_link(upstream: impl std::fmt::Display, options: &str) -> Proxy {
    Proxy::forward(&format!(
        "--upstream tcp://{upstream} --protocol oslp {options}"
    ))
}

fn frames(record: &Record) -> [Vec<u8>; 2] {
    ["request", "response"].map(|part| BASE64_STANDARD.decode(record.body(part)).unwrap())
}

#[test]
fn routes_of_every_kind_share_one_capture() {
    let (workspace, [holder, other, device]) = (Workspace::new(), [(); 3].map(|()| Origin::new()));
    let route =
        |name, more| format!("[[route]]\nname = '{name}'\nlisten = '127.0.0.1:0'\n{more}\n");
    let config = [
        route("holder", format!("upstream = '{}'", holder.url("http"))),
        route("open", String::new()),
        route(
            "device",
            format!("upstream = '{}'\nprotocol = 'oslp'", device.url("tcp")),
        ),
    ];
    workspace.write("site/gridtap.toml", config.concat());
    let mut proxy = Proxy::with_routes(workspace, "--config site/gridtap.toml");

    let absolute = format!("GET {}/ HTTP/1.1\r\n\r\n", other.url("http"));
    for (name, origin, request) in [("holder", &holder, GET), ("open", &other, &absolute)] {
        let mut client = Peer::connect(&proxy.route(name));
        client.send(request);
        origin.accept().answer_ok();
        client.expect(OK);
    }
    let mut platform = Peer::connect(&proxy.route("device"));
    platform.send(frame(1, 1));
    device.accept().expect(frame(1, 1)).send(frame(2, 1));
    platform.expect(frame(2, 1));

    let manifest = std::fs::read_to_string(proxy.workspace.path("capture/capture.json")).unwrap();
    assert!(manifest.contains("\"oslp\""), "{manifest}");
    assert_eq!(
        proxy
            .records::<3>()
            .map(|record| record.at("/route").clone()),
        ["holder", "open", "device"]
    );
}

#[test]
fn a_mistake_in_a_route_names_the_route_and_the_cause() {
    let workspace = Workspace::new();
    let errors = [
        "upstream = 'holder.example'",
        "upstream = 'https://user:secret@holder.example'",
        "upstream = 'tcp://device.example'",
        "upstream = 'tcp://user:secret@device.example:1'",
        "upstream = 'tcp://device.example:1'\nprotocol = 'olsp'",
        "upstream = 'http://holder.example'\nprotocol = 'oslp'",
        "upstream = 'http://holder.example'\ntunnel = ['*']",
        "tunnel = ['https://holder.example']",
        "client-cert = 'ours.pem'",
        "proxy-auth-env = 'GRIDTAP_TEST_UNSET'",
        "upstrem = 'x'",
        "[[route]]\nname = 'a'\nlisten = '0'",
    ]
    .map(|rest| {
        workspace.write(
            "gridtap.toml",
            format!("[[route]]\nname = 'a'\nlisten = '0'\n{rest}"),
        );
        workspace.run(&words("proxy")).exits(2).stderr
    });
    insta::assert_snapshot!(errors.concat());
}

#[test]
fn a_guard_that_cannot_hold_on_a_tcp_route_is_pointed_out() {
    let mut proxy = device_link(Origin::new().address, "--proxy-auth a:b");
    assert!(
        proxy
            .running
            .line_with("warning")
            .contains("do not guard a TCP route")
    );
}

#[test]
fn frames_are_paired_however_the_bytes_are_split() {
    let device = Origin::new();
    let proxy = device_link(device.address, "");
    let [first, second, answer, late, unasked] =
        [(1, 300), (2, 0), (3, 5), (4, u16::MAX), (5, 1)].map(|(byte, length)| frame(byte, length));
    let mut platform = proxy.connect();
    let mut server = device.accept();
    for piece in [&first[..], &second].concat().chunks(143) {
        platform.send(piece);
        server.expect(piece);
    }
    let answers = [&answer[..], &late, &unasked].concat();
    server.send(&answers);
    platform.expect(&answers);

    let records = proxy.records::<3>();
    assert_eq!(records[0].url(), &device.url("tcp"));
    assert_eq!(records[0].at("/kind/Frames/protocol"), "oslp");
    assert_eq!(
        records.each_ref().map(frames),
        [[first, answer], [second, late], [Vec::new(), unasked]]
    );
}

#[test]
fn a_frame_is_recorded_when_no_whole_answer_comes() {
    let device = Origin::new();
    let proxy = device_link(device.address, "--idle-timeout 2");
    let request = frame(1, 9);
    for (number, (answer, closes)) in
        (1..).zip([(&[][..], true), (&request[..20], true), (&[], false)])
    {
        let mut platform = proxy.connect();
        platform.send(&request);
        let mut server = device.accept();
        server.expect(&request).send(answer);
        if closes {
            server.stop_sending();
        }
        platform.expect(answer).expect_end();
        proxy.await_records(number);
    }
    let [closed, half, silent] = proxy.records();
    closed.assert_failed("Upstream Closed", "the server closed");
    assert_eq!(
        (frames(&half)[1].len(), half.extent("response")),
        (20, "Broken")
    );
    silent.assert_failed("Upstream Timeout", "fell idle");
    assert_eq!(frames(&silent), [request, Vec::new()]);
}

#[test]
fn a_frame_for_a_device_that_is_down_is_still_recorded() {
    let (_held, dead) = dead_port();
    let proxy = device_link(dead, "");
    proxy.connect().send(frame(1, 9)).expect_end();
    let [record] = proxy.records();
    record.assert_failed("Upstream Refused", "");
    assert_eq!(frames(&record)[0], frame(1, 9));
}

#[test]
fn frames_awaiting_answers_are_bounded() {
    let device = Origin::new();
    let proxy = device_link(device.address, "");
    let many = frame(1, 0).repeat(257);
    let mut platform = proxy.connect();
    platform.send(&many);
    let mut server = device.accept();
    server.expect(&many);
    let records = proxy.stop();
    assert_eq!(records.len(), 257);
    records[0].assert_failed("Recorder Limit", "256 later messages");
    records[1].assert_failed("Recorder Closed", "gridtap stopped");
}
