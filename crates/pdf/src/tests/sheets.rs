use super::read;
use crate::compose::{assemble, compose};
use crate::document::{Class, Document};
use crate::page::layout::turn_clockwise;

const ARCH_D: (f32, f32) = (2592.0, 1728.0);

fn outline(document: &Document, file_name: &str) -> Vec<String> {
    let sheets = document.sheets(file_name);
    sheets.iter().map(|s| format!("{}: {}", s.number.as_deref().unwrap_or("?"), s.title)).collect()
}

#[test]
fn the_title_block_wins_over_callouts_on_paper_of_any_size() {
    for (number, scale) in [("A101", 1.0), ("A-603", 0.5), ("A7.16", 0.3), ("E-101A", 1.4)] {
        let page = [
            (300.0, 1500.0, 40.0, "A501"),
            (2000.0, 500.0, 12.0, "S-201"),
            (300.0, 300.0, 24.0, "ENLARGED PLAN"),
            (2300.0, 400.0, 24.0, "HARBOR CLINIC"),
            (2300.0, 220.0, 18.0, "SECOND FLOOR"),
            (2300.0, 198.0, 18.0, "FRAMING PLAN"),
            (2300.0, 80.0, 36.0, number),
        ]
        .map(|(x, y, size, text)| (x * scale, y * scale, size * scale, text));
        let set = read(compose(&[&page], (ARCH_D.0 * scale, ARCH_D.1 * scale))).unwrap();
        assert_eq!(outline(&set, "x.pdf"), [format!("{number}: SECOND FLOOR FRAMING PLAN")]);
        assert_eq!(set.class("x.pdf"), Class::Drawing);
    }
}

#[test]
fn labels_win_over_a_drawing_index() {
    let cover = [
        (1900.0, 420.0, 14.0, "SHEET NO."),
        (2050.0, 420.0, 14.0, "SHEET TITLE"),
        (1900.0, 400.0, 14.0, "A101"),
        (2050.0, 400.0, 14.0, "FLOOR PLAN"),
        (1900.0, 380.0, 14.0, "A201"),
        (1900.0, 360.0, 14.0, "M1.01"),
        (2350.0, 200.0, 8.0, "SHEET TITLE"),
        (2350.0, 180.0, 12.0, "LIFE SAFETY"),
        (2350.0, 140.0, 8.0, "PROJECT NO."),
        (2350.0, 120.0, 14.0, "P2401"),
        (2350.0, 60.0, 12.0, "SHEET NO. G-001"),
    ];
    let set = read(compose(&[&cover], ARCH_D)).unwrap();
    assert_eq!(outline(&set, "x.pdf"), ["G-001: LIFE SAFETY"]);
}

#[test]
fn text_on_every_sheet_is_not_a_title() {
    let sheet = |number, title| {
        [
            (2300.0, 230.0, 16.0, title),
            (2300.0, 150.0, 20.0, "HARBOR"),
            (2300.0, 80.0, 36.0, number),
        ]
    };
    let set = read(compose(&[&sheet("E1", "LIGHTING"), &sheet("E2", "POWER")], ARCH_D)).unwrap();
    assert_eq!(outline(&set, "x.pdf"), ["E1: LIGHTING", "E2: POWER"]);
}

#[test]
fn rotated_pages_and_rotated_text_are_read_upright() {
    for (turns, rotation) in [(0, 0), (1, 90), (2, 180), (3, 270), (1, 0)] {
        let content = [
            ((200.0, 1500.0), 0, 40, "A501"),
            ((200.0, 200.0), 0, 12, "WALL TYPES"),
            ((900.0, 900.0), 0, 12, "LOBBY"),
            ((2450.0, 200.0), 1, 18, "ROOF PLAN"),
            ((2400.0, 80.0), 0, 36, "AF600"),
        ]
        .map(|(point, text_turns, size, text)| {
            let (x, y) = turn_clockwise(point, 4 - turns, ARCH_D);
            let matrix = ["1 0 0 1", "0 1 -1 0", "-1 0 0 -1", "0 -1 1 0"];
            let matrix = matrix[usize::from((turns + text_turns) % 4)];
            format!("BT /F1 {size} Tf {matrix} {x} {y} Tm ({text}) Tj ET\n")
        });
        let size = if turns % 2 == 1 { (ARCH_D.1, ARCH_D.0) } else { ARCH_D };
        let set = read(assemble(&[content.concat()], size, rotation)).unwrap();
        assert_eq!(outline(&set, "x.pdf"), ["AF600: ROOF PLAN"], "{turns} {rotation}");
        let mut words: Vec<&str> = set.pages().flat_map(str::split_whitespace).collect();
        words.sort_unstable();
        assert_eq!(words, ["A501", "AF600", "LOBBY", "PLAN", "ROOF", "TYPES", "WALL"]);
    }
}

#[test]
fn a_scan_is_named_after_its_file() {
    let scan = read(compose(&[&[]], ARCH_D)).unwrap();
    assert_eq!(outline(&scan, "2207_M1.01-Ductwork.pdf"), ["M1.01: Ductwork"]);
    assert_eq!(outline(&scan, "site_plan.pdf"), ["?: site plan"]);
    assert_eq!(scan.class("x.pdf"), Class::Drawing);
}

#[test]
fn a_title_leaves_out_the_project_and_its_address() {
    let stacked = |lines: [&'static str; 3]| {
        let placed =
            (0..).zip(lines).map(|(at, line)| (2000.0, 130.0 - 26.0 * at as f32, 24.0, line));
        Vec::from_iter(placed.chain([(2400.0, 70.0, 48.0, "A101")]))
    };
    for lines in [
        ["ROOF PLAN - 03/04/2025", "BIRCH YARD", "NORTHAM, OR"],
        ["BIRCH YARD", "12 MILL ROAD", "ROOF PLAN"],
        ["ROOF", "PLAN", "NORTHAM MIDDLE SCHOOL"],
        ["ROOF PLAN", "THE BIRCHES", "NORTHAM 97401"],
    ] {
        let set = read(compose(&[&stacked(lines)], ARCH_D)).unwrap();
        assert_eq!(outline(&set, "x.pdf"), ["A101: ROOF PLAN"], "{lines:?}");
    }
    let pages = [["THE BIRCHES", "FIRST FLOOR", "PLAN"], ["THE BIRCHES", "FIRST FLOOR", "DETAILS"]]
        .map(stacked);
    let set = read(compose(&[&pages[0], &pages[1]], ARCH_D)).unwrap();
    assert_eq!(outline(&set, "x.pdf"), ["A101: FIRST FLOOR PLAN", "A101: FIRST FLOOR DETAILS"]);
}
