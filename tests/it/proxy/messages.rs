//! Messages pass unchanged.

use super::rig::{GET, OK, Origin, Proxy, Record};

/// Sends one exchange through, and checks that each side gets exactly what the other sent.
#[track_caller]
fn unchanged(request: impl AsRef<[u8]>, response: impl AsRef<[u8]>) -> Record {
    relayed([request.as_ref(); 2], [response.as_ref(); 2])
}

/// Each pair is what is sent and what must arrive.
#[track_caller]
fn relayed<T: AsRef<[u8]>>(request: [T; 2], response: [T; 2]) -> Record {
    let (proxy, origin) = Proxy::reverse("--keep-secrets");
    let mut client = proxy.connect();
    client.send(&request[0]);
    let mut server = origin.accept();
    server.expect(&request[1]).send(&response[0]);
    client.expect(&response[1]);
    let [record] = proxy.records();
    client.expect_end();
    origin.assert_uncalled();
    assert_eq!(record.failure(), "");
    record
}

#[test]
fn method_path_and_query_are_not_tidied() {
    let proxy = Proxy::forward("");
    let origin = Origin::new();
    let targets = [
        "/a%2Fb%2f",
        "//a//",
        "/a/../b/./",
        "/a?",
        "/?k=1&k=2&k&=",
        "/é?q={a}|^",
    ];
    let mut client = proxy.connect();
    let mut server = None;
    let methods = std::iter::once("m-Search").chain(std::iter::repeat("GET"));
    for (method, target) in methods.zip(targets) {
        let rest = format!("{target} HTTP/1.1\r\nHost: h\r\n\r\n");
        client.send(format!("{method} {}{rest}", origin.url("http")));
        let server = server.get_or_insert_with(|| origin.accept());
        server.expect(format!("{method} {rest}")).send(OK);
        client.expect(OK);
    }
    for (record, target) in proxy.records::<6>().iter().zip(targets) {
        assert_eq!(record.url(), &format!("{}{target}", origin.url("http")));
    }
}

#[test]
fn names_keep_their_case_and_nothing_is_added() {
    let record = unchanged(
        "POST / HTTP/1.1\r\nx-V: 1\r\nhOsT: h\r\nCONTENT-length: 2\r\nX-Last: z\r\n\r\nhi",
        "HTTP/1.1 200 OK\r\ncontent-LENGTH: 2\r\nETAG: e\r\n\r\nok",
    );
    assert_eq!(
        record.lines("request"),
        ["x-V: 1", "hOsT: h", "CONTENT-length: 2", "X-Last: z"]
    );
    assert_eq!(record.lines("response"), ["content-LENGTH: 2", "ETAG: e"]);
    assert_eq!(
        (record.body("request"), record.body("response")),
        ("hi", "ok")
    );
}

#[test]
fn repeated_lines_stay_apart_and_are_recorded_in_order() {
    let request = |lines| format!("GET / HTTP/1.1\r\nHost: h\r\n{lines}\r\n");
    let response = |lines| format!("HTTP/1.1 204 No Content\r\n{lines}\r\n");
    // hyper sends the lines of one name together, which HTTP counts as the same message.
    let lines = ["A: 1\r\nB: 2\r\na: 3\r\n", "A: 1\r\na: 3\r\nB: 2\r\n"];
    let record = relayed(lines.map(request), lines.map(response));
    assert_eq!(record.lines("request"), ["Host: h", "A: 1", "B: 2", "a: 3"]);
    assert_eq!(record.lines("response"), ["A: 1", "B: 2", "a: 3"]);
}

#[test]
fn two_cookies_and_a_latin_1_value_survive() {
    let response =
        b"HTTP/1.1 204 No Content\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nX: caf\xe9\r\n\r\n";
    let record = unchanged(GET, response);
    assert_eq!(
        record.lines("response"),
        ["Set-Cookie: a=1", "Set-Cookie: b=2", "X: café"]
    );
}

#[test]
fn hop_by_hop_lines_are_recorded_and_not_forwarded() {
    let record = relayed(
        [
            "GET / HTTP/1.1\r\nHost: h\r\nConnection: X-Hop, Upgrade\r\nA: 1\r\nX-Hop: 1\r\n\
             Upgrade: h2c\r\nProxy-Authorization: Basic dTpw\r\nProxy-Connection: keep-alive\r\n\
             TE: gzip\r\nB: 2\r\nC: 3\r\n\r\n",
            "GET / HTTP/1.1\r\nHost: h\r\nA: 1\r\nB: 2\r\nC: 3\r\n\r\n",
        ],
        [
            "HTTP/1.1 204 No Content\r\nKeep-Alive: timeout=5\r\nConnection: y\r\nY: 1\r\nZ: 2\r\n\r\n",
            "HTTP/1.1 204 No Content\r\nZ: 2\r\n\r\n",
        ],
    );
    assert_eq!(record.lines("request").len(), 10);
    assert_eq!(
        record.lines("response")[..2],
        ["Keep-Alive: timeout=5", "Connection: y"]
    );
}

