//! What is recorded of TLS, and what is said when it fails.

use std::sync::Arc;

use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, ServerConfig};
use serde_json::json;

use super::rig::pki::{self, Ca};
use super::rig::{GET, OK, Origin, Peer, Proxy};
use crate::support::Workspace;

/// A forward proxy that trusts `ca`.
fn trusting(ca: &Ca, options: &str) -> Proxy {
    let workspace = Workspace::new();
    ca.save(&workspace, "servers");
    ca.issue("ours").save(&workspace, "ours");
    Proxy::start(workspace, &format!("--upstream-ca servers.pem {options}"))
}

/// Sends a request to a server whose handshake must fail, and gives what the client is told.
#[track_caller]
fn refused_by(proxy: &Proxy, config: &Arc<ServerConfig>) -> String {
    let origin = Origin::new();
    let mut client = proxy.tls_to(&origin, None);
    client.send(GET);
    let server = origin.accept();
    // Closing with the request unread would reset the connection and lose the alert.
    let _open = server.socket.try_clone().unwrap();
    assert!(server.tls_server(config).is_err());
    let message = client.refusal(502, "tls");
    message.split_once("\r\n\r\n").unwrap().1.to_owned()
}

#[test]
fn both_legs_are_recorded_with_what_each_peer_offered_and_presented() {
    let ca = Ca::new("servers");
    let origin = Origin::new();
    let proxy = trusting(&ca, "--client-cert ours.pem --client-key ours.key");
    let caller = Ca::new("callers").intermediate("callers 2").issue("caller");
    let mut client = proxy.tls_to(&origin, Some(&caller));
    client.send(GET);
    let config = ca.issue("server").server_of(&[&TLS12], Some(&ca));
    origin.accept().tls_server(&config).unwrap().answer_ok();
    client.expect(OK);

    let [record] = proxy.records();
    for (pointer, expected) in [
        ("/downstream/tls/version", json!("1.3")),
        ("/downstream/tls/offered_versions", json!(["1.3", "1.2"])),
        (
            "/downstream/tls/offered_ciphers/0",
            json!("TLS_AES_256_GCM_SHA384"),
        ),
        (
            "/downstream/tls/peer_certificates/0/common_name",
            json!("caller"),
        ),
        (
            "/downstream/tls/peer_certificates/1/subject",
            json!("CN=callers 2"),
        ),
        ("/downstream/tls/verified", json!(false)),
        ("/upstream/tls/version", json!("1.2")),
        (
            "/upstream/tls/cipher",
            json!("TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384"),
        ),
        ("/upstream/tls/certificate_requested", json!(true)),
        ("/upstream/tls/presented/common_name", json!("ours")),
        (
            "/upstream/tls/peer_certificates/0/names",
            json!(["localhost", "127.0.0.1", "::1"]),
        ),
        ("/upstream/tls/peer_certificates/0/key_bits", json!(256)),
        ("/upstream/tls/verified", json!(true)),
    ] {
        assert_eq!(record.at(pointer), &expected, "{pointer}");
    }
}

#[test]
fn sessions_resume_on_both_legs_and_keep_their_facts() {
    let ca = Ca::new("servers");
    let origin = Origin::new();
    let proxy = trusting(&ca, "--client-cert ours.pem --client-key ours.key");
    let ours = proxy.trusting(Some(&ca.issue("caller")));
    let theirs = ca.issue("server").server(Some(&ca));
    for resumed in [false, true] {
        let mut client = proxy
            .tunnel(origin.address)
            .tls_client(&ours, "localhost")
            .unwrap();
        client.send(GET);
        let mut server = origin.accept().tls_server(&theirs).unwrap();
        server
            .expect(GET)
            .send("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n");
        client.head();
        assert_eq!((client.resumed, server.resumed), (resumed, resumed));
    }
    let [first, second] = proxy.records();
    for pointer in ["/upstream/tls", "/downstream/tls"] {
        assert_eq!(first.at(pointer), second.at(pointer));
    }
}

