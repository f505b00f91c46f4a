//! 9. One typo is forgiven from five letters and two from nine; a swap counts as one. Exact beats
//!    stem beats prefix beats typo. Split and joined words agree.

use crate::corpus::*;

#[test]
fn longer_words_forgive_more() {
    Corpus::new(titled(&["slab", "joist", "elevator", "waterproofing"])).check(&[
        (&["jiost", "joust", "hoist", "joisst"], &["joist"]),
        (&["elevater", "elveator"], &["elevator"]),
        (&["watreprofing"], &["waterproofing"]),
        (&["slob", "elavater", "watreprofnig"], &[]),
    ]);
}

#[test]
fn closer_forms_come_first_whatever_their_count_or_age() {
    let order = ["grout", "grouting", "groutline", "group"];
    Corpus::new(titled(&order)).check(&[(&["grout"], &order)]);
    let docs = (0..)
        .zip(order)
        .map(|(at, word)| doc(word, "Note").body(&format!("{word} ").repeat(1 + 2 * at)));
    Corpus::new(docs).check(&[(&["grout"], &order)]);
    Corpus::new([doc("exact", "Note").body("Some grout"), doc("typo", "Group")])
        .check(&[(&["grout"], &["exact", "typo"])]);
}

#[test]
fn split_and_joined_words_agree() {
    Corpus::new(titled(&[
        "Firestopping",
        "Fire stopping",
        "Fire-stop sealant",
        "Stopping the fire pump",
    ]))
    .check(&[
        (&["firestopping"], &["Firestopping", "Fire stopping", "Fire-stop sealant"]),
        (&["fire stopping"], &["Fire stopping", "…"]),
    ]);
    Corpus::new(titled(&["Firestopping"]))
        .check(&[(&["fire stopping", "fire-stop", "fire sto"], &["Firestopping"])]);
}

#[test]
fn four_letters_forgive_only_a_swap() {
    Corpus::new(titled(&["Tile", "Doors", "Duct", "Letter from the owner"])).check(&[
        (&["tlie", "itle", "tiel"], &["Tile"]),
        (&["doro", "odor"], &["Doors"]),
        (&["dcut"], &["Duct"]),
        (&["tole", "form"], &[]),
    ]);
}
