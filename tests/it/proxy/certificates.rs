//! The CA and the certificates that it issues.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use x509_parser::extensions::{GeneralName, ParsedExtension};
use x509_parser::prelude::{X509Certificate, parse_x509_certificate, parse_x509_pem};

use super::rig::pki::{self, Ca};
use super::rig::{Proxy, words};
use crate::support::Workspace;

/// The chain shown to a client that asks for `place` under `name`. No server is called for it.
fn shown(proxy: &Proxy, place: &str, name: &str) -> Vec<Vec<u8>> {
    proxy
        .tunnel(place)
        .tls_client(&proxy.trusting(None), name)
        .unwrap()
        .chain
}

fn parse(der: &[u8]) -> X509Certificate<'_> {
    parse_x509_certificate(der).unwrap().1
}

fn ca_of(workspace: &Workspace) -> Vec<u8> {
    parse_x509_pem(&fs::read(workspace.path("certs/ca.pem")).unwrap())
        .unwrap()
        .1
        .contents
}

#[track_caller]
fn assert_linked(ca: &X509Certificate<'_>, leaf: &X509Certificate<'_>) {
    let own = ca
        .iter_extensions()
        .find_map(|extension| match extension.parsed_extension() {
            ParsedExtension::SubjectKeyIdentifier(id) => Some(id),
            _ => None,
        });
    let named = leaf
        .iter_extensions()
        .find_map(|extension| match extension.parsed_extension() {
            ParsedExtension::AuthorityKeyIdentifier(id) => id.key_identifier.as_ref(),
            _ => None,
        });
    assert_eq!(own.unwrap(), named.unwrap());
}

#[test]
fn the_ca_and_its_leaves_have_what_strict_verifiers_ask_for() {
    let proxy = Proxy::forward("");
    let ca = ca_of(&proxy.workspace);
    let first = shown(&proxy, "a.invalid:443", "a.invalid");
    let second = shown(&proxy, "b.invalid:443", "b.invalid");
    let ca = parse(&ca);
    let leaf = parse(&first[0]);
    let constraints = ca.basic_constraints().unwrap().unwrap();
    assert!(constraints.critical && constraints.value.ca);
    assert!(ca.key_usage().unwrap().unwrap().value.key_cert_sign());
    assert_linked(&ca, &leaf);

    assert!(
        leaf.extended_key_usage()
            .unwrap()
            .unwrap()
            .value
            .server_auth
            && !leaf.is_ca()
    );
    assert!(leaf.raw_serial()[0] < 0x80 && leaf.serial != parse(&second[0]).serial);
    let start = leaf.validity.not_before.timestamp();
    let end = leaf.validity.not_after.timestamp();
    assert!(start < jiff::Timestamp::now().as_second() - 86_400 && end - start < 200 * 86_400);
    assert!(leaf.subject != ca.subject && leaf.public_key() != ca.public_key());
}

#[test]
fn an_address_a_missing_name_and_a_long_name_all_get_a_fitting_leaf() {
    let proxy = Proxy::forward("");
    let chain = shown(&proxy, "127.0.0.9:443", "127.0.0.9");
    let leaf = parse(&chain[0]);
    let names = &leaf
        .subject_alternative_name()
        .unwrap()
        .unwrap()
        .value
        .general_names;
    assert_eq!(
        names,
        &[
            GeneralName::IPAddress(&[127, 0, 0, 9]),
            GeneralName::DNSName("localhost")
        ]
    );

    let mut nameless = (*proxy.trusting(None)).clone();
    nameless.enable_sni = false;
    let nameless = nameless.into();
    proxy
        .tunnel("quiet.invalid:443")
        .tls_client(&nameless, "quiet.invalid")
        .unwrap();
    for name in ["127.0.0.1", "localhost"] {
        proxy.connect().tls_client(&nameless, name).unwrap();
    }

    let long = format!("{0}.{0}.invalid", "x".repeat(60));
    let chain = shown(&proxy, &format!("{long}:443"), &long);
    assert_eq!(parse(&chain[0]).subject.iter_common_name().count(), 0);
}

#[test]
fn the_ca_is_made_once_and_its_key_is_the_owners_alone() {
    let workspace = Workspace::new();
    let racers = [(); 4].map(|()| workspace.start(&["ca"]));
    let guides = racers.map(|racer| racer.wait().exits(0).stdout);
    assert!(guides.iter().all(|guide| *guide == guides[0]));
    let key = workspace.path("certs/ca.key");
    let made = ca_of(&workspace);
    let mode = || fs::metadata(&key).unwrap().permissions().mode() & 0o777;
    assert_eq!(mode(), 0o600);

    fs::set_permissions(&key, fs::Permissions::from_mode(0o644)).unwrap();
    let proxy = Proxy::start(workspace, "");
    assert_eq!((ca_of(&proxy.workspace), mode()), (made, 0o600));
}

#[test]
fn the_guide_covers_each_client() {
    let workspace = Workspace::new();
    let path = workspace.run(&["ca", "--path"]).exits(0).stdout;
    let guide = workspace
        .run(&["ca"])
        .exits(0)
        .stdout
        .replace(path.trim(), "/project/certs/ca.pem");
    insta::with_settings!({filters => [
        (r"CA [0-9a-f]{8}", "CA [id]"), (r"\d{4}-\d\d-\d\d", "[date]"), (r"(\w\w:){31}\w\w", "[digest]"),
    ]}, { insta::assert_snapshot!(guide) });
}

#[test]
fn an_imported_intermediate_ca_signs_and_is_sent_along() {
    let workspace = Workspace::new();
    let root = Ca::new("company root");
    root.intermediate("company testing")
        .save(&workspace, "certs/ca");
    let proxy = Proxy::start(workspace, "");
    let trusting_root = pki::client(root.roots(), None);
    let chain = proxy
        .connect()
        .tls_client(&trusting_root, "localhost")
        .unwrap()
        .chain;
    assert_eq!(chain[1], ca_of(&proxy.workspace));
    assert_linked(&parse(&chain[1]), &parse(&chain[0]));
}

#[test]
fn the_users_own_server_certificate_is_shown_and_no_ca_is_made() {
    let workspace = Workspace::new();
    let ca = Ca::new("company");
    let leaf = ca.intermediate("servers").issue("front");
    leaf.save(&workspace, "front");
    let proxy = Proxy::start(workspace, "--server-cert front.pem --server-key front.key");
    let client = proxy
        .connect()
        .tls_client(&pki::client(ca.roots(), None), "localhost");
    assert_eq!(client.unwrap().chain, leaf.ders());
    assert!(!proxy.workspace.path("certs").exists());
}

#[test]
fn a_ca_that_cannot_be_used_is_refused_and_left_alone() {
    let workspace = Workspace::new();
    let ca = Ca::new("company");
    ca.issue("leaf").save(&workspace, "leaf/ca");
    ca.save(&workspace, "keyless/ca")
        .save(&workspace, "key-only/ca");
    fs::remove_file(workspace.path("keyless/ca.key")).unwrap();
    fs::remove_file(workspace.path("key-only/ca.pem")).unwrap();
    let errors = ["leaf", "keyless", "key-only"].map(|folder| {
        workspace
            .run(&words(&format!("ca --ca-dir {folder}")))
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(errors.concat());
}
