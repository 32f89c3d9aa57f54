use std::io::{Cursor, Read, Write};

use base64::prelude::*;
use flate2::Compression;
use flate2::read::GzEncoder;
use proptest::prelude::*;

use super::*;
use crate::decode::{self, MAX_DECODED_BYTES};
use crate::exchange::{Cause, Failure, Side};

const SECRET: &str = "hunter-two";
const FORM: &str = "application/x-www-form-urlencoded";

fn redactor() -> Redactor {
    Redactor::with(
        Mode::Redact,
        Names::secrets(&[]),
        Fingerprints::for_secrets(b""),
    )
    .unwrap()
}

fn fingerprint() -> String {
    redactor().fingerprint(SECRET).unwrap()
}

/// Also checks that a second pass changes nothing.
fn redacted(redactor: &Redactor, mut exchange: Exchange) -> Exchange {
    redactor.redact(&mut exchange);
    let mut again = exchange.clone();
    redactor.redact(&mut again);
    assert_eq!(again, exchange);
    exchange
}

fn posting(headers: &[(&str, &str)], body: impl Into<Bytes>) -> Exchange {
    let mut exchange = Exchange::default();
    exchange.request.headers = headers.iter().copied().collect();
    exchange.request.body = Body::whole(body);
    exchange
}

fn body(label: &str, content: impl AsRef<[u8]>) -> Vec<u8> {
    let exchange = posting(&[("Content-Type", label)], content.as_ref().to_vec());
    redacted(&redactor(), exchange).request.body.bytes.into()
}

