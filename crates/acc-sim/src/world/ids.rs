//! Identifiers in Autodesk's formats.

use sha2::{Digest, Sha256};

/// A well-formed UUID that depends only on `name`.
pub(crate) fn stable_uuid(name: &str) -> String {
    let hex = hex::encode(Sha256::digest(name));
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

/// A hub or project id without the `b.` that Data Management puts before it.
pub(crate) fn without_prefix(id: &str) -> &str {
    id.strip_prefix("b.").unwrap_or(id)
}
