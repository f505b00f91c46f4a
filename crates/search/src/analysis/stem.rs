//! What the forms of an English word have in common.

use std::borrow::Cow;
use std::sync::LazyLock;

use frostem::{Algorithm, Stemmer};

pub(crate) fn stem(word: &str) -> Cow<'_, str> {
    static ENGLISH: LazyLock<Stemmer> = LazyLock::new(|| Stemmer::new(Algorithm::English));
    // An elevator is no elevation, and a radiator is no radiation.
    let singular = word.strip_suffix('s').unwrap_or(word);
    if singular.ends_with("ator") { singular.into() } else { ENGLISH.stem(word) }
}
