use super::Exit;

/// Show the local CA and how to trust it
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`ca` is not built yet")
}
