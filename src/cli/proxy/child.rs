//! `proxy -- COMMAND`: runs a command whose HTTP clients go through gridtap and trust it.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use p12_keystore::{Certificate, KeyStore, KeyStoreEntry};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustls::pki_types::CertificateDer;
use tempfile::TempDir;
use tokio::process::Command;
use tokio_util::sync::CancellationToken;

use super::go;
use super::processes::{Processes, use_own_group};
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
        let has_own_group = use_own_group(&mut self.command);
        let child = self.command.spawn();
        let mut child = child.with_context(|| format!("cannot run `{program}`"))?;
        let processes = Processes::of(&child, has_own_group);
        let status = stop.run_until_cancelled(child.wait()).await.transpose()?;
        processes.end(&mut child).await;
        let status = status.with_context(|| format!("`{program}` was stopped before its end"))?;
        ensure!(status.success(), "`{program}` failed ({status})");
        Ok(())
    }
}

/// Sets the CA variables, and gives the options that do the same for Java.
///
/// Most of them replace a client's roots, so the file also holds the user's own and the system's.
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
    // The clients themselves pass over a variable that names no usable file.
    let users_files = CA_VARIABLES.into_iter().filter_map(std::env::var_os);
    roots.extend(
        users_files
            .flat_map(|path| read_certificates(path.as_ref()))
            .flatten(),
    );
    roots.extend(system_roots());
    let mut seen = HashSet::new();
    roots.retain(|root| seen.insert(root.to_vec()));
    let bundle = folder.join("bundle.pem");
    let store = folder.join("truststore.p12");
    fs::write(&bundle, roots.iter().map(pem).collect::<String>())?;
    fs::write(&store, java_store(&roots)?)?;
    command.envs(CA_VARIABLES.map(|name| (name, &bundle)));
    let wget_settings = folder.join("wgetrc");
    fs::write(&wget_settings, wgetrc(&bundle))?;
    command.env("WGETRC", wget_settings);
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
            let encode = |text| utf8_percent_encode(text, ESCAPED);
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

/// wget reads no variable for its CAs, so it gets a copy of the user's start-up file that names them.
fn wgetrc(bundle: &Path) -> String {
    let own = std::env::var_os("WGETRC").map(PathBuf::from);
    let own = own.or_else(|| Some(std::env::home_dir()?.join(".wgetrc")));
    let own = own.and_then(|path| fs::read_to_string(path).ok());
    format!(
        "{}\nca_certificate = {}\n",
        own.unwrap_or_default(),
        bundle.display()
    )
}

const CA_VARIABLES: [&str; 5] = [
    "SSL_CERT_FILE",
    "CURL_CA_BUNDLE",
    "REQUESTS_CA_BUNDLE",
    "NODE_EXTRA_CA_CERTS",
    "GIT_SSL_CAINFO",
];
/// All but the unreserved characters (RFC 3986, 2.3). Some clients do not decode credentials.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');
const STORE_PASSWORD: &str = "changeit";
