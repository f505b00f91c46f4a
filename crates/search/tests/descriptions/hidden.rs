//! What the viewer may not read is never found by meaning, and takes no one's place.

use omnisearch_core::{Change, Part, Place, ProjectKey, RecordKey};
use omnisearch_search::{Passages, Vector};

use crate::corpus::*;
use crate::embedded::*;

const QUERY: &str = "water coming through the roof";
const LEAK: &str = "Rain leaks in at the skylight and soaks the ceiling below after each storm.";

#[test]
fn a_hidden_record_is_never_found() {
    let site = Embedded::new([
        doc("hidden", LEAK).hidden(),
        doc("elsewhere", LEAK).in_project(9),
        doc("seen", LEAK),
    ]);
    assert_eq!(site.ids(QUERY), ["~seen"]);
}

#[test]
fn a_narrow_part_shapes_no_vector_that_an_outsider_uses() {
    let rfi = |id: &str, insider: &str, place| {
        doc(id, "Invoice dispute").with(|record| {
            record.parts.push(Part { narrow: true, ..Part::new(place, LEAK) });
            record.insiders.push(insider.into());
        })
    };
    for place in [Place::Response, Place::Description] {
        let site = Embedded::new([rfi("mine", "ME", place), rfi("theirs", "THEM", place)]);
        assert_eq!(site.ids(QUERY), ["~mine"]);
        assert_eq!(site.find(QUERY).page.hits[0].snippet.as_ref().unwrap().text, LEAK);
        assert_eq!(site.ids("argument over a payment bill").len(), 2);
        assert_eq!(Passages::of(site.records[1].clone()).texts(), ["Invoice dispute", LEAK]);
    }
}

#[test]
fn text_that_is_struck_or_made_narrow_finds_nothing_before_it_is_embedded_again() {
    let edits: [fn(&mut Vec<Part>); 2] = [|parts| parts.clear(), |parts| parts[0].narrow = true];
    for edit in edits {
        let site = Embedded::new([doc("edited", "Note").body(LEAK)]);
        assert_eq!(site.ids(QUERY), ["~edited"]);
        let mut record = Box::new(site.records[0].clone());
        edit(&mut record.parts);
        let index = &site.corpus.index;
        index.apply([Change::Put { key: RecordKey(0), project: ProjectKey(0), record }]).unwrap();
        index.commit(3).unwrap();
        assert_eq!(site.ids(QUERY), [""; 0]);
    }
}

#[test]
fn someone_who_sees_one_in_a_hundred_gets_a_full_page() {
    let docs = (0..6000)
        .map(|at| if at % 100 == 0 { doc("seen", "Note") } else { doc("hidden", "Note").hidden() });
    let site = Embedded::without_vectors(docs);
    // Every hidden record is nearer than any that is seen.
    let (nearest, near): (Vector, Vector) = (vector(QUERY), vector(LEAK));
    for key in 0..6000 {
        site.embed(key, |_| if key % 100 == 0 { near.clone() } else { nearest.clone() });
    }
    assert_eq!(site.ids(QUERY), ["~seen"; 50]);
}
