use base64::prelude::*;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use serde_json::json;

use super::keys::{MAX_KEYS_IN_SET, MAX_KEYS_TRIED, MAX_PUBLISHED_KEYS, MAX_SET_BYTES};
use super::read::{MAX_NESTING, MAX_TOKEN_BYTES};
use super::*;
use crate::exchange::{Body, Response};
use crate::redact::Redactor;

struct Signer(EcdsaKeyPair);

impl Signer {
    fn new() -> Self {
        let random = SystemRandom::new();
        let algorithm = &ECDSA_P256_SHA256_FIXED_SIGNING;
        let key = EcdsaKeyPair::generate_pkcs8(algorithm, &random).unwrap();
        Self(EcdsaKeyPair::from_pkcs8(algorithm, key.as_ref(), &random).unwrap())
    }

    fn jwk(&self, kid: &str) -> Value {
        let (x, y) = self.0.public_key().as_ref()[1..].split_at(32);
        json!({"kty": "EC", "crv": "P-256", "kid": kid, "x": encode(x), "y": encode(y)})
    }

    fn sign(&self, kid: &str, claims: Value) -> String {
        let header = json!({"alg": "ES256", "kid": kid});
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

fn answered(redactor: &Redactor, url: &str, body: impl ToString) -> Exchange {
    let mut exchange = Exchange::default();
    exchange.request.url = url.to_owned();
    exchange.response = Some(Response {
        status: 200,
        body: Body::whole(body.to_string()),
        ..Response::default()
    });
    redactor.redact(&mut exchange);
    exchange
}

fn described(redactor: &Redactor, token: &str) -> Jwt {
    let exchange = answered(redactor, "", json!({"id_token": token}));
    Jwt::clone(&exchange.annotations.jwts[&redactor.fingerprint(token).unwrap()])
}

fn redactor() -> Redactor {
    Redactor::new(&[]).unwrap()
}

#[test]
fn a_key_verifies_under_any_kid_and_refutes_only_under_its_own() {
    let redactor = redactor();
    let [signer, stranger] = [Signer::new(), Signer::new()];
    let outcome = |token: &str| {
        let jwt = described(&redactor, token);
        (jwt.verified_by.len(), jwt.refuted_by.len())
    };
    let good = signer.sign("a", json!({}));
    assert_eq!(outcome(&good), (0, 0));
    answered(
        &redactor,
        "https://a/jwks?api_key=k",
        json!({"keys": [signer.jwk("a")]}),
    );
    assert_eq!(outcome(&good), (1, 0));
    assert_eq!(outcome(&signer.sign("b", json!({}))), (1, 0));
    assert_eq!(outcome(&stranger.sign("a", json!({}))), (0, 1));
    assert_eq!(outcome(&stranger.sign("b", json!({}))), (0, 0));
    let key_set = described(&redactor, &good)
        .verified_by
        .remove(0)
        .key_set
        .unwrap();
    assert!(key_set.starts_with("https://a/jwks?api_key=redacted-"));
}

#[test]
fn claims_lose_their_secrets_and_a_nested_token_gets_its_own_entry() {
    let redactor = redactor();
    let signer = Signer::new();
    let inner = signer.sign("a", json!({"iss": "register"}));
    let claims =
        json!({"code": "c0de", "statement": inner, "code_challenge": "plain", "state": "s"});
    let exchange = answered(&redactor, "", signer.sign("a", claims));
    let hidden = |text: &str| redactor.fingerprint(text).unwrap();
    let jwts = &exchange.annotations.jwts;
    assert_eq!(jwts[&hidden(&inner)].claims, json!({"iss": "register"}));
    let outer = str::from_utf8(&exchange.response.as_ref().unwrap().body.bytes).unwrap();
    assert_eq!(
        jwts[outer].claims,
        json!({"code": hidden("c0de"), "statement": hidden(&inner), "code_challenge": hidden("plain"), "state": "s"})
    );
    let mut again = exchange.clone();
    redactor.redact(&mut again);
    assert_eq!(again, exchange);
}

#[test]
fn claims_that_could_rebuild_a_credential_are_not_kept() {
    let claims = encode(r#"{"sub":"ann","cnf":{"x5t#S256":"thumb"}}"#);
    for (algorithm, signature) in [("none", ""), ("HS256", "c2ln"), ("PS256", "")] {
        let header = json!({"alg": algorithm});
        let jwt = described(
            &redactor(),
            &format!("{}.{claims}.{signature}", encode(header.to_string())),
        );
        assert_eq!((jwt.header, jwt.claims), (header, Value::Null));
        assert_eq!(jwt.certificate.unwrap(), "thumb");
        assert!(jwt.unreadable.is_some() && jwt.problem.is_none());
    }
}

#[test]
fn a_faulty_token_is_its_senders_fault_and_one_past_a_limit_is_not() {
    let header = encode(r#"{"alg":"ES256"}"#);
    let with_claims = |claims: String| format!("{header}.{}.c2ln", encode(claims));
    let nested = |depth| {
        with_claims(format!(
            "{}1{}",
            r#"{"a":"#.repeat(depth),
            "}".repeat(depth)
        ))
    };
    for (token, problem) in [
        (
            "eyJh.e30.c2ln".to_owned(),
            "its header is not a JSON object",
        ),
        (
            with_claims("[]".to_owned()),
            "its payload is not a JSON object",
        ),
        (format!("{header}.e!0.c2ln"), "its payload is not base64url"),
        (format!("{header}.e30.c"), "its signature is not base64url"),
        (
            format!("{header}.e30.c2ln.c2ln"),
            "it has 4 parts, not 3 or 5",
        ),
    ] {
        assert_eq!(described(&redactor(), &token).problem.unwrap(), problem);
    }
    for (token, reason) in [
        (format!("{header}.a.b.c.d"), "it is encrypted"),
        (
            format!("{header}.e30.{}", "A".repeat(MAX_TOKEN_BYTES)),
            "it is longer than 64 KiB",
        ),
        (
            nested(MAX_NESTING + 1),
            "its payload is nested more than 32 levels deep",
        ),
        (
            nested(500),
            "its payload is nested more than 32 levels deep",
        ),
    ] {
        assert_eq!(described(&redactor(), &token).unreadable.unwrap(), reason);
    }
    assert!(
        described(&redactor(), &nested(MAX_NESTING))
            .claims
            .is_object()
    );
}

#[test]
fn past_the_limit_tokens_are_hidden_and_the_list_says_that_it_is_short() {
    let signer = Signer::new();
    for count in [MAX_PER_EXCHANGE, MAX_PER_EXCHANGE + 1] {
        let tokens: Vec<_> = (0..count)
            .map(|number| signer.sign("a", json!({"n": number})))
            .collect();
        let exchange = answered(&redactor(), "", json!(tokens));
        assert_eq!(exchange.annotations.jwts.len(), MAX_PER_EXCHANGE);
        assert_eq!(
            exchange.annotations.lists_all_jwts,
            count == MAX_PER_EXCHANGE
        );
        assert!(!format!("{:?}", exchange.response).contains("eyJ"));
    }
}

#[test]
fn a_key_set_past_a_limit_is_ignored_with_a_notice() {
    let key = Signer::new().jwk("a");
    for (set, reason) in [
        (
            json!({"keys": vec![&key; MAX_KEYS_IN_SET + 1]}),
            "it has more than 100 keys",
        ),
        (
            json!({"keys": [key], "x": " ".repeat(MAX_SET_BYTES)}),
            "it is larger than 1 MiB",
        ),
    ] {
        let reason = reason.to_owned();
        let notices = answered(&redactor(), "", set).annotations.notices;
        assert_eq!(notices, [Notice::KeySetIgnored { reason }]);
    }
}

#[test]
fn only_the_latest_keys_are_kept_and_only_some_are_tried() {
    let [signer, stranger] = [Signer::new(), Signer::new()];
    let mut keys = KeyStore::default();
    let publish = |keys: &mut KeyStore, signer: &Signer, kid: &str| {
        keys.add_published(
            "",
            json!({"keys": [signer.jwk(kid)]}).to_string().as_bytes(),
        )
    };
    let verifies = |keys: &KeyStore, kid: &str| {
        let token = signer.sign(kid, json!({}));
        let mut jwt = read(&token).unwrap();
        keys.check_signature(&token, &mut jwt);
        !jwt.verified_by.is_empty()
    };
    assert_eq!(publish(&mut keys, &signer, "first"), Ok(true));
    for later in 1..=MAX_PUBLISHED_KEYS {
        publish(&mut keys, &stranger, &later.to_string()).unwrap();
        if (MAX_KEYS_TRIED - 1..=MAX_KEYS_TRIED).contains(&later) {
            assert_eq!(verifies(&keys, "other"), later < MAX_KEYS_TRIED);
        }
        if later >= MAX_PUBLISHED_KEYS - 1 {
            assert_eq!(verifies(&keys, "first"), later < MAX_PUBLISHED_KEYS);
        }
    }
}

#[test]
fn the_size_of_a_key_leaves_out_a_sign_byte() {
    let modulus = encode([&[0, 0x80][..], &[1; 255]].concat());
    assert_eq!(key_bits(&json!({"kty": "RSA", "n": modulus})), Some(2048));
    assert_eq!(key_bits(&json!({"kty": "RSA", "n": "AQAB"})), Some(17));
    assert_eq!(key_bits(&json!({"kty": "oct"})), None);
}

#[test]
fn past_the_limit_verifiers_are_hidden_and_not_described() {
    let verifier = |number| json!({"code_verifier": format!("planted-{number:035}")});
    let verifiers = Vec::from_iter((0..=MAX_PER_EXCHANGE).map(verifier));
    let exchange = answered(&redactor(), "", json!(verifiers));
    assert_eq!(exchange.annotations.verifiers.len(), MAX_PER_EXCHANGE);
    assert!(!format!("{:?}", exchange.response).contains("planted"));
}

#[test]
fn an_oversized_key_is_passed_over_and_the_rest_of_its_set_is_used() {
    let [signer, other] = [Signer::new(), Signer::new()];
    for (length, is_used) in [(2048, true), (2049, false)] {
        let (redactor, kid) = (redactor(), "k".repeat(length));
        let set = json!({"keys": [signer.jwk(&kid), other.jwk("a")]});
        answered(&redactor, "", set);
        let verifies = |token: String| !described(&redactor, &token).verified_by.is_empty();
        assert_eq!(verifies(signer.sign(&kid, json!({}))), is_used);
        assert!(verifies(other.sign("a", json!({}))));
    }
}