#[test]
fn a_server_is_verified_by_default_and_each_fault_is_named() {
    let ca = Ca::new("servers");
    let proxy = trusting(&ca, "");
    let leaves = [
        Ca::new("strangers").issue("server"),
        ca.issue_with("expired", |params| {
            params.not_after = rcgen::date_time_ymd(2001, 1, 1);
        }),
        ca.issue_with("misnamed", |params| params.subject_alt_names.truncate(1)),
        ca.issue_with("127.0.0.1", |params| params.subject_alt_names.clear()),
    ];
    insta::assert_snapshot!(
        leaves
            .map(|leaf| refused_by(&proxy, &leaf.server(None)))
            .concat()
    );
    assert!(
        proxy
            .records::<4>()
            .iter()
            .all(|record| record.failure().starts_with("Upstream Tls"))
    );
}

#[test]
fn a_private_ca_can_be_trusted_for_one_host_only() {
    let workspace = Workspace::new();
    let ca = Ca::new("private");
    let origin = Origin::new();
    let config = ca.save(&workspace, "private").issue("server").server(None);
    let host = format!(
        "[[host]]\nhosts = ['{}']\nupstream-ca = 'private.pem'",
        origin.address
    );
    workspace.write("gridtap.toml", host);
    let proxy = Proxy::start(workspace, "");
    let mut client = proxy.tls_to(&origin, None);
    client.send(GET);
    origin.accept().tls_server(&config).unwrap().answer_ok();
    client.expect(OK);
    assert!(refused_by(&proxy, &config).contains("does not trust"));
}

#[test]
fn insecure_is_said_on_screen_in_the_record_and_in_reports() {
    let mut proxy = Proxy::forward("--insecure");
    let origin = Origin::new();
    proxy.running.line_with("NOT verified");
    let mut client = proxy.tls_to(&origin, None);
    client.send(GET);
    let config = Ca::new("strangers").issue("server").server(None);
    origin.accept().tls_server(&config).unwrap().answer_ok();
    client.expect(OK);
    proxy.await_records(1);
    let report = proxy.workspace.run(&["check", "capture"]).stdout;
    assert!(report.contains("verif"), "{report}");
    let [record] = proxy.records();
    assert_eq!(record.at("/upstream/tls/verified"), false);
}

#[test]
fn a_refused_or_missing_client_certificate_is_explained_in_both_versions() {
    let ca = Ca::new("servers");
    let others = Ca::new("other clients");
    let mut told = String::new();
    for options in ["", "--client-cert ours.pem --client-key ours.key"] {
        let proxy = trusting(&ca, options);
        for version in [&TLS12, &TLS13] {
            told += &refused_by(
                &proxy,
                &ca.issue("server").server_of(&[version], Some(&others)),
            );
        }
    }
    insta::assert_snapshot!(told);
}

#[test]
fn a_client_that_does_not_trust_gridtap_leaves_a_record_with_its_alert() {
    let proxy = Proxy::forward("");
    let distrusting = pki::client(Ca::new("others").roots(), None);
    let tunnel = proxy.tunnel("a.invalid:443");
    let _open = tunnel.socket.try_clone().unwrap();
    assert!(tunnel.tls_client(&distrusting, "a.invalid").is_err());
    let [record] = proxy.records();
    record.assert_failed(
        "Downstream Tls",
        "(alert unknown_ca) (make the client trust",
    );
    assert_eq!(
        (record.at("/kind"), record.url()),
        (&"Connection".into(), &"https://a.invalid".into())
    );
}

/// A ClientHello of TLS 1.2 or earlier.
#[cfg(not(feature = "openssl"))]
fn hello(minor_version: u8, cipher: u16) -> Vec<u8> {
    let extensions = b"\x00\x0a\x00\x04\x00\x02\x00\x17\x00\x0b\x00\x02\x01\x00\x00\x0d\x00\x06\x00\x04\x04\x03\x04\x01";
    let body = [
        &[3, minor_version][..],
        &[7; 32],
        &[0, 0, 2],
        &cipher.to_be_bytes(),
        &[1, 0, 0, extensions.len() as u8],
        extensions,
    ]
    .concat();
    let length = body.len() as u8;
    [&[0x16, 3, 1, 0, length + 4, 1, 0, 0, length][..], &body].concat()
}

