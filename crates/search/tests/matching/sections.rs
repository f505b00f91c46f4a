//! 4. A spec section is one thing in any spacing. A division's number or title finds its sections.

use omnisearch_core::Kind;

use crate::corpus::*;

const SPELLINGS: &[&str] = &["03 30 00", "033000", "03-30-00", "03 3000"];

#[test]
fn every_spelling_finds_every_other() {
    for written in SPELLINGS {
        Corpus::new([
            doc("yes", "Slab").body(&format!("per \"{written}\" 2.1")),
            doc("no", "Slab").body("per 03 31 00 at 30 days, 00"),
        ])
        .check(&[(SPELLINGS, &["yes"]), (&["section 03 30 00", "slab 033000"], &["yes"])]);
    }
}

#[test]
fn a_division_finds_its_sections() {
    let spec = |code, title| doc(code, title).of(Kind::Spec, code);
    Corpus::new([
        spec("03 30 00", "Cast-in-Place"),
        spec("055000", "Fabrications"),
        spec("31 20 00", "Earth Moving").body("3 lifts"),
    ])
    .check(&[
        (SPELLINGS, &["03 30 00"]),
        (&["division 3", "Div 03", "div3", "concrete"], &["03 30 00"]),
        (&["metals", "division 05 metals", "05 50 00"], &["055000"]),
    ]);
}
