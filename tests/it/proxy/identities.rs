//! Which client certificate goes to which server, and on whose behalf.

use p12_keystore::{Certificate, KeyStore, KeyStoreEntry, PrivateKey, PrivateKeyChain};
use rustls::server::WebPkiClientVerifier;
use rustls::sign::SingleCertAndKey;

use super::rig::pki::{Ca, Leaf, provider};
use super::rig::{GET, OK, Origin, Peer, Proxy, words};
use crate::support::Workspace;

/// A server that asks for a certificate and takes none too.
struct Server {
    origin: Origin,
    config: std::sync::Arc<rustls::ServerConfig>,
}

impl Server {
    fn new(ca: &Ca) -> Self {
        let optional = WebPkiClientVerifier::builder_with_provider(ca.roots(), provider())
            .allow_unauthenticated();
        let config = rustls::ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_client_cert_verifier(optional.build().unwrap())
            .with_cert_resolver(ca.issue("server").server(None).cert_resolver.clone());
        Self {
            origin: Origin::new(),
            config: config.into(),
        }
    }

    /// Answers one request on a new connection, which it leaves open for the pool.
    fn sees(&self, mut client: Peer) -> Peer {
        client.send(GET);
        let mut server = self.origin.accept().tls_server(&self.config).unwrap();
        server.answer_ok();
        client.message();
        server
    }
}

fn saved(workspace: &Workspace, ca: &Ca, name: &str) -> Leaf {
    let leaf = ca.issue(name);
    leaf.save(workspace, name);
    leaf
}

fn identity(name: &str, hosts: impl std::fmt::Display, more: &str) -> String {
    format!("[[identity]]\nhosts = ['{hosts}']\ncert = '{name}.pem'\nkey = '{name}.key'\n{more}\n")
}

#[test]
fn each_host_sees_its_own_identity_with_its_intermediates_and_others_see_none() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    let issuing = ca.save(&workspace, "ca").intermediate("issuing");
    let first = saved(&workspace, &issuing, "first");
    let second = saved(&workspace, &ca, "second");
    let servers = [(); 3].map(|()| Server::new(&ca));
    workspace.write(
        "gridtap.toml",
        identity("first", servers[0].origin.address, ""),
    );
    let flags = "--upstream-ca ca.pem --client-cert second.pem --client-key second.key";
    let proxy = Proxy::start(
        workspace,
        &format!("{flags} --client-cert-host {}", servers[1].origin.address),
    );
    let seen = servers.map(|server| server.sees(proxy.tls_to(&server.origin, None)).chain);
    assert_eq!(seen, [first.ders(), second.ders(), Vec::new()]);
}

#[test]
fn a_forward_proxy_shows_an_unassigned_certificate_to_loopback_hosts_only() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    let ours = saved(&workspace, &ca, "ours");
    let server = Server::new(&ca);
    let flags = "--insecure --client-cert ours.pem --client-key ours.key";
    // The test's server stands in for a corporate proxy, so that a far host can be called.
    let through = format!("--upstream-proxy {}", server.origin.url("http"));
    let mut proxy = Proxy::start(workspace, &format!("{flags} {through}"));
    proxy
        .running
        .line_with("presenting ours.pem to loopback hosts only");
    for (host, name, expected) in [
        ("localhost", "localhost", ours.ders()),
        ("127.0.0.1", "resolved-by-the-client.invalid", ours.ders()),
        ("far.invalid", "localhost", Vec::new()),
        ("localhost", "another-tenant.invalid", Vec::new()),
    ] {
        let tunnel = proxy.tunnel(format!("{host}:443"));
        let mut client = tunnel.tls_client(&proxy.trusting(None), name).unwrap();
        client.send(GET);
        let mut corporate = server.origin.accept();
        corporate.head();
        corporate.send("HTTP/1.1 200 OK\r\n\r\n");
        assert_eq!(
            corporate.tls_server(&server.config).unwrap().chain,
            expected
        );
    }
}

