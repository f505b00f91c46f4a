//! 16. File names are percent-decoded and split. E-mail addresses and phone numbers match whole or
//!     in part, however punctuated.

use omnisearch_core::Place;

use crate::corpus::*;

#[test]
fn a_file_name_is_its_words() {
    let corpus = Corpus::new([
        doc("a", "Note").part(Place::Attachment, "Level%202_RCP-rev3.pdf"),
        doc("b", "Note").part(Place::Attachment, "SecondFloorPlan.dwg"),
    ]);
    corpus.check(&[
        (&["level 2 rcp", "rev3", "rev 3", "Level%202_RCP-rev3.pdf"], &["a"]),
        (&["floor plan", "secondfloorplan"], &["b"]),
    ]);
    assert_eq!(corpus.hits("rcp").remove(0).matched.unwrap().text, "Level 2_RCP-rev3.pdf");
}

#[test]
fn addresses_match_whole_or_in_part() {
    Corpus::new([
        doc("jane", "Contact").body("Jane.Doe@acme-build.com"),
        doc("john", "Contact").body("john.doe@acme-build.com"),
    ])
    .check(&[
        (&["jane.doe@acme-build.com", "jane.doe", "janedoe", "jane.doe@ac"], &["jane"]),
        (&["doe@acme-build.com", "acme-build.com"], &["john", "jane"]),
    ]);
}

#[test]
fn phone_numbers_match_however_punctuated() {
    let spellings = [
        "(801) 555-0142",
        "801.555.0142",
        "8015550142",
        "+1 801 555 0142",
        "+18015550142",
        "1-801-555-0142",
    ];
    for written in spellings {
        Corpus::new([
            doc("yes", "Contact").body(written),
            doc("no", "Contact").body("(801) 556-0143"),
        ])
        .check(&[
            (&spellings, &["yes"]),
            (&["555-0142", "5550142", "555 0142", "0142", "801-555", "801555"], &["yes"]),
        ]);
    }
}
