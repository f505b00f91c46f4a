//! 12. Full matches come first, then the best partial ones, which say what they lack. With one or
//!     two words, partial matches appear only when nothing matches in full.

use omnisearch_core::Kind;

use crate::corpus::*;
use crate::embedded::asking;

fn missing(corpus: &Corpus, query: &str) -> Vec<(String, Vec<String>)> {
    let search = corpus.index.snapshot().search(corpus.viewer.clone(), asking(query));
    let found = search.find(corpus.kind, &false.into()).unwrap();
    let hits = found.page.hits.into_iter().zip(found.captions);
    hits.map(|(hit, caption)| (hit.record.source_id, caption.missing)).collect()
}

#[test]
fn more_words_allow_partial_matches_after_the_full_ones() {
    let far = "The roof has a drain, and far away from it, in another sentence, there is a leak.";
    Corpus::new([
        doc("three", "Note").body(far),
        doc("two", "Note").body("Roof and drain"),
        doc("one", "Note").body("A leak here"),
        doc("none", "Paint"),
    ])
    .check(&[
        (&["roof leak", "the leak in the roof"], &["three"]),
        (&["roof drain leak"], &["three", "two", "one"]),
        (&["roof drain zebra"], &["two", "three"]),
    ]);
}

#[test]
fn two_words_give_partial_matches_only_when_nothing_that_is_seen_has_both() {
    Corpus::new([
        doc("pit", "Elevator pit"),
        doc("cab", "Elevator cab"),
        doc("sump", "Note").body("The sump is dry"),
        doc("hidden", "Elevator sump").hidden(),
        doc("sheet", "Cab sump").of(Kind::Drawing, "A-1"),
    ])
    .check(&[
        (&["elevator pit", "elveator pit"], &["pit"]),
        (&["elevator sump"], &["sump", "cab", "pit"]),
        (&["cab sump", "zebra okapi", "elevator 7", "elevator-zebra"], &[]),
    ]);
}

#[test]
fn a_partial_match_says_which_words_it_lacks_as_they_were_typed() {
    let long = format!("{} Grout the anchors.", "See the notes. ".repeat(400));
    let corpus = Corpus::new([
        doc("full", "Grout anchors at Grid A-7"),
        doc("long", "Manual").body(&long).body(&long).body(&long).body("Grid A-7"),
        doc("some", "Anchor bolts"),
    ]);
    let lacks = |id: &str, words: &[&str]| {
        (id.to_owned(), words.iter().map(|word| word.to_string()).collect())
    };
    assert_eq!(
        missing(&corpus, "Grout for the anchors through A-7"),
        [lacks("full", &[]), lacks("long", &[]), lacks("some", &["Grout", "A-7"])]
    );
    assert_eq!(missing(&corpus, "grout anchors A-7 zebra Zebra")[1], lacks("long", &["zebra"]));
}

#[test]
fn a_pasted_text_is_read_to_its_end_and_its_repeats_count() {
    let corpus = Corpus::new(titled(&["Louver", "Damper", "Bollard"]));
    let chatter = "we go on at it in my own way ".repeat(14);
    corpus.check(&[
        (&[&format!("{chatter} bollard")], &["Bollard"]),
        (&["louver zebra damper okapi louver tapir"], &["Louver", "Damper"]),
        (&["damper zebra louver okapi damper tapir"], &["Damper", "Louver"]),
    ]);
}

#[test]
fn quotation_marks_in_a_pasted_text_require_nothing() {
    let corpus = Corpus::new(titled(&["Louver size at generator room"]));
    let mail = "Our mechanical foreman says \"no way\" because the louver opening at the generator room looks too small today";
    corpus.check(&[
        (&[mail], &["Louver size at generator room"]),
        (&["louver size \"no way\""], &[]),
    ]);
}

#[test]
fn a_description_forgives_a_slip_whatever_hidden_records_say() {
    let corpus = Corpus::new([
        doc("seen", "Bollard"),
        doc("hidden", "Bolard").hidden(),
        doc("grout", "Grout"),
        doc("group", "Group"),
    ]);
    corpus.check(&[
        (&["bolard zebra okapi tapir llama"], &["seen"]),
        (&["grout zebra okapi tapir llama"], &["grout"]),
    ]);
}
