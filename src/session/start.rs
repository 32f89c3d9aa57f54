//! The two ways into a session: recording traffic, and replaying an input.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use anyhow::{Context, bail, ensure};
use tokio_util::sync::CancellationToken;

use super::engine::Engine;
use super::offline::{self, Reading};
use super::pace::{Pace, Speed};
use super::source::{Source, Until};
use super::view::{Phase, Shared, State, View};
use super::{JudgeConfig, Reload, Session, lock, signals};
use crate::capture::{Capture, Manifest, Recorder};
use crate::formats::Inputs;
use crate::judge::Judge;
use crate::ledger::Ledger;
use crate::net::InFlight;
use crate::redact::Redactor;
use crate::report::RunInfo;
use crate::util::text::plural;

/// Where captures go unless `--capture` names a folder.
const CAPTURES: &str = "captures";

/// What every session needs.
pub struct Setup {
    pub judge_config: JudgeConfig,
    pub reload: Reload,
    pub headless: bool,
    /// Headless, and without the line for each exchange.
    pub quiet: bool,
}

impl Session {
    /// Records into `folder`, or into a new one. A capture that is there already is continued, and
    /// judged from its start, since rules remember.
    pub fn record(
        setup: Setup,
        folder: Option<&Path>,
        manifest: Manifest,
        redactor: Redactor,
    ) -> anyhow::Result<Self> {
        let judge = setup.judge_config.judge()?;
        let folder = folder.map_or_else(new_folder, |folder| Ok(folder.to_owned()))?;
        let mut writer = Capture::create_or_continue(&folder, manifest)?;
        let mut shared = shared(&setup, writer.capture().clone(), Ledger::create(&folder))?;
        shared.earlier = writer.exchanges();
        shared.about.warnings = writer.take_warnings();
        shared.redactor = redactor.clone();
        let recorder = Recorder::start(writer, redactor)?;
        let source = Source::Own(recorder.clone(), recorder.feed()?);
        shared.recorder = Some(recorder);

        let session = Self::launch(setup, shared, source, Some(judge))?;
        let after = match session.view.0.earlier {
            0 => String::new(),
            earlier => format!(", after {}", plural(earlier, "earlier exchange")),
        };
        session.announce(&format!("recording to {}{after}", folder.display()));
        Ok(session)
    }

    /// Plays `inputs`, which were opened from `path`. With `follow`, it goes on as they grow.
    pub fn replay(
        setup: Setup,
        path: &Path,
        inputs: Inputs,
        redactor: &Redactor,
        speed: Speed,
        follow: bool,
    ) -> anyhow::Result<Self> {
        let judge = setup.judge_config.judge()?;
        let name = path.display();
        let capture = Capture::is_at(path)
            .then(|| Capture::open(path))
            .transpose()?;
        ensure!(
            capture.is_some() || !follow,
            "--follow needs a capture, and {name} is none"
        );
        let mut shared =
            match capture.filter(|capture| capture.manifest().is_redacted_for(redactor)) {
                Some(capture) => shared(&setup, capture, Ledger::temporary())?,
                None if follow => {
                    bail!("{name} holds secrets; --keep-secrets follows it with them on show")
                }
                None => copied(&setup, inputs)?,
            };
        shared.about.inputs = vec![name.to_string()];
        shared.pace = Mutex::new(Pace::new(speed));
        shared.follows = follow;
        let reader = shared.capture.reader()?;
        let length = reader.length()?;
        let is_finished = shared.scratch.is_none() && !follow && !reader.is_recording();
        let is_judged = is_finished && speed == Speed::Max && shared.use_index(length);
        let judge = (!is_judged).then_some(judge);
        let until = match (follow, setup.headless) {
            (false, _) => Until::Length(length),
            (true, true) => Until::RecorderEnds,
            (true, false) => Until::Stopped,
        };
        if until != Until::RecorderEnds {
            // There is no work in hand to finish: stopping a replay leaves the rest unplayed.
            shared.abandon = shared.stop.child_token();
        }
        Self::launch(
            setup,
            shared,
            Source::Journal(Box::new(reader), until),
            judge,
        )
    }

    fn launch(
        setup: Setup,
        shared: Shared,
        source: Source,
        judge: Option<Judge>,
    ) -> anyhow::Result<Self> {
        signals::catch(vec![shared.stop.clone(), shared.abandon.clone()])?;
        let view = View(Arc::new(shared));
        for warning in &view.0.about.warnings {
            view.alert("warning", warning);
        }
        let engine = Engine::new(view.clone(), source, judge, setup.reload)?;
        let thread = std::thread::Builder::new().name("judge".to_owned());
        let engine = thread.spawn(move || engine.run())?;
        Ok(Self { view, engine })
    }
}

