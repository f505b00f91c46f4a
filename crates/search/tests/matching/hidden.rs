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
fn a_record_that_is_not_admitted_takes_no_place_in_any_tier() {
    let rfi = |id| doc(id, "Roof flashing").numbered(Format::Rfi, "70");
    let corpus = Corpus::new([rfi("kept"), rfi("left out"), rfi("left out")]);
    for text in [
        None,
        Some("RFI 70"),
        Some("RFI 7"),
        Some("roof"),
        Some("flashnig"),
        Some("roof flashing zebra"),
    ] {
        let request = Request { text: text.map(str::to_owned), limit: 1, ..Request::default() };
        let search = corpus.index.snapshot().search(corpus.viewer.clone(), request);
        let page = search.among(|key| key.0 == 0).run(corpus.kind, &false.into()).unwrap();
        let ids = Vec::from_iter(page.hits.iter().map(|hit| hit.record.source_id.as_str()));
        assert_eq!((ids, page.more), (vec!["kept"], false), "{text:?}");
    }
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
