//! Pooling, retries, and connections that fail.

use super::rig::pki::Ca;
use super::rig::{GET, OK, Origin, Proxy, dead_port, wait_until};
use crate::support::Workspace;

fn get(url: &str) -> String {
    format!("GET {url}/ HTTP/1.1\r\nHost: h\r\n\r\n")
}

#[test]
fn a_connection_closed_while_idle_causes_no_stray_error() {
    let (proxy, origin) = Proxy::reverse("");
    let put = "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\nhi";
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.answer_ok();
    client.expect(OK);
    // The worst moment to close is as the next request arrives.
    for request in [GET, put] {
        client.send(request);
        let second = origin.connection_for(&mut server, request);
        server = second.unwrap_or_else(|| {
            server.socket.shutdown(std::net::Shutdown::Both).unwrap();
            let mut fresh = origin.accept();
            fresh.expect(request);
            fresh
        });
        server.send(OK);
        client.expect(OK);
    }
    assert!(
        proxy
            .records::<3>()
            .iter()
            .all(|record| record.status() == 200)
    );
}

#[test]
fn a_post_that_may_have_been_sent_is_not_sent_again() {
    let (proxy, origin) = Proxy::reverse("");
    let post = "POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\nhi";
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.answer_ok();
    client.expect(OK).send(post);
    drop(origin.connection_for(&mut server, post));
    drop(server);
    client.refusal(502, "closed");
    let [_, record] = proxy.records();
    record.assert_failed("Upstream Closed", "without a complete answer");
    origin.assert_uncalled();
}

#[test]
fn clients_share_a_connection_to_one_server_under_one_name() {
    let workspace = Workspace::new();
    let ca = Ca::new("servers");
    let origin = Origin::new();
    let config = ca.save(&workspace, "servers").issue("server").server(None);
    let proxy = Proxy::start(workspace, "--upstream-ca servers.pem");
    let call = |name| {
        let tunnel = proxy.tunnel(origin.address);
        let mut client = tunnel.tls_client(&proxy.trusting(None), name).unwrap();
        client.send(GET);
        client
    };
    let mut servers = Vec::new();
    for name in ["127.0.0.1", "localhost"] {
        let mut first = call(name);
        let mut server = origin.accept().tls_server(&config).unwrap();
        server.answer_ok();
        first.expect(OK);
        let mut second = call(name);
        server.answer_ok();
        second.expect(OK);
        servers.push(server);
    }
    origin.assert_uncalled();
    let [by_address, .., by_name] = proxy.records::<4>();
    assert!(by_address.at("/upstream/tls/server_name").is_null());
    assert_eq!(by_name.at("/upstream/tls/server_name"), "localhost");
}

#[test]
fn failures_to_reach_a_server_are_told_apart_and_are_not_its_answers() {
    let proxy = Proxy::forward("");
    let ((_held, dead), plain) = (dead_port(), Origin::new());
    let mut client = proxy.connect();
    // A label this long cannot be put in a query, so no resolver is asked.
    client
        .send(get(&format!("http://{}.invalid", "x".repeat(70))))
        .refusal(502, "dns");
    client
        .send(get(&format!("http://{dead}")))
        .refusal(502, "refused");
    client.send(get(&plain.url("https")));
    let mut server = plain.accept();
    server.send("HTTP/1.1 400 Bad Request\r\n\r\n");
    assert!(client.refusal(502, "tls").contains("write http://"));

    let report = {
        proxy.await_records(3);
        proxy.workspace.check(&["capture"])
    };
    assert_eq!(report["summary"]["unjudged"], 3);
    for (record, cause) in proxy.records::<3>().iter().zip(["Dns", "Refused", "Tls"]) {
        record.assert_failed(&format!("Upstream {cause}"), "");
        assert_eq!(record.status(), 0);
    }
}

#[test]
fn ipv6_works_in_connect_host_and_certificate_and_localhost_tries_it() {
    let Ok(origin) = Origin::at("[::1]:0") else {
        return eprintln!("this machine has no IPv6 loopback");
    };
    let workspace = Workspace::new();
    let ca = Ca::new("servers");
    let config = ca.save(&workspace, "servers").issue("server").server(None);
    let proxy = Proxy::start(workspace, "--upstream-ca servers.pem");
    let request = format!("GET / HTTP/1.1\r\nHost: {}\r\n\r\n", origin.address);
    let mut client = proxy
        .tunnel(origin.address)
        .tls_client(&proxy.trusting(None), "::1")
        .unwrap();
    client.send(&request);
    origin
        .accept()
        .tls_server(&config)
        .unwrap()
        .expect(&request)
        .send(OK);
    client.expect(OK);

    // The same port may be another test's on IPv4, so this one is held there too.
    let Some((origin, _held)) = (0..20).find_map(|_| {
        let (held, dead) = dead_port();
        Some((Origin::at(&format!("[::1]:{}", dead.port())).ok()?, held))
    }) else {
        panic!("no port is free in both families");
    };
    let mut client = proxy.connect();
    client.send(get(&format!("http://localhost:{}", origin.address.port())));
    origin.accept().answer_ok();
    client.expect(OK);
    let [literal, by_name] = proxy.records();
    assert!(
        literal
            .url()
            .as_str()
            .unwrap()
            .starts_with("https://[::1]:")
    );
    assert_eq!(by_name.at("/upstream/address"), &origin.address.to_string());
}

