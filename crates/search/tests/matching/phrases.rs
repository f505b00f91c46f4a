//! 13. Quoted words are an exact phrase, with no typos. An inch mark is not a quote.

use fastrand::Rng;

use crate::corpus::*;

#[test]
fn quotes_ask_for_exactly_those_words() {
    Corpus::new(titled(&[
        "Fire door frame",
        "Door fire rating",
        "Fire doors",
        "Slab on grade",
        "6\" pipe and 8\" sleeve",
        "Level 2 lobby",
    ]))
    .check(&[
        (
            &["\"fire door\"", "“Fire Door”", "\"fire door\" rating lobby grade"],
            &["Fire door frame"],
        ),
        (&["\"doors\""], &["Fire doors"]),
        (&["\"slab on grade\""], &["Slab on grade"]),
        (&["\"slab grade\"", "\"slab on graed\"", "\"fire do\""], &[]),
        (
            &["8\" sleeve 6\" pipe", "\"6\" pipe\"", "sleeve \"pipe and 8\""],
            &["6\" pipe and 8\" sleeve"],
        ),
        (&["\"level 2\""], &["Level 2 lobby"]),
    ]);
}

#[test]
fn a_phrase_finds_the_texts_that_have_it_among_hundreds_of_its_words() {
    const SKEWED: [&str; 10] =
        ["wall", "wall", "wall", "wall", "wall", "joint", "joint", "joint", "grout", "sleeve"];
    let mut rng = Rng::with_seed(13);
    let mut words = |most| {
        let count = rng.usize(2..=most);
        Vec::from_iter((0..count).map(|_| SKEWED[rng.usize(..SKEWED.len())]))
    };
    let texts = Vec::from_iter([4, 40, 900].repeat(15).into_iter().map(&mut words));
    let name = |at: usize| format!("{at:02}");
    let corpus = Corpus::new(
        texts.iter().enumerate().map(|(at, text)| doc(&name(at), "Report").body(&text.join(" "))),
    );
    let mut hits = 0;
    for phrase in (0..150).map(|_| words(7)) {
        let has_it = |at: &usize| texts[*at].windows(phrase.len()).any(|run| run == phrase);
        let mut found = corpus.ids(&format!("\"{}\"", phrase.join(" ")));
        found.sort();
        assert_eq!(found, Vec::from_iter((0..texts.len()).filter(has_it).map(name)), "{phrase:?}");
        hits += found.len();
    }
    assert!((500..4000).contains(&hits), "{hits} hits are too few or too many to tell anything");
}
