use super::Exit;

/// Run a conforming stand-in server, with faults on request
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`sandbox` is not built yet")
}
