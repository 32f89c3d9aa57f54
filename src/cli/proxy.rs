use super::Exit;

/// Relay, record and judge live traffic
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`proxy` is not built yet")
}
