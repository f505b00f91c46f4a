//! 21. Part of a word finds it when the whole does not: the end of a compound or of a long number,
//!     and an unfinished word before the last. These rank below whole words.

use omnisearch_core::Format;

use crate::corpus::*;

#[test]
fn the_end_of_a_compound() {
    check_finds_only(&[
        ("rail", "Handrails loose", "Trail closed"),
        ("rails loose", "Guardrail loose", "Paint scuff"),
        ("proofing", "Waterproofing lap", "Paint scuff"),
        ("stopping", "Firestopping", "Paint scuff"),
        ("proof", "Waterproofing lap", "Paint scuff"),
        ("caulking", "Recaulking", "Paint scuff"),
        ("floor", "Subfloor squeaks", "Paint scuff"),
        ("way", "Walkway", "Away"),
    ]);
    Corpus::new(titled(&["Insulation"])).check(&[(&["ion"], &[])]);
}

#[test]
fn the_end_of_a_long_number() {
    check_finds_only(&[
        ("48213", "PO 7700048213", "PO 7748213000"),
        ("0482 delivery", "Delivery 7700482", "Ticket 7701482"),
        ("0123B", "Model LGH4500123B", "Model LGH4500123C"),
    ]);
    let issue = |number| doc(number, "Grille").numbered(Format::Issue, number);
    Corpus::new([issue("T4.5503617"), issue("T4.5503620")])
        .check(&[(&["3617"], &["T4.5503617"]), (&["617"], &[])]);
}

#[test]
fn an_unfinished_word_before_the_last() {
    check_finds_only(&[
        ("sprink head", "Sprinkler head painted", "Paint scuff"),
        ("acous ceil tile", "Acoustical ceiling tile", "Paint scuff"),
        ("cab hinge", "Cabinet hinge", "Paint scuff"),
    ]);
}

#[test]
fn whole_words_come_first() {
    check_body_beats_title(&[
        ("rail", "The rail is loose.", "Handrail"),
        ("48213", "Ticket 48213", "PO 7700048213"),
        ("cab light", "The light in the cab", "Cabinet light"),
    ]);
}

#[test]
fn the_whole_word_is_marked() {
    let corpus = Corpus::new(titled(&["Sprinkler at handrail, PO 7700048213"]));
    assert_eq!(
        corpus.marked("sprink rail 48213"),
        "title: [Sprinkler] at [handrail], PO [7700048213]"
    );
}
