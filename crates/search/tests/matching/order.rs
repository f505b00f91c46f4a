//! 14. Number, then title, then body. Words close together beat words far apart. Ties go to the newer.

use omnisearch_core::Format;

use crate::corpus::*;

#[test]
fn number_then_title_then_body() {
    Corpus::new([
        doc("number", "Unrelated").numbered(Format::Bulletin, "B-12"),
        doc("title", "A rather long title that gets round to mentioning B-12 only at its very end"),
        doc("body", "Short").body(&"B-12 ".repeat(40)),
    ])
    .check(&[(&["B-12"], &["number", "title", "body"])]);
}

#[test]
fn near_beats_far_and_then_newer_beats_older() {
    let filler = "and so on ".repeat(12);
    Corpus::new([
        doc("near", "Note").body(&format!("control joint {filler}")),
        doc("reversed", "Note").body(&format!("joint control {filler}")),
        doc("far, older", "Note").body(&format!("control {filler} joint")),
        doc("far, newer", "Note").body(&format!("control {filler} joint")),
    ])
    .check(&[(&["control joint"], &["near", "reversed", "far, newer", "far, older"])]);
}
