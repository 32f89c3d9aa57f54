use std::path::PathBuf;

use anyhow::Context;
use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Exit};
use crate::util::suggest;

/// Print the manual page
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// Print this command's page instead of the main one
    command: Option<String>,

    /// Write the pages of all commands into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut root = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = args.output {
        std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(root, &folder))
            .with_context(|| format!("cannot write into {}", folder.display()))?;
        return Ok(Exit::Success);
    }
    root.build();
    let command = match &args.command {
        None => &root,
        Some(name) => root.find_subcommand(name).with_context(|| {
            let known = root.get_subcommands().map(clap::Command::get_name);
            format!(
                "there is no command `{name}`; {}",
                suggest::hint(name, known)
            )
        })?,
    };
    super::output::print(|out| Ok(Man::new(command.clone()).render(out)?))?;
    Ok(Exit::Success)
}

const AFTER_HELP: &str = "\
Examples:
  gridtap man check | man -l -
  gridtap man --output ~/.local/share/man/man1";
