//! `gridtap sandbox`.

use std::io::{self, Write};

use anyhow::{Context, ensure};

use super::net_options::{ListenOptions, UpstreamOptions};
use super::{Exit, output};
use crate::net::{Client, Listener, Mode, Observer};
use crate::sandbox::{Sandbox, StandIn};
use crate::session::offline::stop_on_signal;

/// Run a conforming stand-in server, with faults on request
///
/// It speaks TLS or plain HTTP on one port, serves made-up data, and records nothing.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The pack whose server it plays: cdr-energy or openadr3
    pack: String,

    /// Misbehave in this way (repeatable)
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    fault: Vec<String>,

    /// List the faults and exit
    #[arg(long)]
    list_faults: bool,

    /// For cdr-energy: have the DH get its data from the SDH at this base URL
    #[arg(long, value_name = "URL")]
    sdh: Option<String>,

    #[command(flatten)]
    listening: ListenOptions,

    #[command(flatten)]
    upstream: UpstreamOptions,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let sandbox = Sandbox::of(&args.pack)?;
    if args.list_faults {
        output::print(|out| Ok(list_faults(out, sandbox)?))?;
        return Ok(Exit::Success);
    }
    ensure!(
        args.sdh.is_none() || sandbox.pack == "cdr-energy",
        "--sdh is only for the cdr-energy sandbox"
    );
    let client = match &args.sdh {
        Some(url) => {
            let client = args.upstream.client(url, &[], &[]);
            client.with_context(|| format!("--sdh {url}"))?
        }
        None => Client::new(args.upstream.settings(Vec::new(), &[], &[])?),
    };
    let stand_in = sandbox.start(&args.fault, client, args.sdh.clone())?;
    let listener = args.listening.bind()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let stop = stop_on_signal()?;
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(greeting(&args, sandbox, &stand_in, &listener).as_bytes());
    let mode = Mode::Respond(stand_in.responder);
    runtime.block_on(listener.serve(mode, Observer::none(), stop));
    Ok(Exit::Success)
}

fn list_faults(out: &mut dyn Write, sandbox: &Sandbox) -> io::Result<()> {
    let widths = sandbox.faults.iter().map(|fault| fault.name.len());
    let width = widths.max().unwrap_or(0);
    for fault in sandbox.faults {
        writeln!(out, "{:width$}  {}", fault.name, fault.description)?;
    }
    Ok(())
}

fn greeting(args: &Args, sandbox: &Sandbox, stand_in: &StandIn, listener: &Listener) -> String {
    let pack = sandbox.pack;
    let address = listener.address();
    let mut lines = vec![format!("{pack}: a stand-in {}", sandbox.about)];
    let ca = listener.ca_path().map(|path| path.display());
    let drive = if args.listening.downstream_ca.is_some() {
        lines.push(format!("listening on https://{address}"));
        let trust = ca.map(|ca| format!(" --upstream-ca {ca}"));
        let options = trust.unwrap_or_default() + " --client-cert FILE";
        format!("https://{address}{}{options}", sandbox.base_path)
    } else {
        let trust = ca.map(|ca| format!(", with the CA {ca}"));
        let trust = trust.unwrap_or_default();
        lines.push(format!("listening on http://{address} (https too{trust})"));
        format!("http://{address}{}", sandbox.base_path)
    };
    if !args.fault.is_empty() {
        lines.push(format!("faults: {}", args.fault.join(", ")));
    }
    if !stand_in.facts.is_empty() {
        let facts = stand_in.facts.iter();
        let options = facts.map(|(name, value)| format!(" --set {name}={value}"));
        lines.push(format!("facts:{}", options.collect::<String>()));
    }
    lines.push(format!("try: gridtap drive {pack} --target {drive}\n"));
    lines.join("\n")
}

const EXAMPLES: &str = "\
Examples:
  gridtap sandbox cdr-energy --listen 127.0.0.1:9000
  gridtap sandbox cdr-energy --list-faults
  gridtap sandbox cdr-energy --fault bad-read-date --fault no-next-link
  gridtap sandbox cdr-energy --downstream-ca clients.pem        require mutual TLS
  gridtap sandbox cdr-energy --sdh http://127.0.0.1:8081        call a real SDH, or a route to one
  gridtap sandbox openadr3 --fault accept-invalid
  gridtap sandbox openadr3 --upstream-ca ven-ca.pem             trust a subscriber's callback";
