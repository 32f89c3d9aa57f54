//! The `cdr-security` pack, live over mutual TLS and on real consent flows.

use serde_json::{Value, json};

use crate::proxy::rig::pki::Ca;
use crate::proxy::rig::{Origin, Proxy};
use crate::store::jwts::Signer;
use crate::store::secrets::on_disk;
use crate::support::{Workspace, shared};

const VERIFIER: &str = "a-verifier-of-forty-three-characters-0123456";

/// Each finding that is not a pass, as `exchange role rule outcome`.
fn problems(report: &Value) -> Vec<String> {
    let mut problems = Vec::new();
    for exchange in report["exchanges"].as_array().unwrap() {
        for finding in exchange["findings"].as_array().unwrap() {
            if finding["outcome"] != "pass" {
                let [role, rule, outcome] = ["role", "rule", "outcome"].map(|key| &finding[key]);
                problems
                    .push(format!("{} {role} {rule} {outcome}", exchange["id"]).replace('"', ""));
            }
        }
    }
    problems.sort();
    problems
}

#[test]
fn a_wrongly_signed_assertion_is_caught_over_mutual_tls_and_no_credential_is_stored() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    ca.save(&workspace, "ca");
    let certificate = ca.issue("recipient");
    certificate.save(&workspace, "recipient");
    let [holder_key, own_key, other_key] = ["holder", "app", "app"].map(Signer::new);
    workspace.write("app.json", own_key.key_set());
    let proxy = Proxy::start(
        workspace,
        "--upstream-ca ca.pem --client-cert recipient.pem --client-key recipient.key --jwks app.json",
    );
    let holder = Origin::new();
    let mutual_tls = ca.issue("holder").server(Some(&ca));

    let now = jiff::Timestamp::now().as_second();
    let mut credentials = vec![VERIFIER.to_owned()];
    for (number, key) in [own_key, other_key].iter().enumerate() {
        let [code, access_token] =
            ["the-code", "the-access-token"].map(|name| format!("{name}-{number}"));
        let assertion = key.sign(json!({"iss": "app", "sub": "app", "aud": holder.url("https"), "jti": number.to_string(), "exp": now + 600}));
        let form = format!(
            "grant_type=authorization_code&code={code}&code_verifier={VERIFIER}&client_assertion={assertion}\
             &client_assertion_type=urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
        );
        let id_token = holder_key.sign(json!({"iss": holder.url("https"), "sub": "customer", "aud": "app", "iat": now, "exp": now + 600}));
        let tokens = json!({"access_token": access_token, "id_token": id_token, "token_type": "Bearer", "expires_in": 300, "cdr_arrangement_id": code.replace("code", "deal")}).to_string();

        let mut client = proxy.tls_to(&holder, Some(&certificate));
        client.send(format!(
            "POST /token HTTP/1.1\r\nHost: {}\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: {}\r\n\r\n{form}",
            holder.address,
            form.len()
        ));
        let mut server = holder.accept().tls_server(&mutual_tls).unwrap();
        server.message();
        server.send(format!(
            "HTTP/1.1 200 OK\r\nConnection: close\r\nCache-Control: no-store\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n{tokens}",
            tokens.len()
        ));
        assert!(client.message().contains(&access_token));
        proxy.await_records(number as u64 + 1);
        let signatures =
            [assertion, id_token].map(|jwt| jwt.rsplit('.').next().unwrap().to_owned());
        credentials.extend([code, access_token].into_iter().chain(signatures));
    }

    let Proxy {
        workspace, running, ..
    } = proxy;
    let live = running.stop().exits(1);
    assert!(live.stdout.contains("assertion.signed"), "{live:?}");
    let mut found = problems(&workspace.check(&["capture"]));
    // A busy machine may answer slowly.
    found.retain(|problem| !problem.contains("transport.timing"));
    assert_eq!(
        found,
        ["2 ADR assertion.signed fail", "2 DH assertion.signed fail"]
    );
    let stored = on_disk(&workspace) + &live.stdout + &live.stderr;
    for credential in credentials {
        assert!(!stored.contains(&credential), "{credential}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn two_real_flows_have_no_fault_and_read_as_consents() {
    let encrypted = [10, 19, 29].map(|id| format!("{id} DH authorisation.signed inconclusive"));
    for (name, expected, steps) in [
        ("ps256-lifecycle", &[][..], &[16][..]),
        ("es256-aliases-encrypted", &encrypted, &[5, 7, 6]),
    ] {
        let har = shared(&format!("cdr-security/traffic/{name}.har"));
        let report = Workspace::new().check(&[har.to_str().unwrap(), "--pack", "cdr-security"]);
        assert_eq!(problems(&report), expected, "{name}");
        let conversations = report["conversations"].as_array().unwrap().iter();
        let consents =
            conversations.filter(|one| one["title"].as_str().unwrap().starts_with("Consent "));
        let lengths: Vec<_> = consents
            .map(|consent| consent["steps"].as_array().unwrap().len())
            .collect();
        assert_eq!(lengths, steps, "{name}");
    }
}
