use super::typed;
use crate::document::{Class, Document, Prose};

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

#[test]
fn line_numbers_in_either_margin_hide_no_heading() {
    let lines = [
        "SECTION 23 07 13",
        "DUCT INSULATION",
        "",
        "PART 1 - GENERAL",
        "Wrap ducts.",
        "Seal laps.",
    ];
    let left = Vec::from_iter((1..).zip(lines).map(|(number, line)| format!("{number}   {line}")));
    let right = Vec::from_iter((1..).zip(lines).map(|(number, line)| format!("{line}   {number}")));
    for numbered in [left, right] {
        let page = typed(&[&Vec::from_iter(numbered.iter().map(String::as_str))]);
        assert_eq!(outline(&page, "x.pdf"), ["23 07 13 DUCT INSULATION 1..=1"]);
        assert_eq!(in_prose(&numbered.join("\n"), "x.txt"), ["23 07 13 DUCT INSULATION"]);
    }
}

fn in_prose(text: &str, file_name: &str) -> Vec<String> {
    let sections = Prose::from_text(text).sections(file_name, false);
    sections.iter().map(|it| format!("{} {}", it.section, it.title)).collect()
}

#[test]
fn prose_splits_at_headings_and_not_at_contents_or_references() {
    let book = "CONTENTS\nSECTION 033000 - CONCRETE\nSECTION 079200 - SEALANTS\n\
        SECTION 033000 - CONCRETE\nEdit this to suit.\nPART 1 - GENERAL\nRelated:\n\
        Section 09 91 00 - Painting\nCure slabs.\nEND OF SECTION\n\
        SECTION 07 92 00\nSEALANTS\nPART 1 GENERAL\nTool joints.";
    assert_eq!(in_prose(book, "x.txt"), ["03 30 00 CONCRETE", "07 92 00 SEALANTS"]);
    assert_eq!(
        in_prose("PART 1 GENERAL\nEND OF SECTION", "087100 Hardware.docx"),
        ["08 71 00 Hardware"]
    );
    for other in [
        "SUBMITTAL 14\nSECTION 08 71 00 - HARDWARE\nPART 1 - GENERAL",
        "Section 03 30 00\nIs it cured?",
    ] {
        assert!(in_prose(other, "x.txt").is_empty(), "{other}");
    }
}
