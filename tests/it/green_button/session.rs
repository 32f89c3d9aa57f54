//! A Connect My Data session, whose tokens the rules follow by their fingerprints.

use serde_json::{Value, json};

use super::clean;
use crate::support::{Workspace, rules_with};

const BATCH: &str = "https://data.harbour-power.example/espi/1_1/resource/Batch/Subscription/41";

#[test]
fn a_replaced_token_is_followed_whether_or_not_secrets_are_kept() {
    let entries = [
        grant("grant_type=authorization_code&code=c0de-7731", "first"),
        batch("first"),
        grant(
            "grant_type=refresh_token&refresh_token=refresh-first",
            "second",
        ),
        batch("second"),
        batch("first"),
    ];
    let workspace = Workspace::new();
    workspace.write(
        "session.har",
        json!({"log": {"entries": entries}}).to_string(),
    );
    for arguments in [&["session.har"][..], &["session.har", "--keep-secrets"]] {
        let report = workspace.check(arguments);
        assert_eq!(report["summary"]["pass"], 4, "{arguments:?}");
        assert_eq!(rules_with(&report["exchanges"][4], "fail"), ["OAD013"]);
    }
}

fn grant(form: &str, name: &str) -> Value {
    let answer = json!({
        "access_token": format!("access-{name}"),
        "refresh_token": format!("refresh-{name}"),
        "token_type": "Bearer",
        "expires_in": 3600,
        "scope": "FB=1_3_4_5_15;IntervalDuration=86400",
        "resourceURI": BATCH,
        "authorizationURI": BATCH.replace("Batch/Subscription", "Authorization"),
    });
    json!({
        "request": {
            "method": "POST",
            "url": "https://login.harbour-power.example/token",
            "headers": [{"name": "Content-Type", "value": "application/x-www-form-urlencoded"}],
            "postData": {"text": form},
        },
        "response": {"status": 200, "content": {"text": answer.to_string()}},
    })
}

fn batch(name: &str) -> Value {
    let header = json!({"name": "Authorization", "value": format!("Bearer access-{name}")});
    json!({
        "request": {"method": "GET", "url": BATCH, "headers": [header]},
        "response": {"status": 200, "content": {"text": clean()}},
    })
}
