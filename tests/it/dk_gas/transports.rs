//! Interchanges through the real proxy, and in what other tools write.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::thread;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::GzEncoder;
use serde_json::{Value, json};

use super::{SAMPLE_CASES, findings, items, sample_file, seen, text};
use crate::support::Workspace;

const PASSWORD: &str = "Sesam9911";

/// Header lines and a body.
type Entity = (&'static str, Vec<u8>);

fn edi(number: usize) -> String {
    sample_file(number).replace("++DK-CUS", &format!("+{PASSWORD}+DK-CUS"))
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = GzEncoder::new(text.as_bytes(), Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

fn multipart(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let part = |(headers, body): &(&str, &[u8])| {
        [b"--cut\r\n", headers.as_bytes(), b"\r\n\r\n", body, b"\r\n"].concat()
    };
    parts.iter().flat_map(part).chain(*b"--cut--\r\n").collect()
}

fn in_xml(payload: &str) -> Vec<u8> {
    format!("<Envelope><Body><Payload>{payload}</Payload></Body></Envelope>").into_bytes()
}

/// The whole sample as requests and responses, each file in another wrapping.
fn exchanges() -> Vec<(Entity, Entity)> {
    let nothing = || ("Content-Type: text/plain", Vec::new());
    let base64 = |number| BASE64_STANDARD.encode(edi(number));
    let signed = multipart(&[
        ("Content-Type: application/EDIFACT", edi(3).as_bytes()),
        ("Content-Type: application/pkcs7-signature", b"\x30\x00"),
    ]);
    let as4 = multipart(&[
        ("Content-Type: application/soap+xml", &in_xml("cid:a")),
        (
            "Content-Type: application/gzip\r\nContent-ID: <a>",
            &gzip(&edi(5)),
        ),
    ]);
    let upload = multipart(&[(
        "Content-Disposition: form-data; name=\"f\"",
        edi(11).as_bytes(),
    )]);
    let form: String = form_urlencoded::byte_serialize(edi(8).as_bytes()).collect();
    vec![
        (
            (
                "Content-Type: application/EDIFACT\r\nAS2-From: gs\r\nAS2-To: dc",
                edi(1).into(),
            ),
            (
                "Content-Type: text/plain\r\nContent-Encoding: gzip",
                gzip(&edi(2)),
            ),
        ),
        (
            ("Content-Type: multipart/signed; boundary=cut", signed),
            (
                "Content-Type: text/xml",
                in_xml(&edi(4).replace('\'', "&apos;")),
            ),
        ),
        (
            ("Content-Type: multipart/related; boundary=\"cut\"", as4),
            ("Content-Type: text/xml", in_xml(&base64(6))),
        ),
        (
            nothing(),
            (
                "Content-Type: application/json",
                json!([edi(7), base64(13)]).to_string().into(),
            ),
        ),
        (
            (
                "Content-Type: application/x-www-form-urlencoded",
                format!("edi={form}").into(),
            ),
            nothing(),
        ),
        (
            ("Content-Type: message/rfc822", sample_file(9).into()),
            ("Content-Type: message/rfc822", sample_file(10).into()),
        ),
        (
            ("Content-Type: multipart/form-data; boundary=cut", upload),
            ("Content-Type: application/octet-stream", gzip(&edi(12))),
        ),
    ]
}

fn write_message(stream: &mut TcpStream, first_line: &str, (headers, body): &Entity) {
    let length = body.len();
    let head = format!(
        "{first_line}\r\n{headers}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n"
    );
    stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
}

fn read_body(stream: &TcpStream) -> Vec<u8> {
    let mut reader = BufReader::new(stream);
    let head = reader
        .by_ref()
        .lines()
        .map(Result::unwrap)
        .take_while(|line| !line.is_empty());
    let lengths = head.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
    let mut body = vec![0; lengths.last().unwrap_or(0)];
    reader.read_exact(&mut body).unwrap();
    body
}

/// Records `exchanges` into the capture `capture`, and gives what the proxy printed.
fn relay(workspace: &Workspace, exchanges: Vec<(Entity, Entity)>) -> String {
    let origin = TcpListener::bind("127.0.0.1:0").unwrap();
    let upstream = format!("http://{}", origin.local_addr().unwrap());
    let options = [
        "--listen",
        "127.0.0.1:0",
        "--capture",
        "capture",
        "--headless",
    ];
    let mut proxy = workspace.start(&[&["proxy", "--upstream", &upstream][..], &options].concat());
    let address = proxy.address();
    let served = exchanges.clone();
    let server = thread::spawn(move || {
        for (request, response) in served {
            let (mut stream, _) = origin.accept().unwrap();
            assert_eq!(read_body(&stream), request.1);
            write_message(&mut stream, "HTTP/1.1 200 OK", &response);
        }
    });
    for (request, response) in exchanges {
        let mut stream = TcpStream::connect(&address).unwrap();
        write_message(
            &mut stream,
            &format!("POST /edi HTTP/1.1\r\nHost: {address}"),
            &request,
        );
        assert_eq!(read_body(&stream), response.1);
    }
    server.join().unwrap();
    proxy.stop().stdout
}

fn outcomes(report: &Value) -> Vec<&str> {
    items(&report["exchanges"])
        .map(|exchange| text(&exchange["outcome"]))
        .collect()
}

#[test]
fn the_sample_gives_the_same_cases_through_the_proxy() {
    let workspace = Workspace::new();
    let printed = relay(&workspace, exchanges());
    assert!(printed.contains("answer.refuses"), "{printed}");
    let report = workspace.check(&["capture"]);
    assert_eq!(seen(&report), SAMPLE_CASES);
    assert_eq!(
        outcomes(&report),
        [
            "pass",
            "pass",
            "fail",
            "inconclusive",
            "pass",
            "pass",
            "fail"
        ]
    );

    let failure = findings(&report)
        .find(|finding| finding["outcome"] == "fail")
        .unwrap();
    let blamed = ["party", "role", "location"].map(|key| text(&failure[key]));
    assert_eq!(
        blamed,
        ["server", "GS", "response.body (segment 8, element 1)"]
    );

    let exported = workspace
        .run(&["export", "capture", "--format", "har"])
        .exits(0)
        .stdout;
    assert!(exported.contains("GS101"));
    for output in [printed, report.to_string(), exported] {
        assert!(!output.contains(PASSWORD));
    }
}

#[test]
fn an_encrypted_payload_is_inconclusive_and_says_so() {
    let workspace = Workspace::new();
    let label = "Content-Type: application/pkcs7-mime; smime-type=enveloped-data\r\nAS2-From: gs";
    let receipt = ("Content-Type: text/plain", b"received".to_vec());
    relay(&workspace, vec![((label, b"sealed".to_vec()), receipt)]);
    for options in [&["capture"][..], &["capture", "--under-test", "GS"]] {
        let report = workspace.check(options);
        assert_eq!(outcomes(&report), ["inconclusive"]);
        let finding = findings(&report).next().unwrap();
        assert_eq!(
            finding["message"],
            "the payload is not judged: it is encrypted"
        );
    }
}

#[test]
#[ignore = "needs openssl"]
fn mail_that_openssl_signed_is_read_and_mail_that_it_encrypted_is_not() {
    let workspace = Workspace::new();
    let openssl = |arguments: &str| {
        let mut command = Command::new("openssl");
        command
            .args(arguments.split(' '))
            .current_dir(workspace.path(""));
        let output = command.output().unwrap();
        assert!(output.status.success(), "{output:?}");
    };
    openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=gs -keyout key.pem -out cert.pem");
    let entity = format!("Content-Type: application/EDIFACT\r\n\r\n{}", edi(4));
    workspace.write("entity", entity);
    workspace.write("base.edi", edi(3));
    let sign = "-sign -signer cert.pem -inkey key.pem";
    for (operation, outcome) in [
        (sign, "pass"),
        (&format!("{sign} -nodetach"), "pass"),
        (&format!("{sign} -nodetach -stream"), "pass"),
        (&format!("{sign} -nodetach -outform DER"), "pass"),
        ("-encrypt -aes256 -recip cert.pem", "inconclusive"),
        (
            "-encrypt -aes-256-gcm -recip cert.pem -outform DER",
            "inconclusive",
        ),
    ] {
        openssl(&format!(
            "cms {operation} -binary -from a@gs.example -subject EDI -in entity -out answer"
        ));
        let report = workspace.check(&["base.edi", "answer"]);
        assert_eq!(outcomes(&report), [outcome; 2], "{operation}");
    }
}
