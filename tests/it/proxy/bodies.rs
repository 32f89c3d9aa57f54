//! Bodies stream through, and only a bounded copy is kept.

use std::io::{ErrorKind, Write};
use std::time::Duration;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

use super::rig::{GET, Proxy};

const CHUNKED: &str = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";

#[test]
fn each_event_of_an_endless_stream_arrives_before_the_next_is_sent() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server.expect(GET).send(CHUNKED);
    client.expect(CHUNKED);
    for event in ["9\r\ndata: 1\n\n\r\n", "9\r\ndata: 2\n\n\r\n"] {
        server.send(event);
        client.expect(event);
    }
    let [record] = proxy.stop().try_into().unwrap();
    assert_eq!(record.body("response"), "data: 1\n\ndata: 2\n\n");
    record.assert_failed("Recorder Closed", "gridtap stopped");
}

/// The most memory that the process has held, in MiB.
#[cfg(target_os = "linux")]
fn peak_memory(proxy: &Proxy) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", proxy.running.id())).unwrap();
    let line = status
        .lines()
        .find(|line| line.starts_with("VmHWM"))
        .unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<u64>()
        .unwrap()
        >> 10
}

#[test]
#[cfg(target_os = "linux")]
fn a_gigabyte_passes_intact_in_flat_memory() {
    const PIECES: usize = 1024;
    let (proxy, origin) = Proxy::reverse("");
    let head = format!(
        "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n",
        PIECES << 20
    );
    let piece: Vec<u8> = (0..1 << 20).map(|at| b'a' + (at % 23) as u8).collect();
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    let before = peak_memory(&proxy);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            (0..PIECES).fold(server.expect(GET).send(&head), |peer, _| peer.send(&piece))
        });
        (0..PIECES).fold(client.expect(&head), |peer, _| peer.expect(&piece));
    });
    assert!(peak_memory(&proxy) - before < 100);
    let [record] = proxy.records();
    assert_eq!(
        (record.extent("response"), record.failure().as_str()),
        ("Cut", "")
    );
    assert_eq!(record.at("/response/length"), PIECES << 20);
    assert_eq!(record.body("response").as_bytes(), &piece[..64 << 10]);
}

#[test]
fn a_slow_reader_slows_the_sender() {
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send(GET);
    let mut server = origin.accept();
    server
        .expect(GET)
        .send("HTTP/1.1 200 OK\r\nContent-Length: 1000000000\r\n\r\n");
    server
        .socket
        .set_write_timeout(Some(Duration::from_secs(1)))
        .unwrap();
    let piece = vec![b'x'; 1 << 20];
    let taken = (0..200)
        .take_while(|_| server.socket.write_all(&piece).is_ok())
        .count();
    assert!(
        taken < 100,
        "{taken} MiB were taken for a client that reads nothing"
    );
    drop(client);
    let [record] = proxy.records();
    record.assert_failed("Downstream Closed", "the client left");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn compressed_bodies_pass_as_sent_and_only_the_copy_is_decoded() {
    let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    let mut raw = DeflateEncoder::new(Vec::new(), Compression::fast());
    zlib.write_all(b"hello")
        .and(raw.write_all(b"hello"))
        .unwrap();
    let bodies = [
        ("gzip", gzip(b"hello")),
        ("gzip", [gzip(b"hel"), gzip(b"lo")].concat()),
        ("deflate", zlib.finish().unwrap()),
        ("deflate", raw.finish().unwrap()),
        ("br", b"\x0b\x02\x80hello\x03".to_vec()),
        ("zstd", [zstd(b"hel"), zstd(b"lo")].concat()),
        ("gzip, zstd", zstd(&gzip(b"hello"))),
    ];
    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    let mut server = None;
    for (coding, body) in &bodies {
        let length = body.len();
        let head = format!(
            "HTTP/1.1 200 OK\r\nContent-Encoding: {coding}\r\nContent-Length: {length}\r\n\r\n"
        );
        client.send(GET);
        server
            .get_or_insert_with(|| origin.accept())
            .expect(GET)
            .send(&head)
            .send(body);
        client.expect(&head).expect(body);
    }
    for record in proxy.records::<7>() {
        assert_eq!(
            record.body("response"),
            "hello",
            "{:?}",
            record.lines("response")
        );
    }
}

#[test]
fn a_server_that_dies_mid_body_never_gives_a_clean_short_one() {
    let (proxy, origin) = Proxy::reverse("");
    for start in [
        "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\npart",
        &format!("{CHUNKED}4\r\npart\r\n"),
    ] {
        let mut client = proxy.connect();
        client.send(GET);
        origin.accept().expect(GET).send(start);
        client.expect(start).expect_end();
    }

    // HTTP/1.0 ends such a body by closing, so only a reset can show the error.
    let mut client = proxy.connect();
    client.send("GET / HTTP/1.0\r\nHost: h\r\n\r\n");
    let mut server = origin.accept();
    server.head();
    server.send(CHUNKED).send("4\r\npart\r\n");
    client.expect("HTTP/1.0 200 OK\r\n\r\npart");
    drop(server);
    assert_eq!(
        client.rest().unwrap_err().kind(),
        ErrorKind::ConnectionReset
    );

    for record in proxy.records::<3>() {
        record.assert_failed("Upstream Closed", "body ended early");
        assert_eq!(
            (record.body("response"), record.extent("response")),
            ("part", "Broken")
        );
    }
}

#[test]
fn a_websocket_keeps_its_terms_its_frames_and_the_bytes_behind_the_101() {
    let terms = "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: ocpp1.6\r\n\
                 Sec-WebSocket-Extensions: permessage-deflate\r\n\r\n";
    let request = format!("GET /ws HTTP/1.1\r\nHost: h\r\n{terms}");
    let compressed_text = b"\xc1\x07\xf2\x48\xcd\xc9\xc9\x07\x00";
    let ping = b"\x89\x80mask";
    let pong = b"\x8a\x00";
    let close = b"\x88\x02\x0f\xa1";
    let switched = format!("HTTP/1.1 101 Switching Protocols\r\n{terms}");
    let switched = [switched.as_bytes(), compressed_text].concat();

    let (proxy, origin) = Proxy::reverse("");
    let mut client = proxy.connect();
    client.send([request.as_bytes(), ping].concat());
    let mut server = origin.accept();
    server
        .expect(&request)
        .send(&switched)
        .expect(ping)
        .send(pong)
        .send(close);
    client
        .expect(&switched)
        .expect(pong)
        .expect(close)
        .stop_sending();
    server.expect_end();
    drop(server);
    client.expect_end();

    let [handshake, frames] = proxy.records();
    assert_eq!(
        (handshake.status(), handshake.failure().as_str()),
        (&101.into(), "")
    );
    assert_eq!(frames.at("/kind"), "Tunnel");
    assert_eq!(
        (frames.at("/request/length"), frames.at("/response/length")),
        (&6.into(), &15.into())
    );
}
