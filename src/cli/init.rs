use super::Exit;

/// Write a commented gridtap.toml
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`init` is not built yet")
}
