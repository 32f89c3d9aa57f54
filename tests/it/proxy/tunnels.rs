//! CONNECT, hosts that pass unread, and a corporate proxy on the way.

use super::rig::pki::{self, Ca};
use super::rig::{GET, OK, Origin, Proxy, dead_port};
use crate::support::Workspace;

#[test]
fn plain_http_right_behind_connect_is_kept_and_read() {
    let proxy = Proxy::forward("");
    let origin = Origin::new();
    let mut client = proxy.connect();
    client.send(format!("CONNECT {} HTTP/1.1\r\n\r\n{GET}", origin.address));
    origin.accept().expect(GET).send(OK);
    client.expect("HTTP/1.1 200 OK\r\n\r\n").expect(OK);
    let [record] = proxy.records();
    assert_eq!(record.url(), &(origin.url("http") + "/"));
    assert_eq!(record.lines("request"), ["Host: h"]);
}

#[test]
fn hosts_outside_intercept_or_inside_tunnel_pass_unread() {
    let ca = Ca::new("servers");
    let origin = Origin::new();
    let leaf = ca.issue("server");
    for options in [
        format!("--tunnel {}", origin.address),
        "--intercept *.other.test".to_owned(),
    ] {
        let proxy = Proxy::forward(&options);
        let tunnel = proxy.tunnel(origin.address);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                origin
                    .accept()
                    .tls_server(&leaf.server(None))
                    .unwrap()
                    .answer_ok()
            });
            let mut client = tunnel
                .tls_client(&pki::client(ca.roots(), None), "localhost")
                .unwrap();
            client.send(GET).expect(OK);
            assert_eq!(client.chain, leaf.ders());
        });
        let [record] = proxy.records();
        assert_eq!(
            (record.at("/kind"), record.extent("response")),
            (&"Tunnel".into(), "Omitted")
        );
        assert!(record.at("/response/length").as_u64() > Some(500));
    }
}

#[test]
fn an_unread_tunnel_lets_the_server_speak_first_and_reports_one_that_is_down() {
    let (proxy, origin, (_held, dead)) = (Proxy::forward("--tunnel *"), Origin::new(), dead_port());
    let mut client = proxy.connect();
    client
        .send(format!("CONNECT {dead} HTTP/1.1\r\n\r\n"))
        .refusal(502, "refused");
    let mut client = proxy.tunnel(origin.address);
    origin.accept().send("220 ready\r\n");
    client.expect("220 ready\r\n").expect_end();
    drop(client);
    let [down, _] = proxy.records();
    down.assert_failed("Upstream Refused", &dead.to_string());
}

#[test]
fn another_protocol_in_a_read_tunnel_is_pointed_to_the_way_round() {
    let proxy = Proxy::forward("");
    let origin = Origin::new();
    proxy
        .tunnel(origin.address)
        .send(b"\x10\x0c\x00\x04MQTT\r\n")
        .head();
    let [record] = proxy.records();
    record.assert_failed("Downstream Protocol", "--tunnel");
}

#[test]
fn a_corporate_proxy_is_sent_connect_with_host_and_credentials() {
    let workspace = Workspace::new();
    let ca = Ca::new("servers");
    let corporate = Origin::new();
    let config = ca.save(&workspace, "servers").issue("server").server(None);
    let options = format!(
        "--upstream-ca servers.pem --upstream-proxy http://u:p%40ss@{}",
        corporate.address
    );
    let proxy = Proxy::start(workspace, &options);
    let connect = "CONNECT [::1]:8443 HTTP/1.1\r\nHost: [::1]:8443\r\n\
                   Proxy-Authorization: Basic dTpwQHNz\r\n\r\n";

    let mut client = proxy
        .tunnel("[::1]:8443")
        .tls_client(&proxy.trusting(None), "::1")
        .unwrap();
    client.send(GET);
    corporate
        .accept()
        .expect(connect)
        .send("HTTP/1.1 407 Who\r\n\r\n");
    assert!(
        client
            .refusal(502, "proxy")
            .contains("refused the credentials (407)")
    );

    client.send(GET);
    let mut server = corporate.accept();
    server
        .expect(connect)
        .send("HTTP/1.0 200 Connection established\r\n\r\n");
    server.tls_server(&config).unwrap().expect(GET).send(OK);
    client.expect(OK);
    let [refused, passed] = proxy.records();
    refused.assert_failed("Upstream Proxy", "--upstream-proxy");
    assert!(!format!("{refused:?}{passed:?}").contains("dTpwQHNz"));
}

#[test]
fn a_corporate_proxy_is_sent_plain_requests_whole_unless_the_host_is_exempt() {
    let corporate = Origin::new();
    let near = Origin::new();
    let proxy = Proxy::forward(&format!(
        "--upstream-proxy {} --no-proxy 127.0.0.1",
        corporate.url("http")
    ));
    let far = "GET http://far.invalid/a HTTP/1.1\r\nHost: far.invalid\r\n\r\n";
    let mut client = proxy.connect();
    client.send(far);
    let challenge = "HTTP/1.1 407 Who\r\nProxy-Authenticate: NTLM\r\nContent-Length: 0\r\n\r\n";
    corporate.accept().expect(far).send(challenge);
    assert!(client.refusal(502, "proxy").contains("does not take Basic"));

    client.send(far);
    corporate.accept().expect(far).send(OK);
    client.expect(OK).send(format!(
        "GET {}/ HTTP/1.1\r\nHost: h\r\n\r\n",
        near.url("http")
    ));
    near.accept().expect(GET).send(OK);
    client.expect(OK);
    let statuses = proxy.records::<3>().map(|record| record.status().clone());
    assert_eq!(statuses, [0, 200, 200]);
}
