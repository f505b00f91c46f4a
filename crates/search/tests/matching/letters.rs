//! 18. A letter or small word that is a name counts. Records with it beside its neighbour come first.

use omnisearch_core::Format;

use crate::corpus::*;

#[test]
fn a_letter_beside_its_neighbour_comes_first() {
    check_body_beats_title(&[
        ("stair A handrail", "The stair A handrail moves.", "Stair B handrail loose"),
        ("stair a handrail", "Handrail moves at stair A.", "Stair needs a handrail"),
        ("stair B", "Located in stair B near the landing.", "Stair C nosing chipped"),
        ("stair B", "Rails at stairs A and B.", "Stair C rail"),
        ("stair b", "Located in stair B.", "Stair bracket, type B"),
        ("stair A", "Paint in stair A.", "Paint a stair"),
        ("A wing", "Leak in the A wing corridor.", "B wing leak"),
        ("a wing leak", "Leak in wing A.", "B wing leak"),
        ("type I", "Use type I cement.", "Type II cement"),
        ("type A unit", "Type A unit bathrooms", "Type B unit"),
        ("panel A", "Label panel A.", "Panel schedule"),
        ("building C roof", "The roof of building C", "Building D roof, detail C"),
        ("stair A 2nd floor", "Stair A at level 2", "Stair B 2nd floor"),
        ("I beam", "The I-beam is bent.", "Beam pocket"),
    ]);
}

#[test]
fn a_small_word_that_is_a_name_counts() {
    check_body_beats_title(&[
        ("OR lights", "The OR lights flicker.", "Corridor lights flicker"),
        ("or lights", "The OR lights flicker.", "Corridor lights flicker"),
        ("OR lig", "The OR lights flicker.", "Corridor lights flicker"),
        ("OR lights", "Lights flicker in the OR.", "Corridor lights flicker"),
        ("IT room", "Cooling for the IT room", "Room is cold when it rains"),
        ("Will Harper", "Hand the keys to Will Harper.", "Dana Harper badge"),
        ("will harper", "Hand the keys to Will Harper.", "Harper will call"),
        ("May inspection", "Notes of the May inspection", "Inspection may slip"),
        ("An Nguyen", "Ask An Nguyen for keys.", "Tom Nguyen badge"),
        ("US Steel", "Ordered from US Steel", "Steel for us"),
    ]);
}

#[test]
fn filler_is_still_not_required() {
    Corpus::new(titled(&["Door is sticking"]))
        .check(&[(&["a door sticking", "door OR sticking", "Door A"], &["Door is sticking"])]);
}

#[test]
fn the_name_is_marked() {
    let corpus = Corpus::new([doc("a", "Note").body("Fit a rail in stair A soon")]);
    assert_eq!(corpus.marked("stair A rail"), "description: Fit a [rail] in [stair A] soon");
}

#[test]
fn a_formula_is_no_change_order() {
    Corpus::new([
        doc("sensor", "CO2 sensor location"),
        doc("change", "Added doors").numbered(Format::ChangeOrder, "2"),
    ])
    .check(&[
        (&["CO2 sensor", "co2", "carbon dioxide"], &["sensor"]),
        (&["CO 2", "CO-2"], &["change", "…"]),
    ]);
}
