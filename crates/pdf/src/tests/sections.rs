use super::typed;
use crate::document::{Class, Document};

fn outline(document: &Document, file_name: &str) -> Vec<String> {
    let sections = document.sections(file_name);
    sections.iter().map(|s| format!("{} {} {:?}", s.section, s.title, s.pages)).collect()
}

#[test]
fn a_book_splits_at_headings_and_not_at_contents_or_references() {
    let book = typed(&[
        &["PROJECT MANUAL", "Springfield, NY 12345"],
        &["TABLE OF CONTENTS", "SECTION 033000 - CONCRETE", "SECTION 07 92 00 - JOINT SEALANTS"],
        &["SECTION 033000 – CONCRETE", "PART 1 - GENERAL", "A. Seal joints as required by"],
        &["Section 07 92 00 - Joint Sealants", "B. See Section 09 91 00.", "END OF SECTION 033000"],
        &["SECTION 07 92 00", "JOINT SEALANTS", "PART 1 - GENERAL"],
        &["A. Tool joints.", "END OF SECTION", "SECTION 15400", "PLUMBING", "PART 1 GENERAL"],
        &["SECTION 01 45 00.10 20", "QUALITY CONTROL AND", "TESTING", "1.1 SUMMARY"],
    ]);
    let expected = [
        "03 30 00 CONCRETE 3..=4",
        "07 92 00 JOINT SEALANTS 5..=6",
        "15400 PLUMBING 6..=6",
        "01 45 00.10 20 QUALITY CONTROL AND TESTING 7..=7",
    ];
    assert_eq!(outline(&book, "x.pdf"), expected);
    assert_eq!(book.class("x.pdf"), Class::Spec);
}

#[test]
fn footers_alone_split_a_book() {
    let book = typed(&[
        &["PART 1 - GENERAL", "_UNIT MASONRY 042000 - 1"],
        &["SECTION 07 92 00 JOINT SEALANTS", "A. Lay units.", "_UNIT MASONRY 042000 - 2"],
        &["PART 1 - GENERAL", "_PAINTING 09 91 00 - 1"],
    ]);
    assert_eq!(outline(&book, "x.pdf"), ["04 20 00 UNIT MASONRY 1..=2", "09 91 00 PAINTING 3..=3"]);
    assert_eq!(book.class("x.pdf"), Class::Spec);
}

#[test]
fn a_lone_section_keeps_its_cover_and_ignores_a_job_number() {
    let section = typed(&[
        &["COVER SHEET"],
        &["SECTION 26 05 19 - CABLES", "PART 1 - GENERAL", "_240117 - 1"],
        &["A. Pull cables.", "_240117 - 2"],
    ]);
    assert_eq!(outline(&section, "x.pdf"), ["26 05 19 CABLES 1..=3"]);
}

#[test]
fn the_file_name_is_the_last_resort() {
    let section = typed(&[&["PART 1 - GENERAL", "A. See Section 07 92 00."]]);
    assert_eq!(outline(&section, "specs/08_71_00_Hardware.PDF"), ["08 71 00 Hardware 1..=1"]);
    assert_eq!(section.class("087100.pdf"), Class::Spec);
    assert!(section.sections("scan 2024-03-05.pdf").is_empty());
}

#[test]
fn documents_that_cite_sections_and_sheets_are_other() {
    for lines in [
        &["Dear Ms Park,", "Section 03 30 00 requires curing; see sheet", "S-201"][..],
        &["SUBMITTAL 14", "SECTION 08 71 00 - DOOR HARDWARE", "Reviewed"],
        &["Field report", "Sealant does not meet Section 07 92 00.", "_Page 1 of 1"],
    ] {
        assert_eq!(typed(&[lines]).class("08 71 00 hinges.pdf"), Class::Other, "{lines:?}");
    }
}