#[test]
fn a_caller_gets_its_own_identity_and_cannot_borrow_anothers() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    let [for_a, for_b, caller_a, caller_b] =
        ["for-a", "for-b", "a", "b"].map(|name| saved(&workspace, &ca, name));
    let config = identity("for-a", "*", "caller-cert = 'a.pem'")
        + &identity("for-b", "*", "caller-cert = 'ca-then-b.pem'");
    workspace.write("gridtap.toml", config);
    ca.save(&workspace, "ca");
    let read = |name| std::fs::read_to_string(workspace.path(name)).unwrap();
    workspace.write("ca-then-b.pem", read("ca.pem") + &read("b.pem"));
    let unasked = workspace
        .run(&words("proxy --no-cert-request -- true"))
        .exits(2);
    assert!(unasked.stderr.contains("`caller-cert` cannot work"));
    let proxy = Proxy::start(workspace, "--upstream-ca ca.pem");
    let server = Server::new(&ca);
    let call = |caller| proxy.tls_to(&server.origin, caller);

    let mut pooled =
        [Some(&caller_a), Some(&caller_b), None].map(|caller| server.sees(call(caller)));
    assert_eq!(
        pooled.each_ref().map(|peer| peer.chain.clone()),
        [for_a.ders(), for_b.ders(), Vec::new()]
    );

    let mut namesake = call(Some(&Ca::new("scheme").issue("a")));
    namesake.send(GET);
    pooled[2].answer_ok();
    namesake.message();
    assert!(
        proxy.records::<4>()[3]
            .at("/upstream/tls/presented")
            .is_null()
    );
}

#[test]
fn a_callers_certificate_without_its_key_is_refused() {
    let proxy = Proxy::forward("");
    let ca = Ca::new("scheme");
    let other_key = ca.issue("other").key.serialize_der().try_into().unwrap();
    let mut config = (*proxy.trusting(None)).clone();
    let key = config
        .crypto_provider()
        .key_provider
        .load_private_key(other_key)
        .unwrap();
    let mismatched =
        rustls::sign::CertifiedKey::new(vec![ca.issue("a").chain[0].der().clone()], key);
    config.client_auth_cert_resolver = std::sync::Arc::new(SingleCertAndKey::from(mismatched));
    proxy
        .connect()
        .tls_client(&config.into(), "localhost")
        .unwrap()
        .expect_end();
    let [record] = proxy.records();
    record.assert_failed("Downstream Tls", "signature that does not verify");
}

#[test]
fn a_callers_name_counts_only_when_its_certificate_is_verified() {
    let ca = Ca::new("scheme");
    let ours = ca.issue("ours");
    let server = Server::new(&ca);
    let start = |options| {
        let workspace = Workspace::new();
        ca.save(&workspace, "ca");
        ours.save(&workspace, "ours");
        workspace.write("gridtap.toml", identity("ours", "*", "caller-name = 'a'"));
        (workspace, format!("--upstream-ca ca.pem {options}"))
    };
    let (workspace, options) = start("--downstream-ca ca.pem");
    let proxy = Proxy::start(workspace, &options);
    for (name, expected) in [("a", ours.ders()), ("b", Vec::new())] {
        assert_eq!(
            server
                .sees(proxy.tls_to(&server.origin, Some(&ca.issue(name))))
                .chain,
            expected
        );
    }
    let (workspace, options) = start("");
    let ended = workspace
        .run(&words(&format!("proxy --listen 0 {options}")))
        .exits(2);
    assert!(
        ended.stderr.contains("`caller-name` needs --downstream-ca"),
        "{ended:?}"
    );
}

fn pkcs12(leaf: &Leaf, password: &str) -> Vec<u8> {
    let key = PrivateKey::from_der(&leaf.key.serialize_der()).unwrap();
    let chain = leaf
        .chain
        .iter()
        .map(|certificate| Certificate::from_der(certificate.der()).unwrap());
    let mut store = KeyStore::new();
    store.add_entry(
        "ours",
        KeyStoreEntry::PrivateKeyChain(PrivateKeyChain::new("id", key, chain)),
    );
    store
        .writer(password)
        .encryption_iterations(1)
        .mac_iterations(1)
        .write()
        .unwrap()
}

