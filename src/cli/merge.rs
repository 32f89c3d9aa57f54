use super::Exit;

/// Join captures into one, by time
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`merge` is not built yet")
}
