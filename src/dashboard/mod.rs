//! The terminal dashboard.

use crate::session::View;

/// Until it is, sessions print lines.
pub const IS_BUILT: bool = false;

/// Blocks until the user leaves or `view.is_stopping()`.
pub fn run(_view: &View) -> anyhow::Result<()> {
    anyhow::bail!("the dashboard is not built yet")
}
