//! 2. All content is searched: the number, the title and every part.

use omnisearch_core::Place;

use crate::corpus::*;

#[test]
fn every_place_is_searched_and_named() {
    let places = Place::ALL.iter().filter(|place| !matches!(place, Place::Number | Place::Title));
    let word = |place: &Place| format!("zz{}", place.name().to_lowercase());
    let corpus = Corpus::new([places
        .clone()
        .fold(doc("all", "Title"), |doc, place| doc.part(*place, &word(place)))]);
    for place in places {
        assert_eq!(corpus.marked(&word(place)), format!("{}: [{}]", place.name(), word(place)));
    }
}

#[test]
fn words_may_stand_in_different_parts_and_be_of_any_length() {
    let long = "x".repeat(300);
    Corpus::new([doc("a", "Stair")
        .body("handrail")
        .part(Place::Comment, &format!("bracket {long}"))])
    .check(&[
        (&["stair bracket", "handrail bracket", &long], &["a"]),
        (&["\"handrail bracket\""], &[]),
    ]);
}
