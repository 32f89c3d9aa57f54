use std::path::{PathBuf, absolute};

use anyhow::Result;

use super::Exit;
use super::net_options::DEFAULT_CA_DIR;
use super::output::{print, shell_word};
use crate::net::describe_certificate;
use crate::tls::Authority;
use crate::util::text::escape_control;

/// Show the local CA and how to trust it
///
/// The CA is made if there is none yet. To use one of your own, put it in the folder as ca.pem and
/// ca.key.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Folder of the CA (ca.pem and ca.key)
    #[arg(long, value_name = "DIR", default_value = DEFAULT_CA_DIR)]
    ca_dir: PathBuf,

    /// Print only the path of the CA's certificate
    #[arg(long)]
    path: bool,
}

pub fn run(args: Args) -> Result<Exit> {
    let authority = Authority::open(&args.ca_dir)?;
    let path = absolute(authority.path())?;
    let text = if args.path {
        format!("{}\n", path.display())
    } else {
        guide(&authority, &path.to_string_lossy())?
    };
    print(|out| Ok(out.write_all(text.as_bytes())?))?;
    Ok(Exit::Success)
}

fn guide(authority: &Authority, path: &str) -> Result<String> {
    let certificate = describe_certificate(authority.certificate());
    let subject = escape_control(&certificate.subject);
    let expires = jiff::Timestamp::from_second(certificate.not_after)?.strftime("%Y-%m-%d");
    let digest = ring::digest::digest(&ring::digest::SHA256, authority.certificate());
    let pairs = digest.as_ref().iter().map(|byte| format!("{byte:02X}"));
    let fingerprint = pairs.collect::<Vec<_>>().join(":");
    let ca = shell_word(path);
    Ok(format!(
        "\
Certificate  {path}
Subject      {subject}
Expires      {expires}
SHA-256      {fingerprint}

Whoever holds ca.key can pose as any server to a client that trusts this CA.
Trust it for one client or one run, not for the whole machine.

For one run, `gridtap proxy -- COMMAND` sets up curl, Node, Python, Go and Java by itself.

curl
  curl --cacert {ca} --proxy http://127.0.0.1:8080 URL
Node
  export NODE_EXTRA_CA_CERTS={ca}
Python
  export REQUESTS_CA_BUNDLE={ca}    # requests
  export SSL_CERT_FILE={ca}         # urllib, httpx and aiohttp; also Go on Linux
Java
  keytool -importcert -noprompt -alias gridtap -file {ca} -keystore gridtap.p12 -storepass changeit
  java -Djavax.net.ssl.trustStore=gridtap.p12 -Djavax.net.ssl.trustStorePassword=changeit ...
.NET
  export SSL_CERT_FILE={ca}         # Linux
  certutil -user -addstore Root ca.pem    # Windows; undo it with -delstore
Postman
  Settings > Certificates > CA certificates: choose ca.pem
  Settings > Proxy > Use custom proxy configuration: 127.0.0.1, port 8080
  newman run suite.json --ssl-extra-ca-certs {ca}
"
    ))
}

const EXAMPLES: &str = "\
Examples:
  gridtap ca                                  The CA, and what to tell each client
  export SSL_CERT_FILE=$(gridtap ca --path)   Trust it in this shell";
