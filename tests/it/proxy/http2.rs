//! HTTP/2 on either leg.

use std::sync::Arc;

use bytes::Bytes;
use h2::client::SendRequest;
use h2::server::SendResponse;
use h2::{Reason, RecvStream};
use http::{HeaderMap, Request, Response};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tokio::sync::mpsc;
use tokio_rustls::{TlsAcceptor, TlsConnector};

use super::rig::pki::Ca;
use super::rig::{GET, OK, Origin, PATIENCE, Proxy, dead_port};
use crate::support::Workspace;

type Asked = (Request<RecvStream>, SendResponse<Bytes>);

/// Runs the steps on this thread, where they may block, and the connections on others.
fn play(steps: impl Future<Output = ()>) {
    let runtime = Runtime::new().unwrap();
    runtime.block_on(async { tokio::time::timeout(PATIENCE, steps).await.unwrap() });
}

async fn client(
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
) -> SendRequest<Bytes> {
    let (client, connection) = h2::client::handshake(stream).await.unwrap();
    tokio::spawn(connection);
    client
}

async fn plain_client(proxy: &Proxy) -> SendRequest<Bytes> {
    client(TcpStream::connect(&proxy.address).await.unwrap()).await
}

fn serve(
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
) -> mpsc::UnboundedReceiver<Asked> {
    let (sender, requests) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        let mut connection = h2::server::handshake(stream).await.unwrap();
        while let Some(Ok(asked)) = connection.accept().await {
            let _ = sender.send(asked);
        }
    });
    requests
}

fn accept(origin: &Origin) -> TcpStream {
    let socket = origin.accept_socket();
    socket.set_nonblocking(true).unwrap();
    TcpStream::from_std(socket).unwrap()
}

async fn read(body: &mut RecvStream) -> Result<String, h2::Error> {
    let mut text = String::new();
    while let Some(data) = body.data().await {
        text += str::from_utf8(&data?).unwrap();
    }
    Ok(text)
}

fn trailers() -> HeaderMap {
    HeaderMap::from_iter([("x-sum".parse().unwrap(), 7.into())])
}

fn get() -> Request<()> {
    Request::get("http://h/").body(()).unwrap()
}

/// A reverse proxy for a server that speaks only HTTP/2 over TLS.
fn over_tls(origin: &Origin) -> (Proxy, TlsAcceptor) {
    let workspace = Workspace::new();
    let ca = Ca::new("servers");
    let mut config =
        Arc::unwrap_or_clone(ca.save(&workspace, "servers").issue("server").server(None));
    config.alpn_protocols = vec![b"h2".to_vec()];
    let options = format!(
        "--upstream-ca servers.pem --upstream {}",
        origin.url("https")
    );
    (Proxy::start(workspace, &options), Arc::new(config).into())
}

#[test]
fn authority_becomes_host_and_cookies_are_joined_for_an_http_1_server() {
    let (proxy, origin) = Proxy::reverse("--keep-secrets");
    play(async {
        let request = Request::get("http://name:1/a?b")
            .header("cookie", "a=1")
            .header("cookie", "b=2");
        let mut client = plain_client(&proxy).await;
        let (response, _) = client
            .send_request(request.body(()).unwrap(), true)
            .unwrap();
        let mut server = origin.accept();
        server
            .expect("GET /a?b HTTP/1.1\r\nhost: name:1\r\ncookie: a=1; b=2\r\n\r\n")
            .send(OK);
        let mut response = response.await.unwrap();
        assert_eq!(
            response.headers().keys().collect::<Vec<_>>(),
            ["content-length"]
        );
        assert_eq!(read(response.body_mut()).await.unwrap(), "ok");
    });
    let [record] = proxy.records();
    assert_eq!(record.lines("request"), ["cookie: a=1", "cookie: b=2"]);
    assert_eq!(record.at("/annotations/host_kept"), true);
    assert_eq!(record.at("/downstream/http_version"), "HTTP/2");
    assert_eq!(record.at("/upstream/http_version"), "HTTP/1.1");
}

