//! Tokens by the client credentials flow. A client's id decides its role.

use base64::prelude::{BASE64_STANDARD, Engine};
use hashlink::LruCache;
use percent_encoding::percent_decode_str;
use serde_json::json;
use uuid::Uuid;

use super::reply::{self, Refusal};
use super::route::Version;
use crate::exchange::{Headers, Request, Response};
use crate::sandbox::Faults;

/// The access tokens that have been issued, each with its client.
pub struct Tokens(LruCache<String, Caller>);

impl Default for Tokens {
    fn default() -> Self {
        Self(LruCache::new(MAX_TOKENS))
    }
}

impl Tokens {
    pub fn issue(
        &mut self,
        credentials: Credentials,
        version: Version,
        faults: &Faults,
    ) -> Response {
        let caller = match (credentials.authenticate(), version) {
            (Ok(caller), _) => caller,
            (Err((error, detail)), Version::V30) => {
                return reply::json(400, &json!({"error": error, "error_description": detail}));
            }
            (Err((error, detail)), Version::V31) => {
                let status = if error == "invalid_client" { 401 } else { 400 };
                return Refusal::new(status, detail).into_response(faults);
            }
        };
        let scopes = caller.scopes(version);
        let scope = if faults.has("bad-token") {
            json!(scopes)
        } else {
            json!(scopes.join(" "))
        };
        let token = Uuid::new_v4().simple().to_string();
        let body = json!({
            "access_token": token, "token_type": "Bearer", "expires_in": 86_400, "scope": scope,
        });
        self.0.insert(token, caller);
        reply::json(200, &body)
    }

    pub fn caller(&mut self, request: &Request) -> Result<Caller, Refusal> {
        let token = authorization(&request.headers, "bearer")
            .ok_or_else(|| Refusal::new(401, "get a bearer token from /auth/token"))?;
        let caller = self.0.get(&token).cloned();
        caller.ok_or_else(|| Refusal::new(401, "the bearer token is not known"))
    }
}

/// What a token request states. A field that is empty counts as missing.
pub struct Credentials {
    grant_type: Option<String>,
    id: Option<String>,
    secret: Option<String>,
}

impl Credentials {
    /// OpenADR puts the id and secret in the form. OAuth libraries often use a Basic header.
    pub fn read(form: &[u8], headers: &Headers) -> Self {
        let field = |name: &str| {
            form_urlencoded::parse(form)
                .find(|(key, value)| key == name && !value.is_empty())
                .map(|(_, value)| value.into_owned())
        };
        let (id, secret) = basic_credentials(headers).unzip();
        Self {
            grant_type: field("grant_type"),
            id: id.or_else(|| field("client_id")),
            secret: secret.or_else(|| field("client_secret")),
        }
    }

    /// The client, or an OAuth error code with its description.
    fn authenticate(self) -> Result<Caller, (&'static str, String)> {
        let missing = |name: &str| ("invalid_request", format!("the form lacks {name}"));
        if self.grant_type.ok_or_else(|| missing("grant_type"))? != "client_credentials" {
            let detail = "grant_type must be client_credentials";
            return Err(("unsupported_grant_type", detail.into()));
        }
        let id = self.id.ok_or_else(|| missing("client_id"))?;
        let secret = self.secret.ok_or_else(|| missing("client_secret"))?;
        if secret == REFUSED_SECRET || id.chars().count() > 128 {
            return Err(("invalid_client", "these credentials are refused".into()));
        }
        let role = match id.to_ascii_lowercase() {
            id if id.starts_with("ven") => Role::Ven,
            id if id.starts_with("bl") => Role::BusinessLogic,
            _ => Role::Both,
        };
        Ok(Caller { id, role })
    }
}

/// The id and secret in a Basic header. Each is form-encoded first (RFC 6749, 2.3.1).
fn basic_credentials(headers: &Headers) -> Option<(String, String)> {
    let decoded = BASE64_STANDARD.decode(authorization(headers, "basic")?);
    let pair = String::from_utf8(decoded.ok()?).ok()?.replace('+', " ");
    let (id, secret) = pair.split_once(':')?;
    let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    (!id.is_empty() && !secret.is_empty()).then(|| (decode(id), decode(secret)))
}

/// What follows `scheme` in the `Authorization` header.
fn authorization(headers: &Headers, scheme: &str) -> Option<String> {
    let header = headers.get("authorization")?;
    let (stated, value) = header.split_once(' ')?;
    stated
        .eq_ignore_ascii_case(scheme)
        .then(|| value.trim().to_owned())
}

/// An authenticated client.
#[derive(Clone, Debug)]
pub struct Caller {
    pub id: String,
    pub role: Role,
}

impl Caller {
    pub fn scopes(&self, version: Version) -> Vec<&'static str> {
        let mut scopes = match (self.role, version) {
            (Role::Ven, Version::V31) => vec!["read_targets", "read_ven_objects"],
            _ => vec!["read_all"],
        };
        if self.role != Role::Ven {
            scopes.extend(["write_programs", "write_events"]);
        }
        if self.role != Role::BusinessLogic {
            scopes.push("write_reports");
        }
        scopes.extend(["write_subscriptions", "write_vens"]);
        scopes
    }
}

/// What a client may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Ven,
    BusinessLogic,
    Both,
}

/// Every other secret is taken, so this one is how a client tries its error path.
const REFUSED_SECRET: &str = "wrong";

/// Past this, the token that has been unused longest stops working.
const MAX_TOKENS: usize = 10_000;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_a_bounded_number_of_tokens() {
        let mut tokens = Tokens::default();
        let faults = Faults {
            known: super::super::fault::FAULTS,
            chosen: Vec::new(),
        };
        let form = b"grant_type=client_credentials&client_id=ven-1&client_secret=s";
        for _ in 0..=MAX_TOKENS {
            let credentials = Credentials::read(form, &Headers::default());
            assert_eq!(tokens.issue(credentials, Version::V31, &faults).status, 200);
        }
        assert_eq!(tokens.0.len(), MAX_TOKENS);
    }
}
