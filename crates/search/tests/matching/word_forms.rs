//! A word finds its other forms, but a machine or a trade is no form of what it does.

use crate::corpus::*;

#[test]
fn a_word_in_ator_agrees_only_with_its_plural() {
    let corpus = Corpus::new(titled(&["Elevator pit", "North elevation", "Elevated slab"]));
    corpus.check(&[
        (&["elevator", "elevators"], &["Elevator pit"]),
        (&["elevations"], &["North elevation", "Elevated slab"]),
    ]);
}
