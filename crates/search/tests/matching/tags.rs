//! 19. Different tags stay different. Separators may be left out of the query, but two that are
//!     both given must agree.

use omnisearch_core::Kind;

use crate::corpus::*;

#[test]
fn separators_that_are_both_given_must_agree() {
    check_finds_only(&[
        ("VAV-1-12", "Panel at VAV-1-12", "VAV-11-2 access"),
        ("VAV-11-2", "VAV-11-2 access", "Panel at VAV-1-12"),
        ("FCU-2-13 leak", "Leak at FCU 2.13", "Paint at FCU-21-3"),
        ("VAV-1-1", "VAV-1-12", "VAV-11-2"),
        ("AHU-1-1 belt", "AHU-1-1 belt", "AHU-11"),
        ("A1.12", "See A1.12", "See A11.2"),
        ("101-12", "Door 101-12", "Door 10-112"),
        ("1/12/2023", "Visit 1/12/2023", "Visit 11/2/2023"),
    ]);
}

#[test]
fn separators_may_be_left_out() {
    Corpus::new(titled(&["VAV112", "VAV-1-12", "VAV-11-2"])).check(&[
        (&["vav112"], &["VAV112", "VAV-11-2", "VAV-1-12"]),
        (&["VAV-1-12"], &["VAV-1-12", "VAV112"]),
    ]);
}

#[test]
fn a_sheet_is_not_found_by_the_number_of_another() {
    let sheet = |number| doc(number, "Details").of(Kind::Drawing, number);
    Corpus::new([sheet("A1.12"), sheet("A11.2")])
        .check(&[(&["A1.12", "A-1-12"], &["A1.12"]), (&["A11.2"], &["A11.2"])]);
}

#[test]
fn a_decimal_point_counts() {
    check_finds_only(&[
        ("7.5", "7.5 ton unit", "75 ton unit"),
        ("75", "75 ton unit", "7.5 ton unit"),
        ("7.5hp", "7.5 HP motor", "75HP motor"),
        ("75hp", "75 HP motor", "7.5HP motor"),
        (".5", "Level 0.5", "Level 5"),
        ("0.5", "Gap of .5 at the sill", "Gap of 5 at the sill"),
        ("5", "Level 5", "Level .5"),
        ("level 5", "Level 5", "Level 0.5"),
        (".25mm", "0.25 mm film", "25mm film"),
    ]);
    check_body_beats_title(&[("5 ton", "A 5-ton unit", "7.5 ton unit")]);
}
