//! 22. The word as typed beats a word that only shares its stem, even one in a title. Shorthand does
//!     not chain.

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

#[test]
fn the_typed_word_in_a_body_beats_its_stem_in_a_title() {
    check_body_beats_title(&[
        ("siding", "The siding is cracked.", "North side door"),
        ("flashing", "The flashings are loose.", "Arc flash labels"),
        ("coping", "Reset the coping.", "Cope the beam"),
        ("framing", "Check the framing.", "Door frame"),
        ("decking", "Weld the decking.", "Pool deck"),
        ("frame", "The frame is bent.", "Framing"),
        ("metal siding", "The metal siding is dented.", "Metal door, north side"),
    ]);
}

#[test]
fn a_plural_is_the_same_word() {
    for (query, title) in
        [("doors", "Door"), ("box", "Boxes"), ("assemblies", "Assembly"), ("shelf", "Shelves")]
    {
        Corpus::new([doc("title", title), doc("body", "Note").body(query)])
            .check(&[(&[query], &["title", "body"])]);
    }
}

#[test]
fn two_words_do_not_meet_through_an_abbreviation() {
    Corpus::new(titled(&["Elevator", "Elevation", "Elev"])).check(&[
        (&["elevator", "elevators"], &["Elevator", "Elev"]),
        (&["elevation", "elevations"], &["Elevation", "Elev"]),
        (&["elev"], &["Elev", "Elevation", "Elevator"]),
    ]);
    check_finds_only(&[
        ("floor drain", "FD-1", "Fire damper"),
        ("control joint", "CJ", "Construction"),
    ]);
}
