//! The parts that other commands build on: the client and responders.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_util::sync::CancellationToken;

use super::*;
use crate::exchange::{Body, Cause, Headers, Side};

/// Answers with what it was asked.
struct Echo;

impl Responder for Echo {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        _: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>> {
        let miss = Failure::new(Side::Recorder, Cause::NoMatch, "nothing like it");
        let echo = Response {
            status: 302,
            headers: Headers::from_iter([("location", &*request.url), ("content-length", "99")]),
            body: request.body.clone(),
            ..Response::default()
        };
        Box::pin(std::future::ready(
            (request.method != "DELETE").then_some(echo).ok_or(miss),
        ))
    }
}

fn start() -> (std::net::SocketAddr, UpstreamSettings) {
    let folder = tempfile::tempdir().unwrap();
    let listener = Listener::loopback(folder.path()).unwrap();
    let trusting = UpstreamSettings::trusting(listener.ca_path().unwrap()).unwrap();
    let address = listener.address();
    tokio::spawn(listener.serve(
        Mode::Respond(Arc::new(Echo)),
        Observer::none(),
        CancellationToken::new(),
    ));
    (address, trusting)
}

fn request(method: &str, url: &str) -> Request {
    Request {
        method: method.to_owned(),
        url: url.to_owned(),
        headers: Headers::from_iter([("host", "stale"), ("Content-Length", "7"), ("x-v", "1")]),
        body: Body::whole("hi"),
        ..Request::default()
    }
}

#[tokio::test]
async fn the_client_reaches_a_responder_every_way_and_follows_no_redirect() {
    let (address, trusting) = start();
    let as_proxy = CorporateProxy::new(&format!("http://{address}"), Vec::new()).ok();
    for (scheme, proxied, http) in [
        ("http", false, HttpVersion::Auto),
        ("http", true, HttpVersion::Auto),
        ("http", false, HttpVersion::Two),
        ("https", false, HttpVersion::Auto),
        ("https", true, HttpVersion::Two),
    ] {
        let mut settings = trusting.clone();
        settings.http = http;
        settings.corporate_proxy = as_proxy.clone().filter(|_| proxied);
        let host = if proxied {
            "far.invalid".to_owned()
        } else {
            address.to_string()
        };
        let url = format!("{scheme}://{host}/a//b?");
        let exchange = Client::new(settings).send(request("POST", &url)).await;
        assert_eq!((exchange.status(), &exchange.failure), (Some(302), &None));
        let sent = [("Host", &*host), ("x-v", "1"), ("Content-Length", "2")];
        assert_eq!(exchange.request.headers, Headers::from_iter(sent));
        let response = exchange.response.unwrap();
        assert_eq!(response.headers.get("location").unwrap(), url);
        assert_eq!(response.body, Body::whole("hi"));
    }
}

#[tokio::test]
async fn a_miss_and_an_unsendable_request_are_failures_and_not_panics() {
    let (address, settings) = start();
    let client = Client::new(settings);
    let miss = client
        .send(request("DELETE", &format!("http://{address}")))
        .await;
    assert_eq!(miss.status(), Some(501));
    for (method, url) in [
        ("GET", "/relative"),
        ("G T", "http://a.invalid"),
        ("GET", "http://a.invalid/a b"),
    ] {
        let failure = client.send(request(method, url)).await.failure.unwrap();
        assert_eq!(failure.side, Side::Recorder, "{failure}");
    }
}

#[tokio::test]
async fn the_client_gives_up_a_body_that_never_ends() {
    let server = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/", server.local_addr().unwrap());
    let mut settings = UpstreamSettings::default();
    settings.timeouts.answer = std::time::Duration::from_millis(100);
    let client = Client::new(settings);
    let stall = async {
        let (mut stream, _) = server.accept().await.unwrap();
        stream.read_u8().await.unwrap();
        let start = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\no";
        let _ = stream.write_all(start).await;
        stream
    };
    let (exchange, _stream) = tokio::join!(client.send(request("GET", &url)), stall);
    assert_eq!(exchange.failure.unwrap().cause, Cause::Timeout);
}
