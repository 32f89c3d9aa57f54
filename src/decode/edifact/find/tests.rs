use std::io::{Cursor, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use super::*;
use crate::decode::coding::Coding;
use crate::decode::container::base64::Style;
use crate::decode::container::{Wrapping, cms};
use crate::testing::seeded;

const EDI: &str =
    "UNA:+.? 'UNB+UNOC:3+A+B+260520:1200+7+hunter2'UNH+1+X'NAD+UD+++Søren & co?+'UNT+3+1'UNZ+1+7'";

fn latin1() -> Vec<u8> {
    EDI.chars().map(|character| character as u8).collect()
}

fn labelled(content_type: &str) -> Headers {
    Headers::from_iter([("Content-Type", content_type)])
}

fn found(content_type: &str, body: &[u8]) -> Vec<Json> {
    let trees = interchanges("body", &labelled(content_type), body);
    trees.iter().map(|tree| tree.root().to_json()).collect()
}

fn base64(bytes: &[u8], wrapped: bool) -> String {
    let style = if wrapped {
        Style::Lines
    } else {
        Style::OneLine
    };
    String::from_utf8(style.encode(bytes)).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    Wrapping::Compressed(Coding::Gzip).write(bytes.to_vec())
}

fn zipped(bytes: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("a.edi", zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(bytes).unwrap();
    zip.finish().unwrap().into_inner()
}

fn entity(headers: &str, body: &[u8]) -> Vec<u8> {
    [headers.as_bytes(), b"\r\n\r\n", body].concat()
}

fn multipart(boundary: &str, parts: &[Vec<u8>]) -> Vec<u8> {
    let open = |part: &Vec<u8>| [format!("--{boundary}\r\n").as_bytes(), part, b"\r\n"].concat();
    let close = format!("--{boundary}--\r\n").into_bytes();
    parts.iter().flat_map(open).chain(close).collect()
}

/// As a streaming sender writes it: lengths left open, and the content in chunks.
fn cms(kind: &[u8], content: &[u8]) -> Vec<u8> {
    let open = |tag: u8, inner: &[u8]| [&[tag, 0x80], inner, &[0, 0]].concat();
    let short = |tag: u8, inner: &[u8]| [&[tag, inner.len() as u8], inner].concat();
    let chunks: Vec<u8> = content
        .chunks(50)
        .flat_map(|chunk| short(4, chunk))
        .collect();
    let inner = [short(6, b"\x2a"), open(0xa0, &open(0x24, &chunks))].concat();
    let data = [short(2, &[1]), short(0x31, &[]), open(0x30, &inner)].concat();
    open(
        0x30,
        &[short(6, kind), open(0xa0, &open(0x30, &data))].concat(),
    )
}

fn zlib(bytes: &[u8]) -> Vec<u8> {
    Wrapping::Compressed(Coding::Deflate).write(bytes.to_vec())
}

/// A label, a body, and the carriers that should be found around its one interchange.
pub fn transports() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let raw = latin1();
    let part = entity("Content-Type: application/EDIFACT", &raw);
    let signature = entity(
        "Content-Type: application/pkcs7-signature",
        b"\x30\x03\x02\x01\x01",
    );
    let signed = multipart("s", &[part.clone(), signature]);
    let soap = entity("Content-Type: application/soap+xml", b"<Envelope/>");
    let attached = entity(
        "Content-Type: application/gzip\r\nContent-ID: <a>",
        &gzip(&raw),
    );
    let escaped = EDI.replace('&', "&amp;").replace('\'', "&apos;");
    let subject = "From: a@gs.example\r\nSubject: UNB+UNOC:3+A+B+260520:1200+7+hunter2";
    let mail = |headers: &str, body: &[u8]| entity(&format!("{subject}\r\n{headers}"), body);
    let encoded = mail(
        "Content-Transfer-Encoding: BASE64",
        base64(&raw, true).as_bytes(),
    );
    let quoted =
        "Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable";
    let forwarded = multipart("f", &[entity("Content-Type: message/rfc822", &encoded)]);
    let form: String = form_urlencoded::byte_serialize(EDI.as_bytes()).collect();
    let in_xml =
        |text: &str| format!("<?xml version='1.0'?><!-- it's --><a b='>'>{text}</a>").into_bytes();
    let utf16 = Wrapping::Utf16(encoding_rs::UTF_16LE);
    vec![
        ("application/EDIFACT", raw.clone(), ""),
        ("application/x-www-form-urlencoded", raw.clone(), ""),
        ("application/octet-stream", gzip(&raw), "gzip"),
        ("application/zip", zipped(&raw), "zip"),
        (
            "",
            json!([base64(&zipped(&raw), false)]).to_string().into(),
            "JSON base64 zip",
        ),
        ("text/plain", base64(&raw, true).into(), "base64"),
        ("text/plain", utf16.write(EDI.into()), "UTF-16"),
        (
            "multipart/signed; micalg=sha-256; boundary=\"s\"",
            signed.clone(),
            "multipart",
        ),
        ("", signed, "multipart"),
        (
            "application/pkcs7-mime",
            cms(cms::SIGNED, &part),
            "CMS MIME",
        ),
        (
            "application/pkcs7-mime",
            cms(cms::COMPRESSED, &zlib(&part)),
            "CMS MIME",
        ),
        (
            "multipart/related; boundary=r",
            multipart("r", &[soap, attached]),
            "multipart gzip",
        ),
        ("text/xml", in_xml(&escaped), "XML"),
        ("text/xml", in_xml(&format!("\n  <![CDATA[{EDI}]]>")), "XML"),
        ("text/xml", in_xml(&format!("<c d=\"{escaped}\"/>")), "XML"),
        (
            "text/xml",
            in_xml(&base64(&raw, true).replace('\r', "&#13;")),
            "XML base64",
        ),
        (
            "application/json",
            json!({"a": ["\\\"", EDI]})
                .to_string()
                .replace('+', "\\u002B")
                .into(),
            "JSON",
        ),
        (
            "application/json",
            json!([base64(&gzip(&raw), false)]).to_string().into(),
            "JSON base64 gzip",
        ),
        (
            "application/json",
            json!([base64(&in_xml(&escaped), false)]).to_string().into(),
            "JSON base64 XML",
        ),
        (
            "application/x-www-form-urlencoded",
            format!("a=1&edi={form}&b=2").into(),
            "form",
        ),
        (
            "application/x-www-form-urlencoded",
            format!("edi={}", base64(&raw, false)).into(),
            "form base64",
        ),
        ("message/rfc822", encoded, "MIME base64"),
        (
            "message/rfc822",
            mail(quoted, &Wrapping::QuotedPrintable.write(raw)),
            "MIME quoted-printable",
        ),
        (
            "message/rfc822",
            mail("Content-Type: multipart/mixed;\r\n\tboundary=f", &forwarded),
            "MIME multipart MIME base64",
        ),
    ]
}

#[test]
fn every_transport_gives_the_same_interchange() {
    let [mut plain] = found("", &latin1()).try_into().unwrap();
    assert_eq!(plain["messages"][0]["segments"][1]["4.1"], "Søren & co+");
    for (label, body, carriers) in transports() {
        plain["carriers"] = carriers.split_whitespace().collect();
        assert_eq!(found(label, &body), [plain.clone()], "{label}: {carriers}");
    }
}

#[test]
fn a_password_is_replaced_in_every_transport() {
    for (label, body, carriers) in transports() {
        let headers = labelled(label);
        let mut mask = |field: Field| field.is_password().then(|| "x:y".to_owned());
        let masked = rewrite(&headers, &body, &mut mask).unwrap();
        assert_eq!(found(label, &masked), found(label, &body), "{carriers}");
        assert!(!String::from_utf8_lossy(&masked).contains("hunter2"));
        let mut passwords = Vec::new();
        let unchanged = rewrite(&headers, &masked, &mut |field| {
            passwords.extend(field.is_password().then(|| field.text.to_owned()));
            None
        });
        passwords.dedup();
        assert_eq!(
            (unchanged, passwords),
            (None, vec!["x:y".to_owned()]),
            "{carriers}"
        );
    }
}

#[test]
fn base64_is_found_at_every_alignment() {
    for lead in ["", "\n", "\r\n"] {
        let body = json!([base64(&[lead.as_bytes(), &latin1()[9..]].concat(), false)]);
        assert_eq!(found("", body.to_string().as_bytes()).len(), 1, "{lead:?}");
    }
}

#[test]
fn a_mail_is_read_however_it_was_saved() {
    let mail = format!(
        "Content-Transfer-Encoding: base64\n\n{}",
        base64(&latin1(), false)
    );
    for saved in [
        format!("\u{feff}{mail}"),
        format!("From a@gs.example Mon May 11\n{mail}"),
        mail.replace('\n', "\r"),
    ] {
        let [tree] = found("message/rfc822", saved.as_bytes())
            .try_into()
            .unwrap();
        assert_eq!(tree["segmentCount"], 5, "{saved}");
    }
    let unlabelled = format!("From: a@gs.example\n{mail}").replace('\n', "\r");
    assert_eq!(found("", unlabelled.as_bytes()).len(), 1);
}

#[test]
fn several_interchanges_are_told_apart() {
    let body = json!([EDI, EDI]).to_string();
    let trees = interchanges("request.body", &Headers::default(), body.as_bytes());
    let place = trees[1].root().get("trailer").unwrap().place().unwrap();
    assert_eq!(place.to_string(), "request.body/interchange[2] (segment 5)");
}

#[test]
fn encrypted_content_says_so() {
    let enveloped = cms(cms::ENVELOPED, b"sealed");
    let as4 = br#"<S xmlns:eb="http://docs.oasis-open.org/ebxml-msg/ebms/v3.0/ns/core/200704/"><xenc:EncryptedData/></S>"#;
    let smime = entity(
        "Content-Transfer-Encoding: base64",
        base64(&enveloped, true).as_bytes(),
    );
    for (label, body) in [
        ("application/octet-stream", enveloped),
        (
            "application/pkcs7-mime; smime-type=enveloped-data",
            b"sealed".to_vec(),
        ),
        ("message/rfc822", smime),
        (
            "multipart/related; boundary=r",
            multipart("r", &[entity("Content-ID: <s>", as4)]),
        ),
        ("text/plain", b"-----BEGIN PGP MESSAGE-----\n".to_vec()),
    ] {
        let [tree] = found(label, &body).try_into().unwrap();
        assert_eq!(tree["unreadable"], "it is encrypted", "{label}");
    }
}

#[test]
fn other_traffic_holds_nothing() {
    let page = format!("<!DOCTYPE html><pre>{}</pre>", EDI.replace('&', ""));
    for (label, body) in [
        (
            "application/json",
            r#"{"state": "UNBILLED", "key": "VU5xUNB+H4sI"}"#,
        ),
        (
            "application/json",
            r#"{"received": "UNB+UNOC:3+A+B+260520:1200+7'"}"#,
        ),
        ("text/xml", "<Assertion><EncryptedData/></Assertion>"),
        ("application/pkcs7-mime; smime-type=certs-only", "MAA="),
        ("application/EDIFACT", ""),
        ("application/json", r#"{"error": "UNH+1+X' has no UNB"}"#),
        ("text/plain", &page),
    ] {
        assert_eq!(found(label, body.as_bytes()), [Json::Null; 0], "{body}");
    }
}

#[test]
fn a_label_without_an_interchange_is_not_passed_over() {
    let [tree] = found("application/edifact", b"BGM+392'")
        .try_into()
        .unwrap();
    assert!(
        tree["unreadable"]
            .as_str()
            .unwrap()
            .contains("labelled EDIFACT")
    );
}

#[test]
fn limits_are_reported() {
    let wrapped = |times| (0..times).fold(latin1(), |bytes, _| gzip(&bytes));
    assert_eq!(found("", &wrapped(MAX_WRAPPINGS))[0]["segmentCount"], 5);
    let reason = &found("", &wrapped(MAX_WRAPPINGS + 1))[0]["unreadable"];
    assert_eq!(reason, "it is wrapped more than 12 times");

    let many = "UNB+UNOC:3'UNZ'".repeat(MAX_INTERCHANGES + 2);
    let trees = interchanges("", &Headers::default(), many.as_bytes());
    assert_eq!(trees.len(), MAX_INTERCHANGES + 1);
    assert!(trees[MAX_INTERCHANGES].root().get("unreadable").is_some());
}

#[test]
fn all_parts_share_one_limit_on_decoded_size() {
    let part = entity("Content-ID: <a>", &gzip(&latin1()));
    let mut finder = Finder::new(Reader::default());
    finder.state.room = EDI.len() * 3 / 2;
    container::open_unlabelled(&mut finder, &multipart("b", &[part.clone(), part]));
    let unreadable = |tree: &Tree| tree.root().get("unreadable").is_some();
    assert_eq!(
        finder
            .handler
            .trees
            .iter()
            .map(unreadable)
            .collect::<Vec<_>>(),
        [false, true]
    );
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn a_damaged_transport_gives_a_result(
        (label, mut body, _) in prop::sample::select(transports()),
        damage in vec(any::<(prop::sample::Index, u8)>(), 0..4),
        end in any::<Option<prop::sample::Index>>(),
    ) {
        for (place, byte) in damage {
            *place.get_mut(&mut body) = byte;
        }
        body.truncate(end.map_or(body.len(), |end| end.index(body.len())));
        let readable = found(label, &body).iter().any(|tree| tree["header"]["1.1"].is_string());
        let rewritten = rewrite(&labelled(label), &body, &mut |_| Some("x".to_owned()));
        prop_assert!(!readable || rewritten.is_some());
    }
}
