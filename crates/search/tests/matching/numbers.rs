//! 3. Numbers match however they are typed. A record's own number puts it first, above longer
//!    numbers, other formats and mentions.
//! 5. Tokens with digits get no typo tolerance.

use omnisearch_core::Format::{ChangeOrder, Issue, Rfi, Submittal};
use omnisearch_core::Kind;

use crate::corpus::*;

#[test]
fn a_label_and_a_number_name_one_record() {
    for own in ["1", "001", "RFI-001", "RFI 1"] {
        Corpus::new([
            doc("rfi 1", "Anchor bolts").numbered(Rfi, own),
            doc("rfi 10", "Lintels").numbered(Rfi, "10"),
            doc("issue 1", "Leak").numbered(Issue, "1"),
            doc("mention", "Follow-up to RFI #1").numbered(Rfi, "52").body("As RFI No. 1 says"),
        ])
        .check(&[
            (
                &["RFI-001", "rfi 1", "RFI #1", "rfi1", "RFI no. 01", "ＲＦＩ　１"],
                &["rfi 1", "mention", "rfi 10"],
            ),
            (&["what is the status of RFI 1?", "rfi 1 anchor", "#1"], &["rfi 1", "…"]),
            (&["issue 1"], &["issue 1"]),
            (&["RFI 2"], &[]),
        ]);
    }
}

#[test]
fn other_numbering_schemes_work_alike() {
    Corpus::new([
        doc("bare", "Slab").numbered(Rfi, "279"),
        doc("revised", "Slab again").numbered(Rfi, "279.1"),
        doc("submittal", "Mix design").numbered(Submittal, "033100-01"),
        doc("next", "Curing").numbered(Submittal, "033100-11"),
        doc("change", "Extra piles").numbered(ChangeOrder, "PCO-012"),
        doc("room", "Room 279 paint").numbered(Issue, "8"),
    ])
    .check(&[
        (&["RFI 279", "279"], &["bare", "…"]),
        (&["RFI 279.1", "rfi 279-1"], &["revised", "…"]),
        (
            &[
                "033100-01",
                "033100-1",
                "03 31 00-01",
                "033100 01",
                "03310001",
                "submittal 033100.1",
            ],
            &["submittal", "…"],
        ),
        (&["PCO 12", "pco012"], &["change"]),
        (&["room 279"], &["room"]),
    ]);
}

#[test]
fn sheets_are_found_in_any_spelling_and_never_by_a_near_miss() {
    let sheet = |number| doc(number, "Details").of(Kind::Drawing, number);
    let mention = doc("mention", "Plan").of(Kind::Drawing, "A-100").body("See 5/A716 and A 7.20.");
    Corpus::new([
        sheet("A-716"),
        sheet("A-718"),
        sheet("B-716"),
        sheet("S7.16"),
        sheet("AE4113"),
        mention,
    ])
    .check(&[
        (&["A-716", "a716", "A 716", "a 716", "A7.16", "sheet A-716"], &["A-716", "mention"]),
        (&["S7.16", "s716", "S 7-16"], &["S7.16"]),
        (&["a720", "A7.20"], &["mention"]),
        (&["A-717", "AE4131", "AF4113"], &[]),
    ]);
}
