//! 6. Sizes agree however they are written, and outrank texts that merely share their digits.

use crate::corpus::*;

#[test]
fn half_an_inch_is_one_size() {
    let spellings = ["1/2\"", "½\"", "1/2 inch", "1/2”", "0.5 in.", "1/2-inch", "1/2''"];
    for written in spellings {
        Corpus::new([
            doc("half", "Pipe").body(&format!("Use {written} pipe")),
            doc("more", "Pipe").body("Use 1-1/2\" pipe"),
            doc("count", "Pipe").body("Use 1 of 2 pipe"),
        ])
        .check(&[
            (&spellings, &["half", "…"]),
            (&["1/2\" pipe", "1/2"], &["half", "…"]),
            (&["1-1/2\"", "1½ inch", "1 1/2\"", "1.5\""], &["more"]),
        ]);
    }
}

#[test]
fn feet_shapes_and_bars_keep_their_digits() {
    Corpus::new(titled(&[
        "Sill at 3’-6”",
        "Sill at 6'-3\"",
        "Sill at 10'-0\"",
        "Beam W12X26",
        "Beam W12x22",
        "#5 rebar",
        "#4 rebar at level 5",
        "Stud 2 x 4",
    ]))
    .check(&[
        (&["3'-6\"", "3' 6\"", "3'6", "3 ft 6 in"], &["Sill at 3’-6”"]),
        (&["10'", "10 feet"], &["Sill at 10'-0\""]),
        (&["W12x26", "w12×26", "12x26"], &["Beam W12X26"]),
        (&["#5 rebar"], &["#5 rebar", "#4 rebar at level 5"]),
        (&["#4 rebar"], &["#4 rebar at level 5"]),
        (&["2x4"], &["Stud 2 x 4"]),
    ]);
}
