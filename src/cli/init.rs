//! `gridtap init`: writes a configuration file to start from.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, bail};

use super::Exit;
use super::config::DEFAULT_FILE;

/// A setting that is off is a comment that starts `# `, and an explanation one that starts `## `.
const TEMPLATE: &str = include_str!("init.toml");

/// Write a commented gridtap.toml
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The file to write
    #[arg(long, value_name = "FILE", default_value = DEFAULT_FILE)]
    config: PathBuf,

    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let name = args.config.display();
    let file = if args.force {
        File::create(&args.config)
    } else {
        File::create_new(&args.config)
    };
    if file
        .as_ref()
        .is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
    {
        bail!("{name} exists already; --force replaces it");
    }
    file.and_then(|mut file| file.write_all(TEMPLATE.as_bytes()))
        .with_context(|| format!("cannot write {name}"))?;
    let _ = writeln!(
        io::stderr(),
        "wrote {name}; remove the # before each setting that you need"
    );
    Ok(Exit::Success)
}

const AFTER_HELP: &str = "\
Examples:
  gridtap init
  gridtap init --config staging.toml";

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::config::Config;

    #[test]
    fn every_setting_in_the_template_is_valid_once_its_mark_is_removed() {
        let text = TEMPLATE.replace("\n# ", "\n");
        let config = Config::parse(text.as_bytes()).unwrap();
        assert_eq!(config.under_test.as_deref(), Some("server"));
        assert_eq!((config.waivers().count(), config.routes.len()), (1, 3));
    }
}
