//! The demo: stand-in servers behind TLS, the real proxy, and a client that tries each pack.

mod samples;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use indicatif::ProgressBar;
use tokio::runtime::Handle;
use tokio_util::sync::CancellationToken;

use crate::drive::{DriveOptions, Driver, PacedClient, Wanted};
use crate::exchange::Exchange;
use crate::net::{
    Client, CorporateProxy, ExchangeSink, Listener, Mode, Observer, UpstreamSettings,
};
use crate::sandbox::Sandbox;
use crate::session::JudgeConfig;

/// One stand-in, and the cases that the client tries on it.
struct Scenario {
    pack: &'static str,
    base_path: &'static str,
    faults: &'static [&'static str],
    cases: &'static [&'static str],
}

const SCENARIOS: &[Scenario] = &[
    Scenario {
        pack: "cdr-energy",
        base_path: "/cds-au/v1",
        faults: &["bad-read-date", "wrong-id-code"],
        cases: &[
            "T.EAR.001",
            "T.EAR.002",
            "T.EAR.003",
            "T.EAR.006",
            "T.EAR.008",
            "T.EAR.011",
            "T.EAR.019",
            "S.EAR.081",
        ],
    },
    Scenario {
        pack: "openadr3",
        base_path: "/openadr3/3.1.0",
        faults: &[],
        cases: &["events.read.PRICE.valid"],
    },
    Scenario {
        pack: "openadr3",
        base_path: "/openadr3/3.1.0",
        faults: &["accept-invalid"],
        cases: &["events.read.SIMPLE.valid"],
    },
];

/// Makes the demo's traffic.
pub struct DemoTraffic {
    pub judge_config: JudgeConfig,
    pub runtime: Handle,
    /// Where the proxy listens.
    pub proxy: String,
    /// For the samples, which are files and so cross no proxy.
    pub recorder: Arc<dyn ExchangeSink>,
    pub stop: CancellationToken,
    /// From one exchange to the next.
    pub gap: Duration,
}

impl DemoTraffic {
    /// Blocks until all is sent. The stand-ins stay until `stop`, for the user's own requests.
    pub fn run(&self, ca_dir: &Path) -> anyhow::Result<()> {
        let sent = SCENARIOS
            .iter()
            .try_for_each(|scenario| self.play(scenario, ca_dir))
            .and_then(|()| self.show_samples());
        if self.stop.is_cancelled() {
            Ok(())
        } else {
            sent
        }
    }

    fn play(&self, scenario: &Scenario, ca_dir: &Path) -> anyhow::Result<()> {
        let trusting = || UpstreamSettings::trusting(&ca_dir.join("ca.pem"));
        let stand_in =
            Sandbox::of(scenario.pack)?.start(scenario.faults, Client::new(trusting()?), None)?;
        let listener = Listener::loopback(ca_dir)?;
        let target = format!(
            "https://localhost:{}{}",
            listener.address().port(),
            scenario.base_path
        );
        self.runtime.spawn(listener.serve(
            Mode::Respond(stand_in.responder),
            Observer::none(),
            self.stop.clone(),
        ));

        let registry = &self.judge_config.registry;
        let number = registry.position(scenario.pack)?;
        let lazy_pack = &registry.packs()[number];
        let cases: Vec<String> = scenario
            .cases
            .iter()
            .map(|case| (*case).to_owned())
            .collect();
        let wanted = Wanted::named(&lazy_pack.pack()?.info, &cases)?;
        let choices = registry
            .options(&Default::default(), &[])?
            .swap_remove(number);
        let mut driver = Driver::new(
            lazy_pack,
            choices,
            DriveOptions {
                target,
                ..DriveOptions::default()
            },
            wanted,
        )?;

        let mut settings = trusting()?;
        settings.corporate_proxy = Some(CorporateProxy::new(
            &format!("http://{}", self.proxy),
            Vec::new(),
        )?);
        let mut paced_client = PacedClient::new(
            self.runtime.clone(),
            Client::new(settings),
            Arc::new(AlreadyRecorded),
            self.stop.clone(),
            self.gap,
        );
        driver.run(&mut paced_client, &ProgressBar::hidden())
    }

    fn show_samples(&self) -> anyhow::Result<()> {
        for exchange in samples::all()?
            .into_iter()
            .take_while(|_| !self.stop.is_cancelled())
        {
            self.recorder.record(exchange);
            std::thread::sleep(self.gap);
        }
        Ok(())
    }
}

/// The client's own view of an exchange is not needed: the proxy records it.
struct AlreadyRecorded;

impl ExchangeSink for AlreadyRecorded {
    fn record(&self, _: Exchange) {}
}
