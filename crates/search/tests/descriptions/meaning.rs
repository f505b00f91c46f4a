//! 23. Other words for the same thing find it. Such hits never outrank a number or a full match,
//!     never contradict a number or a tag, and are not offered for nonsense.

use omnisearch_core::{Format, Kind, Part, Place, ProjectKey, RecordKey};
use omnisearch_search::{Conditions, Request, Sort};

use crate::corpus::*;
use crate::embedded::*;

fn site() -> Vec<Doc> {
    vec![
        doc("leak", "Rain leak at skylight curb")
            .body("Ceiling tiles below are soaked after each storm."),
        doc("paint", "Paint scuff by reception desk"),
        doc("tap", "Lavatory tap drips").numbered(Format::Rfi, "12"),
        doc("lift", "Elevator stalls between landings"),
        doc("rebar", "Missing dowels in footing"),
    ]
}

#[test]
fn other_words_find_it() {
    let site = Embedded::new(site());
    for (query, first) in [
        ("water coming through the roof", "~leak"),
        ("leaky bathroom faucet", "~tap"),
        ("lift keeps getting stuck", "~lift"),
    ] {
        let found = site.ids(query);
        assert_eq!(found.first().map(String::as_str), Some(first), "{query}: {found:?}");
        assert!(!found.iter().any(|id| id.ends_with("paint")), "{query}: {found:?}");
    }
    assert_eq!(site.corpus.ids("water coming through the roof"), [""; 0]);
}

#[test]
fn a_number_and_a_full_match_go_first() {
    let wordy =
        "Roof hatch key is with the water company. Invoices and payroll are filed in the trailer.";
    let site = Embedded::new(site().into_iter().chain([doc("full", "Office notes").body(wordy)]));
    assert_eq!(site.ids("water through roof")[..2], ["full", "~leak"]);
    assert_eq!(site.ids("RFI 12 water coming through the roof")[0], "tap");
}

#[test]
fn nonsense_and_made_up_tags_find_nothing() {
    let site = Embedded::new(site().into_iter().chain([doc("tag", "ZQX-4472 offline")]));
    for query in [
        "qwzx",
        "asdfgh jklqwe",
        "flurb glorp zantle wibbix krendle",
        "ZQX-4471",
        "XKCDQ",
        "88-1234",
        "ZQX 4471",
    ] {
        assert_eq!(site.ids(query), [""; 0], "{query}");
    }
}

#[test]
fn a_hit_never_has_another_number_than_the_query() {
    let site = Embedded::new([
        doc("same", "AHU-2 condensate overflow"),
        doc("other", "AHU-3 condensate overflow"),
        doc("floor", "Level 4 puddle, wet slab"),
        doc("anywhere", "Puddle on wet slab"),
    ]);
    let found = site.ids("AHU-2 is dripping water everywhere");
    assert!(found[0] == "same" && !found.contains(&"~other".to_owned()), "{found:?}");
    for (place, expected) in [
        ("", &["~anywhere", "~floor"][..]),
        ("L4", &["floor", "~anywhere"]),
        ("L2", &["~anywhere"]),
        ("second floor", &["~anywhere"]),
    ] {
        let mut found = site.ids(&format!("standing water on concrete deck {place}"));
        found.retain(|id| id.ends_with("floor") || id.ends_with("anywhere"));
        found.sort();
        assert_eq!(found, expected, "{place}");
    }
}

#[test]
fn a_look_up_never_waits_for_the_model() {
    let common = (0..12).map(|_| doc("door", "Door closer"));
    let site = Embedded::new(site().into_iter().chain(common));
    for query in [
        "RFI 12",
        "A-716",
        "leak level 2",
        "\"rain leak\"",
        "skyl",
        "rain skyli",
        "elveator",
        "door closer",
        "RFIs",
    ] {
        assert!(!site.waits_for_the_model(query), "{query}");
    }
    assert!(site.waits_for_the_model("roof water damage"));
}

