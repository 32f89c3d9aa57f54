use super::Exit;

/// List, show and test rules
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`rules` is not built yet")
}
