//! Who may use a listener.

use super::rig::pki::Ca;
use super::rig::{GET, OK, Origin, Proxy, words};
use crate::support::Workspace;

#[test]
fn it_refuses_to_start_where_it_cannot_or_should_not_listen() {
    let workspace = Workspace::new();
    let taken = Origin::new();
    let errors = [
        "--listen 0.0.0.0:0".to_owned(),
        "--listen [::]:0 --upstream tcp://127.0.0.1:1 --proxy-auth u:p".to_owned(),
        "--listen 0 --metrics 0.0.0.0:0".to_owned(),
        "--listen 0.0.0.0:0 --proxy-auth user:".to_owned(),
        format!("--listen {}", taken.address),
        "--listen 127.0.0.1".to_owned(),
    ]
    .map(|options| {
        workspace
            .run(&words(&format!("proxy {options}")))
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(
        errors
            .concat()
            .replace(&taken.address.to_string(), "[taken]")
    );
    assert!(!workspace.path("captures").exists());
}

#[test]
fn only_addresses_on_the_allow_list_are_served() {
    let (proxy, origin) = Proxy::reverse("--allow 127.0.0.2,127.0.1.0/24");
    proxy.connect().expect_end();
    let [record] = proxy.records();
    record.assert_failed("Recorder Denied", "127.0.0.1 is not on the allow-list");

    let options = format!(
        "proxy --listen 0.0.0.0:0 --allow 127.0.0.1 --upstream {}",
        origin.url("http")
    );
    let workspace = Workspace::new();
    let mut running = workspace.start(&words(&options));
    let mut client = super::rig::Peer::connect(&running.address().replace("0.0.0.0", "127.0.0.1"));
    client.send(GET);
    origin.accept().answer_ok();
    client.expect(OK);
}

#[test]
fn credentials_are_required_and_go_no_further() {
    let proxy = Proxy::forward("--proxy-auth user:sesame");
    let origin = Origin::new();
    let right = "Proxy-Authorization: basic dXNlcjpzZXNhbWU=\r\n";
    let wrong = "Proxy-Authorization: Basic dTpw\r\n";
    let get = |lines| {
        format!(
            "GET {}/ HTTP/1.1\r\nHost: h\r\n{lines}\r\n",
            origin.url("http")
        )
    };
    let connect = |lines| format!("CONNECT {} HTTP/1.1\r\n{lines}\r\n", origin.address);
    let mut client = proxy.connect();
    for request in [get(""), get(wrong), connect(""), connect(wrong)] {
        assert!(
            client
                .send(request)
                .refusal(407, "denied")
                .contains("proxy-authenticate: Basic")
        );
    }
    origin.assert_uncalled();

    client.send(get(right));
    let mut server = origin.accept();
    server.expect(GET).send(OK);
    client.expect(OK).send(connect(right)).head();
    client.send(GET);
    server.expect(GET).send(OK);
    client.expect(OK);
    assert!(!format!("{:?}", proxy.records::<6>()).contains("dXNlcjpzZXNhbWU"));
}

#[test]
fn a_required_certificate_cannot_be_avoided() {
    let workspace = Workspace::new();
    let ca = Ca::new("callers");
    let origin = Origin::new();
    let config = ca.save(&workspace, "ca").issue("server").server(None);
    let proxy = Proxy::start(
        workspace,
        "--downstream-ca ca.pem --upstream-ca ca.pem --tunnel localhost",
    );
    let port = origin.address.port();
    proxy
        .connect()
        .send(format!("GET {}/ HTTP/1.1\r\n\r\n", origin.url("https")))
        .refusal(403, "denied");
    proxy
        .tunnel(origin.address)
        .send(GET)
        .refusal(403, "denied");
    proxy
        .connect()
        .send(format!("CONNECT localhost:{port} HTTP/1.1\r\n\r\n"))
        .refusal(403, "denied");
    proxy.tls_to(&origin, None).expect_end();
    proxy.await_records(4);
    proxy
        .tls_to(&origin, Some(&Ca::new("strangers").issue("caller")))
        .expect_end();
    proxy.await_records(5);
    origin.assert_uncalled();

    let mut client = proxy.tls_to(&origin, Some(&ca.issue("caller")));
    client.send(GET);
    origin.accept().tls_server(&config).unwrap().answer_ok();
    client.expect(OK);
    let [.., none, stranger, known] = proxy.records::<6>();
    none.assert_failed("Downstream Tls", "presented no certificate");
    stranger.assert_failed("Downstream Tls", "from a CA that gridtap does not trust");
    assert_eq!(known.at("/downstream/tls/verified"), true);
}

#[test]
fn no_certificate_is_asked_for_when_the_user_says_so() {
    let (proxy, origin) = Proxy::reverse("--no-cert-request");
    let config = proxy.trusting(Some(&Ca::new("callers").issue("caller")));
    let mut client = proxy.connect().tls_client(&config, "localhost").unwrap();
    client.send(GET);
    origin.accept().answer_ok();
    client.expect(OK);
    let [record] = proxy.records();
    assert!(record.at("/downstream/tls/peer_certificates/0").is_null());
}

#[test]
fn a_reverse_proxy_cannot_be_aimed_at_another_server() {
    let ((proxy, origin), other) = (Proxy::reverse(""), Origin::new());
    let mut client = proxy.connect();
    client
        .send(format!("GET {}/ HTTP/1.1\r\n\r\n", other.url("http")))
        .refusal(421, "denied");
    client
        .send(format!("CONNECT {} HTTP/1.1\r\n\r\n", other.address))
        .refusal(421, "denied");
    client.send(format!("GET / HTTP/1.1\r\nHost: {}\r\n\r\n", other.address));
    origin.accept().answer_ok();
    client.expect(OK);
    other.assert_uncalled();
}
