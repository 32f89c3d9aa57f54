use super::Exit;

/// Answer clients from a capture
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`serve` is not built yet")
}
