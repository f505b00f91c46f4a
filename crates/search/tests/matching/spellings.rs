//! 20. One thing has many spellings: floors, numbers, units, dates, gridlines, UK and US spelling,
//!     plurals and signs. A tag finds its spelled-out name and its place in a list.

use crate::corpus::*;

#[test]
fn floors() {
    check_spellings(&[
        (
            &[
                "Level 2",
                "L2",
                "L02",
                "lvl 2",
                "floor 2",
                "2nd floor",
                "2nd level",
                "second storey",
                "Level Two",
                "2nd flr",
                "Lvl. 02",
            ],
            &["Level 3 room 2", "third floor", "L3", "L4x2"],
        ),
        (&["21st floor", "twenty-first floor", "Level 21"], &["first floor", "Level 20"]),
    ]);
}

#[test]
fn number_words_and_roman_numerals() {
    check_spellings(&[
        (&["Phase 2", "Phase II", "phase two", "second phase"], &["Phase III", "Phase 3 area 2"]),
        (&["Type I", "Type 1"], &["Type II"]),
        (&["3 coats", "three coats"], &["two coats"]),
        (&["2nd coat", "second coat"], &["third coat"]),
        (&["25 anchors", "twenty-five anchors"], &["five anchors"]),
        (&["Title IV", "Title 4"], &["Title VI"]),
    ]);
    check_finds_only(&[("phase II", "Phase 2", "Phase III"), ("sixth", "6th", "sixty")]);
}

#[test]
fn units() {
    check_spellings(&[
        (&["2 hr", "2-hour", "two-hour", "2HR", "2 hrs"], &["1-hour at room 2"]),
        (&["480V", "480 volt", "480 V", "480-volts"], &["208V"]),
        (&["20A", "20 amp", "20 amperes", "20-amp"], &["200A", "30 amp"]),
        (&["500 sf", "500 sq ft", "500 sq. ft.", "500 square feet", "500SF"], &["800 sf"]),
        (&["4,000 psi", "4000psi", "4000 pounds per square inch"], &["4000 pounds"]),
        (&["12 cy", "12 cubic yards", "12 cu yd"], &["12 sq yd"]),
        (&["50 lb", "50 lbs", "50-pound"], &["50 gal"]),
        (&["100mm", "100 millimetres", "100 millimeter"], &["100 meters"]),
        (&["13.8kV", "13.8 kilovolts"], &["138kV"]),
        (&["45°", "45 deg", "45 degrees"], &["45 days"]),
        (&["2%", "2 percent", "two per cent"], &["2 pipes"]),
        (&["90 min", "90-minute", "ninety minutes"], &["90 days"]),
        (&["1-1/2 hr", "1.5 hour"], &["2 hour"]),
        (&["1/2 inch", "half inch"], &["quarter inch"]),
        (&["200A", "two hundred amp"], &["one hundred amp"]),
        (&["6 inch", "six-inch", "6\""], &["six feet"]),
    ]);
}

#[test]
fn dates() {
    check_spellings(&[
        (
            &[
                "2023-02-16",
                "2/16/2023",
                "02/16/23",
                "16 Feb 2023",
                "Feb 16, 2023",
                "February 16th 2023",
                "16-Feb-23",
                "16.02.2023",
            ],
            &["2023-03-09", "2/16/2022", "Feb 6, 2023"],
        ),
        (
            &["Oct. 2", "October 2", "2 Oct", "October 2nd", "10/2", "2nd of October"],
            &["Nov. 2", "Oct 12"],
        ),
    ]);
    check_finds_only(&[
        ("March 9 2023", "Visit 03/09/2023", "Visit 09/04/2023"),
        ("Feb 16th", "Visit 2023-02-16", "Visit 2023-02-17"),
        ("2/16/2023", "Visit on Feb 16", "Visit on Feb 17"),
        ("February 2023", "Visit 2/16/23", "Visit 2/16/22"),
        ("May 5", "Visit 5/5/2024", "Visit 6/5/2024"),
        ("March 4", "Visit 3/4/24", "Use 3/4 plywood"),
    ]);
}