#[test]
fn request_trailers_reach_an_http_1_server_in_chunks() {
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let request = Request::post("http://h/")
            .header("content-length", 2)
            .header("trailer", "x-sum");
        let mut client = plain_client(&proxy).await;
        let (response, mut upload) = client
            .send_request(request.body(()).unwrap(), false)
            .unwrap();
        upload.send_data("hi".into(), false).unwrap();
        upload.send_trailers(trailers()).unwrap();
        let mut server = origin.accept();
        server
            .expect("POST / HTTP/1.1\r\nhost: h\r\ntrailer: x-sum\r\ntransfer-encoding: chunked\r\n\r\n")
            .expect("2\r\nhi\r\n0\r\nx-sum: 7\r\n\r\n")
            .send(OK);
        assert_eq!(response.await.unwrap().status(), 200);
    });
}

#[test]
fn a_post_without_a_body_gains_no_length_over_http_2() {
    let origin = Origin::new();
    let (proxy, acceptor) = over_tls(&origin);
    play(async {
        let request = Request::post("http://h/").body(()).unwrap();
        let mut client = plain_client(&proxy).await;
        let _pending = client.send_request(request, true).unwrap();
        let mut requests = serve(acceptor.accept(accept(&origin)).await.unwrap());
        let (request, _respond) = requests.recv().await.unwrap();
        assert_eq!(request.headers(), &HeaderMap::new());
    });
}

#[test]
fn both_legs_agree_on_http_2_and_carry_trailers_over_one_connection() {
    let origin = Origin::new();
    let (proxy, acceptor) = over_tls(&origin);
    play(async {
        let connector = TlsConnector::from(proxy.trusting(None));
        let socket = TcpStream::connect(&proxy.address).await.unwrap();
        let connecting = connector
            .with_alpn(vec![b"h2".to_vec()])
            .connect("localhost".try_into().unwrap(), socket);
        let mut client = client(connecting.await.unwrap()).await;
        let mut requests = None;
        for _ in 0..2 {
            let request = Request::post("https://localhost/").body(()).unwrap();
            let (response, mut upload) = client.send_request(request, false).unwrap();
            upload.send_data("hi".into(), false).unwrap();
            upload.send_trailers(trailers()).unwrap();
            if requests.is_none() {
                requests = Some(serve(acceptor.accept(accept(&origin)).await.unwrap()));
            }
            let (mut request, mut respond) = requests.as_mut().unwrap().recv().await.unwrap();
            assert_eq!(request.uri().to_string(), origin.url("https") + "/");
            assert_eq!(read(request.body_mut()).await.unwrap(), "hi");
            assert_eq!(
                request.body_mut().trailers().await.unwrap(),
                Some(trailers())
            );
            let mut download = respond.send_response(Response::new(()), false).unwrap();
            download.send_data("ok".into(), false).unwrap();
            download.send_trailers(trailers()).unwrap();

            let mut body = response.await.unwrap().into_body();
            assert_eq!(read(&mut body).await.unwrap(), "ok");
            assert_eq!(body.trailers().await.unwrap(), Some(trailers()));
        }
    });
    for record in proxy.records::<2>() {
        assert_eq!(record.at("/upstream/http_version"), "HTTP/2");
        assert!(
            record
                .at("/response/trailers")
                .to_string()
                .contains("x-sum")
        );
        assert_eq!(record.failure(), "");
    }
}

#[test]
fn an_http_1_client_reaches_a_server_that_speaks_only_http_2() {
    let origin = Origin::new();
    let (proxy, acceptor) = over_tls(&origin);
    play(async {
        let mut client = proxy.connect();
        client.send(GET);
        assert!(acceptor.accept(accept(&origin)).await.is_err());
        let mut requests = serve(acceptor.accept(accept(&origin)).await.unwrap());
        let (request, mut respond) = requests.recv().await.unwrap();
        assert!(request.headers().is_empty());
        let response = Response::builder()
            .header("content-length", 2)
            .body(())
            .unwrap();
        let mut download = respond.send_response(response, false).unwrap();
        download.send_data("ok".into(), false).unwrap();
        client.expect("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok");
    });
    let [record] = proxy.records();
    assert_eq!(
        (record.extent("response"), record.failure().as_str()),
        ("Whole", "")
    );
}

