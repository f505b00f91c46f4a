use omnisearch_core::{Format, RecordId, Source};

use super::*;

fn record(kind: Kind, format: Option<Format>, number: &str) -> Record {
    let mut record = Record::new(RecordId::new("a"), kind, Source::Native, "a", "A title");
    (record.format, record.number) = (format, Some(number.to_owned()));
    record
}

/// The numbers of those records of a small project that `part` cites.
fn cited(part: Part) -> String {
    let sheets = "A-101 A102 A103 A1.04 A-501 A10.1 S2.1 S-1 C4 EL101B C150 B2-DR-A-1001";
    let sections = ["09 68 13", "09 12 23", "07 95 13.16", "12 00 00", "15400"];
    let documents = [
        (Format::Rfi, "RFI-012"),
        (Format::Rfi, "13"),
        (Format::Issue, "14"),
        (Format::Issue, "2"),
        (Format::Submittal, "096813-1"),
        (Format::Submittal, "SUB-007"),
        (Format::Bulletin, "ASI 3"),
        (Format::ChangeOrder, "CO-005"),
    ];
    let project = (sheets.split(' ').map(|number| record(Kind::Drawing, None, number)))
        .chain(sections.map(|number| record(Kind::Spec, None, number)))
        .chain(documents.map(|(format, number)| record(Kind::Document, Some(format), number)));
    let mut citing = record(Kind::Document, Some(Format::Rfi), "99");
    citing.parts.push(part);
    let names = cited_by(&citing);
    let found = project.filter(|record| names.contains(&own_name(record).unwrap()));
    Vec::from_iter(found.filter_map(|record| record.number)).join(", ")
}

fn check(cases: &[(&str, &str)]) {
    let read = |text: &str| cited(Part::new(Place::Question, text));
    let outcomes = cases.iter().map(|(text, expected)| (text, expected, read(text)));
    let wrong = Vec::from_iter(outcomes.filter(|(_, expected, found)| *expected != found));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_sheet_is_cited_in_any_spelling() {
    check(&[
        ("A101 shows a door.", "A-101"),
        ("Compare a-101 with A1.02.", "A-101, A102"),
        ("A‑104", "A1.04"),
        ("Detail 5/A-501 and B3/A102", "A102, A-501"),
        ("sheets A101, 102 and 103", "A-101, A102, A103"),
        ("A101 through A104", "A-101, A102, A103, A1.04"),
        ("A101-A102", "A-101, A102"),
        ("A10.1 and S2.1", "A10.1, S2.1"),
        ("as shown on S-1, and Dwg. No. C4", "S-1, C4"),
        ("EL 101B differs", "EL101B"),
        ("A101R2_markup.pdf", "A-101"),
        ("See B2-DR-A-1001.", "B2-DR-A-1001"),
        ("in the room. A101 shows it", "A-101"),
        ("Grid C4 and A101", "A-101"),
    ]);
}

#[test]
fn sections_and_documents_are_cited_in_any_spelling() {
    check(&[
        ("per 09 68 13", "09 68 13"),
        ("096813 calls for it", "09 68 13"),
        ("Section 09-12-23, 2.1", "09 12 23"),
        ("Sections 079513.16 and 15400", "07 95 13.16, 15400"),
        ("096813-2.1.A", "09 68 13"),
        ("RFI #12", "RFI-012"),
        ("rfi-0013's answer", "13"),
        ("RFIs 12 and 13", "RFI-012, 13"),
        ("RFI No. 12R1, RFI13.1", "RFI-012, 13"),
        ("related to issue 14.", "14"),
        ("Submittal 096813-01", "096813-1"),
        ("09 68 13-001 was rejected", "096813-1"),
        ("submittal #7, ASI-003 and change order 5", "SUB-007, ASI 3, CO-005"),
    ]);
}

#[test]
fn other_numbers_cite_nothing() {
    let texts = [
        "12 13 14 101 15400",
        "Rooms A101, A102 and A103",
        "Door A-101 at grid line S2.1, near C4",
        "a 101 mm pipe and a C150x12",
        "ASTM C150 cement",
        "VAV-A101 and pump S-1",
        "due 09-12-23 or 09.12.23",
        "$120000, or 120000 sf, on PO 096813",
        "Please issue 14 today, and issue 2 copies",
        "the RFI 12/13/2024",
        "issue 14 and 2 others|14",
        "the sub 7 floors up",
        "A1010 A101B RFI 120",
        "https://example.com/A101/096813",
    ];
    check(&texts.map(|text| text.split_once('|').unwrap_or((text, ""))));
}

#[test]
fn a_fields_label_says_what_it_holds() {
    let field = |label: &str, text: &str| {
        cited(Part { label: Some(label.to_owned()), ..Part::new(Place::Field, text) })
    };
    assert_eq!(field("Drawing Ref", "C4; S1 & A 101, CCD#007"), "A-101, S-1, C4");
    assert_eq!(field("relatedRfis", "12, 13"), "RFI-012, 13");
    assert_eq!(field("Room No.", "A101"), "");
    assert_eq!(field("Issue Count", "14"), "");
    assert_eq!(cited(Part::new(Place::Spec, "15400 Plumbing")), "15400");
    assert_eq!(cited(Part::new(Place::Location, "Level 1 > A101")), "");
}

#[test]
fn a_document_has_one_name_however_its_number_is_dressed() {
    for number in ["12", "#012", "RFI No. 12", "TWR-RFI-0012", "2024-RFI-12R1"] {
        let name = own_name(&record(Kind::Document, Some(Format::Rfi), number));
        assert_eq!(name, Some(Name::Document("rfi", "12".to_owned())), "{number}");
    }
}

#[test]
fn a_record_does_not_cite_its_own_number() {
    let mut rfi = record(Kind::Document, Some(Format::Rfi), "RFI-012");
    rfi.title = "RFI 12 follows RFI 11".to_owned();
    assert_eq!(cited_by(&rfi), [Name::Document("rfi", "11".to_owned())]);
}
