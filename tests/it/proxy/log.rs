//! `-v`.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::rig::pki::Ca;
use super::rig::{OK, Origin, Proxy, wait_until};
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

#[test]
fn under_the_dashboard_the_log_is_in_a_file_and_closing_the_terminal_ends_the_run() {
    let workspace = Workspace::new();
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_gridtap"));
    command.args(["-v", "demo"]);
    command.cwd(workspace.path(""));
    command.env("TERM", "xterm");
    let terminal = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut child = terminal.slave.spawn_command(command).unwrap();
    let mut screen = terminal.master.try_clone_reader().unwrap();
    wait_until("the log has an exchange", || {
        assert!(screen.read(&mut [0; 1 << 16]).unwrap() > 0);
        let log = std::fs::read_to_string(workspace.path("gridtap.log"));
        log.is_ok_and(|log| log.contains("the exchange ended"))
    });
    drop((screen, terminal));
    wait_until("it ends", || child.try_wait().unwrap().is_some());
}
