//! 15. Every hit shows why: the words that matched are marked, however they matched.

use omnisearch_core::{Format, Place};

use crate::corpus::*;

#[test]
fn every_kind_of_match_is_marked_where_it_stands() {
    let body =
        "😀 Béton Ａ－７１６: ½\" gypsum board, fire stopping and grouted anchors near the group.";
    let corpus = Corpus::new([doc("a", "Lobby wall")
        .numbered(Format::Rfi, "279")
        .part(Place::Answer, body)]);
    for (query, marked) in [
        ("beton", "Béton"),
        ("a716", "Ａ－７１６"),
        ("1/2 inch", "½\""),
        ("grout", "grouted"),
        ("anch", "anchors"),
        ("ancors", "anchors"),
        ("lobby firestopping", "fire stopping"),
        ("drywall", "gypsum board"),
    ] {
        assert_eq!(
            corpus.marked(query),
            format!("answer: {}", body.replace(marked, &format!("[{marked}]"))),
            "{query}"
        );
    }
    assert_eq!(corpus.marked("RFI 279"), "number: [279]");
    assert_eq!(corpus.marked("wall lobby"), "title: [Lobby] [wall]");
    assert_eq!(corpus.hits("wall anchors")[0].title_ranges, [[6, 10]]);
}

#[test]
fn a_long_text_is_cut_to_the_passage_with_the_most_words() {
    let filler = "Nothing to see here. ".repeat(30);
    let corpus = Corpus::new([doc("a", "Note")
        .body(&format!("A sleeve. {filler}Core the sleeve through the beam. {filler}"))]);
    let marked = corpus.marked("beam sleeve");
    assert!(
        marked.contains("Core the [sleeve] through the [beam].") && marked.len() < 250,
        "{marked}"
    );
    assert_eq!(corpus.hits("beam sleeve")[0].snippet.as_ref().unwrap().cut, [true, true]);
}
