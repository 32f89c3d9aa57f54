use super::Exit;

/// Send the requests of a pack's test plan
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`drive` is not built yet")
}