#[test]
fn a_reset_from_either_side_reaches_the_other_and_is_recorded() {
    let (proxy, origin) = Proxy::reverse("--upstream-http 2");
    play(async {
        let mut client = plain_client(&proxy).await;
        let (response, _) = client.send_request(get(), true).unwrap();
        let mut requests = serve(accept(&origin));
        let (_, mut respond) = requests.recv().await.unwrap();
        let mut download = respond.send_response(Response::new(()), false).unwrap();
        download.send_data("part".into(), false).unwrap();
        let mut body = response.await.unwrap().into_body();
        assert_eq!(body.data().await.unwrap().unwrap(), "part");
        download.send_reset(Reason::INTERNAL_ERROR);
        assert!(read(&mut body).await.is_err());

        let (_response, mut upload) = client.send_request(get(), true).unwrap();
        let (_, mut respond) = requests.recv().await.unwrap();
        upload.send_reset(Reason::CANCEL);
        std::future::poll_fn(|cx| respond.poll_reset(cx))
            .await
            .unwrap();
    });
    let [by_server, by_client] = proxy.records();
    by_server.assert_failed("Upstream Closed", "body ended early");
    assert_eq!(
        (by_server.body("response"), by_server.extent("response")),
        ("part", "Broken")
    );
    by_client.assert_failed("Downstream Closed", "the client left");
}

#[test]
fn a_post_that_the_server_says_it_did_not_process_is_sent_again() {
    let (proxy, origin) = Proxy::reverse("--upstream-http 2");
    let no_content = || Response::builder().status(204).body(()).unwrap();
    play(async {
        let mut client = proxy.connect();
        client.send(GET);
        let mut requests = serve(accept(&origin));
        requests
            .recv()
            .await
            .unwrap()
            .1
            .send_response(no_content(), true)
            .unwrap();
        client.head();

        client.send("POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\nhi");
        let (mut request, mut respond) = requests.recv().await.unwrap();
        read(request.body_mut()).await.unwrap();
        respond.send_reset(Reason::REFUSED_STREAM);
        let (mut request, mut respond) = serve(accept(&origin)).recv().await.unwrap();
        assert_eq!(read(request.body_mut()).await.unwrap(), "hi");
        respond.send_response(no_content(), true).unwrap();
        client.expect("HTTP/1.1 204 No Content\r\n\r\n");
    });
    assert!(
        proxy
            .records::<2>()
            .iter()
            .all(|record| record.status() == 204)
    );
}

#[test]
fn a_server_that_never_takes_a_request_is_asked_three_times() {
    let (proxy, origin) = Proxy::reverse("--upstream-http 2");
    play(async {
        let mut client = proxy.connect();
        client.send(GET);
        for _ in 0..3 {
            let (_, mut respond) = serve(accept(&origin)).recv().await.unwrap();
            respond.send_reset(Reason::REFUSED_STREAM);
        }
        client.refusal(502, "closed");
    });
    origin.assert_uncalled();
}

#[test]
fn a_client_is_told_how_many_streams_it_may_open() {
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let mut client = plain_client(&proxy).await;
        let (response, _) = client.send_request(get(), true).unwrap();
        origin.accept().answer_ok();
        response.await.unwrap();
        assert_eq!(client.current_max_send_streams(), 256);
    });
}

#[test]
fn lengths_and_codings_that_only_http_1_allows_are_mended_for_an_http_2_client() {
    let mut gzip = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(&b"ok"[..], flate2::Compression::fast());
    std::io::Read::read_to_end(&mut encoder, &mut gzip).unwrap();
    let coded = |body: &[u8]| {
        let head = format!(
            "200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n{:x}\r\n",
            body.len()
        );
        [head.as_bytes(), body, b"\r\n0\r\n\r\n"].concat()
    };
    let answers = [
        (
            b"200 OK\r\nContent-Length: 2\r\nContent-Length: 2\r\n\r\nok".to_vec(),
            200,
            "ok",
        ),
        (
            b"200 OK\r\nContent-Length: 2, 2\r\n\r\nok".to_vec(),
            200,
            "ok",
        ),
        (
            b"204 No Content\r\nContent-Length: 2\r\n\r\n".to_vec(),
            204,
            "",
        ),
        (coded(&gzip), 200, "ok"),
        (coded(b"not gzip"), 502, "`gzip` cannot be undone\n"),
    ];
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let mut client = plain_client(&proxy).await;
        for (answer, status, body) in answers {
            let (response, _) = client.send_request(get(), true).unwrap();
            let mut server = origin.accept();
            server.head();
            let line_end = answer.iter().position(|byte| *byte == b'\r').unwrap();
            let (status_line, rest) = answer.split_at(line_end);
            server.send([b"HTTP/1.1 ", status_line, b"\r\nConnection: close", rest].concat());
            let mut response = response.await.unwrap();
            assert_eq!(response.status(), status);
            let text = read(response.body_mut()).await.unwrap();
            assert!(text.ends_with(body), "{text}");
            let lengths: Vec<_> = response
                .headers()
                .get_all("content-length")
                .iter()
                .collect();
            let expected = (status != 204).then(|| text.len().to_string());
            assert_eq!(lengths, Vec::from_iter(&expected));
        }
    });
    let [.., decoded, undecodable] = proxy.records::<5>();
    assert_eq!(decoded.body("response"), "ok");
    assert_eq!(undecodable.extent("response"), "Omitted");
    undecodable.assert_failed("Recorder Limit", "transfer coding");
}

