//! JWTs, keys and PKCE verifiers.
//!
//! A rule usually holds only a credential's fingerprint. These functions look up what was noted of
//! the credential when it was redacted, and read it themselves only if its text was kept.

use serde::Serialize;

use super::{Arguments, Function, or_null};
use crate::decode::Tree;
use crate::exchange::{Annotations, Jwt, PkceVerifier};
use crate::redact::{self, describe_verifier, is_fingerprint};
use crate::rules::eval::{Answer, EvalError, Scope};
use crate::rules::value::Value;

pub const FUNCTIONS: &[Function] = &[
    Function::in_context("jwt", jwt),
    Function::new("jwkBits", 1..=1, |_, [jwk, ..]| {
        or_null(|| redact::jwt::key_bits(&jwk.to_json()))
    }),
    Function::in_context("pkceVerifier", |scope, [text, ..]| {
        Ok(verifier(scope, text)?
            .map(|verifier| object(scope, &verifier))
            .into())
    }),
    Function::in_context("s256", |scope, [text, ..]| {
        Ok(verifier(scope, text)?
            .map(|verifier| scope.arena.text(verifier.s256))
            .into())
    }),
];

fn jwt<'a>(scope: &Scope<'a>, [text, ..]: Arguments<'a>) -> Answer<'a> {
    let fields = |text| scope.parse_once("jwt", text, || jwt_fields(scope, text));
    Ok(text.as_str().map(fields).into())
}

fn jwt_fields<'a>(scope: &Scope<'a>, text: &str) -> Value<'a> {
    let annotations = annotations(scope);
    if let Some(noted) = annotations.and_then(|annotations| annotations.jwts.get(text)) {
        return object(scope, noted);
    }
    let jwt = if !is_fingerprint(text.as_bytes()) {
        redact::jwt::read(text)
    } else if annotations.is_some_and(|annotations| annotations.lists_all_jwts) {
        None
    } else {
        Some(Jwt {
            unreadable: Some("only its fingerprint was recorded".to_owned()),
            certificate: redact::bound_certificate_of(text).map(str::to_owned),
            ..Jwt::default()
        })
    };
    jwt.map(|jwt| object(scope, &jwt)).into()
}

fn verifier<'a>(scope: &Scope<'a>, text: Value<'a>) -> Result<Option<PkceVerifier>, EvalError<'a>> {
    let Some(text) = text.as_str() else {
        return Ok(None);
    };
    if !is_fingerprint(text.as_bytes()) {
        return Ok(Some(describe_verifier(text)));
    }
    let noted = annotations(scope).and_then(|annotations| annotations.verifiers.get(text));
    let unknown = EvalError::Undecided("only the fingerprint of the verifier was recorded");
    noted.cloned().map(Some).ok_or(unknown)
}

fn annotations<'a>(scope: &Scope<'a>) -> Option<&'a Annotations> {
    scope.view.map(|view| &view.exchange.annotations)
}

fn object<'a>(scope: &Scope<'a>, fields: &impl Serialize) -> Value<'a> {
    let json = serde_json::to_value(fields).unwrap_or_default();
    scope.arena.tree(Tree::from(&json))
}
