//! URL-encoded forms and query strings.

use super::{Builder, MAX_NODES, Tree};

/// An object with a member for each field. A repeated field is a repeated member.
pub fn parse(payload: &[u8]) -> Tree {
    let mut builder = Builder::for_source(payload.len());
    builder.open_object();
    for (name, value) in form_urlencoded::parse(payload).take(MAX_NODES) {
        builder.name(&name).string(&value);
    }
    builder.finish()
}
