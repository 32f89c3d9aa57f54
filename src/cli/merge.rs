use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::Exit;
use super::export::print_warnings;
use super::options::{JudgeOptions, RedactOptions};
use crate::capture::{Batch, Capture, Manifest, Writer};
use crate::formats::{ByTime, Progress};
use crate::session::offline::Reading;
use crate::util::text::{escape_control, plural};

/// Join inputs into one capture, in order of time
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, XML or EDIFACT document, e-mail, zip, a folder of those, or -
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The folder of the new capture
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    capture: PathBuf,

    #[command(flatten)]
    judge: JudgeOptions,

    #[command(flatten)]
    redact: RedactOptions,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let (inputs, judge_config) = args.judge.open(&args.inputs, &args.redact)?;
    // The settings are kept for later commands, so a mistake in them is refused now.
    judge_config.judge()?;
    let name = args.capture.display();
    ensure!(
        !Capture::is_at(&args.capture),
        "{name} is a capture already; name a new folder, and list this one as an INPUT to include it"
    );
    let mut manifest = inputs.manifest();
    judge_config.store_in(&mut manifest);
    manifest.keep_secrets = args.redact.keep_secrets;
    manifest.secrets = args.redact.redactor(&judge_config)?.names().to_vec();
    let disputed = disputed_facts(inputs.manifests(), &args.judge);

    let parent = args
        .capture
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    let parent = parent.unwrap_or(Path::new("."));
    fs::create_dir_all(parent).with_context(|| format!("cannot record into {name}"))?;
    let progress = inputs.progress();
    let mut sorted = ByTime::sort(Reading::of(inputs), parent)?;
    let mut writer = Capture::create_or_continue(&args.capture, manifest)?;
    copy(&mut sorted, &mut writer, &progress)?;

    progress.drop_order_warnings();
    print_warnings(&progress);
    let mut err = io::stderr().lock();
    for fact in disputed {
        let fact = escape_control(&fact);
        let _ = writeln!(
            err,
            "warning: the inputs differ on the fact `{fact}`; the last one stands unless --set gives it"
        );
    }
    let count = plural(writer.exchanges(), "exchange");
    let _ = writeln!(err, "merged {count} into {name}");
    Ok(Exit::Success)
}

/// Notes follow their exchanges to their new ids.
fn copy(sorted: &mut ByTime, writer: &mut Writer, progress: &Progress) -> anyhow::Result<()> {
    let mut new_id = 0;
    loop {
        let batch = Batch::fill(|| {
            let Some((old_id, exchange)) = sorted.next()? else {
                return anyhow::Ok(None);
            };
            new_id += 1;
            if let Some(note) = progress.note(old_id) {
                writer.capture().add_note(new_id, &note)?;
            }
            Ok(Some(exchange))
        })?;
        if batch.exchanges.is_empty() {
            return writer.sync();
        }
        writer.append(&batch.exchanges)?;
    }
}

fn disputed_facts(manifests: &[Manifest], options: &JudgeOptions) -> Vec<String> {
    let mut facts = Manifest::joined(manifests).settings.facts;
    facts.retain(|name, last| {
        let mut values = manifests
            .iter()
            .filter_map(|manifest| manifest.settings.facts.get(name));
        values.any(|value| value != last) && options.facts.iter().all(|(given, _)| given != name)
    });
    facts.into_keys().collect()
}

const AFTER_HELP: &str = "\
Examples:
  gridtap merge captures/site-a captures/site-b --capture captures/both
  gridtap merge monday.har tuesday.har.gz --capture captures/week
  gridtap check captures/both";
