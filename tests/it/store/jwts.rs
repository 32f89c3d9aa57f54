//! What rules see of JWTs and PKCE verifiers, by every way that traffic can take.

use base64::prelude::*;
use ring::digest::{SHA256, digest};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use serde_json::{Value, json};

use super::secrets::on_disk;
use super::traffic::{Client, Message, Origin};
use crate::import::exchanges;
use crate::support::{Workspace, repository, shared};

const VERIFIER: &str = "a-verifier-of-forty-three-characters-0123456";

const PACK: &str = r#"
name: tokens
title: Token calls
version: "1"
roles: [client, server]
recognise: request.path == '/token'
rules:
  - id: assertion
    title: A known key verifies the assertion
    source: RFC 7523, 3
    party: client
    role: client
    let: {assertion: jwt(request.body.client_assertion)}
    then:
      - check: assertion.claims.iss == 'meter-app' && size(assertion.verifiedBy) > 0
  - id: verifier
    title: The verifier fits the challenge
    source: RFC 7636, 4.6
    party: client
    role: client
    then:
      - check: s256(request.body.code_verifier) == jwt(request.body.client_assertion).claims.challenge
      - check: pkceVerifier(request.body.code_verifier).length >= 43
  - id: answer
    title: The ID token is signed by the published key, and the access token is opaque
    source: OpenID Connect Core, 3.1.3.7
    party: server
    role: server
    then:
      - check: jwt(response.body.id_token).verifiedBy.exists(key, key.keySet.endsWith('/jwks'))
      - check: jwt(response.body.access_token) == null
examples:
  - name: tokens that are described, and not signed
    exchanges:
      - request:
          method: POST
          url: https://bank.example/token
          headers: {content-type: application/x-www-form-urlencoded}
          body: client_assertion=from-app&code_verifier=short
        response: {body: {id_token: from-bank, access_token: opaque}}
        jwts:
          from-app: {claims: {iss: meter-app}, verifiedBy: [{kid: app}]}
          from-bank: {refutedBy: [{keySet: "https://bank.example/jwks"}]}
    expect: {assertion: pass, verifier: fail, answer: fail}
"#;

