use super::Exit;

/// Print shell completions
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`completions` is not built yet")
}