fn text(label: &str, content: &str) -> String {
    String::from_utf8(body(label, content)).unwrap()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = GzEncoder::new(bytes.as_ref(), Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

fn interchange(password: &str) -> String {
    format!(
        "UNA:+.? 'UNB+UNOC:3+a:14+b:14+260101:1200+7+{password}:AA+APP'UNH+1+APERAK:D:96A:UN'NAD+MS+++Ann Example'UNT+3+1'UNZ+1+7'"
    )
}

fn short() -> String {
    fingerprint()[..14].to_uppercase()
}

#[test]
fn a_fingerprint_never_changes() {
    // `printf hunter-two | openssl dgst -sha256 -hmac ''`
    assert_eq!(fingerprint(), "redacted-a73c99a6512d9f2c");
    let keyed = Fingerprints::for_secrets(b"ours").text(SECRET.as_bytes());
    assert_ne!(keyed.unwrap(), fingerprint());
}

#[test]
fn only_the_secret_changes_in_a_body() {
    for (label, template) in [
        ("", r#"{ "access_token" : "§", "token_type": "Bearer" }"#),
        (
            "",
            r#"[{"a":{"clientSecret":"§","tokenURL":"https://a/token"}}]"#,
        ),
        ("", r#"{"p\u0061ssword":["§"],"next_page_token":"abc"}"#),
        (
            "",
            r#"{"password":{"old":"§","set":true},"token":{"kind":"x"}}"#,
        ),
        ("", r#"{"inner":"{\"api_key\":\"§\"}"}"#),
        ("", r#"{"next":"https://a/b?x=1&access_token=§&y=2"}"#),
        ("", r#"{"headers":{"Authorization":"Custom §"}}"#),
        ("", r#"{"cut":1,"password":"§"#),
        (
            "",
            r#"{"token":{"by":{"value":"a"},"value":"§"},"value":"b"}"#,
        ),
        (
            "",
            r#"{"authToken":[{"Value":"§"},{"kind":"}","value":"§"}]}"#,
        ),
        (
            "",
            "<Token><By><Value>a</Value></By><t:Value>§</t:Value></Token><Value>b</Value>",
        ),
        (
            "",
            r#"{"d":"a","keys":[{"d":"§","x":"b","kty":"EC"},{"kty":"oct","k":"§"},{"d":"c"}]}"#,
        ),
        (
            "",
            r#"{"kty":"RSA","n":"a","p":"§","oth":[{"r":"§"}],"qi":"§"#,
        ),
        ("", r#"{"jwk":"{\"d\":\"§\",\"kty\":\"OKP\"}"}"#),
        (
            "text/plain",
            "[db]\r\ndb.password = §\r\n token\t= \"§\"\nuser = ann",
        ),
        ("text/plain", "Server = a; Password = §; User = ann"),
        ("", "{password: '§', 'client_secret': '§'}"),
        (
            "",
            r#"{"tokens":["§"],"apiKeys":["§"],"secrets":{"db":"§"},"passwords":"§"}"#,
        ),
        (
            "",
            r#"{"credentials":"§","sessionId":"§","device_code":"§","otp":"§","auth":"§"}"#,
        ),
        (
            "",
            r#"[{"value":"§","name":"X-Api-Key"},{"name":"Top Secret","value":"a"}]"#,
        ),
        (
            "",
            r#"{"token":{"access":"§","refresh":"§","type":"Bearer"}}"#,
        ),
        (
            "",
            r#"{"password":{"type":"§","value":"§"},"siteAuthorization":"§"}"#,
        ),
        (
            "",
            r#"{"code_challenge":"§","code_challenge_method":"plain"}"#,
        ),
        ("", "users:\n  - password: §\n"),
        ("", "see /b?Signature=§ and /b?X-Goog-Signature=§"),
        (
            "",
            r#"<form><input value="§" name="code"/><input value="§" name='otp'></form>"#,
        ),
        (
            FORM,
            "code_challenge=§&code_challenge_method=plain&sms_otp=§",
        ),
        (FORM, "code=§&iss=https%3A%2F%2Fa"),
        ("", "{\"password\":\"§\"}\0"),
        (
            "",
            "<a:Password Type='text'> § </a:Password><TokenType>Bearer</TokenType>",
        ),
        (
            "",
            "<UsernameToken><Username>u</Username><Password><![CDATA[§]]></Password></UsernameToken>",
        ),
        (
            "",
            r#"<a api-key="§"/><input name="password" value="§"><b>kept</b>"#,
        ),
        ("", "<a>&lt;secret&gt;§&lt;/secret&gt; &#233;</a>"),
        ("", "<unclosed><client_secret>§"),
        (
            FORM,
            "grant_type=authorization_code&code=§&client%5Fsecret=§&scope=a+b\n",
        ),
        (FORM, "data=%7B%22password%22%3A%22§%22%7D"),
        (FORM, r#"{"password":"§"}"#),
        ("", "user=a&password=§&x=1"),
        ("", "grant_type=authorization_code&code=§&token[0]=§"),
        ("text/plain", "grant_type=jwt&assertion=§"),
        (
            "",
            r#"{"grant_type":"authorization_code","code":"§","assertion":"§"}"#,
        ),
        (
            "multipart/form-data; boundary=b",
            "--b\r\nContent-Disposition: form-data; name=\"grant_type\"\r\n\r\nx\r\n\
             --b\r\nContent-Disposition: form-data; name=\"code\"\r\n\r\n§\r\n--b--\r\n",
        ),
        (
            "",
            r#"{"file":"https://a/b?sv=1&sig=§","password_confirmation":"§"}"#,
        ),
        ("", r#"<a href="https://a/cb?code=§&amp;state=1"/>"#),
        (
            "",
            "Redirecting to app://cb?state=1&code=§ or /b?X-Amz-Signature=§ now",
        ),
        ("text/event-stream", "event: a\ndata: {\"token\":\"§\"}\n\n"),
        (
            "text/plain",
            "GET / HTTP/1.1\r\nAuthorization: Basic §\r\nCookie: a=§\r\n",
        ),
        ("text/plain", "cannot reach https://ann:§@db/x"),
        (
            "text/plain",
            "-----BEGIN X PRIVATE KEY-----\n§\n-----END X PRIVATE KEY-----",
        ),
        (
            "multipart/form-data; boundary=b",
            "--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\n§\r\n\
             --b\r\nContent-Type: application/json\r\n\r\n{\"secret\":\"§\"}\r\n--b--\r\n",
        ),
    ] {
        let found = text(label, &template.replace('§', SECRET));
        assert_eq!(found, template.replace('§', &fingerprint()));
    }
}

#[test]
fn what_is_no_secret_keeps_its_bytes() {
    for (label, content) in [
        (
            "",
            r#"{"password":"","secret":null,"token":true,"code":"E1","key":"k"}"#,
        ),
        (
            "",
            r#"{"detail":"The bearer token expired. Invalid token: expired"}"#,
        ),
        (
            "",
            "<Authorization><status>1</status><client_secret_expires_at>0</client_secret_expires_at></Authorization>",
        ),
        (FORM, "code=A1&token="),
        (FORM, "state=NSW&code=2000&includeSecret=true&maxTokens=100"),
        (FORM, "code_challenge=hunter-two&code_challenge_method=S256"),
        ("", "/a?state=NSW&code=EA010"),
        ("", "/a?state=open&code=E1"),
        ("", "/a?estate=1&code=summer2026"),
        ("", "/a?code=urn:au-cds:error:cds-all:Field/Invalid"),
        (
            "",
            r#"{"siteAuthorization":"MAYBE","credentials":"include","tokens":12,"deviceCode":"D-1"}"#,
        ),
        (
            "",
            r#"{"properties":{"password":{"type":"string","minLength":8}},"detail":"Token: expired"}"#,
        ),
        (
            "",
            "<wsse:BinarySecurityToken>MIIBszCCAVmgAwIBAgIU</wsse:BinarySecurityToken>",
        ),
        ("", "A basic plan, in a framework.of.sorts"),
        (
            "application/octet-stream",
            "\x7fELF\0login=%s&password=%s\0\"token\":\"%s\"\0more",
        ),
        (
            "",
            r#"{"code":"E1","detail":"grant_type","a":"/b?postcode=3000&state=VIC"}"#,
        ),
        (
            "",
            r#"{"kty":"EC","x":"a","y":"b","nextToken":{"value":"c"}}"#,
        ),
        ("", "if password == other, or the token = expired"),
        ("", "error code=E1 state=down, see /b?code=E1"),
        (
            "text/javascript",
            "let token=next();\npassword: input.value",
        ),
        ("text/plain", "c2VjcmV0IGtleQToken=="),
        ("", &interchange("")),
    ] {
        assert_eq!(text(label, content), content);
    }
    let packed = posting(&[("Content-Encoding", "gzip")], gzip(r#"{"token_type":1}"#));
    assert_eq!(redacted(&redactor(), packed.clone()), packed);
}

#[test]
fn objects_are_told_apart_down_to_the_nesting_limit() {
    let nested = |depth: usize, inner: &str| {
        let open = r#"{"a":"#.repeat(depth - 2);
        let close = "}".repeat(depth - 2);
        format!("{open}{inner}{close}")
    };
    let key = r#"{"d":"§","key":{"kty":"EC","k":"¶"}}"#;
    for (depth, outer) in [(128, SECRET), (129, &fingerprint())] {
        let sent = nested(depth, &key.replace(['§', '¶'], SECRET));
        let kept = key.replace('§', outer).replace('¶', &fingerprint());
        assert_eq!(text("", &sent), nested(depth, &kept));
    }
}

#[test]
fn a_number_stays_a_number() {
    let found = body("", r#"{"password":123456}"#);
    let json: serde_json::Value = serde_json::from_slice(&found).unwrap();
    assert!(json["password"].as_u64().unwrap() > 1 << 40);
    assert_eq!(fingerprints_in(&found).len(), 1);
}

#[test]
fn headers_and_urls_keep_their_structure() {
    let exchange = |value: &str| {
        let lines = [
            ("Authorization", "bearer  §"),
            ("authorization", "Bearer"),
            ("Authorization", "§"),
            ("Proxy-Authorization", "Negotiate §"),
            ("Cookie", "a=§; b=; c=§"),
            ("Set-Cookie", "a=§; Path=/; Secure"),
            (
                "Set-Cookie",
                "a=§; Expires=Wed, 21 Oct 2026 07:28:00 GMT, b=§; Path=/\nc=§",
            ),
            ("X-API-Key", "§"),
            ("X-Auth-Key", "§"),
            ("X-Auth", "§"),
            ("Signature", "§"),
            ("X-Session-Id", "§"),
            ("Authentication", "Basic §"),
            ("Location", "https://a/cb?code=§&state=1"),
            ("Location", "cb?code=§&state=1"),
            ("Link", "<https://a/b?sv=1&sig=§>; rel=next"),
            ("Link", "</b>; rel=first, </b?token=§>; rel=next"),
            ("Link", "<?access_token=§>; rel=next"),
            ("Location", "https://a/cb#access_token=§&state=1"),
            ("WWW-Authenticate", r#"Bearer error="invalid_token""#),
        ];
        let mut exchange = Exchange::default();
        exchange.request.url = "https://u:§@a/b;jsessionid=§?page=1&apiKey=§&".replace('§', value);
        let lines = lines.map(|(name, line)| (name, line.replace('§', value)));
        exchange.request.headers = lines.into_iter().collect();
        exchange.failure = Some(Failure {
            side: Side::Upstream,
            cause: Cause::Protocol,
            message: format!("bad line Authorization: Bearer {value}"),
            hint: Some(format!("try https://a/?token={value}")),
        });
        exchange
    };
    let mut expected = exchange(&fingerprint());
    expected.annotations.lists_all_jwts = true;
    assert_eq!(redacted(&redactor(), exchange(SECRET)), expected);
}

#[test]
fn a_bound_token_keeps_its_thumbprint_everywhere() {
    let claims = BASE64_URL_SAFE_NO_PAD.encode(r#"{"cnf":{"x5t#S256":"th_umb"}}"#);
    let token = format!("eyJhbGciOiJub25lIn0.{claims}.c2ln");
    let expected = redactor().fingerprint(&token).unwrap();
    assert!(expected.ends_with(";x5t#S256=th_umb"));
    let line = format!("Bearer {token}");
    let mut exchange = posting(
        &[("Authorization", &line)],
        format!(r#"{{"any":"{token}"}}"#),
    );
    exchange.request.url = format!("http://a/{token}?access_token={token}");
    let request = redacted(&redactor(), exchange).request;
    assert_eq!(
        request.headers.get("authorization").unwrap(),
        format!("Bearer {expected}")
    );
    assert_eq!(request.body.bytes, format!(r#"{{"any":"{expected}"}}"#));
    let query = crate::exchange::UrlParts::of(&request.url).query.unwrap();
    let (_, value) = form_urlencoded::parse(query.as_bytes()).next().unwrap();
    assert_eq!(value, expected);
}

#[test]
fn an_answer_that_quotes_a_secret_loses_it_but_keeps_ordinary_words() {
    for (token, is_hidden) in [("a1b2c3d4", true), ("invalid_token", false)] {
        let mut exchange = posting(&[("Authorization", &format!("Bearer {token}"))], "");
        exchange.response = Some(Response {
            body: Body::whole(format!(r#"{{"error":"{token}"}}"#)),
            ..Response::default()
        });
        let answer = redacted(&redactor(), exchange).response.unwrap().body.bytes;
        assert_eq!(fingerprints_in(&answer).len(), usize::from(is_hidden));
    }
}

#[test]
fn a_quotation_is_found_wherever_the_secret_came_from_and_however_it_is_escaped() {
    const LONG: &str = "abcdefgh/12345678+ijklmn";
    let answer_to = |mut exchange: Exchange| {
        let quotations = [
            LONG,
            r"abcdefgh\/12345678+ijklmn",
            "abcdefgh%2F12345678%2Bijklmn",
        ];
        exchange.response = Some(Response {
            body: Body::whole(quotations.join(" ")),
            ..Response::default()
        });
        let answer = redacted(&redactor(), exchange).response.unwrap().body.bytes;
        fingerprints_in(&answer).len()
    };
    let basic = format!("Basic {}", BASE64_STANDARD.encode(format!("ann:{LONG}")));
    let cookie = format!("sid={LONG}");
    assert_eq!(answer_to(posting(&[("Authorization", &basic)], "")), 3);
    assert_eq!(answer_to(posting(&[("Cookie", &cookie)], "")), 3);
    assert_eq!(
        answer_to(posting(&[], interchange(&LONG.replace('+', "?+")))),
        3
    );
    let ordinary_id = posting(&[("Cookie", &cookie), ("X-Account", LONG)], "");
    assert_eq!(answer_to(ordinary_id), 0);
}

#[test]
fn secrets_are_known_by_their_look() {
    let encode = |text: &str| BASE64_URL_SAFE_NO_PAD.encode(text);
    let jwt = |header: &str, claims: &str| format!("{}.{}.c2ln", encode(header), encode(claims));
    for (template, secret) in [
        ("got § today", jwt("{ \"alg\":\"ES256\"}", "{\n\"a\":1}")),
        ("got § today", jwt("{\r\n\"alg\":\"ES256\"}", "{}")),
        ("got § today", jwt(" {\"alg\":\"ES256\"}", "{\"a\":1}")),
        ("refused Basic § today", BASE64_STANDARD.encode("ann:pass")),
        ("see https://§@a.example/x", "k3y-0123456789".to_owned()),
        ("/callback?code=§", "Zm9yLXRoZS1jYWxsYmFjaw".to_owned()),
    ] {
        let hidden = redactor().fingerprint(&secret).unwrap();
        assert_eq!(
            text("", &template.replace('§', &secret)),
            template.replace('§', &hidden)
        );
    }
}

#[test]
fn a_redirect_loses_even_a_short_code_without_a_state() {
    for (code, is_hidden) in [(SECRET, true), ("404", false), ("forbidden", false)] {
        let response = Response {
            headers: Headers::from_iter([("Location", format!("/cb?code={code}"))]),
            ..Response::default()
        };
        let exchange = Exchange {
            response: Some(response),
            ..Exchange::default()
        };
        let shown = format!("{:?}", redacted(&redactor(), exchange).response);
        assert_eq!(shown.contains("redacted-"), is_hidden, "{code}");
    }
}

#[test]
fn a_name_that_is_also_a_token_stays_in_answers() {
    let redactor = redactor();
    let hidden_in_answer = |token: &str, sent: &str, answer: &str| {
        let mut exchange = posting(
            &[("Authorization", &format!("Bearer {token}"))],
            sent.to_owned(),
        );
        exchange.response = Some(Response {
            body: Body::whole(answer.to_owned()),
            ..Response::default()
        });
        fingerprints_in(&redacted(&redactor, exchange).response.unwrap().body.bytes).len()
    };
    let ven = r#"{"venName":"heatpump-01"}"#;
    assert_eq!(hidden_in_answer("heatpump-01", "", ven), 1);
    assert_eq!(hidden_in_answer("heatpump-01", ven, ven), 0);
    assert_eq!(
        hidden_in_answer("heatpump-01", "", ven),
        0,
        "an earlier request showed it"
    );
    assert_eq!(
        hidden_in_answer("heatpump-0", "", ven),
        0,
        "it is only part of a word"
    );
}

#[test]
fn binary_data_is_never_altered_but_withheld_if_it_surely_has_a_secret() {
    for content in [
        &b"\0\x01\x12eyJhIjoxfQ.e30.c2ln\x02"[..],
        b"\0\0\x14{\"password\":\"a1\"}",
    ] {
        let body = redacted(&redactor(), posting(&[], content)).request.body;
        assert_eq!((body.extent, body.bytes.len()), (Extent::Withheld, 0));
    }
    let mut quoting = posting(&[("Authorization", "Bearer a1b2c3d4")], "");
    quoting.response = Some(Response {
        body: Body::whole(&b"\0\x08a1b2c3d4\x01"[..]),
        ..Response::default()
    });
    assert_eq!(
        redacted(&redactor(), quoting).response.unwrap().body.extent,
        Extent::Withheld
    );
}

#[test]
fn every_transport_that_rules_can_read_loses_its_password() {
    for (label, content, carriers) in decode::edifact::find::tests::transports() {
        let headers = Headers::from_iter([("Content-Type", label)]);
        let mut passwords = Vec::new();
        decode::edifact::find::rewrite(&headers, &body(label, content), &mut |field| {
            passwords.extend(field.is_password().then(|| field.text.to_owned()));
            None
        });
        let is_hidden = |password: &String| password.starts_with("REDACTED-");
        assert!(
            !passwords.is_empty() && passwords.iter().all(is_hidden),
            "{carriers}"
        );
    }
}

#[test]
fn masking_says_what_it_replaced() {
    let mut exchange = posting(&[], r#"{"owner":"Ann","floor":3,"kwh":4}"#);
    let masks = Redactor::masking(&["owner".into(), "floor".into()])
        .unwrap()
        .mask(&mut exchange);
    let [(ann, owner), (three, floor)] = &masks[..] else {
        panic!("{masks:?}");
    };
    assert_eq!([ann, three], ["Ann", "3"]);
    assert_eq!(
        exchange.request.body.bytes,
        format!(r#"{{"owner":"{owner}","floor":{floor},"kwh":4}}"#)
    );
}

#[test]
fn a_faulty_coding_stays_faulty_when_its_secret_is_gone() {
    let content = format!(r#"{{"password":"{SECRET}"}}"#);
    let packed = gzip(&content);
    let mut zlib = Vec::new();
    let mut encoder = flate2::read::ZlibEncoder::new(content.as_bytes(), Compression::none());
    encoder.read_to_end(&mut zlib).unwrap();
    for bytes in [
        packed[..packed.len() - 3].to_vec(),
        [&gzip("{}"), content.as_bytes()].concat(),
        zlib,
        zstd::encode_all(content.as_bytes(), 1).unwrap(),
    ] {
        let exchange = posting(&[("Content-Encoding", "gzip")], bytes.clone());
        let Request { headers, body, .. } = redacted(&redactor(), exchange).request;
        assert!(body.bytes != bytes && !String::from_utf8_lossy(&body.bytes).contains(SECRET));
        assert_eq!((body.decoded, body.extent), (false, Extent::Whole));
        let undone = decode::coding::undo(&headers, &body.bytes);
        assert!(matches!(undone, Err(decode::Problem::Malformed { .. })));
    }
}

#[test]
fn only_the_first_sixteen_secrets_are_looked_for_by_value() {
    let secrets: Vec<_> = (10..27).map(|number| format!("unusual-{number}")).collect();
    let mut exchange = posting(&[], format!(r#"{{"token":{secrets:?}}}"#));
    exchange.response = Some(Response {
        body: Body::whole(secrets.join(" ")),
        ..Response::default()
    });
    let answer = redacted(&redactor(), exchange).response.unwrap().body.bytes;
    assert_eq!(fingerprints_in(&answer).len(), 16);
}

#[test]
fn a_compressed_body_is_searched_even_when_cut_or_mislabelled() {
    let numbers: Vec<u32> = (0..30_000).collect();
    let content = format!(r#"{{"password":"{SECRET}","n":{numbers:?}}}"#);
    let packed = gzip(&content);
    let start = format!(r#"{{"password":"{}","#, fingerprint());
    for (coding, bytes, extent) in [
        ("gzip", packed.clone(), Extent::Whole),
        (
            "gzip, zstd",
            zstd::encode_all(&*packed, 1).unwrap(),
            Extent::Whole,
        ),
        ("gzip", packed[..packed.len() / 2].to_vec(), Extent::Cut),
    ] {
        let mut exchange = posting(&[("Content-Encoding", coding)], bytes);
        exchange.request.body.extent = extent;
        let body = redacted(&redactor(), exchange).request.body;
        assert!(body.bytes.starts_with(start.as_bytes()), "{coding}");
        assert_eq!((body.decoded, body.extent), (true, extent));
    }
    for coding in ["gzip", "deflate", "br", "utf-8"] {
        let exchange = posting(&[("Content-Encoding", coding)], content.clone());
        let body = redacted(&redactor(), exchange).request.body;
        assert!(
            body.bytes.starts_with(start.as_bytes()) && !body.decoded,
            "{coding}"
        );
    }
}

#[test]
fn wrappers_are_opened_and_closed_again() {
    let xml = |value: &str| format!("<?xml version='1.0'?><password>{value}</password>");
    let before = xml(SECRET);
    let after = xml(&fingerprint());
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    };
    assert_eq!(body("", utf16(&before)), utf16(&after));
    let unpacked = coding::Coding::Gzip.decode(&body("", gzip(&before)), 1 << 10);
    assert_eq!(unpacked.unwrap().bytes, after.as_bytes());
    let nested = |text: &str| format!(r#"{{"file":"{}"}}"#, BASE64_STANDARD.encode(text));
    assert_eq!(text("", &nested(&before)), nested(&after));

    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("a.edi", zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(interchange(SECRET).as_bytes()).unwrap();
    let rebuilt = body("", zip.finish().unwrap().into_inner());
    let mut rebuilt = zip::ZipArchive::new(Cursor::new(rebuilt)).unwrap();
    let member = std::io::read_to_string(rebuilt.by_name("a.edi").unwrap());
    assert_eq!(member.unwrap(), interchange(&short()));
}

#[test]
fn an_interchange_password_is_found_in_any_carrier() {
    type Carrier = fn(String) -> String;
    let carriers: [(&str, Carrier); 5] = [
        ("", |text| text),
        (FORM, |text| text),
        ("text/html", |text| format!("<p>Refused: {text}</p>")),
        ("", |text| {
            format!("<Payload>{}</Payload>", BASE64_STANDARD.encode(text))
        }),
        ("message/rfc822", |text| {
            let subject = text.split('\'').nth(1).unwrap();
            format!("Subject: {subject}\r\nContent-Type: application/edifact\r\n\r\n{text}")
        }),
    ];
    for (label, carry) in carriers {
        assert_eq!(
            text(label, &carry(interchange(SECRET))),
            carry(interchange(&short()))
        );
    }
    let encoded = BASE64_STANDARD.encode(interchange(SECRET));
    let mail = format!("Content-Transfer-Encoding: base64\r\n\r\n{encoded}\r\n");
    let mail = text("message/rfc822", &mail);
    let attachment =
        decode::container::base64::decode(mail.split("\r\n\r\n").nth(1).unwrap().as_bytes());
    assert_eq!(attachment.unwrap(), interchange(&short()).as_bytes());
}

#[test]
fn named_fields_are_hidden_in_any_spelling_and_to_any_depth() {
    let masker = Redactor::masking(&["homeAddress".into(), "NAD.4".into()]).unwrap();
    for content in [
        r#"{"home_address":{"lines":["Ann Example"],"floor":3},"password":"kept"}"#,
        "<a><HomeAddress><line>Ann Example</line></HomeAddress><b>kept</b></a>",
        &interchange("kept"),
    ] {
        let exchange = posting(&[("Home-Address", "Ann Example")], content.to_owned());
        let shown = format!("{:?}", redacted(&masker, exchange));
        assert!(
            !shown.contains("Ann Ex") && shown.contains("kept"),
            "{shown}"
        );
    }
}

#[test]
fn a_masked_value_is_followed_into_paths_links_and_other_fields() {
    let mut exchange = Exchange::default();
    exchange.request.url = "http://a/meters/6305888444?page=1".to_owned();
    exchange.response = Some(Response {
        body: Body::whole(
            r#"{"self":"http://a/meters/6305888444","meter":"6305888444","id":"6305888444"}"#,
        ),
        ..Response::default()
    });
    let masked = redacted(&Redactor::masking(&["meter".into()]).unwrap(), exchange);
    assert_eq!(format!("{masked:?}").matches("masked-").count(), 4);
}

#[test]
fn a_mark_is_found_across_scan_windows() {
    for padding in (32 << 10) - 24..(32 << 10) {
        let content = format!(r#"{{"a":"{}","secret":"{SECRET}"}}"#, " ".repeat(padding));
        assert!(!text("", &content).contains(SECRET));
    }
}

#[test]
fn a_body_that_cannot_be_searched_to_its_end_is_not_kept() {
    let mebibyte = zstd::encode_all(&vec![b' '; 1 << 20][..], 1).unwrap();
    let bomb = posting(
        &[("Content-Encoding", "zstd")],
        mebibyte.repeat((MAX_DECODED_BYTES >> 20) + 1),
    );
    let onion = posting(&[], (0..40).fold(b"x".to_vec(), |inner, _| gzip(inner)));
    for exchange in [bomb, onion] {
        let body = redacted(&redactor(), exchange).request.body;
        assert!(body.bytes.is_empty() && body.extent == Extent::Withheld);
    }
}

#[test]
fn texts_within_each_other_are_searched_only_so_deep_and_grow_only_so_far() {
    let extent = |depth, password| {
        // Unlike `\"`, these escapes do not double at each level.
        let quoted = |text: String, _| {
            let escaped = text.replace('\\', r"\u005c").replace('"', r"\u0022");
            format!(r#"{{"inner":"{escaped}"}}"#)
        };
        let innermost = format!(r#"{{"password":{password}}}"#);
        let exchange = posting(&[], (0..depth).fold(innermost, quoted));
        redacted(&redactor(), exchange).request.body.extent
    };
    let expected = [Extent::Whole, Extent::Withheld];
    // The name draws the search inwards, and this value needs no replacing.
    assert_eq!([31, 32].map(|depth| extent(depth, "true")), expected);
    // This one does, and the escapes that are written back double.
    assert_eq!([8, 30].map(|depth| extent(depth, r#""hunter2""#)), expected);
}

#[test]
fn a_fingerprint_is_noticed_inside_a_wrapper() {
    let wrapped = |value: &str| {
        let content = BASE64_STANDARD.encode(interchange(value));
        posting(&[], format!("<a>{content}</a>")).request
    };
    assert!(redactor().finds_fingerprint(&wrapped(&short())));
    assert!(!redactor().finds_fingerprint(&wrapped(SECRET)));
    assert!(!redactor().finds_fingerprint(&posting(&[], interchange(SECRET)).request));
}

fn soup() -> impl Strategy<Value = String> {
    let words = [
        "{",
        "}",
        "[",
        "]",
        "\"",
        "'",
        ":",
        ",",
        "\\",
        "<",
        ">",
        "</",
        "/>",
        "<![CDATA[",
        "<!--",
        "=",
        "&",
        "?",
        "#",
        "%",
        ";",
        " ",
        "\n",
        "\r\n",
        "é",
        "\"kty\":",
        "\"d\":",
        "\"value\":",
        "password",
        "token",
        "Cookie",
        "Authorization",
        "Bearer ",
        "eyJa.b.c",
        "http://",
        "u:p@",
        "UNB+UNOC:3+",
        "--b",
        "--b\n",
        "Subject:",
        "Content-Transfer-Encoding:base64\n\n",
        "H4sI",
        "\\u006",
        "1",
        "code=",
        "\0",
        ".",
        "Basic ",
        "name=\"code\"",
        "x",
        "BEGIN PRIVATE KEY-----",
    ];
    prop::collection::vec(prop::sample::select(words.to_vec()), 0..24)
        .prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(crate::testing::seeded(2000))]
    #[test]
    fn any_text_is_survived(content in soup()) {
        static REDACTOR: std::sync::LazyLock<Redactor> = std::sync::LazyLock::new(redactor);
        for label in ["", FORM, "message/rfc822", "multipart/mixed; boundary=b"] {
            let lines = [("Content-Type", label), ("Cookie", &content), ("Link", &content)];
            let mut exchange = posting(&lines, content.clone());
            exchange.request.url.clone_from(&content);
            REDACTOR.redact(&mut exchange);
            prop_assert_eq!(exchange.request.headers.iter().count(), 3);
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(64))]
    #[test]
    fn json_stays_json_and_changes_only_there(other in soup(), secret in "[a-z\"\\\\é]{1,9}") {
        let before = serde_json::json!({"a": other, "password": secret, "z": 1});
        let after: serde_json::Value = serde_json::from_slice(&{
            let mut exchange = posting(&[], before.to_string());
            redactor().redact(&mut exchange);
            exchange.request.body.bytes
        }).unwrap();
        prop_assert_eq!(after["password"].as_str().map(str::to_owned), redactor().fingerprint(&secret));
        prop_assert_eq!(&after["z"], 1);
    }
}