#[test]
fn a_request_aimed_at_gridtap_itself_does_not_loop() {
    let proxy = Proxy::forward("");
    let mut client = proxy.connect();
    let refusal = client
        .send(get(&format!("http://{}", proxy.address)))
        .refusal(502, "denied");
    assert!(refusal.contains("gridtap itself"));
    proxy
        .tunnel(&proxy.address)
        .send(GET)
        .refusal(502, "denied");
    assert!(
        client
            .send(GET)
            .refusal(400, "denied")
            .contains("--upstream")
    );
    proxy.records::<3>();
}

#[test]
fn a_client_that_leaves_cancels_its_request_and_leaves_a_record() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.expect(GET);
    drop(client);
    server.expect_end();
    let [record] = proxy.records();
    record.assert_failed("Downstream Closed", "the client left");
}

#[test]
#[cfg(target_os = "linux")]
fn descriptors_return_to_their_baseline_after_load() {
    const CLIENTS: usize = 90;
    let (proxy, origin) = Proxy::reverse("");
    let sockets = || {
        let open = std::fs::read_dir(format!("/proc/{}/fd", proxy.running.id())).unwrap();
        let links = open.filter_map(|entry| std::fs::read_link(entry.ok()?.path()).ok());
        links
            .filter(|link| link.to_string_lossy().starts_with("socket:"))
            .count()
    };
    proxy.connect().send("GET / HTTP/9\r\n\r\n").head();
    proxy.await_records(1);
    let baseline = sockets();
    let pairs = (0..CLIENTS).map(|_| {
        let mut client = proxy.connect();
        client.send(GET);
        let mut server = origin.accept();
        server.expect(GET);
        (client, server)
    });
    let mut pairs: Vec<_> = pairs.collect();
    assert!(sockets() > baseline + CLIENTS);
    for (number, (_, server)) in pairs.iter_mut().enumerate() {
        server.send([OK, &OK[..39], ""][number % 3]);
    }
    drop(pairs);
    wait_until("the sockets close", || sockets() <= baseline);
    proxy.records::<{ CLIENTS + 1 }>();
}

#[test]
fn a_stop_lets_the_exchange_in_hand_finish() {
    let (proxy, origin) = Proxy::reverse("");
    let mut idle = proxy.connect();
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.expect(GET);
    proxy.running.signal(rustix::process::Signal::TERM);
    idle.expect_end();
    server.send(OK);
    assert!(client.message().ends_with("\r\n\r\nok"));
    proxy.running.wait().exits(3);
    let [record] = super::rig::records(&proxy.workspace).try_into().unwrap();
    assert_eq!(
        (record.body("response"), record.failure().as_str()),
        ("ok", "")
    );
}

#[test]
fn a_connection_that_one_client_signed_in_on_is_never_given_to_another() {
    let with =
        |credentials| format!("GET / HTTP/1.1\r\nHost: h\r\nAuthorization: {credentials}\r\n\r\n");
    let challenge = "HTTP/1.1 401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"a\", NTLM\r\n\
                     Content-Length: 0\r\n\r\n";
    for (request, response) in [
        (with("Negotiate YWJj"), OK),
        (with("ntlm YWJj"), OK),
        (GET.to_owned(), challenge),
    ] {
        let (proxy, origin) = Proxy::reverse("");
        let mut owner = proxy.connect();
        owner.send(&request);
        let mut signed_in = origin.accept();
        signed_in.expect(&request).send(response);
        owner.expect(response);

        let mut stranger = proxy.connect();
        stranger.send(GET);
        let mut shared = origin.accept();
        shared.answer_ok();
        stranger.expect(OK);

        owner.send(GET);
        signed_in.answer_ok();
        owner.expect(OK);
        drop(owner);
        signed_in.expect_end();
    }
}

#[test]
fn a_post_on_a_new_connection_gets_a_new_connection_to_the_server() {
    let (proxy, origin) = Proxy::reverse("");
    let post = "POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\nhi";
    let mut servers = Vec::new();
    for _ in 0..3 {
        let mut client = proxy.connect();
        client.send(post);
        let mut server = origin.accept();
        server.expect(post).send(OK);
        client.expect(OK);
        servers.push(server);
    }
    servers[0].expect_end();
}

#[test]
fn the_servers_time_starts_when_the_whole_request_has_been_sent() {
    let (proxy, origin) = Proxy::reverse("");
    let head = "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\n";
    let pause = std::time::Duration::from_millis(200);
    let mut client = proxy.connect();
    client.send(head);
    let mut server = origin.accept();
    server.expect(head);
    std::thread::sleep(pause);
    client.send("hi");
    server.expect("hi").send(OK);
    client.expect(OK);
    let [record] = proxy.records();
    let time = |name| record.at("/timing")[name].as_u64().unwrap();
    assert!(
        (pause.as_micros() as u64..=time("waited")).contains(&time("sent")),
        "{record:#?}"
    );
}
