use std::path::PathBuf;
use std::sync::Arc;

use super::Exit;
use super::export::print_warnings;
use super::net_options::ListenOptions;
use super::options::{FilterOptions, JudgeOptions, RecordOptions};
use crate::net::Mode;
use crate::redact::Redactor;
use crate::serve::{Matching, Playback, RecordedResponses};
use crate::session::offline;
use crate::util::text::plural;

/// Answer clients from a capture, and judge them
///
/// Clients call it directly or use it as their proxy, over TLS or plain. It never connects to any
/// server. Only the client is under test, unless --under-test says otherwise.
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, a zip or folder of those, or -
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// Also match on this request header; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    match_header: Vec<String>,

    /// Do not match on this query parameter, body field or header; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    ignore: Vec<String>,

    /// Take as long over each answer as the recorded server did
    #[arg(long)]
    delays: bool,

    /// Point links to the recorded server at the address that the client called
    #[arg(long)]
    rewrite_links: bool,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    listen: ListenOptions,

    #[command(flatten)]
    record: RecordOptions,

    #[command(flatten)]
    judge: JudgeOptions,
}

pub fn run(mut args: Args) -> anyhow::Result<Exit> {
    super::output::ensure_new_capture(args.record.capture.as_deref(), &args.inputs)?;
    let (inputs, judge_config) = args.judge.open(&args.inputs, &args.record.redact)?;
    let stored = inputs.manifest();
    let traits = judge_config.registry.traits();
    let matching = Matching {
        headers: [traits.significant_headers, args.match_header].concat(),
        ignored: args.ignore,
        redactor: Redactor::new(
            &[&judge_config.secrets[..], &args.record.redact.secrets].concat(),
        )?,
    };
    let progress = inputs.progress();
    let selected = offline::select(inputs, &judge_config, &args.filter.filter())?;
    let responses = RecordedResponses::load(selected, matching)?;
    print_warnings(&progress);
    let served = plural(responses.size() as u64, "recorded exchange");
    let playback = Playback {
        responses,
        echoed_headers: traits.echoed_headers,
        delays: args.delays,
        rewrite_links: args.rewrite_links,
    };

    let listener = args.listen.bind()?;
    args.judge.default_under_test = Some("client".to_owned());
    let session = args.record.start(&args.judge, stored.for_new_traffic())?;
    let address = listener.address();
    session.announce(&format!(
        "listening on http://{address} (and https), with {served}"
    ));
    if let Some(ca) = listener.ca_path() {
        session.announce(&format!("TLS clients must trust {}", ca.display()));
    }
    let observer = session.observer();
    let stop = session.stop_token();
    tokio::runtime::Runtime::new()?.block_on(super::run_session(session, async {
        listener
            .serve(Mode::Respond(Arc::new(playback)), observer, stop)
            .await;
        Ok(())
    }))
}

const AFTER_HELP: &str = "\
Examples:
  gridtap serve captures/monday
  curl http://127.0.0.1:8080/cds-au/v1/energy/plans -H 'x-v: 1'
  curl --proxy 127.0.0.1:8080 --cacert certs/ca.pem https://holder.example/cds-au/v1/energy/plans
  gridtap serve traffic.har --ignore timestamp --delays --listen 127.0.0.1:9000

A request that matches nothing gets a 501 that names the nearest recorded one.";
