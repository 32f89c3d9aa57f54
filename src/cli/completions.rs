use clap::CommandFactory;

use super::{Cli, Exit};

/// Print shell completions
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "gridtap", &mut script);
    super::output::print(|out| Ok(out.write_all(&script)?))?;
    Ok(Exit::Success)
}

const AFTER_HELP: &str = "\
Examples:
  gridtap completions bash > ~/.local/share/bash-completion/completions/gridtap
  gridtap completions zsh > ~/.zfunc/_gridtap
  gridtap completions fish > ~/.config/fish/completions/gridtap.fish";
