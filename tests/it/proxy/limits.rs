//! Each limit, at it and past it.

use super::rig::{GET, OK, Origin, Peer, Proxy, wait_until};
use crate::support::Workspace;
use crate::support::har::{entry, har};

fn lines(count: usize) -> String {
    (0..count)
        .map(|number| format!("H{number}: v\r\n"))
        .collect()
}

/// A head of exactly `size` bytes.
fn padded(start: &str, size: usize) -> String {
    format!("{start}X: {}\r\n\r\n", "v".repeat(size - start.len() - 7))
}

const REQUEST: &str = "GET / HTTP/1.1\r\nHost: h\r\n";
const RESPONSE: &str = "HTTP/1.1 204 No Content\r\n";

#[test]
fn heads_at_the_limits_pass() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    let mut server = None;
    for (request, response) in [
        (
            format!("{REQUEST}{}\r\n", lines(255)),
            format!("{RESPONSE}{}\r\n", lines(256)),
        ),
        (padded(REQUEST, 256 << 10), padded(RESPONSE, 256 << 10)),
    ] {
        client.send(&request);
        server
            .get_or_insert_with(|| origin.accept())
            .expect(&request)
            .send(&response);
        client.expect(&response);
    }
    let [many, large] = proxy.records();
    assert_eq!(
        (many.lines("request").len(), many.lines("response").len()),
        (256, 256)
    );
    assert!(large.lines("response")[0].starts_with("X: vvv"));
}

#[test]
fn heads_past_the_limits_are_refused_with_a_recorded_reason() {
    let (proxy, origin) = Proxy::reverse("");
    let long_url = format!("GET /{} HTTP/1.1\r\n\r\n", "u".repeat(64 << 10));
    for (request, status) in [
        (format!("{REQUEST}{}\r\n", lines(256)), 431),
        (padded(REQUEST, (256 << 10) + 1), 431),
        (long_url, 414),
    ] {
        assert!(
            proxy
                .connect()
                .send(request)
                .refusal(status, "limit")
                .contains("256 lines")
        );
    }
    for response in [
        format!("{RESPONSE}{}\r\n", lines(257)),
        padded(RESPONSE, (256 << 10) + 1),
    ] {
        let mut client = proxy.connect();
        client.send(GET);
        origin.accept().expect(GET).send(response);
        client.refusal(502, "limit");
    }
    for record in proxy.records::<5>() {
        record.assert_failed("Recorder Limit", "256 lines, 256 KiB");
    }
}

#[test]
fn a_body_past_the_limit_passes_and_is_recorded_as_cut() {
    let (proxy, origin) = Proxy::reverse("--max-body 4");
    let mut client = proxy.connect();
    let mut server = None;
    for body in ["1234", "12345"] {
        let length = body.len();
        let request =
            format!("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: {length}\r\n\r\n{body}");
        let response = format!(
            "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{length}\r\n{body}\r\n0\r\n\r\n"
        );
        client.send(&request);
        server
            .get_or_insert_with(|| origin.accept())
            .expect(&request)
            .send(&response);
        client.expect(&response);
    }
    let [at, past] = proxy.records();
    for part in ["request", "response"] {
        assert_eq!(
            (at.extent(part), past.extent(part), past.body(part)),
            ("Whole", "Cut", "1234")
        );
        assert_eq!(past.at(&format!("/{part}/length")), 5);
    }
}

#[test]
fn the_body_limit_cannot_be_raised_past_what_a_frame_holds() {
    let run = |size| Workspace::new().run(&["proxy", "--max-body", size, "--", "true"]);
    run("256MiB").exits(3);
    assert!(run("257MiB").exits(2).stderr.contains("at most 256MiB"));
}

#[test]
fn a_feed_of_fifty_megabytes_is_recorded_whole() {
    let (proxy, origin) = Proxy::reverse("--keep-secrets");
    let head = "HTTP/1.1 200 OK\r\n\r\n";
    let piece = vec![b'x'; 1 << 20];
    let mut client = proxy.connect();
    client.send("GET / HTTP/1.0\r\n\r\n");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut server = origin.accept();
            server.head();
            (0..50).fold(server.send(head), |peer, _| peer.send(&piece));
        });
        assert_eq!(client.rest().unwrap().len(), head.len() + (50 << 20));
    });
    let [record] = proxy.stop().try_into().unwrap();
    assert_eq!(
        (record.extent("response"), record.body("response").len()),
        ("Whole", 50 << 20)
    );
}

#[test]
fn a_connection_past_the_limit_is_turned_away_until_there_is_room() {
    let proxy = Proxy::forward("--max-connections 2");
    let origin = Origin::new();
    let first = proxy.tunnel(origin.address);
    let _second = proxy.tunnel(origin.address);
    proxy.connect().expect_end();
    drop(first);
    wait_until("there is room", || {
        let mut client = proxy.connect();
        let asked = std::io::Write::write_all(&mut client.socket, b"GET / HTTP/1.0\r\n\r\n");
        asked
            .and_then(|()| client.rest())
            .is_ok_and(|answer| !answer.is_empty())
    });
    proxy.stop()[0].assert_failed("Recorder Limit", "2 connections are open");
}

#[test]
fn idle_connections_are_closed_and_a_busy_one_is_not() {
    let (proxy, origin) = Proxy::reverse("--idle-timeout 1.5");
    let mut busy = proxy.connect();
    busy.send(GET);
    let mut server = origin.accept();
    let mut silent = proxy.connect();
    let mut halting = proxy.connect();
    halting.send("GET /slow HTTP/1.1\r\nHos");
    silent.expect_end();
    halting.expect_end();
    server.answer_ok();
    busy.expect(OK).expect_end();
    let [halted, answered] = proxy.records();
    halted.assert_failed("Downstream Timeout", "never finished the head");
    assert_eq!(answered.status(), 200);
}

