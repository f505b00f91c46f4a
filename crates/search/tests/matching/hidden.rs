//! A hidden record is never found, and never affects whether a visible one is.

use omnisearch_core::{Format, Part, Place};
use omnisearch_search::Request;

use crate::corpus::*;

#[test]
fn hidden_records_use_up_nothing() {
    let letters = || 'a'..='z';
    let prefixed = letters().flat_map(|a| letters().map(move |b| format!("membra{a}{b}")));
    let crowd = prefixed
        .chain(letters().map(|c| format!("flashin{c}")))
        .chain(["flashnig".into(), "rfi 7".into()]);
    let crowd = crowd.map(|title| doc("hidden", &title).numbered(Format::Rfi, "7").hidden());
    let corpus = Corpus::new(
        [doc("seen", "Note").numbered(Format::Rfi, "70").body("membrazzz flashing")]
            .into_iter()
            .chain(crowd),
    );
    corpus.check(&[
        (&["me", "membra", "flashnig", "flashinq", "RFI 7", "membrazzz flashing zebra"], &["seen"]),
        (&["membraaa"], &[]),
    ]);
    assert_eq!(corpus.request(Request { limit: 5, ..Request::default() }).len(), 1);
}

#[test]
fn a_narrow_part_is_neither_searched_nor_shown() {
    let rfi = |id: &str, insider: &str| {
        doc(id, "Lintel").with(|record| {
            record.parts.push(Part {
                narrow: true,
                ..Part::new(Place::Response, "Lintel bearing is short")
            });
            record.insiders.push(insider.into());
        })
    };
    let corpus = Corpus::new([
        rfi("mine", "ME"),
        rfi("theirs", "THEM"),
        doc("elsewhere", "Lintel").in_project(9),
    ]);
    corpus.check(&[
        (&["bearing"], &["mine"]),
        (&["lintel", "lintel bearing zebra"], &["mine", "theirs"]),
    ]);
    assert_eq!(corpus.hits("lintel bearing zebra")[1].snippet.as_ref().unwrap().text, "Lintel");
}
