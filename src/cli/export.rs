use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use super::Exit;
use super::options::{FilterOptions, JudgeOptions, RedactOptions};
use crate::formats::Progress;
use crate::formats::export::{Exporter, Format};
use crate::redact::Redactor;
use crate::session::offline;
use crate::util::text::{escape_control, plural};

/// Convert inputs to HAR or JSON Lines
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A capture, HAR file, XML or EDIFACT document, e-mail, zip, a folder of those, or -
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The format to write [default: jsonl if --output is named so, or else har]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write to this file instead of standard output; compressed if it ends in .gz
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Mask the personal data that the packs name
    #[arg(long)]
    mask_personal: bool,

    /// Mask this header, field, XML element or EDIFACT place (such as NAD.4); repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    mask: Vec<String>,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    judge: JudgeOptions,

    #[command(flatten)]
    redact: RedactOptions,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let (inputs, judge_config) = args.judge.open(&args.inputs, &args.redact)?;
    let mut manifest = inputs.manifest();
    judge_config.store_in(&mut manifest);
    manifest.secrets = args.redact.redactor(&judge_config)?.names().to_vec();
    let mut masked = args.mask.clone();
    if args.mask_personal {
        masked.extend(judge_config.registry.traits().personal);
    }
    let masker = (!masked.is_empty()).then(|| Redactor::masking(&masked));
    let masker = masker.transpose()?;
    let output = args
        .output
        .as_deref()
        .filter(|path| *path != Path::new("-"));
    super::output::ensure_free(output, &args.inputs)?;
    let name = output.unwrap_or(Path::new("")).to_string_lossy();
    let implied = match name.trim_end_matches(".gz").rsplit('.').next() {
        Some("jsonl" | "ndjson") => Format::Jsonl,
        _ => Format::Har,
    };

    let progress = inputs.progress();
    let selected = offline::select(inputs, &judge_config, &args.filter.filter())?;
    let mut count = 0;
    // An input's error is kept apart, so that it is not reported as the output's.
    let mut read = Ok(());
    let written = deliver(output, |out| {
        let out = BufWriter::with_capacity(BUFFER_BYTES, out);
        let mut exporter = Exporter::start(args.format.unwrap_or(implied), &manifest, out)?;
        for numbered in selected {
            let (id, mut exchange) = numbered.map_err(|error| {
                read = Err(error);
                io::Error::other("an input could not be read")
            })?;
            masker
                .iter()
                .for_each(|masker| masker.redact(&mut exchange));
            exporter.add(id, &exchange, progress.note(id))?;
        }
        count = exporter.finish()?;
        Ok(())
    });
    print_warnings(&progress);
    read.and(written)?;
    if output.is_some() {
        let count = plural(count, "exchange");
        let _ = writeln!(io::stderr(), "wrote {count} to {name}");
    }
    Ok(Exit::Success)
}

pub(super) fn print_warnings(progress: &Progress) {
    for warning in progress.take_warnings() {
        let _ = writeln!(io::stderr(), "warning: {}", escape_control(&warning));
    }
}

/// A file is readable by its owner only, and appears only once it is whole.
pub(super) fn deliver(
    output: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let Some(path) = output else {
        return super::output::print(write);
    };
    let save = || {
        ensure!(!path.is_dir(), "it is a folder");
        // A device, a pipe or a link is written through, not replaced.
        if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
            return write(&mut OpenOptions::new().write(true).truncate(true).open(path)?);
        }
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "its folder does not exist");
        let mut file = NamedTempFile::new_in(folder)?;
        if path.extension().is_some_and(|extension| extension == "gz") {
            let mut packed = GzEncoder::new(&mut file, Compression::fast());
            write(&mut packed)?;
            packed.finish()?;
        } else {
            write(&mut file)?;
        }
        file.persist(path).map_err(|refused| refused.error)?;
        Ok(())
    };
    save().with_context(|| format!("cannot write {}", path.display()))
}

const BUFFER_BYTES: usize = 256 << 10;

const AFTER_HELP: &str = "\
Examples:
  gridtap export captures/monday --format har > monday.har
  gridtap export captures/monday --filter outcome:fail --mask-personal -o failures.har.gz
  gridtap export traffic.har --format jsonl | jq 'select(.status >= 400) | .response.json'";
