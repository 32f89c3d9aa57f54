//! No server fails for gridtap's set-up or for a fault that it injected, whatever the pack.

use serde_json::{Value, json};

use crate::proxy::rig::pki::Ca;
use crate::proxy::rig::{OK, Origin, Proxy};
use crate::support::{Workspace, rules_with};

const PACK: &str = include_str!("blame.yaml");

fn with_pack() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("own/pack.yaml", PACK);
    workspace
}

fn get(path: &str) -> String {
    format!("GET {path} HTTP/1.1\r\nHost: h\r\n\r\n")
}

fn refusal(status: u16, media_type: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status} No\r\nConnection: close\r\nContent-Type: {media_type}\r\n\
         Content-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

/// The judged exchanges, which are the same from the capture and from an export of it.
fn judged(proxy: Proxy, count: u64) -> Vec<Value> {
    proxy.await_records(count);
    proxy.running.stop();
    let workspace = proxy.workspace;
    workspace
        .run(&[
            "export", "capture", "--format", "har", "--output", "all.har",
        ])
        .exits(0);
    let [captured, exported] =
        ["capture", "all.har"].map(|input| workspace.check(&[input, "--rules", "own"]));
    let findings = |report: &Value| -> Vec<Value> {
        let exchanges = report["exchanges"].as_array().unwrap().iter();
        exchanges
            .map(|exchange| exchange["findings"].clone())
            .collect()
    };
    assert_eq!(findings(&captured), findings(&exported));
    captured["exchanges"].as_array().unwrap().clone()
}

#[test]
fn a_refusal_for_a_certificate_that_gridtap_lacked_or_replaced_fails_nobody() {
    let ca = Ca::new("scheme");
    let origin = Origin::new();
    let asking = ca.issue("server").server_asking(&ca);
    let caller = ca.issue("caller");
    let page = refusal(
        400,
        "text/html",
        "<html>No required SSL certificate was sent</html>",
    );
    let bare = refusal(403, "text/plain", "");
    let api_error = refusal(400, "application/json", r#"{"error": "bad page"}"#);
    let identity = "--client-cert ours.pem --client-key ours.key";
    // A client without TLS is `None`, and one with TLS and no certificate is `Some(None)`.
    for (options, client, answers) in [
        (
            "",
            Some(Some(&caller)),
            &[(&page, true), (&bare, true), (&api_error, false)][..],
        ),
        ("", None, &[(&page, true), (&bare, false)]),
        ("", Some(None), &[(&page, false)]),
        (
            identity,
            Some(Some(&caller)),
            &[(&page, true), (&bare, false)],
        ),
    ] {
        let workspace = with_pack();
        ca.issue("ours").save(&workspace, "ours");
        let upstream = origin.url("https");
        let proxy = Proxy::start(
            workspace,
            &format!("--insecure --upstream {upstream} {options}"),
        );
        let mut peer = proxy.connect();
        if let Some(certificate) = client {
            peer = peer
                .tls_client(&proxy.trusting(certificate), "localhost")
                .unwrap();
        }
        for (answer, _) in answers {
            peer.send(get("/a"));
            let mut server = origin.accept().tls_server(&asking).unwrap();
            server.head();
            server.send(answer);
            peer.message();
        }
        for (exchange, (_, is_setup)) in judged(proxy, answers.len() as u64).iter().zip(answers) {
            let expected = if *is_setup { "inconclusive" } else { "fail" };
            assert_eq!(exchange["outcome"], expected, "{options}: {exchange:#}");
            assert_eq!(
                exchange["findings"].to_string().contains("--client-cert"),
                *is_setup
            );
        }
    }
}

#[test]
fn plain_http_to_a_tls_port_and_gridtaps_own_errors_fail_nobody() {
    let origin = Origin::new();
    let proxy = Proxy::start(with_pack(), &format!("--upstream {}", origin.url("http")));
    let answers = [
        (
            refusal(
                400,
                "text/html",
                "The plain HTTP request was sent to HTTPS port",
            ),
            "write https://",
        ),
        (
            refusal(
                400,
                "text/plain",
                "Client sent an HTTP request to an HTTPS server.",
            ),
            "write https://",
        ),
        (
            refusal(403, "text/plain\r\ngridtap-error: denied", "gridtap: no"),
            "gridtap's own error",
        ),
        (
            refusal(
                400,
                "text/html",
                "<a href='https://help.example'>Bad page</a>",
            ),
            "was refused",
        ),
    ];
    let mut client = proxy.connect();
    for (answer, _) in &answers {
        client.send(get("/a"));
        let mut server = origin.accept();
        server.head();
        server.send(answer);
        client.message();
    }
    for (exchange, (_, saying)) in judged(proxy, 4).iter().zip(answers) {
        assert!(
            exchange["findings"].to_string().contains(saying),
            "{exchange:#}"
        );
        assert_eq!(exchange["outcome"] == "fail", saying == "was refused");
    }
}

#[test]
fn an_injected_exchange_counts_against_the_client_only() {
    let workspace = with_pack();
    workspace.write(
        "gridtap.toml",
        "inject = [
            {action = 410, filter = 'path:/gone', count = 1},
            {action = 'drop', filter = 'path:/drop'},
            {action = 'delay=1ms', filter = 'path:/slow'},
        ]",
    );
    let origin = Origin::new();
    let proxy = Proxy::start(workspace, &format!("--upstream {}", origin.url("http")));
    let mut client = proxy.connect();
    client.send(get("/gone")).message();
    client.send(get("/gone"));
    let mut server = origin.accept();
    server.answer_ok();
    client.expect(OK).send(get("/slow"));
    server.head();
    server.send(refusal(500, "text/plain", ""));
    client.message();
    client.send(get("/drop")).expect_end();

    let [gone, again, slow, dropped] = judged(proxy, 4).try_into().unwrap();
    for injected in [gone, slow, dropped] {
        let findings = injected["findings"].as_array().unwrap();
        let parties: Vec<_> = findings.iter().map(|finding| &finding["party"]).collect();
        assert_eq!(parties, [&json!("client")], "{injected:#}");
    }
    assert_eq!(rules_with(&again, "fail"), ["client.gives-up"]);
    assert_eq!(rules_with(&again, "inconclusive"), ["server.stays-gone"]);
}
