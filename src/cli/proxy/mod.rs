//! `gridtap proxy`.

mod child;
mod go;
mod metrics;
mod processes;
mod routes;

use std::ffi::OsString;
use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use self::metrics::Metrics;
use self::routes::{Route, RouteOptions};
use super::Exit;
use super::options::{JudgeOptions, RecordOptions};
use crate::capture::Manifest;
use crate::net::{Listener, Mode, Observer};
use crate::proxy::{InjectionRule, Injections};
use crate::session::Session;

/// Relay, record and judge live traffic
///
/// Without --upstream it is a forward proxy that reads HTTPS under its own CA. With --upstream it
/// stands in front of that one server. With neither --upstream nor --listen it serves the routes of
/// gridtap.toml, if there are any. Each port takes TLS and plain connections alike.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Run this with its proxy and CA variables set, then exit with the verdict
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<OsString>,

    /// Serve Prometheus counters at /metrics and a health check at /health on this address
    #[arg(long, value_name = "ADDR")]
    metrics: Option<String>,

    /// Meet the requests that match FILTER with a status (503), delay=2s or drop; repeatable
    #[arg(long, value_name = "ACTION [FILTER]")]
    inject: Vec<InjectionRule>,

    #[command(flatten)]
    route: RouteOptions,

    #[command(flatten)]
    record: RecordOptions,

    #[command(flatten)]
    judge: JudgeOptions,
}

pub fn run(mut args: Args) -> Result<Exit> {
    let config = args.judge.config()?;
    let has_command = !args.command.is_empty();
    let mut routes = routes::open(&args.route, &config, has_command)?;
    ensure!(
        args.inject.is_empty() || !routes.iter().all(Route::is_tcp),
        "--inject needs an HTTP route; a tcp:// upstream has no requests to meet"
    );
    let injections = Injections::new([&args.inject[..], &config.injections].concat());
    for route in &mut routes {
        route.proxy.injections = injections.clone();
    }
    let metrics = args.metrics.as_deref().map(|address| {
        let listener = args.route.listen.bind_plain(address);
        listener.context("cannot serve --metrics")
    });
    let metrics = metrics.transpose()?;
    let child = has_command.then(|| child::ChildCommand::new(&args.command, &routes));
    let child = child.transpose()?;

    // The command has the terminal.
    args.record.headless |= has_command;
    let session = args.record.start(&args.judge, manifest(&args, &routes))?;
    announce(&session, &args, &routes, metrics.as_ref());
    session.offer_injections(injections.clone());
    for injection in injections.list() {
        session.announce(&format!("injecting {injection}"));
    }
    for name in injections.routes() {
        let mut served = routes.iter().filter_map(|route| route.name.as_deref());
        if !served.any(|served| served.eq_ignore_ascii_case(&name)) {
            session.announce(&format!(
                "warning: an injection names the route `{name}`, which is not served"
            ));
        }
    }
    if !config.routes.is_empty() && routes.iter().all(|route| route.name.is_none()) {
        session
            .announce("the configured routes are not served, as --listen or --upstream is given");
    }

    // Recording and judging cost more than relaying does, and need the other cores.
    let workers = std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2));
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(workers)
        .enable_all()
        .build()?;
    let stop = session.stop_token();
    let done = CancellationToken::new();
    let mut listeners = {
        let _inside = runtime.enter();
        serve(&session, routes, metrics, &done)
    };
    let view = session.view();
    let exit = runtime.block_on(super::run_session(session, async move {
        let outcome = match child {
            Some(child) => child.run(&stop).await,
            None => {
                stop.cancelled().await;
                Ok(())
            }
        };
        done.cancel();
        while listeners.join_next().await.is_some() {}
        outcome
    }));
    if has_command
        && exit.is_ok()
        && view
            .recording()
            .is_some_and(|recording| recording.recorded == 0)
    {
        let _ = writeln!(std::io::stderr(), "{NO_TRAFFIC}");
    }
    // A name lookup cannot be cancelled, and is not worth waiting for.
    runtime.shutdown_background();
    exit
}

fn manifest(args: &Args, routes: &[Route]) -> Manifest {
    let mut manifest = Manifest {
        insecure: args.route.upstream.insecure,
        ..Manifest::default()
    };
    let taps = &mut manifest.settings.taps;
    taps.extend(routes.iter().filter_map(Route::protocol).map(str::to_owned));
    taps.sort();
    taps.dedup();
    manifest
}

fn announce(session: &Session, args: &Args, routes: &[Route], metrics: Option<&Listener>) {
    for route in routes {
        route
            .description
            .iter()
            .for_each(|line| session.announce(line));
        if let Some(example) = route.example.as_ref().filter(|_| args.command.is_empty()) {
            session.announce(&format!("  try: {example}"));
        }
    }
    if let Some(address) = metrics.map(Listener::address) {
        session.announce(&format!(
            "listening on http://{address} for /metrics and /health"
        ));
    }
    if args.route.upstream.insecure {
        session.announce("warning: --insecure: servers' certificates are NOT verified");
    }
}

fn serve(
    session: &Session,
    routes: Vec<Route>,
    metrics: Option<Listener>,
    done: &CancellationToken,
) -> JoinSet<()> {
    let mut listeners = JoinSet::new();
    for route in routes {
        let observer = session.observer().on_route(route.name);
        listeners.spawn(route.proxy.serve(route.listener, observer, done.clone()));
    }
    if let Some(listener) = metrics {
        let mode = Mode::Respond(Arc::new(Metrics(session.view())));
        listeners.spawn(listener.serve(mode, Observer::none(), done.clone()));
    }
    listeners
}

const NO_TRAFFIC: &str = "\
note: the command sent nothing through gridtap. Some clients ignore HTTPS_PROXY, and a ready-built Go
program does for `localhost` and 127.0.0.1: write `localhost.` with the dot, or use --upstream and $GRIDTAP_URL.";

const EXAMPLES: &str = "\
Examples:
  gridtap proxy                                    A forward proxy on 127.0.0.1:8080
  gridtap proxy -- newman run suite.json           Judge a test suite's traffic
  gridtap proxy --upstream https://holder.example --upstream-ca holder-ca.pem \\
      --client-cert client.pem --client-key client.key
                                                   Stand in front of a mutual-TLS server
  gridtap proxy --intercept '*.holder.example'     Read those hosts and tunnel the rest
  gridtap proxy --upstream https://holder.example --rewrite-links
                                                   Keep a client that follows links on the route
  gridtap proxy --inject '503 path:/usage'         See how a client takes a server that is down
  gridtap proxy --listen 12122 --upstream tcp://device.example:12122 --protocol oslp
                                                   Record a device link

A PATTERN is api.example.com, *.example.com or *, with :PORT if it matters.";