#[test]
fn gridlines() {
    check_spellings(&[(
        &["grid B-7", "grid 7-B", "grid B/7", "gridline B7", "grid line 7B", "grids B & 7"],
        &["grid 7-D", "grid B-8"],
    )]);
    check_finds_only(&[
        ("grid A/3", "Pier at grid 3/A", "Pier at grid 3/B"),
        ("B7", "Footing at 7/B", "Apartment 7B"),
        ("column 7-B", "Column B7", "Column B17"),
        ("grid C.5/4", "Grid 4-C.5", "Grid 4-C"),
    ]);
}

#[test]
fn uk_and_us_spelling() {
    check_spellings(&[
        (&["color", "colour", "colours"], &[]),
        (&["gray", "grey"], &[]),
        (&["curb", "kerb", "kerbs"], &[]),
        (&["mold", "mould"], &[]),
        (&["tires", "tyre"], &[]),
        (&["louvers", "louvre", "louvres"], &[]),
        (&["fiberglass", "fibreglass"], &[]),
        (&["centerline", "centreline"], &[]),
        (&["pressurised", "pressurization"], &[]),
        (&["four"], &["for"]),
    ]);
}

#[test]
fn irregular_plurals() {
    check_spellings(&[
        (&["shelf", "shelves"], &[]),
        (&["door leaf", "door leaves"], &["door leaving"]),
        (&["foot", "feet"], &[]),
        (&["knife", "knives"], &[]),
        (&["criterion", "criteria"], &[]),
        (&["addendum", "addenda"], &[]),
        (&["foreman", "foremen"], &[]),
    ]);
}

#[test]
fn umlauts() {
    check_spellings(&[
        (&["Tür", "Tuer"], &[]),
        (&["Öl", "Oel"], &[]),
        (&["Geländer", "Gelaender"], &[]),
    ]);
    check_finds_only(&[("due", "Due soon", "Du Pont")]);
}

#[test]
fn signs() {
    check_spellings(&[
        (&["A/C unit", "AC unit", "air conditioning unit"], &["unit price"]),
        (&["O&M", "OM", "O & M", "O and M"], &[]),
        (&["T&G", "tongue and groove", "tongue & groove"], &[]),
        (&["door w/ closer", "door with closer"], &[]),
        (&["door w/o closer", "door without closer"], &[]),
    ]);
    Corpus::new(titled(&["Doors and frames", "Doors & frames", "Doors, frames", "Door w/ closer"]))
        .check(&[
            (
                &["\"doors and frames\"", "\"doors & frames\""],
                &["Doors & frames", "Doors and frames"],
            ),
            (&["\"door with closer\""], &["Door w/ closer"]),
        ]);
}

#[test]
fn a_tag_and_its_name() {
    check_spellings(&[
        (
            &["AHU-1", "air handling unit 1", "air handler #1", "air handler no. 1"],
            &["air handling unit 2"],
        ),
        (&["EF-3", "exhaust fan 3"], &["exhaust fan 4"]),
        (&["P-2", "pump 2"], &["pump 3"]),
    ]);
}

#[test]
fn a_tag_in_a_list_or_a_range() {
    check_finds_only(&[
        ("AHU-2", "Filters for AHU-1 & 2", "Filters for RTU-2"),
        ("AHU-3", "AHU-1, 2 and 3", "AHU-1, 3rd floor"),
        ("AHU-1", "AHUs 1 and 2", "AHUs 2 and 3"),
        ("EF-3", "EF-1 thru 4", "EF-1 and 4"),
        ("EF-2", "EF-1 through EF-4", "EF-1, 2 amps"),
        ("EF 3", "Exhaust fans 1 to 4", "EF-1 or 2"),
        ("RTU-4", "RTU-3/4", "RTU-3"),
        ("VAV-2-13", "VAV-2-12, 13", "VAV-1-12, 13"),
        ("door 102B", "Doors 102A & B", "Doors 102A & C"),
        ("room 102", "Rooms 101 & 102", "Rooms 101 & 103"),
        ("room 103", "Rooms 101-104", "Room 101-104"),
        ("L3", "Levels 2-4", "Levels 2 and 4"),
        ("L2", "2nd and 3rd floors", "2nd coat on 3rd floor"),
    ]);
}

#[test]
fn another_spelling_is_marked() {
    let corpus =
        Corpus::new([doc("a", "Note").body("Grey 2-hour wall, second floor, 16 Feb 2023")]);
    assert_eq!(
        corpus.marked("gray 2 hr L2 2/16/23"),
        "description: [Grey] [2-hour] wall, [second floor], [16 Feb 2023]"
    );
}