pub struct Signer(EcdsaKeyPair, &'static str);

impl Signer {
    pub fn new(kid: &'static str) -> Self {
        let random = SystemRandom::new();
        let algorithm = &ECDSA_P256_SHA256_FIXED_SIGNING;
        let key = EcdsaKeyPair::generate_pkcs8(algorithm, &random).unwrap();
        Self(
            EcdsaKeyPair::from_pkcs8(algorithm, key.as_ref(), &random).unwrap(),
            kid,
        )
    }

    pub fn key_set(&self) -> String {
        let (x, y) = self.0.public_key().as_ref()[1..].split_at(32);
        let key =
            json!({"kty": "EC", "crv": "P-256", "kid": self.1, "x": encode(x), "y": encode(y)});
        json!({"keys": [key]}).to_string()
    }

    pub fn sign(&self, claims: Value) -> String {
        let header = json!({"alg": "ES256", "kid": self.1});
        let message = format!(
            "{}.{}",
            encode(header.to_string()),
            encode(claims.to_string())
        );
        let signature = self
            .0
            .sign(&SystemRandom::new(), message.as_bytes())
            .unwrap();
        format!("{message}.{}", encode(signature))
    }
}

fn encode(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Records a key set, a good token call, and one with the wrong key and the wrong verifier.
/// Gives the credentials that were sent, and the lines that the proxy printed.
fn record(space: &Workspace, options: &[&str]) -> (Vec<String>, String) {
    let [bank, app, impostor] = ["bank", "app", "app"].map(Signer::new);
    space.write("pack/pack.yaml", PACK);
    space.write("app.json", app.key_set());
    let id_token =
        bank.sign(json!({"iss": "bank", "sub": "customer-4711", "given_name": "Annelise"}));
    let tokens = json!({"id_token": id_token, "access_token": "opaque-token-1"}).to_string();
    let key_set = bank.key_set();
    let origin = Origin::start(move |request| match request.line.as_str() {
        "GET /jwks" => Message::new("200").body(&key_set),
        _ => Message::new("200").body(&tokens),
    });
    let mut proxy = origin.proxy(space, "capture", &[&["--rules", "pack"], options].concat());
    let mut client = Client::to(&proxy.address());
    client.send(Message::new("GET /jwks"));
    let mut credentials = vec![id_token, "opaque-token-1".to_owned(), VERIFIER.to_owned()];
    for (signer, verifier) in [(app, VERIFIER), (impostor, &VERIFIER[1..])] {
        let challenge = encode(digest(&SHA256, VERIFIER.as_bytes()));
        let assertion =
            signer.sign(json!({"iss": "meter-app", "sub": "meter-app", "challenge": challenge}));
        client.send(
            Message::new("POST /token")
                .with("Content-Type", "application/x-www-form-urlencoded")
                .body(format!(
                    "client_assertion={assertion}&code_verifier={verifier}"
                )),
        );
        credentials.push(assertion);
    }
    (credentials, proxy.stop().stdout)
}

/// The outcome of each finding, in order.
fn outcomes(space: &Workspace, args: &[&str]) -> Vec<String> {
    let report = space.check(args);
    let exchanges = report["exchanges"].as_array().unwrap().iter();
    let findings = exchanges.flat_map(|exchange| exchange["findings"].as_array().unwrap());
    let mut outcomes: Vec<_> = findings
        .map(|finding| format!("{} {}", finding["rule"], finding["outcome"]).replace('"', ""))
        .collect();
    outcomes.sort();
    outcomes.dedup();
    outcomes
}

const EXPECTED: [&str; 5] = [
    "answer pass",
    "assertion fail",
    "assertion pass",
    "verifier fail",
    "verifier pass",
];

#[test]
fn verdicts_are_the_same_live_stored_and_exported_and_no_credential_is_kept() {
    let space = Workspace::new();
    let (credentials, live) = record(&space, &["--jwks", "app.json"]);
    let failed: Vec<_> = live
        .lines()
        .filter(|line| line.contains("/token") && line.contains("assertion"))
        .collect();
    assert!(!failed.is_empty(), "{live}");
    assert_eq!(outcomes(&space, &["capture"]), EXPECTED);
    space.run(&["export", "capture", "-o", "out.har"]).exits(0);
    assert_eq!(outcomes(&space, &["out.har", "--rules", "pack"]), EXPECTED);

    let kept = on_disk(&space) + &live + &std::fs::read_to_string(space.path("out.har")).unwrap();
    for credential in credentials {
        let signature = credential.rsplit('.').next().unwrap();
        assert!(!kept.contains(signature), "{credential}");
    }
}

#[test]
fn verdicts_are_the_same_with_secrets_kept_and_when_they_are_hidden_later() {
    let space = Workspace::new();
    space.write("keys/gridtap.toml", r#"jwks = ["../app.json"]"#);
    let (credentials, _) = record(&space, &["--keep-secrets", "--config", "keys/gridtap.toml"]);
    assert_eq!(outcomes(&space, &["capture", "--keep-secrets"]), EXPECTED);
    assert_eq!(outcomes(&space, &["capture"]), EXPECTED);
    let exported = space.run(&["export", "capture"]).exits(0).stdout;
    assert!(
        credentials
            .iter()
            .all(|credential| !exported.contains(credential))
    );
}

#[test]
fn a_key_file_can_be_given_later_only_if_the_secrets_were_kept() {
    let is_verified = |options: &[&str]| {
        let space = Workspace::new();
        record(&space, options);
        let outcomes = outcomes(
            &space,
            &[&["capture", "--jwks", "app.json"], options].concat(),
        );
        outcomes.iter().any(|outcome| outcome == "assertion pass")
    };
    assert!(is_verified(&["--keep-secrets"]));
    assert!(!is_verified(&[]));
}

#[test]
fn personal_claims_are_masked_and_a_clients_own_subject_is_not() {
    let space = Workspace::new();
    record(&space, &[]);
    let shown =
        |options: &[&str]| json!(exchanges(&space, &[&["capture"], options].concat())).to_string();
    let [plain, masked] = [shown(&[]), shown(&["--mask-personal"])];
    for personal in ["Annelise", "customer-4711"] {
        assert!(
            plain.contains(personal) && !masked.contains(personal),
            "{personal}"
        );
    }
    assert!(masked.contains(r#""sub":"meter-app""#));
}

#[test]
fn an_example_describes_its_tokens_and_a_misspelt_field_is_refused() {
    let space = Workspace::new();
    space.write("pack/pack.yaml", PACK);
    let tested = space.run(&["rules", "test", "--rules", "pack", "--pack", "tokens"]);
    assert!(
        tested.stdout.contains("1 example passed and 0 failed"),
        "{tested:?}"
    );
    space.write("pack/pack.yaml", PACK.replace("{refutedBy", "{refutedby"));
    let refused = space
        .run(&["rules", "test", "--rules", "pack", "--pack", "tokens"])
        .exits(2);
    assert!(
        refused.stderr.contains("did you mean `refutedBy`?"),
        "{refused:?}"
    );
}

#[test]
fn a_bad_key_file_is_named_with_its_fault() {
    let space = Workspace::new();
    space.write("in.xml", "<a/>");
    for (content, fault) in [
        ("-----BEGIN PUBLIC KEY-----", "it is not JSON"),
        (
            r#"{"keys": [{"kty": "RSA", "e": "AQAB"}]}"#,
            "key 1 has no `n`",
        ),
        (
            r#"{"keys": [{"kty": "oct", "k": "AQAB"}]}"#,
            "it has no signing key",
        ),
    ] {
        space.write("keys.json", content);
        let refused = space
            .run(&["check", "in.xml", "--jwks", "keys.json"])
            .exits(2);
        assert!(
            refused.stderr.contains(&format!("keys.json: {fault}")),
            "{refused:?}"
        );
    }
}

#[test]
fn a_fingerprint_from_an_earlier_release_is_not_taken_for_an_opaque_token() {
    let space = Workspace::new();
    let rule = "jwt('redacted-0123456789abcdef;x5t#S256=abc').certificate == 'abc'";
    let pack = json!({
        "name": "old", "title": "Old", "version": "1", "roles": ["client", "server"],
        "rules": [{"id": "bound", "title": "Bound", "source": "-", "party": "client", "role": "client", "then": [{"check": rule}]}],
    });
    space.write("pack/pack.yaml", pack.to_string());
    let capture = repository("tests/fixtures/capture-format-1");
    let args = [
        capture.to_str().unwrap(),
        "--rules",
        "pack",
        "--pack",
        "old",
    ];
    assert_eq!(outcomes(&space, &args)[0], "bound pass");
}

#[test]
#[ignore = "reads ../shared"]
fn real_tokens_of_both_algorithms_are_verified() {
    let space = Workspace::new();
    for name in ["ps256-lifecycle.har", "es256-aliases-encrypted.har"] {
        let path = shared("cdr-security/traffic").join(name);
        let read = exchanges(&space, &[path.to_str().unwrap()]);
        let lists = read
            .iter()
            .filter_map(|exchange| exchange["annotations"]["jwts"].as_object());
        let readable: Vec<_> = lists
            .flat_map(|jwts| jwts.values())
            .filter(|jwt| jwt["claims"].is_object())
            .collect();
        let unverified = readable.iter().filter(|jwt| jwt["verifiedBy"] == json!([]));
        // The holder signs one response before anybody has fetched its keys, and it passes twice.
        assert!(readable.len() > 10 && unverified.count() <= 2, "{name}");
        assert!(
            readable.iter().all(|jwt| jwt["refutedBy"] == json!([])),
            "{name}"
        );
        assert!(!json!(read).to_string().contains("eyJ"), "{name}");
    }
}