#[test]
fn gridtaps_own_answer_to_head_has_no_body() {
    let (_held, dead) = dead_port();
    let proxy = Proxy::forward(&format!("--upstream http://{dead}"));
    play(async {
        let request = Request::head("http://h/").body(()).unwrap();
        let (response, _) = plain_client(&proxy)
            .await
            .send_request(request, true)
            .unwrap();
        let mut response = response.await.unwrap();
        assert_eq!(response.headers()["gridtap-error"], "refused");
        assert_eq!(read(response.body_mut()).await.unwrap(), "");
    });
}

#[test]
fn plain_http_2_in_a_tunnel_stays_http_2() {
    let proxy = Proxy::forward("");
    let origin = Origin::new();
    let tunnel = proxy.tunnel(origin.address).socket;
    tunnel.set_nonblocking(true).unwrap();
    play(async {
        let mut client = client(TcpStream::from_std(tunnel).unwrap()).await;
        let (response, _) = client.send_request(get(), true).unwrap();
        let (_, mut respond) = serve(accept(&origin)).recv().await.unwrap();
        respond.send_response(Response::new(()), true).unwrap();
        assert_eq!(response.await.unwrap().status(), 200);
    });
}

#[test]
fn a_plain_server_that_answers_in_http_2_is_asked_again_in_http_2() {
    let settings_frame = [0, 0, 0, 4, 0, 0, 0, 0, 0];
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let (response, _) = plain_client(&proxy)
            .await
            .send_request(get(), true)
            .unwrap();
        let mut first = origin.accept();
        first.head();
        first.send(settings_frame);
        let (_, mut respond) = serve(accept(&origin)).recv().await.unwrap();
        respond.send_response(Response::new(()), true).unwrap();
        assert_eq!(response.await.unwrap().status(), 200);
    });

    let (proxy, origin) = Proxy::reverse("--upstream-http 1.1");
    let mut client = proxy.connect();
    client.send(GET);
    origin.accept().expect(GET).send(settings_frame);
    assert!(
        client
            .refusal(502, "protocol")
            .contains("--upstream-http 2")
    );
}

#[test]
fn a_request_head_over_256_kib_is_refused_with_no_record() {
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let padded = |kib: usize| {
            let request = Request::get("http://h/").header("x-pad", "a".repeat(kib << 10));
            request.body(()).unwrap()
        };
        let mut client = plain_client(&proxy).await;
        let (response, _) = client.send_request(padded(256), true).unwrap();
        assert_eq!(response.await.unwrap().status(), 431);
        origin.assert_uncalled();

        let mut client = plain_client(&proxy).await;
        let (response, _) = client.send_request(padded(255), true).unwrap();
        let mut server = origin.accept();
        server.answer_ok();
        assert_eq!(response.await.unwrap().status(), 200);
    });
    let [record] = proxy.records();
    assert_eq!(record.status(), 200);
}

#[test]
fn a_257th_stream_waits_for_one_to_end() {
    let (proxy, origin) = Proxy::reverse("");
    play(async {
        let mut client = plain_client(&proxy).await;
        let mut open = Vec::new();
        for _ in 0..256 {
            client = client.ready().await.unwrap();
            let (response, _) = client.send_request(get(), true).unwrap();
            let mut server = origin.accept();
            server.head();
            open.push((response, server));
        }
        assert_eq!(client.current_max_send_streams(), 256);
        client = client.ready().await.unwrap();
        let (waiting, _) = client.send_request(get(), true).unwrap();

        // An answer that has only begun frees no stream.
        let (response, server) = &mut open[0];
        server.send("HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 2\r\n\r\no");
        let mut body = response.await.unwrap().into_body();
        origin.assert_uncalled();

        server.send("k");
        assert_eq!(read(&mut body).await.unwrap(), "ok");
        let mut server = origin.accept();
        server.answer_ok();
        assert_eq!(waiting.await.unwrap().status(), 200);
    });
}