impl Shared {
    /// Takes the capture's index if it is sound and current, and says so; otherwise starts a new one.
    fn use_index(&self, journal_bytes: u64) -> bool {
        let path = self.capture.path();
        let judge_config = lock(&self.judge_config).clone();
        let inputs = judge_config.index_inputs(journal_bytes);
        // Headless lines are printed while judging, so the cached index cannot be used.
        let found = if self.headless {
            Ok(None)
        } else {
            Ledger::reopen(path, &inputs)
        };
        let mut ledger = lock(&self.ledger);
        let mut state = lock(&self.state);
        let found = found.unwrap_or_else(|error| {
            let message = format!("the index is damaged and is being rebuilt: {error:#}");
            state.message = Some((Instant::now(), message));
            None
        });
        if found.is_some() {
            state.phase = Phase::Ended;
            state.position = journal_bytes;
        }
        *ledger = found
            .unwrap_or_else(|| Ledger::create(path))
            .within(&judge_config.scope);
        state.phase == Phase::Ended
    }
}

fn shared(setup: &Setup, capture: Capture, ledger: Ledger) -> anyhow::Result<Shared> {
    Ok(Shared {
        ledger: Mutex::new(ledger.within(&setup.judge_config.scope)),
        judge_config: Mutex::new(setup.judge_config.clone()),
        state: Mutex::new(State::default()),
        pace: Mutex::new(Pace::new(Speed::Max)),
        reader: Mutex::new(capture.reader()?),
        recorder: None,
        redactor: Redactor::keeping_secrets(),
        in_flight: InFlight::default(),
        injections: OnceLock::new(),
        scratch: None,
        earlier: 0,
        about: RunInfo {
            inputs: vec![capture.path().display().to_string()],
            insecure: capture.manifest().insecure,
            lost: capture.manifest().lost,
            ..RunInfo::default()
        },
        capture,
        headless: setup.headless,
        quiet: setup.quiet,
        follows: false,
        stop: CancellationToken::new(),
        abandon: CancellationToken::new(),
        judged_all: CancellationToken::new(),
    })
}

/// Any input as a temporary capture, so that each exchange can be looked up and judged again.
fn copied(setup: &Setup, inputs: Inputs) -> anyhow::Result<Shared> {
    let (scratch, mut writer) = offline::scratch_capture()?;
    let mut reading = Reading::of(inputs);
    for batch in &mut reading {
        writer.append(&batch?.exchanges)?;
    }
    let about = reading.finish();
    for (id, text) in &about.notes {
        writer.capture().add_note(*id, text)?;
    }
    let shared = shared(setup, writer.capture().clone(), Ledger::temporary())?;
    Ok(Shared {
        scratch: Some(scratch),
        about,
        ..shared
    })
}

/// A folder named by the local time. Making it here keeps two runs in one second apart.
fn new_folder() -> anyhow::Result<PathBuf> {
    let cannot = || format!("cannot make a folder in {CAPTURES}/; name another with --capture");
    std::fs::create_dir_all(CAPTURES).with_context(cannot)?;
    let time = jiff::ZonedDateTime::now()
        .strftime("%Y-%m-%d-%H%M%S")
        .to_string();
    let mut folder = Path::new(CAPTURES).join(&time);
    for twin in 2.. {
        match std::fs::create_dir(&folder) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                folder.set_file_name(format!("{time}-{twin}"));
            }
            made => {
                made.with_context(cannot)?;
                break;
            }
        }
    }
    Ok(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn work_that_does_not_wind_up_is_dropped_10_seconds_after_a_stop() {
        let setup = Setup {
            judge_config: JudgeConfig::built_in(),
            reload: Box::new(|| Ok(JudgeConfig::built_in())),
            headless: true,
            quiet: true,
        };
        let (_folder, writer) = offline::scratch_capture().unwrap();
        let shared = shared(&setup, writer.capture().clone(), Ledger::temporary());
        let view = View(shared.unwrap().into());
        view.0.stop.cancel();
        let stopped = tokio::time::Instant::now();
        view.await_work(std::future::pending()).await.unwrap();
        assert_eq!(stopped.elapsed().as_secs(), 10);
        assert!(!view.0.abandon.is_cancelled(), "the judge goes on");
    }
}
