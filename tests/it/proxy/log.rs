//! `-v`.

use super::rig::pki::Ca;
use super::rig::{OK, Origin, Proxy};
use crate::support::Workspace;

#[test]
fn the_log_tells_of_connections_identities_and_retries_and_holds_no_secret() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    ca.save(&workspace, "scheme")
        .issue("ours")
        .save(&workspace, "ours");
    let origin = Origin::new();
    let options = format!(
        "-v --upstream {} --upstream-ca scheme.pem --client-cert ours.pem --client-key ours.key \
         --proxy-auth me:planted-1",
        origin.url("https")
    );
    let proxy = Proxy::start(workspace, &options);
    let request = "PUT /planted-2?access_token=planted-3 HTTP/1.1\r\nHost: h\r\n\
        Proxy-Authorization: Basic bWU6cGxhbnRlZC0x\r\nAuthorization: Bearer planted-4\r\n\
        Content-Length: 18\r\n\r\npassword=planted-5";
    let tls = ca.issue("server").server(Some(&ca));
    let mut client = proxy.connect();
    client.send(request);
    let mut server = origin.accept().tls_server(&tls).unwrap();
    server.message();
    server.send("HTTP/1.1 204 No Content\r\nSet-Cookie: id=planted-6\r\n\r\n");
    client.head();
    client.send(request);
    server.message();
    drop(server);
    let mut server = origin.accept().tls_server(&tls).unwrap();
    server.message();
    server.send(OK);
    client.expect(OK);

    let log = proxy.running.stop().stderr;
    for told in [
        "accepted a connection",
        "CN=ours",
        "sending the request again",
        "status=200",
    ] {
        assert!(log.contains(told), "{told}: {log}");
    }
    assert!(!log.contains("planted") && !log.contains("bWU6"), "{log}");
}
