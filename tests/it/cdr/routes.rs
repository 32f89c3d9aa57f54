//! Live traffic through the proxy: both legs of a call, and mutual TLS with a bound token.

use std::io::{Read, Write};
use std::net::TcpStream;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use super::{PACK, all_blame, items, sandbox, set};
use crate::support::{Running, Workspace};

#[test]
fn both_legs_of_a_call_are_paired_and_pass() {
    let (answer, report) = call_through_both_legs(&[]);
    assert!(answer.starts_with("HTTP/1.1 200"), "{answer}");
    assert!(answer.contains(r#""servicePointId":"sp-7c1e4a""#));
    assert_eq!(report["summary"]["exchanges"], 2);
    assert_eq!(report["summary"]["pass"], 2);
    let passes = all_blame(&report, "pass");
    assert!(passes.is_superset(&set(&["DH legs.interaction-id", "DH legs.links"])));
}

#[test]
fn a_fault_between_the_legs_is_the_dh_s() {
    #[rustfmt::skip]
    let faults: [(&str, &[&str]); 3] = [
        ("new-interaction-id", &["DH legs.interaction-id"]),
        ("keeps-sdh-links", &["DH legs.links", "DH page.own-links"]),
        ("leaks-customer-headers", &["DH A.CFA.004", "DH A.CFC.004", "DH A.CCH.004", "DH request.customer-headers"]),
    ];
    for (fault, failures) in faults {
        let (_, report) = call_through_both_legs(&["--fault", fault]);
        assert_eq!(all_blame(&report, "fail"), set(failures), "{fault}");
    }
}

#[test]
fn a_dh_that_blames_an_sdh_that_served_it_fails() {
    let (_, report) = call_through_both_legs(&["--fault", "blames-sdh"]);
    assert_eq!(all_blame(&report, "fail"), set(&["DH legs.error-flag"]));
}

#[test]
fn a_slow_sdh_s_time_is_not_the_dh_s() {
    let legs = Legs {
        sdh: &["--fault", "slow-sdh"],
        ..Legs::default()
    };
    let (_, report) = legs.call(1);
    assert_eq!(
        all_blame(&report, "inconclusive"),
        set(&["SDH timing.percentile"])
    );
}

#[test]
fn an_sdh_s_503_must_be_flagged_as_the_sdh_s() {
    let down = Legs {
        sdh: &["--fault", "unavailable"],
        ..Legs::default()
    };
    let (answer, report) = down.call(1);
    assert!(answer.starts_with("HTTP/1.1 503"), "{answer}");
    assert_eq!(report["summary"]["pass"], 2);
    assert!(
        all_blame(&report, "pass").is_superset(&set(&["DH legs.sdh-error", "DH legs.error-flag"]))
    );

    let (_, report) = Legs {
        dh: &["--fault", "unflagged-sdh-errors"],
        ..down
    }
    .call(1);
    assert_eq!(all_blame(&report, "fail"), set(&["DH legs.sdh-error"]));
}

#[test]
fn an_injected_503_shows_whether_the_dh_flags_it_and_waits() {
    let injected = Legs {
        configuration: INJECTED_503,
        ..Legs::default()
    };
    // The ADR does not wait either, so it fails in each run.
    for (dh, failures) in [
        (&[][..], &["ADR request.retry-after"][..]),
        (
            &["--fault", "unflagged-sdh-errors"],
            &["ADR request.retry-after", "DH legs.sdh-error"],
        ),
        (
            &["--fault", "ignores-retry-after"],
            &["ADR request.retry-after", "DH request.retry-after"],
        ),
    ] {
        let (answer, report) = Legs { dh, ..injected }.call(2);
        assert!(answer.starts_with("HTTP/1.1 503"), "{answer}");
        assert_eq!(all_blame(&report, "fail"), set(failures), "{dh:?}");
    }
}

const INJECTED_503: &str =
    "[[inject]]\naction = '503'\nfilter = 'route:dh-to-sdh'\nheaders = {retry-after = '600'}\n";

fn call_through_both_legs(dh: &[&str]) -> (String, Value) {
    Legs {
        dh,
        ..Legs::default()
    }
    .call(1)
}

/// A DH that calls an SDH, with one gridtap on both legs: each sandbox's options, and more for gridtap.toml.
#[derive(Clone, Copy, Default)]
struct Legs<'a> {
    dh: &'a [&'a str],
    sdh: &'a [&'a str],
    configuration: &'a str,
}

