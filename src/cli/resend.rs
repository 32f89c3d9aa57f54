use super::Exit;

/// Send a capture's requests again, and report what changed
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Exit> {
    anyhow::bail!("`resend` is not built yet")
}
