use super::Exit;

/// Show the whole product on loopback, with no set-up
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`demo` is not built yet")
}