#[test]
fn a_redirect_with_its_own_reason_is_passed_on() {
    let response = "HTTP/1.1 302 Look Elsewhere\r\nContent-Length: 0\r\nLocation: /next\r\n\r\n";
    assert_eq!(
        unchanged(GET, response).at("/response/statusText"),
        "Look Elsewhere"
    );
}

#[test]
fn a_reason_that_is_not_ascii_is_passed_on() {
    let response = "HTTP/1.1 400 Ugyldig forespørgsel\r\nContent-Length: 0\r\n\r\n";
    assert_eq!(
        unchanged(GET, response).at("/response/statusText"),
        "Ugyldig forespørgsel"
    );
}

#[test]
fn a_demand_for_an_upgrade_keeps_its_protocol() {
    let response = "HTTP/1.1 426 Upgrade Required\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nContent-Length: 0\r\n\r\n";
    assert_eq!(unchanged(GET, response).status(), 426);
}

#[test]
fn a_post_without_a_body_gains_no_length() {
    let record = unchanged("POST / HTTP/1.1\r\nHost: h\r\n\r\n", OK);
    assert_eq!(record.lines("request"), ["Host: h"]);
}

#[test]
fn answers_without_a_body_finish_at_once_and_keep_their_length() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    let mut server = None;
    for (method, response) in [
        ("HEAD", "HTTP/1.1 200 OK\r\nContent-Length: 1234\r\n\r\n"),
        ("GET", "HTTP/1.1 204 No Content\r\n\r\n"),
        (
            "GET",
            "HTTP/1.1 304 Not Modified\r\nContent-Length: 1234\r\n\r\n",
        ),
        ("GET", OK),
    ] {
        let request = format!("{method} / HTTP/1.1\r\nHost: h\r\n\r\n");
        client.send(&request);
        server
            .get_or_insert_with(|| origin.accept())
            .expect(&request)
            .send(response);
        client.expect(response);
    }
    for record in proxy.records::<4>() {
        assert_eq!(
            (record.failure().as_str(), record.extent("response")),
            ("", "Whole")
        );
    }
}

#[test]
fn an_http_1_0_client_that_half_closes_gets_a_close_delimited_body() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send("GET / HTTP/1.0\r\n\r\n").stop_sending();
    let mut server = origin.accept();
    server.expect(format!(
        "GET / HTTP/1.0\r\nhost: {}\r\n\r\n",
        origin.address
    ));
    server.send("HTTP/1.0 200 OK\r\n\r\nto the ");
    client.expect("HTTP/1.0 200 OK\r\n\r\nto the ");
    server.send("end").stop_sending();
    assert_eq!(client.rest().unwrap(), b"end");
    let [record] = proxy.records();
    assert_eq!(
        (record.body("response"), record.extent("response")),
        ("to the end", "Whole")
    );
    assert_eq!(record.at("/downstream/http_version"), "HTTP/1.0");
}

#[test]
fn pipelined_requests_before_a_half_close_are_all_answered() {
    let (proxy, origin) = Proxy::reverse("");
    let first =
        "POST /1 HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\n\r\n";
    let second = "GET /2 HTTP/1.1\r\nHost: h\r\nX-Second: 2\r\n\r\n";
    let mut client = proxy.connect();
    client.send([first, second].concat()).stop_sending();
    let mut server = origin.accept();
    server.expect(first).send(OK).expect(second).send(OK);
    assert_eq!(client.rest().unwrap(), OK.repeat(2).as_bytes());
    let [_, second] = proxy.records();
    assert_eq!(second.lines("request"), ["Host: h", "X-Second: 2"]);
}

const EXPECTING: &str =
    "PUT / HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n";
const CONTINUE: &str = "HTTP/1.1 100 Continue\r\n\r\n";

#[test]
fn an_upload_that_expects_continue_goes_on_whether_or_not_the_server_says_so() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    let mut server = None;
    for word in [CONTINUE, ""] {
        client.send(EXPECTING);
        let server = server.get_or_insert_with(|| origin.accept());
        server.expect(EXPECTING).send(word);
        client.expect(CONTINUE).send("hi");
        server.expect("hi").send(OK);
        client.expect(OK);
    }
    let [told, untold] = proxy.records();
    assert_eq!(told.at("/response/interim/0/status"), 100);
    assert_eq!((told.body("request"), untold.body("request")), ("hi", "hi"));
}

#[test]
fn an_early_refusal_reaches_a_client_that_expects_continue() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(EXPECTING);
    let mut server = origin.accept();
    server
        .expect(EXPECTING)
        .send("HTTP/1.1 401 Unauthorized\r\nContent-Length: 2\r\n\r\nno");
    // On a loaded machine gridtap may have stopped waiting for the server's word.
    let answer = Some(client.message()).filter(|message| message != CONTINUE);
    let answer = answer.unwrap_or_else(|| client.message());
    assert!(
        answer.starts_with("HTTP/1.1 401") && answer.ends_with("no"),
        "{answer}"
    );
    drop(client);
    let [record] = proxy.records();
    assert_eq!(
        (record.status(), record.failure().as_str()),
        (&401.into(), "")
    );
}

