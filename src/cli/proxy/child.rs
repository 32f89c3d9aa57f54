//! `proxy -- COMMAND`: runs a command whose HTTP clients go through gridtap and trust it.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use p12_keystore::{Certificate, KeyStore, KeyStoreEntry};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use rustls::pki_types::CertificateDer;
use tempfile::TempDir;
use tokio::process::{Child, Command};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use super::go;
use super::routes::Route;
use crate::tls::{read_certificates, system_roots};

/// The command, with its variables set and ready to run.
pub struct ChildCommand {
    command: Command,
    program: String,
    /// Holds the files that the variables name.
    _folder: TempDir,
}

impl ChildCommand {
    pub fn new(words: &[OsString], routes: &[Route]) -> Result<Self> {
        let (program, arguments) = words.split_first().context("the command is empty")?;
        let mut command = Command::new(program);
        command.args(arguments).kill_on_drop(true);
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;

        let mut java = trust(&mut command, routes, folder.path())?;
        if let Some(route) = routes.iter().find(|route| route.is_forward()) {
            java += &use_proxy(&mut command, route, folder.path())?;
            if let Some(flags) = go::flags(program, arguments, folder.path()) {
                command.env("GOFLAGS", flags);
            }
        }
        prepend(&mut command, "JAVA_TOOL_OPTIONS", java);
        command.envs(
            routes
                .first()
                .map(|route| ("GRIDTAP_URL", route.local_url())),
        );
        for route in routes {
            command.envs(
                route
                    .name
                    .as_ref()
                    .map(|name| (url_variable(name), route.local_url())),
            );
        }
        Ok(Self {
            command,
            program: program.to_string_lossy().into_owned(),
            _folder: folder,
        })
    }

    /// It is an error unless the command runs to its end and succeeds.
    pub async fn run(mut self, stop: &CancellationToken) -> Result<()> {
        let program = &self.program;
        let child = self.command.spawn();
        let mut child = child.with_context(|| format!("cannot run `{program}`"))?;
        let Some(status) = stop.run_until_cancelled(child.wait()).await.transpose()? else {
            ask_to_end(&child);
            let _ = timeout(EXIT_GRACE, child.wait()).await;
            bail!("`{program}` was stopped before its end");
        };
        ensure!(status.success(), "`{program}` failed ({status})");
        Ok(())
    }
}

/// Sets the CA variables, and gives the options that do the same for Java.
///
/// Most of them replace a client's roots, so the file also holds the ones that tunnelled hosts need.
fn trust(command: &mut Command, routes: &[Route], folder: &Path) -> Result<String> {
    let mut roots = Vec::new();
    for Route {
        listener, options, ..
    } in routes
    {
        let private = options.upstream.upstream_ca.iter().map(AsRef::as_ref);
        for path in listener.ca_path().into_iter().chain(private) {
            roots.extend(read_certificates(path)?);
        }
    }
    roots.extend(system_roots());
    let bundle = folder.join("bundle.pem");
    let store = folder.join("truststore.p12");
    fs::write(&bundle, roots.iter().map(pem).collect::<String>())?;
    fs::write(&store, java_store(&roots)?)?;
    command.envs(CA_VARIABLES.map(|name| (name, &bundle)));
    Ok(format!(
        "-Djavax.net.ssl.trustStore=\"{}\" -Djavax.net.ssl.trustStoreType=PKCS12 \
         -Djavax.net.ssl.trustStorePassword={STORE_PASSWORD}",
        store.display()
    ))
}

/// Sets the proxy variables with no host left out, and gives the same as options for Java.
fn use_proxy(command: &mut Command, route: &Route, folder: &Path) -> Result<String> {
    let address = route.local_address();
    let pair = route.options.listen.proxy_auth.as_deref();
    let credentials = pair
        .and_then(|pair| pair.split_once(':'))
        .map(|(user, password)| {
            let encode = |text| utf8_percent_encode(text, NON_ALPHANUMERIC);
            format!("{}:{}@", encode(user), encode(password))
        });
    let url = format!("http://{}{address}", credentials.unwrap_or_default());
    for name in ["http_proxy", "https_proxy"] {
        command.env(name, &url).env(name.to_uppercase(), &url);
    }
    for name in ["no_proxy", "all_proxy"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }

    let preload = folder.join("proxy.cjs");
    fs::write(&preload, include_str!("node_preload.cjs"))?;
    let quoted = serde_json::to_string(&preload)?;
    prepend(command, "NODE_OPTIONS", format!("--require {quoted}"));

    let host = address.ip();
    let port = address.port();
    Ok(format!(
        " -Dhttp.proxyHost={host} -Dhttp.proxyPort={port} -Dhttps.proxyHost={host} \
         -Dhttps.proxyPort={port} -Dhttp.nonProxyHosts="
    ))
}

/// The user's own options come last, and so win.
fn prepend(command: &mut Command, variable: &str, options: String) {
    let mut options = OsString::from(options);
    if let Some(theirs) = std::env::var_os(variable) {
        options.push(" ");
        options.push(theirs);
    }
    command.env(variable, options);
}

fn url_variable(route: &str) -> String {
    let name = route.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    format!("GRIDTAP_URL_{}", name.to_uppercase())
}

fn pem(certificate: &CertificateDer<'_>) -> String {
    let lines = certificate
        .chunks(48)
        .map(|line| BASE64_STANDARD.encode(line) + "\n");
    let lines: String = lines.collect();
    format!("-----BEGIN CERTIFICATE-----\n{lines}-----END CERTIFICATE-----\n")
}

fn java_store(roots: &[CertificateDer<'_>]) -> Result<Vec<u8>> {
    let mut store = KeyStore::new();
    let readable = roots
        .iter()
        .filter_map(|root| Certificate::from_der(root).ok());
    for (number, root) in readable.enumerate() {
        store.add_entry(&format!("ca{number}"), KeyStoreEntry::Certificate(root));
    }
    // It holds nothing secret, so the key derivation need not be slow.
    let writer = store
        .writer(STORE_PASSWORD)
        .encryption_iterations(1)
        .mac_iterations(1);
    Ok(writer.write()?)
}

#[cfg(unix)]
fn ask_to_end(child: &Child) {
    use rustix::process::{Pid, Signal, kill_process};
    if let Some(pid) = child.id().and_then(|id| Pid::from_raw(id.cast_signed())) {
        let _ = kill_process(pid, Signal::TERM);
    }
}

/// Ctrl-C has reached the whole console.
#[cfg(not(unix))]
fn ask_to_end(_: &Child) {}

const CA_VARIABLES: [&str; 4] = [
    "SSL_CERT_FILE",
    "CURL_CA_BUNDLE",
    "REQUESTS_CA_BUNDLE",
    "NODE_EXTRA_CA_CERTS",
];
const STORE_PASSWORD: &str = "changeit";
/// How long a command gets to end by itself before it is killed.
const EXIT_GRACE: Duration = Duration::from_secs(3);
