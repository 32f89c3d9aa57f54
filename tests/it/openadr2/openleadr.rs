//! PyPI's openleadr as VEN and VTN, with the proxy between them.

use std::collections::BTreeSet;
use std::process::Command;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use super::{findings, words};
use crate::support::{Running, Workspace, repository};

#[test]
#[ignore = "needs openleadr in target/openleadr, where .ci/run installs it"]
fn openleadr_over_mutual_tls_has_its_known_faults_and_no_others() {
    let workspace = Workspace::new();
    write_certificates(&workspace);
    let mut vtn = peer(&workspace, &["vtn"]);
    let options = format!(
        "proxy --listen 127.0.0.1:0 --capture capture --upstream https://{} --upstream-ca scheme.pem \
         --downstream-ca scheme.pem --client-cert ven.pem --client-key ven.key",
        vtn.address()
    );
    let mut proxy = workspace.start(&options.split(' ').collect::<Vec<_>>());
    let url = format!("https://{}/OpenADR2/Simple/2.0b", proxy.address());
    peer(&workspace, &["ven", &url]).wait().exits(0);
    vtn.line_with("frost optIn");
    proxy.stop().exits(1);

    let report = workspace.check(&["capture"]);
    let with = |outcome: &str| -> BTreeSet<String> {
        let own = findings(&report).filter(|(_, finding)| finding["outcome"] == outcome);
        own.map(|(_, finding)| words(finding, &["role", "rule"]))
            .collect()
    };
    let known_faults = ["R103", "R105", "R324", "R338", "message.pair"];
    assert_eq!(
        with("fail"),
        known_faults.map(|rule| format!("VTN {rule}")).into()
    );
    assert_eq!(with("inconclusive"), BTreeSet::new());
    for judged in [
        "VEN R42",
        "VEN R68",
        "VEN R300.data",
        "VEN R514",
        "VTN R68.server",
        "VTN R514",
    ] {
        assert!(
            with("pass").contains(judged) && !with("warn").contains(judged),
            "{judged}"
        );
    }
    assert_eq!(report["summary"]["unjudged"], 0);
}

/// Writes `scheme.pem`, and a certificate from it with its key for each of `vtn` and `ven`.
fn write_certificates(workspace: &Workspace) {
    let named = |name: &str| {
        let mut params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
        params.distinguished_name.push(DnType::CommonName, name);
        params
    };
    let mut params = named("scheme");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let scheme = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
    workspace.write("scheme.pem", scheme.pem());
    for name in ["vtn", "ven"] {
        let key = KeyPair::generate().unwrap();
        let certificate = named(name).signed_by(&key, &scheme).unwrap();
        workspace.write(&format!("{name}.pem"), certificate.pem());
        workspace.write(&format!("{name}.key"), key.serialize_pem());
    }
}

fn peer(workspace: &Workspace, args: &[&str]) -> Running {
    let python = repository("target/openleadr/bin/python");
    assert!(python.exists(), "{} is missing", python.display());
    let mut command = Command::new(python);
    command.arg(repository("tests/it/openadr2/openleadr_peers.py"));
    command.args(args).current_dir(workspace.path(""));
    Running::spawn(command)
}