#[test]
#[cfg(not(feature = "openssl"))]
fn a_client_with_ciphers_that_gridtap_lacks_is_told_why_not() {
    let proxy = Proxy::forward("");
    let ccm_8 = 0xc0ae;
    let cbc = 0xc023;
    let rsa_exchange = 0x009c;
    let dhe = 0x009e;
    let hellos = [
        hello(3, ccm_8),
        hello(3, cbc),
        hello(3, rsa_exchange),
        hello(3, dhe),
        hello(1, cbc),
    ];
    for (number, hello) in (1..).zip(hellos) {
        let alert = proxy.tunnel("meter.invalid:443").send(hello).take(1);
        assert_eq!(alert, [0x15]);
        proxy.await_records(number);
    }
    let records = proxy.records::<5>();
    let offered = records[0].at("/downstream/tls/offered_ciphers");
    assert_eq!(offered, &json!(["TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8"]));
    insta::assert_snapshot!(records.map(|record| record.failure()).join("\n"));
}

#[test]
fn a_client_that_takes_only_rsa_certificates_is_shown_one() {
    let (proxy, origin) = Proxy::reverse("");
    let mut provider = (**proxy.trusting(None).crypto_provider()).clone();
    let wanted = rustls::CipherSuite::TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256;
    provider
        .cipher_suites
        .retain(|suite| suite.suite() == wanted);
    let config = ClientConfig::builder_with_provider(provider.into())
        .with_protocol_versions(&[&TLS12])
        .unwrap()
        .with_root_certificates(pki::roots_in(&proxy.workspace.path("certs/ca.pem")))
        .with_no_client_auth();
    let mut client = proxy
        .connect()
        .tls_client(&config.into(), "localhost")
        .unwrap();
    client.send(GET);
    origin.accept().answer_ok();
    client.expect(OK);
}

#[test]
fn a_client_needs_no_second_hello_whichever_groups_it_has() {
    use rustls::NamedGroup::{X25519, secp256r1, secp384r1};
    let (proxy, _origin) = Proxy::reverse("");
    for groups in [
        &[X25519, secp256r1, secp384r1][..],
        &[secp256r1, secp384r1],
        &[secp384r1],
    ] {
        let mut provider = (**proxy.trusting(None).crypto_provider()).clone();
        provider
            .kx_groups
            .retain(|group| groups.contains(&group.name()));
        provider
            .kx_groups
            .sort_by_key(|ours| groups.iter().position(|group| *group == ours.name()));
        let config = ClientConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_root_certificates(pki::roots_in(&proxy.workspace.path("certs/ca.pem")))
            .with_no_client_auth();
        let name = "localhost".try_into().unwrap();
        let mut client = rustls::ClientConnection::new(config.into(), name).unwrap();
        client
            .complete_io(&mut std::net::TcpStream::connect(&proxy.address).unwrap())
            .unwrap();
        assert_eq!(client.handshake_kind(), Some(rustls::HandshakeKind::Full));
        assert_eq!(
            client.negotiated_key_exchange_group().unwrap().name(),
            groups[0]
        );
    }
}

#[test]
fn a_server_with_ciphers_that_gridtap_lacks_gets_a_plain_diagnosis() {
    let proxy = Proxy::forward("");
    let origin = Origin::new();
    let mut client = proxy.tls_to(&origin, None);
    for (alert, saying) in [
        (40, "only CCM or CBC ciphers"),
        (70, "neither TLS 1.2 nor 1.3"),
    ] {
        client.send(GET);
        let mut server = origin.accept();
        server.send([0x15, 3, 3, 0, 2, 2, alert]);
        let told = client.refusal(502, "tls");
        assert!(told.contains(saying) && told.contains("--tunnel"), "{told}");
    }
}

