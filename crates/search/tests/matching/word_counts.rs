//! 12. With one or two content words, all must match. With more, full matches come first, then the
//!     best partial ones.

use crate::corpus::*;

#[test]
fn more_words_allow_partial_matches_after_the_full_ones() {
    Corpus::new([
        doc("three", "Note").body(
            "The roof has a drain, and far away from it, in another sentence, there is a leak.",
        ),
        doc("two", "Note").body("Roof and drain"),
        doc("one", "Leak"),
        doc("none", "Paint"),
    ])
    .check(&[
        (&["roof leak", "the leak in the roof"], &["three"]),
        (&["roof paint", "roof zebra"], &[]),
        (&["roof drain leak"], &["three", "two", "one"]),
        (&["roof drain zebra"], &["two", "three"]),
    ]);
}