impl Legs<'_> {
    /// Makes the same call `times` over as an ADR, and gives the last answer and the report.
    fn call(self, times: usize) -> (String, Value) {
        let workspace = Workspace::new();
        let (_sdh, sdh) = sandbox(&workspace, self.sdh);
        let routes = format!(
            "[[route]]\nname = 'adr-to-dh'\nlisten = '127.0.0.1:0'\n\
             [[route]]\nname = 'dh-to-sdh'\nlisten = '127.0.0.1:0'\nupstream = 'http://{sdh}'\n"
        );
        workspace.write("gridtap.toml", routes + self.configuration);
        let mut proxy = workspace.start(&["proxy", "--capture", "run"]);
        let sdh_url = format!("http://{}/cds-au/v1", route(&mut proxy, "dh-to-sdh"));
        let (_dh, dh) = sandbox(&workspace, &[&["--sdh", &sdh_url], self.dh].concat());
        let adr_route = route(&mut proxy, "adr-to-dh");

        let mut answer = String::new();
        for number in 0..times {
            let request = format!(
                "GET http://{dh}/cds-au/v1/energy/electricity/servicepoints/usage?page=2&page-size=3 HTTP/1.1\r\n\
                 Host: {dh}\r\nConnection: close\r\nAuthorization: Bearer any\r\nx-v: 1\r\n\
                 x-fapi-interaction-id: 3f2b8c1e-5a47-4d09-9c63-7e1f0a2b4d6{number}\r\n\
                 x-fapi-auth-date: Wed, 20 May 2026 08:55:00 GMT\r\n\
                 x-fapi-customer-ip-address: 192.0.2.7\r\nx-cds-client-headers: VUE6IHg=\r\n\r\n"
            );
            let mut stream = TcpStream::connect(&adr_route).unwrap();
            stream.write_all(request.as_bytes()).unwrap();
            answer.clear();
            stream.read_to_string(&mut answer).unwrap();
        }
        proxy.stop();
        (answer, workspace.check(&["run"]))
    }
}

fn route(proxy: &mut Running, name: &str) -> String {
    let line = proxy.line_with(name);
    let address = line.split("127.0.0.1:").nth(1).unwrap();
    let port: String = address.chars().take_while(char::is_ascii_digit).collect();
    format!("127.0.0.1:{port}")
}

#[test]
fn a_bound_token_with_its_certificate_passes_over_mutual_tls() {
    let report = call_with_certificates("right", "right");
    assert_eq!(all_blame(&report, "fail"), set(&[]));
    assert_eq!(all_blame(&report, "inconclusive"), set(&[]));
    let expected = set(&[
        "ADR token.bound",
        "ADR tls.client-offer",
        "ADR tls.client-certificate",
        "DH tls.mutual",
        "DH tls.server-choice",
        "DH tls.server-certificate",
    ]);
    assert!(all_blame(&report, "pass").is_superset(&expected));
}

#[test]
fn a_bound_token_with_another_certificate_fails_its_user_and_the_holder_that_honours_it() {
    let report = call_with_certificates("other", "other");
    let failures = set(&["ADR token.bound", "DH token.enforced"]);
    assert_eq!(all_blame(&report, "fail"), failures);
}

#[test]
fn a_certificate_that_gridtap_swapped_is_flagged_and_blamed_on_no_peer() {
    let report = call_with_certificates("right", "other");
    assert_eq!(all_blame(&report, "fail"), set(&[]));
    let flagged = set(&["DH token.enforced"]);
    assert_eq!(all_blame(&report, "inconclusive"), flagged);
}

/// `drive` plays the ADR, with a token that is bound to the certificate called `right`.
fn call_with_certificates(presented_by_adr: &str, presented_by_gridtap: &str) -> Value {
    let workspace = Workspace::new();
    let token = make_certificates(&workspace);
    let (_dh, dh) = sandbox(&workspace, &["--downstream-ca", "clients.pem"]);
    let arguments = |line: String| line.split(' ').map(str::to_owned).collect::<Vec<_>>();
    let mut proxy = workspace.start(&arguments(format!(
        "proxy --listen 127.0.0.1:0 --capture run --upstream https://{dh} --set transport=strict \
         --upstream-ca certs/ca.pem --client-cert {presented_by_gridtap}.pem"
    )));
    workspace.run(&arguments(format!(
        "drive {PACK} --case T.EAR.001 --target https://{} --token {token} \
         --upstream-ca certs/ca.pem --client-cert {presented_by_adr}.pem",
        proxy.address()
    )));
    proxy.stop();
    let report = workspace.check(&["run"]);
    assert!(items(&report["exchanges"]).all(|exchange| exchange["status"] == 200));
    report
}

/// Writes a CA and two identities from it, and gives the token.
fn make_certificates(workspace: &Workspace) -> String {
    let mut ca = rcgen::CertificateParams::default();
    ca.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
    ca.distinguished_name
        .push(rcgen::DnType::CommonName, "clients");
    let ca = rcgen::CertifiedIssuer::self_signed(ca, rcgen::KeyPair::generate().unwrap()).unwrap();
    workspace.write("clients.pem", ca.pem());
    let [right, _] = ["right", "other"].map(|name| {
        let key = rcgen::KeyPair::generate().unwrap();
        let params = rcgen::CertificateParams::default();
        let certificate = params.signed_by(&key, &ca).unwrap();
        let identity = certificate.pem() + &key.serialize_pem();
        workspace.write(&format!("{name}.pem"), identity);
        ring::digest::digest(&ring::digest::SHA256, certificate.der())
    });
    let claims = json!({"cnf": {"x5t#S256": URL_SAFE_NO_PAD.encode(right)}});
    let parts = [r#"{"alg":"PS256"}"#, &claims.to_string(), "signature"];
    parts.map(|part| URL_SAFE_NO_PAD.encode(part)).join(".")
}