#[test]
fn a_missing_close_notify_matters_only_in_the_middle_of_a_body() {
    let ca = Ca::new("servers");
    let origin = Origin::new();
    let proxy = trusting(&ca, "");
    let config = ca.issue("server").server(None);
    let answer_and_vanish = |response: &str| -> Peer {
        let mut client = proxy.tls_to(&origin, None);
        client.send(GET);
        origin
            .accept()
            .tls_server(&config)
            .unwrap()
            .expect(GET)
            .send(response);
        client
    };
    answer_and_vanish(OK).expect(OK);
    answer_and_vanish(&OK[..39]).expect(&OK[..39]).expect_end();
    let [whole, cut] = proxy.records();
    assert_eq!(
        (whole.failure().as_str(), whole.extent("response")),
        ("", "Whole")
    );
    assert_eq!(
        (cut.body("response"), cut.extent("response")),
        ("o", "Broken")
    );
}

#[test]
fn the_advice_for_a_distrusting_client_fits_a_reverse_route_and_names_the_host_that_was_guessed() {
    let (proxy, _origin) = Proxy::reverse("");
    let distrusting = pki::client(Ca::new("others").roots(), None);
    let client = proxy.connect();
    let _open = client.socket.try_clone().unwrap();
    assert!(client.tls_client(&distrusting, "127.0.0.1").is_err());
    let [record] = proxy.records();
    record.assert_failed(
        "Downstream Tls",
        "no server name, so the certificate was made for 127.0.0.1",
    );
    record.assert_failed("Downstream Tls", "a tcp:// upstream");
    assert!(!record.failure().contains("--tunnel"));
}

#[test]
fn a_common_name_is_trusted_only_for_the_host_that_it_is_allowed_for_and_names() {
    let ca = Ca::new("servers");
    let only_named = |ca: &Ca, name| {
        ca.issue_with(name, |params| params.subject_alt_names.clear())
            .server(None)
    };
    let origin = Origin::new();
    let workspace = Workspace::new();
    ca.save(&workspace, "servers");
    workspace.write(
        "gridtap.toml",
        format!(
            "[[host]]\nhosts = ['{}']\ntrust-common-name = true",
            origin.address
        ),
    );
    let proxy = Proxy::start(workspace, "--upstream-ca servers.pem");
    let misnamed = ca.issue_with("127.0.0.1", |params| params.subject_alt_names.truncate(1));
    let mut client = proxy.tls_to(&origin, None);
    for (config, saying) in [
        (only_named(&ca, "other.example"), "is not for 127.0.0.1"),
        (misnamed.server(None), "is not for 127.0.0.1"),
        (
            only_named(&Ca::new("strangers"), "127.0.0.1"),
            "does not trust",
        ),
    ] {
        client.send(GET);
        assert!(origin.accept().tls_server(&config).is_err());
        assert!(client.refusal(502, "tls").contains(saying));
    }
    let sound = only_named(&ca, "127.0.0.1");
    client.send(GET);
    origin.accept().tls_server(&sound).unwrap().answer_ok();
    client.expect(OK);
    assert!(refused_by(&proxy, &sound).contains("--trust-common-name"));
}

#[test]
fn a_forward_proxy_takes_weaker_tls_only_host_by_host() {
    for option in [&["--trust-common-name"][..], &["--upstream-tls", "openssl"]] {
        let refused = Workspace::new()
            .run(&[&["proxy", "--listen", "0"], option].concat())
            .exits(2);
        assert!(refused.stderr.contains("from [[host]]"), "{refused:?}");
    }
}

#[test]
#[cfg(not(feature = "openssl"))]
fn asking_for_openssl_in_a_build_without_it_gives_the_install_command() {
    let args =
        super::rig::words("proxy --listen 0 --upstream https://a.invalid --upstream-tls openssl");
    let refused = Workspace::new().run(&args).exits(2);
    assert!(refused.stderr.contains("--features openssl"), "{refused:?}");
}
