//! The proxy's tables in gridtap.toml. Keys are named after the options that they stand for.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{HostPattern, HttpVersion, Network};
use crate::tls::TlsLibrary;

/// `[[route]]`: one listener. What it leaves out comes from the command line.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RouteConfig {
    pub name: String,
    pub listen: String,
    /// `http://`, `https://` or `tcp://`. Without it the route is a forward proxy.
    pub upstream: Option<String>,
    /// The framing of a TCP route.
    pub protocol: Option<String>,
    pub keep_host: Option<bool>,
    pub rewrite_links: Option<bool>,
    pub intercept: Option<Vec<HostPattern>>,
    pub tunnel: Option<Vec<HostPattern>>,

    pub allow: Option<Vec<Network>>,
    /// The environment variable that holds `user:password`.
    pub proxy_auth_env: Option<String>,
    pub downstream_ca: Option<PathBuf>,
    pub server_cert: Option<PathBuf>,
    pub server_key: Option<PathBuf>,
    pub server_cert_password_env: Option<String>,

    pub upstream_ca: Option<PathBuf>,
    pub upstream_tls: Option<TlsLibrary>,
    pub trust_common_name: Option<bool>,
    pub upstream_http: Option<HttpVersion>,
    pub client_cert: Option<PathBuf>,
    pub client_key: Option<PathBuf>,
    pub client_cert_password_env: Option<String>,
}

impl RouteConfig {
    /// Makes its paths relative to the folder of the file that it came from.
    pub fn rebase(&mut self, folder: &Path) {
        let paths = [
            &mut self.downstream_ca,
            &mut self.server_cert,
            &mut self.server_key,
            &mut self.upstream_ca,
            &mut self.client_cert,
            &mut self.client_key,
        ];
        rebase(paths.into_iter().flatten(), folder);
    }
}

/// `[[identity]]`: a client certificate, the hosts that may see it and the callers that may use it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct IdentityConfig {
    pub hosts: Vec<HostPattern>,
    pub cert: PathBuf,
    pub key: Option<PathBuf>,
    /// The environment variable that holds a PKCS#12 file's password.
    pub password_env: Option<String>,
    /// Only for the caller that presents this very certificate.
    pub caller_cert: Option<PathBuf>,
    /// Only for a caller whose verified certificate has this common name.
    pub caller_name: Option<String>,
}

impl IdentityConfig {
    pub fn rebase(&mut self, folder: &Path) {
        let paths = self.key.iter_mut().chain(&mut self.caller_cert);
        rebase(paths.chain([&mut self.cert]), folder);
    }
}

/// `[[host]]`: TLS settings for some hosts only.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct HostConfig {
    pub hosts: Vec<HostPattern>,
    pub upstream_ca: Option<PathBuf>,
    pub upstream_tls: Option<TlsLibrary>,
    #[serde(default)]
    pub trust_common_name: bool,
}

impl HostConfig {
    pub fn rebase(&mut self, folder: &Path) {
        rebase(&mut self.upstream_ca, folder);
    }
}

fn rebase<'a>(paths: impl IntoIterator<Item = &'a mut PathBuf>, folder: &Path) {
    for path in paths {
        *path = folder.join(&path);
    }
}