#[test]
fn a_half_typed_word_that_is_also_a_stem_does_not_wait_for_the_model() {
    let site = Embedded::new([doc("slab", "Concrete insulation leaking"), doc("roof", "Roof")]);
    for query in ["concret", "roof concret", "roof insul"] {
        assert!(!site.waits_for_the_model(query), "{query}");
    }
    for query in ["roof concrete", "roof leak"] {
        assert!(site.waits_for_the_model(query), "{query}");
    }
}

#[test]
fn a_long_document_is_found_by_its_best_passage_which_is_shown() {
    let filler =
        "The contractor shall keep the wage records and insurance certificates up to date. "
            .repeat(9);
    let page = |page, text: &str| Part { page: Some(page), ..Part::new(Place::Page, text) };
    let wanted =
        "In freezing weather, cover fresh pours with heated blankets until the mix has cured.";
    let manual = doc("manual", "General conditions").of(Kind::Spec, "01 00 00").with(|record| {
        record.parts = vec![page(1, &filler), page(2, &filler), page(3, wanted), page(4, &filler)];
    });
    let found = Embedded::new([manual]).find("protecting concrete against winter cold");
    assert_eq!(ids(&found), ["~manual"]);
    let hit = &found.page.hits[0];
    assert_eq!(
        (hit.matched.as_ref().unwrap().page, &*hit.snippet.as_ref().unwrap().text),
        (Some(3), wanted)
    );
}

#[test]
fn a_record_that_waits_for_its_vectors_keeps_its_place_by_words() {
    let docs = [
        doc("new", "Skylight curb flashing split"),
        doc("old", "Curb ramp slope"),
        doc("older", "Flashing beacon"),
    ];
    let site = Embedded::without_vectors(docs);
    (1..3).for_each(|key| site.embed(key, vector));
    assert_eq!(site.ids("skylight curb flashing letting rain indoors")[0], "new");
}

#[test]
fn counts_pages_and_other_orders_agree() {
    let things = [
        "roof", "skylight", "gutter", "parapet", "ceiling", "attic", "canopy", "dormer", "flashing",
    ];
    let faults = [
        "leak",
        "drip",
        "water stain",
        "puddle",
        "seepage",
        "damp patch",
        "rain ingress",
        "mold",
        "water damage",
    ];
    let titles = things.iter().flat_map(|thing| faults.map(|fault| format!("{thing} {fault}")));
    let site = Embedded::new(titles.map(|title| doc(&title, &title)));
    let page = |offset, limit, sort| {
        let mut conditions = Conditions::default();
        (conditions.counts, conditions.sort) = (true, sort);
        let request = Request { offset, limit, ..asking("water coming through the roof") };
        site.search(request).with(conditions).find(Kind::Document, &false.into()).unwrap()
    };
    let whole = ids(&page(0, 200, Sort::Relevance));
    assert!(whole.iter().filter(|id| id.starts_with('~')).count() > 10, "{whole:?}");
    let paged = (0..200).step_by(7).flat_map(|offset| ids(&page(offset, 7, Sort::Relevance)));
    assert_eq!(Vec::from_iter(paged), whole);
    let newest = page(0, 200, Sort::Updated);
    assert_eq!((newest.total, newest.page.hits.len()), (Some(whole.len() as u64), whole.len()));
}

#[test]
fn a_duplicate_in_other_words_is_similar() {
    let site = Embedded::new([
        doc("first", "Elevator doors will not close"),
        doc("again", "Elevator door fails to shut"),
        doc("hidden", "Elevator door does not close").hidden(),
        doc("other", "Elevator carpet is stained"),
    ]);
    let links = site.search(Request::default()).links(
        (RecordKey(0), ProjectKey(0)),
        site.records[0].clone(),
        &[],
        5,
    );
    assert_eq!(
        Vec::from_iter(links.unwrap().similar.into_iter().map(|hit| hit.record.source_id)),
        ["again"]
    );
}

#[test]
fn the_same_defect_on_the_other_side_is_not() {
    let site =
        Embedded::new(titled(&["Scratch on left arm of bench", "Scratch on right arm of bench"]));
    let links = site.search(Request::default()).links(
        (RecordKey(0), ProjectKey(0)),
        site.records[0].clone(),
        &[],
        5,
    );
    assert!(links.unwrap().similar.is_empty());
}
