//! A word finds its other forms, but a machine or a trade is no form of what it does.

use crate::corpus::*;

#[test]
fn a_word_in_ator_agrees_only_with_its_plural() {
    let corpus = Corpus::new(titled(&["Radiator valve", "Radiation shielding"]));
    corpus.check(&[(&["radiator", "radiators"], &["Radiator valve", "…"])]);
    corpus.check(&[(&["radiator"], &["Radiator valve"])]);
}

#[test]
fn an_elevator_in_the_text_beats_an_elevation_in_the_title() {
    let corpus =
        Corpus::new([doc("lift", "Pit").body("The elevator pit"), doc("view", "North elevation")]);
    corpus.check(&[(&["elevator"], &["lift", "…"])]);
}