#[test]
fn a_handshake_that_stalls_on_either_leg_is_given_up() {
    let proxy = Proxy::forward("--handshake-timeout 0.2 --connect-timeout 0.2");
    proxy.connect().send([0x16, 3, 1]).expect_end();
    proxy.await_records(1);
    let silent = Origin::new();
    proxy
        .connect()
        .send(format!("GET {}/ HTTP/1.1\r\n\r\n", silent.url("https")))
        .refusal(504, "timeout");
    let [client, server] = proxy.records();
    client.assert_failed("Downstream Timeout", "--handshake-timeout");
    server.assert_failed("Upstream Timeout", "");
}

#[test]
fn a_silent_server_is_given_up_and_is_not_blamed_for_a_stalled_upload() {
    let (proxy, _origin) = Proxy::reverse("--answer-timeout 0.3");
    proxy.connect().send(GET).refusal(504, "timeout");
    let unfinished = "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nhi";
    proxy.connect().send(unfinished).refusal(504, "timeout");
    let [silent, stalled] = proxy.records();
    silent.assert_failed("Upstream Timeout", "did not answer within 300ms");
    stalled.assert_failed("Recorder Timeout", "stood still");
}

#[test]
fn only_the_first_interim_answers_are_recorded() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET);
    let hints = "HTTP/1.1 103 Early Hints\r\nLink: </counted>\r\n\r\n".repeat(17);
    origin.accept().expect(GET).send(hints + OK);
    client.expect(OK);
    let [record] = proxy.records();
    assert_eq!(format!("{record:?}").matches("/counted").count(), 16);
}

#[test]
fn only_the_start_of_a_malformed_head_is_recorded() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET);
    origin
        .accept()
        .expect(GET)
        .send(padded("HTTP/1.1 200 OK\r\nA B: 1\r\n", 5000));
    client.refusal(502, "protocol");
    let [record] = proxy.records();
    let head = record.at("/annotations/refused_response_head");
    assert_eq!(head.as_str().unwrap().len(), 4096);
}

#[test]
fn a_client_that_stops_sending_is_taken_to_have_left_if_no_answer_comes() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET).stop_sending();
    origin.accept().expect(GET).expect_end();
    let [record] = proxy.records();
    record.assert_failed("Downstream Closed", "left before the answer");
}

#[test]
fn an_exchange_that_outlasts_a_stop_is_recorded_as_far_as_it_came() {
    let (proxy, origin) = Proxy::reverse("");
    let start = &OK[..OK.len() - 1];
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.expect(GET).send(start);
    client.expect(start);
    let [record] = proxy.stop().try_into().unwrap();
    record.assert_failed("Recorder Closed", "gridtap stopped");
    assert_eq!(
        (record.body("response"), record.extent("response")),
        ("o", "Broken")
    );
}

#[test]
fn a_refused_client_that_goes_on_sending_is_cut_off() {
    let proxy = Proxy::forward("");
    let mut client = proxy.connect();
    client
        .send("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 999999999\r\n\r\n")
        .refusal(400, "denied");
    wait_until("the upload is cut off", || {
        std::io::Write::write_all(&mut client.socket, b"more").is_err()
    });
}

#[test]
fn serve_and_the_sandboxes_refuse_a_body_past_the_limit() {
    let workspace = Workspace::new();
    workspace.write("in.har", har([entry("GET http://h/")]));
    for command in [["serve", "in.har"], ["sandbox", "cdr-energy"]] {
        let options = ["--listen", "127.0.0.1:0", "--max-body", "4"];
        let mut running = workspace.start(&[&command[..], &options].concat());
        Peer::connect(&running.address())
            .send("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 5\r\n\r\n12345")
            .refusal(413, "limit");
    }
}

#[test]
fn an_injections_filter_sees_no_body_over_16_mib() {
    let (workspace, origin) = (Workspace::new(), Origin::new());
    workspace.write(
        "gridtap.toml",
        "[[inject]]\naction = '500'\nfilter = 'body:meter'",
    );
    let options = format!(
        "--upstream {} --keep-host --keep-secrets",
        origin.url("http")
    );
    let proxy = Proxy::start(workspace, &options);
    for (size, status) in [(16 << 20, "500"), ((16 << 20) + 1, "200")] {
        let head = format!("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: {size}\r\n\r\n");
        let mut client = proxy.connect();
        std::thread::scope(|scope| {
            if status == "200" {
                scope.spawn(|| {
                    let mut server = origin.accept();
                    assert_eq!(server.message().len(), head.len() + size);
                    server.send(OK);
                });
            }
            client.send(format!("{head}meter{}", " ".repeat(size - 5)));
            assert!(client.message()[9..].starts_with(status));
        });
    }
}

#[test]
fn an_answer_over_16_mib_in_a_transfer_coding_becomes_a_502() {
    let (proxy, origin) = Proxy::reverse("--keep-secrets");
    // zstd passes over a skippable frame, so the answer is sound at any size.
    let text = zstd::encode_all(&b"ok"[..], 1).unwrap();
    for (size, status) in [(16 << 20, "200"), ((16 << 20) + 1, "502")] {
        let padding = size - text.len() - 8;
        let mut answer = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: zstd\r\n\r\n".to_vec();
        answer.extend(
            [
                &text[..],
                b"\x50\x2a\x4d\x18",
                &(padding as u32).to_le_bytes(),
            ]
            .concat(),
        );
        answer.resize(answer.len() + padding, 0);
        let mut client = proxy.connect();
        client.send(GET);
        origin.accept().expect(GET).send(answer);
        assert!(client.message()[9..].starts_with(status), "{size}");
    }
}
