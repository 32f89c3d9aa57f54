//! The feature `openssl`, with curl as the client and `openssl s_server` as the server.

use std::process::Command;

use super::clients::shell;
use super::rig::{Proxy, words};
use crate::support::{Running, Workspace};

/// Each suite by OpenSSL's name and IANA's, with the kind of key that it needs.
const SUITES: [(&str, &str, &str); 3] = [
    ("AES128-SHA256", "TLS_RSA_WITH_AES_128_CBC_SHA256", "rsa"),
    (
        "ECDHE-ECDSA-AES128-SHA256",
        "TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256",
        "ec",
    ),
    (
        "ECDHE-ECDSA-AES128-CCM8",
        "TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8",
        "ec",
    ),
];

/// A CA with an intermediate, the leaves `rsa` and `ec` below that, and a self-signed `stranger`.
fn certificates() -> Workspace {
    let workspace = Workspace::new();
    shell(
        &workspace,
        "new='openssl req -x509 -nodes'; ec='-newkey ec -pkeyopt ec_paramgen_curve:P-256'
        leaf='-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE'
        $new $ec -subj /CN=root -keyout root.key -out root.pem
        $new $ec -subj /CN=issuer -keyout issuer.key -out issuer.pem -CA root.pem -CAkey root.key
        $new $ec $leaf -subj /CN=stranger -keyout stranger.key -out stranger.pem
        $new $ec $leaf -subj /CN=ec -keyout ec.key -out ec.pem -CA issuer.pem -CAkey issuer.key
        $new -newkey rsa:2048 $leaf -subj /CN=rsa -keyout rsa.key -out rsa.pem -CA issuer.pem -CAkey issuer.key
        cat issuer.pem >>ec.pem; cat issuer.pem >>rsa.pem",
    );
    workspace
}

/// A server that is held to one suite, and its URL.
fn server(workspace: &Workspace, suite: &str, key: &str, options: &str) -> (Running, String) {
    let mut command = Command::new("openssl");
    command.current_dir(workspace.path("")).args(words(&format!(
        "s_server -www -accept 127.0.0.1:0 -tls1_2 -cipher {suite}:@SECLEVEL=0 \
         -cert {key}.pem -key {key}.key -cert_chain issuer.pem {options}"
    )));
    let mut server = Running::spawn(command);
    let url = server.line_with("ACCEPT ").replace("ACCEPT ", "https://");
    (server, url)
}

/// What curl prints, errors included, when it is held to one suite.
fn curl(proxy: &Proxy, suite: &str, options: &str) -> String {
    let script = format!(
        "curl -sS --noproxy '*' --tls-max 1.2 --ciphers {suite}:@SECLEVEL=0 --cacert certs/ca.pem {options} \
         https://{}/cds-au/v1/energy/electricity/servicepoints 2>&1 || true",
        proxy.address
    );
    shell(&proxy.workspace, &script)
}

const MUTUAL: &str = "-Verify 2 -verify_return_error -CAfile root.pem";

#[test]
#[ignore = "needs curl and openssl"]
fn each_suite_works_on_both_legs_with_client_certificates_and_is_recorded_and_judged() {
    for (suite, iana_name, key) in SUITES {
        let workspace = certificates();
        let (_server, url) = server(&workspace, suite, key, MUTUAL);
        let options = format!(
            "--upstream {url} --upstream-tls openssl --upstream-ca root.pem --downstream-ca root.pem \
             --client-cert {key}.pem --client-key {key}.key"
        );
        let mut proxy = Proxy::start(workspace, &options);
        let page = curl(&proxy, suite, &format!("--cert {key}.pem --key {key}.key"));
        assert!(
            page.contains(&format!("Cipher is {suite}")) && page.contains(&format!("CN={key}")),
            "{page}"
        );
        proxy.running.line_with("#1 FAIL");
        let [record] = proxy.records();
        assert_eq!(
            (record.failure().as_str(), record.extent("response")),
            ("", "Whole")
        );
        for leg in ["/downstream/tls", "/upstream/tls"] {
            let tls = record.at(leg);
            assert_eq!(tls["cipher"], iana_name);
            assert_eq!(tls["version"], "1.2");
            assert!(
                tls["verified"] == true && tls["certificate_requested"] == true,
                "{tls}"
            );
            assert_eq!(tls["peer_certificates"][0]["common_name"], key);
            assert_eq!(tls["peer_certificates"][1]["common_name"], "issuer");
        }
        assert_eq!(record.at("/downstream/tls/offered_ciphers/0"), iana_name);
        assert_eq!(record.at("/upstream/tls/presented/common_name"), key);
    }
}

#[test]
#[ignore = "needs curl and openssl"]
fn a_server_is_never_downgraded_and_is_still_verified() {
    let (suite, _, key) = SUITES[1];
    let openssl = "--upstream-tls openssl --upstream-ca root.pem";
    let stranger = format!("{openssl} --client-cert stranger.pem --client-key stranger.key");
    for (server_options, options, saying) in [
        ("", "--upstream-ca root.pem", "--upstream-tls openssl adds"),
        (
            "",
            "--upstream-tls openssl",
            "a CA that gridtap does not trust",
        ),
        (MUTUAL, openssl, "wants a client certificate"),
        (
            MUTUAL,
            &stranger,
            "refused the client certificate `CN=stranger`",
        ),
    ] {
        let workspace = certificates();
        let (_server, url) = server(&workspace, suite, key, server_options);
        let proxy = Proxy::start(workspace, &format!("--upstream {url} {options}"));
        let told = curl(&proxy, suite, "");
        assert!(told.contains(saying), "{options}: {told}");
    }
}

#[test]
#[ignore = "needs curl and openssl"]
fn a_host_entry_chooses_openssl_and_a_server_that_asks_for_no_certificate_is_recorded_so() {
    let (suite, iana_name, key) = SUITES[1];
    let workspace = certificates();
    let (_server, url) = server(&workspace, suite, key, "");
    workspace.write(
        "gridtap.toml",
        "[[host]]\nhosts = ['127.0.0.1']\nupstream-ca = 'root.pem'\nupstream-tls = 'openssl'",
    );
    let proxy = Proxy::start(workspace, "");
    let script = format!(
        "curl -sS --noproxy '' --proxy {} --cacert certs/ca.pem {url}",
        proxy.address
    );
    shell(&proxy.workspace, &script);
    let [record] = proxy.records();
    assert_eq!(record.at("/downstream/tls/version"), "1.3");
    assert_eq!(record.at("/upstream/tls/cipher"), iana_name);
    assert_eq!(record.at("/upstream/tls/certificate_requested"), false);
}

#[test]
#[ignore = "needs curl and openssl"]
fn a_client_without_a_good_certificate_or_without_trust_is_diagnosed() {
    let proxy = Proxy::start(
        certificates(),
        "--upstream http://a.invalid --downstream-ca root.pem",
    );
    let attempts = [
        ("", "presented no certificate"),
        (
            "--cert stranger.pem --key stranger.key",
            "a CA that gridtap does not trust",
        ),
        ("--cacert root.pem", "(alert unknown_ca)"),
    ];
    for (number, (options, _)) in (1..).zip(attempts) {
        curl(&proxy, SUITES[1].0, options);
        proxy.await_records(number);
    }
    for (record, (_, saying)) in proxy.records::<3>().iter().zip(attempts) {
        record.assert_failed("Downstream Tls", saying);
    }
}
