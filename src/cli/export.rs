use super::Exit;

/// Convert inputs to HAR or JSON Lines
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`export` is not built yet")
}
