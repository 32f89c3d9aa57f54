use super::Exit;

/// Play any input in the dashboard
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`replay` is not built yet")
}
