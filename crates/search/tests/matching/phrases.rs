//! 13. Quoted words are an exact phrase, with no typos. An inch mark is not a quote.

use crate::corpus::*;

#[test]
fn quotes_ask_for_exactly_those_words() {
    Corpus::new(titled(&[
        "Fire door frame",
        "Door fire rating",
        "Fire doors",
        "Slab on grade",
        "6\" pipe and 8\" sleeve",
        "Level 2 lobby",
    ]))
    .check(&[
        (
            &["\"fire door\"", "“Fire Door”", "\"fire door\" rating lobby grade"],
            &["Fire door frame"],
        ),
        (&["\"doors\""], &["Fire doors"]),
        (&["\"slab on grade\""], &["Slab on grade"]),
        (&["\"slab grade\"", "\"slab on graed\"", "\"fire do\""], &[]),
        (
            &["8\" sleeve 6\" pipe", "\"6\" pipe\"", "sleeve \"pipe and 8\""],
            &["6\" pipe and 8\" sleeve"],
        ),
        (&["\"level 2\""], &["Level 2 lobby"]),
    ]);
}