#[test]
fn an_identity_is_read_from_pkcs12_or_from_one_untidy_pem_file() {
    let ca = Ca::new("scheme");
    let ours = ca.intermediate("one").intermediate("two").issue("ours");
    let server = Server::new(&ca);
    let [own, two, one] = [0, 1, 2].map(|at| ours.chain[at].pem());
    let untidy = format!(
        "\u{feff}Bag Attributes\n{one}{}{own}{two}",
        ours.key.serialize_pem()
    );
    let untidy = untidy.replace('\n', " \r\n  ");
    let utf_16 = untidy.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [pkcs12(&ours, "sésame"), untidy.into_bytes(), utf_16] {
        let workspace = Workspace::new();
        workspace.write("ours", content);
        let proxy = Proxy::start(
            workspace,
            "--insecure --client-cert ours --client-cert-password sésame",
        );
        assert_eq!(
            server.sees(proxy.tls_to(&server.origin, None)).chain,
            ours.ders()
        );
    }
}

#[test]
fn an_identity_that_cannot_be_used_gives_one_clear_message() {
    let workspace = Workspace::new();
    let ca = Ca::new("scheme");
    let ours = saved(&workspace, &ca, "ours");
    let _ = saved(&workspace, &ca, "other");
    workspace.write("ours.p12", pkcs12(&ours, "right"));
    workspace.write("cut.pem", &ours.chain[0].pem()[..200]);
    workspace.write(
        "locked.key",
        ours.key
            .serialize_pem()
            .replace("PRIVATE", "ENCRYPTED PRIVATE"),
    );
    workspace.write("notes.txt", "ask operations");
    workspace.write("huge.pem", vec![b'\n'; (16 << 20) + 1]);
    let errors = [
        "ours.pem --client-key other.key",
        "ours.pem",
        "ours.key --client-key ours.pem",
        "ours.pem --client-key missing.key",
        "ours.pem --client-key locked.key",
        "cut.pem --client-key ours.key",
        "notes.txt",
        "huge.pem",
        "ours.p12",
        "ours.p12 --client-cert-password wrong",
    ]
    .map(|rest| {
        workspace
            .run(&words(&format!("proxy --listen 0 --client-cert {rest}")))
            .exits(2)
            .stderr
    });
    insta::assert_snapshot!(errors.concat());
    assert!(!workspace.path("captures").exists());
}

#[test]
fn the_record_says_when_the_server_was_not_shown_the_callers_certificate() {
    let ca = Ca::new("scheme");
    let origin = Origin::new();
    let ours = ca.issue("ours");
    let other = ca.issue("other");
    let asking = ca.issue("server").server_asking(&ca);
    let identity = "--client-cert ours.pem --client-key ours.key";
    let substituted =
        |had| serde_json::json!({"kind": "identity-substituted", "caller_had_certificate": had});
    for (options, shown, expected) in [
        (identity, None, substituted(false)),
        (identity, Some(&other), substituted(true)),
        (identity, Some(&ours), serde_json::Value::Null),
        (
            "",
            Some(&ours),
            serde_json::json!({"kind": "client-certificate-missing"}),
        ),
        ("", None, serde_json::Value::Null),
    ] {
        let workspace = Workspace::new();
        ours.save(&workspace, "ours");
        let proxy = Proxy::start(workspace, &format!("--insecure {options}"));
        let mut client = proxy.tls_to(&origin, shown);
        client.send(GET);
        origin.accept().tls_server(&asking).unwrap().answer_ok();
        client.expect(OK);
        let [record] = proxy.records();
        assert_eq!(record.at("/annotations/notices/0"), &expected);
    }
}
