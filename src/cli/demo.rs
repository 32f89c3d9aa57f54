//! `gridtap demo`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use tempfile::TempDir;

use super::Exit;
use super::net_options::ListenOptions;
use super::options::{JudgeOptions, RecordOptions};
use crate::capture::Manifest;
use crate::demo::DemoTraffic;
use crate::net::UpstreamSettings;
use crate::proxy::Proxy;

/// Show the whole product on loopback, with no set-up
///
/// A client calls stand-in servers over TLS through the real proxy, and then samples of the other
/// protocols are judged. Some faults are planted, so the exit code is 1.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Address for the proxy
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0")]
    listen: String,

    /// Folder of the CA [default: a temporary one]
    #[arg(long, value_name = "DIR")]
    ca_dir: Option<PathBuf>,

    #[command(flatten)]
    record: RecordOptions,

    #[command(flatten)]
    judge: JudgeOptions,
}

const EXAMPLES: &str = "\
Examples:
  gridtap demo
  gridtap demo --headless --capture captures/demo; gridtap replay captures/demo";

/// Slow enough to watch.
const DASHBOARD_GAP: Duration = Duration::from_millis(200);

pub fn run(mut args: Args) -> anyhow::Result<Exit> {
    let scratch = TempDir::with_prefix("gridtap-").context("cannot make a temporary folder")?;
    let ca_dir = args.ca_dir.unwrap_or_else(|| scratch.path().to_owned());
    let listener = ListenOptions {
        listen: Some(args.listen),
        ca_dir: ca_dir.clone(),
        ..ListenOptions::default()
    }
    .bind()?;
    let forward = Proxy::forward(UpstreamSettings::trusting(&ca_dir.join("ca.pem"))?);
    // A gridtap.toml that lies about is meant for real traffic.
    let no_config = scratch.path().join("gridtap.toml");
    std::fs::write(&no_config, "")?;
    args.judge.config.get_or_insert(no_config);

    let session = args.record.start(&args.judge, Manifest::default())?;
    let proxy = listener.address().to_string();
    session.announce(&format!(
        "listening on http://{proxy}, between a client and stand-in servers with planted faults"
    ));
    let runtime = tokio::runtime::Runtime::new()?;
    let is_headless = session.is_headless();
    let stop = session.stop_token().child_token();
    let traffic = DemoTraffic {
        judge_config: session.view().judge_config(),
        runtime: runtime.handle().clone(),
        proxy,
        recorder: Arc::new(session.recorder().context("nothing is recording")?),
        stop: stop.clone(),
        gap: if is_headless {
            Duration::ZERO
        } else {
            DASHBOARD_GAP
        },
    };
    let relaying = runtime.spawn(forward.serve(listener, session.observer(), stop.clone()));
    runtime.block_on(super::run_session(session, async {
        let sent = tokio::task::spawn_blocking(move || traffic.run(&ca_dir)).await?;
        if is_headless || sent.is_err() {
            stop.cancel();
        }
        relaying.await?;
        sent
    }))
}
