//! 11. Questions work: filler is ignored, and a format or project that is named is boosted.

use omnisearch_core::Format::{Issue, Rfi};

use crate::corpus::*;

#[test]
fn a_question_boosts_the_format_and_project_that_it_names() {
    Corpus::new([
        doc("both", "Machine room")
            .numbered(Rfi, "1")
            .in_project(1)
            .body("Who does the elevator wiring?"),
        doc("rfi", "Elevator wiring").numbered(Rfi, "2"),
        doc("project", "Elevator wiring is loose here").numbered(Issue, "3").in_project(1),
        doc("neither", "Elevator wiring").numbered(Issue, "4"),
        doc("filler", "Any news about the crane on site?").numbered(Rfi, "5").in_project(1),
    ])
    .check(&[
        (
            &[
                "any RFIs about the elevator wiring on Stetson?",
                "show me RFIs on elevator wiring at the Stetson project",
            ],
            &["both", "rfi", "project", "neither"],
        ),
        (&["elevator issues"], &["neither", "project", "…"]),
        (&["stetson wiring"], &["project", "both"]),
        (&["RFIs on Stetson"], &["filler", "both", "rfi"]),
        (&["stetson"], &[]),
    ]);
}

#[test]
fn such_words_are_still_found_as_text() {
    Corpus::new([
        doc("list", "Punch list"),
        doc("punch", "Punch hole"),
        doc("crane", "Tower crane").in_project(2),
        doc("near", "Mobile crane"),
        doc("log", "RFI log").numbered(Issue, "1"),
        doc("rfi", "Pile driving").numbered(Rfi, "2").body("See the log"),
    ])
    .check(&[
        (&["punch list"], &["list"]),
        (&["tower crane"], &["crane", "near"]),
        (&["rfi log"], &["log", "rfi"]),
    ]);
}
