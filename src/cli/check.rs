use super::Exit;

/// Judge captures, HAR files and documents offline
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`check` is not built yet")
}
