//! Links that lead round a reverse route, and `--rewrite-links`.

use std::io::Read;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::{Value, json};

use super::rig::{Origin, Proxy, Record};

/// A reverse proxy that its client calls as `http://tap`.
struct Route {
    proxy: Proxy,
    origin: Origin,
    /// The server's own origin.
    own: String,
}

impl Route {
    fn start(base_path: &str, options: &str) -> Self {
        let origin = Origin::new();
        let own = origin.url("http");
        let proxy = Proxy::forward(&format!("--upstream {own}{base_path} {options}"));
        Self { proxy, origin, own }
    }

    /// The head and the body that the client gets when the server answers with these.
    fn fetch(&self, headers: &str, body: impl AsRef<[u8]>) -> (String, Vec<u8>) {
        let body = body.as_ref();
        let length = body.len();
        let mut client = self.proxy.connect();
        client.send("GET / HTTP/1.1\r\nHost: tap\r\nConnection: close\r\n\r\n");
        let mut server = self.origin.accept();
        server.head();
        let head = format!(
            "HTTP/1.1 200 OK\r\nConnection: close\r\n{headers}Content-Length: {length}\r\n\r\n"
        );
        std::thread::scope(|scope| {
            scope.spawn(|| {
                server.send(head).send(body);
            });
            (client.head(), client.rest().unwrap())
        })
    }
}

fn notices(record: &Record) -> &Value {
    record.at("/annotations/notices")
}

fn gzip(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast());
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_first_answer_that_links_to_the_server_is_noted_wherever_the_link_is() {
    type HeadersAndBody = (String, Vec<u8>);
    let answers: [fn(&str) -> HeadersAndBody; 3] = [
        |own| (format!("Location: {own}/next?page=2\r\n"), Vec::new()),
        |own| {
            (
                String::new(),
                format!("[\"{own}/next\"]").replace('/', "\\/").into(),
            )
        },
        |own| {
            (
                "Content-Encoding: gzip\r\n".to_owned(),
                gzip(&format!("<a>{own}/next</a>")),
            )
        },
    ];
    for answer in answers {
        let route = Route::start("", "");
        route.fetch(
            "",
            format!("{0}0/longer-port {0}.example http://tap/a", route.own),
        );
        let (headers, body) = answer(&route.own);
        for _ in 0..2 {
            assert_eq!(route.fetch(&headers, &body).1, body);
        }
        let [unrelated, first, second] = route.proxy.records();
        let url = route.own + "/next";
        assert_eq!(
            notices(&first),
            &json!([{"kind": "link-bypasses-route", "url": url}])
        );
        assert!(notices(&unrelated).is_null() && notices(&second).is_null());
    }
}

#[test]
fn compressed_answers_are_searched_only_up_to_a_total() {
    let route = Route::start("", "");
    let coded = "Content-Encoding: zstd\r\n";
    let mebibyte = zstd::encode_all(&[0; 1 << 20][..], 1).unwrap();
    route.fetch(coded, mebibyte.repeat(64));
    route.fetch(coded, zstd::encode_all(route.own.as_bytes(), 1).unwrap());
    route.fetch("", &route.own);
    let [_, compressed, plain] = route.proxy.records();
    assert!(notices(&compressed).is_null() && !notices(&plain).is_null());
}

#[test]
fn the_client_gets_links_to_gridtap_and_the_record_keeps_the_servers() {
    let route = Route::start("", "--rewrite-links");
    let own = &route.own;
    let page = |origin: &str| format!(r#"{{"issuer": "{origin}", "next": "{origin}/a?page=2"}}"#);
    let headers = format!("Link: <{own}/b>; rel=next\r\nContent-Type: application/json\r\n");
    let (head, body) = route.fetch(&headers, page(own));
    assert!(
        head.contains("Link: <http://tap/b>; rel=next\r\n"),
        "{head}"
    );
    assert!(
        head.contains(&format!("Content-Length: {}\r\n", body.len())),
        "{head}"
    );
    assert_eq!(body, page("http://tap").as_bytes());

    let (head, body) = route.fetch("Content-Encoding: gzip\r\n", gzip(&page(own)));
    assert!(
        !head.contains("gzip") && body == page("http://tap").as_bytes(),
        "{head}"
    );
    let plain = gzip("no link");
    assert_eq!(route.fetch("Content-Encoding: gzip\r\n", &plain).1, plain);

    let [rewritten, _, untouched] = route.proxy.records();
    assert_eq!(rewritten.body("response"), page(own));
    assert_eq!(
        rewritten.lines("response")[1],
        format!("Link: <{own}/b>; rel=next")
    );
    assert_eq!(
        notices(&rewritten),
        &json!([{"kind": "links-rewritten", "count": 3}])
    );
    assert!(notices(&untouched).is_null());
}

#[test]
fn the_base_path_is_taken_out_and_a_link_outside_it_is_noted() {
    let route = Route::start("/api", "--rewrite-links");
    let own = &route.own;
    let (head, body) = route.fetch(
        "Location: /api/b\r\n",
        format!("{own}/api/a {own}/api {own}/api2/a"),
    );
    assert!(head.contains("Location: /b\r\n"), "{head}");
    assert_eq!(
        body,
        format!("http://tap/a http://tap {own}/api2/a").as_bytes()
    );
    let [record] = route.proxy.records();
    assert_eq!(notices(&record)[0]["url"], format!("{own}/api2/a"));
}

#[test]
fn a_body_that_cannot_be_rewritten_passes_as_it_is_and_the_record_says_why() {
    let route = Route::start("", "--rewrite-links");
    let link = format!("{}/a", route.own);
    let claims = BASE64_URL_SAFE_NO_PAD.encode(json!({"next": link}).to_string());
    let answers = [
        (
            "",
            format!("<a>{link}<ds:SignatureValue>AA</ds:SignatureValue></a>"),
            "is signed",
        ),
        (
            "Content-Type: application/jwt\r\n",
            format!("eyJhIjoxfQ.{claims}.AA"),
            "is signed",
        ),
        ("Content-Digest: sha-256=:AA:\r\n", link.clone(), "digest"),
        (
            "Content-Type: text/event-stream\r\n",
            link.clone(),
            "a stream",
        ),
        (
            "Content-Type: application/pdf\r\n",
            link.clone(),
            "not text",
        ),
        (
            "Content-Encoding: gzip\r\n",
            link.clone(),
            "cannot be undone",
        ),
        (
            "",
            link.clone() + &" ".repeat(17 << 20),
            "larger than 16 MiB",
        ),
    ];
    for (headers, body, _) in &answers {
        assert!(route.fetch(headers, body).1 == body.as_bytes(), "{headers}");
    }
    for (record, (_, _, reason)) in route.proxy.records::<7>().iter().zip(answers) {
        let notice = &notices(record)[0];
        assert!(
            notice["reason"].to_string().contains(reason),
            "{reason}: {notice}"
        );
    }
}