#[test]
fn an_early_refusal_reaches_a_client_that_is_still_uploading() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 100000000\r\n\r\n");
    client.send(vec![b'x'; 50_000]);
    let mut server = origin.accept();
    server.head();
    server.send("HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n");
    drop(server);
    client.send(vec![b'x'; 200_000]);
    assert!(client.head().starts_with("HTTP/1.1 413 Too Large\r\n"));
    drop(client);
    let [record] = proxy.records();
    assert_eq!(
        (record.status(), record.extent("request")),
        (&413.into(), "Broken")
    );
}

#[test]
fn early_hints_are_recorded_and_never_taken_for_the_answer() {
    let hints = "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n".repeat(17);
    let record = relayed([GET, GET], [&(hints + OK), OK]);
    assert_eq!(record.status(), 200);
    assert_eq!(record.at("/response/interim/0/status"), 103);
    assert_eq!(record.at("/response/interim").as_array().unwrap().len(), 16);
    assert_eq!(record.lines("response"), ["Content-Length: 2"]);
}

#[test]
fn trailers_pass_both_ways() {
    let chunked =
        "Trailer: x-sum\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\nx-sum: 7\r\n\r\n";
    let record = unchanged(
        format!("POST / HTTP/1.1\r\nHost: h\r\nTE: trailers\r\n{chunked}"),
        format!("HTTP/1.1 200 OK\r\n{chunked}"),
    );
    for part in ["request", "response"] {
        let trailers = record.at(&format!("/{part}/trailers")).to_string();
        assert!(trailers.contains("x-sum"), "{record:#?}");
    }
}

#[test]
fn a_message_that_cannot_be_parsed_is_recorded_against_its_sender() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send("GET /bad HTTP/1.1\r\nHost: h\r\nNo colon\r\n\r\n");
    client.refusal(400, "protocol");
    drop(client);
    proxy.await_records(1);

    let mut client = proxy.connect();
    client.send(GET);
    origin.accept().expect(GET).send("SSH-2.0-server\r\n\r\n");
    client.refusal(502, "protocol");

    client.send("POST / HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n");
    client.refusal(400, "protocol");

    let [request, response, body] = proxy.records();
    request.assert_failed("Downstream Protocol", "not valid HTTP");
    assert!(request.url().as_str().unwrap().ends_with("/bad"));
    response.assert_failed("Upstream Protocol", "not valid HTTP");
    body.assert_failed("Downstream Protocol", "badly framed");
}

#[test]
fn a_url_that_hyper_cannot_hold_is_refused_with_the_reason() {
    let (proxy, _origin) = Proxy::reverse("");
    let told = proxy
        .connect()
        .send("GET /?q=\"a\" HTTP/1.1\r\nHost: h\r\n\r\n")
        .refusal(400, "protocol");
    assert!(told.contains("percent-encode"), "{told}");
    let [record] = proxy.records();
    record.assert_failed("Downstream Protocol", "percent-encode");
    assert!(record.url().as_str().unwrap().ends_with("/?q=\"a\""));
}

#[test]
fn a_reverse_proxy_names_its_server_and_adds_the_base_path() {
    let origin = Origin::new();
    let proxy = Proxy::forward(&format!("--upstream {}/base/", origin.url("http")));
    let mut client = proxy.connect();
    client.send("GET /a?b HTTP/1.1\r\nA: 1\r\nHost: proxy\r\nB: 2\r\n\r\n");
    let expected = format!(
        "GET /base/a?b HTTP/1.1\r\nA: 1\r\nHost: {}\r\nB: 2\r\n\r\n",
        origin.address
    );
    origin.accept().expect(expected).send(OK);
    client.expect(OK);
    let [record] = proxy.records();
    assert_eq!(record.url(), &(origin.url("http") + "/base/a?b"));
    assert!(record.at("/annotations/host_kept").is_null());
}

#[test]
fn the_head_of_a_malformed_answer_is_kept_without_its_secrets() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    let heads = [
        "HTTP/1.1 200 OK\r\nMeter Serial: 1\r\n",
        "HTTP/1.1 200 OK\r\nA: \x01\r\n",
        "HTTP/1.1  200  OK\r\n",
        "HTTP/1.0 200 OK\r\nTransfer-Encoding: chunked\r\n",
    ];
    for head in heads {
        client.send(GET);
        origin
            .accept()
            .expect(GET)
            .send(format!("{head}Set-Cookie: id=planted-cookie\r\n\r\nbody"));
        client.refusal(502, "protocol");
    }
    for (record, head) in proxy.records::<4>().iter().zip(heads) {
        let kept = record
            .at("/annotations/refused_response_head")
            .as_str()
            .unwrap();
        assert!(
            kept.starts_with(head) && !kept.contains("planted") && !kept.contains("body"),
            "{kept:?}"
        );
    }
}

#[test]
fn a_servers_own_bare_400_is_passed_on_as_it_is() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send("GET / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n");
    origin
        .accept()
        .expect(GET)
        .send("HTTP/1.1 400 Bad Request\r\ncontent-length: 0\r\n\r\n");
    assert!(!client.message().contains("gridtap"));
}
