//! Composes a PDF of drawing sheets: a border, a schematic plan, notes and a title block.

use serde::Deserialize;

use super::pdf::{self, Page};

/// Arch D, in points.
const WIDTH: usize = 36 * 72;
const HEIGHT: usize = 24 * 72;
const MARGIN: usize = 36;
/// The left edge of the column that holds the notes and, at its foot, the title block.
const COLUMN: usize = WIDTH - MARGIN - 560;
const TEXT_LEFT: usize = COLUMN + 20;
const BAY: usize = 300;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Drawing {
    number: String,
    title: String,
    #[serde(default)]
    project: String,
    #[serde(default)]
    notes: Vec<String>,
    /// Each is written in a bay of the plan.
    #[serde(default)]
    labels: Vec<String>,
}

impl Drawing {
    pub(super) fn text(&self) -> String {
        let block = [&self.project, &self.title, &self.number];
        let lines = self.labels.iter().chain(&self.notes).chain(block);
        lines.map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    fn plan(&self) -> String {
        let (left, bottom, columns, rows) = (240, 380, 5, 3);
        let (right, top) = (left + columns * BAY, bottom + rows * BAY);
        let mut content = String::from("0.5 w [12 6] 0 d\n");
        for x in (left..=right).step_by(BAY) {
            content += &line((x, bottom - 80), (x, top + 80));
        }
        for y in (bottom..=top).step_by(BAY) {
            content += &line((left - 80, y), (right + 80, y));
        }
        content += &format!("[] 0 d 4 w {left} {bottom} {} {} re S\n", right - left, top - bottom);
        for (bay, label) in self.labels.iter().enumerate() {
            let (x, y) = (left + bay % columns * BAY, bottom + bay / columns * BAY);
            content += &format!("2 w {x} {y} {BAY} {BAY} re S\n");
            content += &text(x + 30, y + BAY / 2, 14, label);
        }
        content
    }

    fn notes(&self) -> String {
        let numbered = self.notes.iter().zip(1..).map(|(note, number)| format!("{number}. {note}"));
        let lines = numbered.flat_map(|note| pdf::wrap(&note));
        let top = HEIGHT - MARGIN - 40;
        let heights = (MARGIN..top - 10).rev().step_by(18).skip(1);
        let notes: String = lines.zip(heights).map(|(it, y)| text(TEXT_LEFT, y, 11, &it)).collect();
        text(TEXT_LEFT, top, 16, "NOTES") + &notes
    }

    fn title_block(&self) -> String {
        let cells = [
            ("PROJECT", &self.project, 16, 240, 310),
            ("SHEET TITLE", &self.title, 22, 150, 220),
            ("SHEET NUMBER", &self.number, 60, 25, 125),
        ];
        let cell = |(caption, value, size, baseline, top): (&str, &String, usize, usize, usize)| {
            line((COLUMN, MARGIN + top), (WIDTH - MARGIN, MARGIN + top))
                + &text(TEXT_LEFT, MARGIN + top - 18, 9, caption)
                + &text(TEXT_LEFT, MARGIN + baseline, size, value)
        };
        cells.into_iter().map(cell).collect()
    }

    fn page(&self) -> Page {
        let (width, height) = (WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN);
        let border = format!("2 w {MARGIN} {MARGIN} {width} {height} re S\n");
        let divider = line((COLUMN, MARGIN), (COLUMN, HEIGHT - MARGIN));
        let content = [self.plan(), border, divider, self.notes(), self.title_block()].concat();
        Page { width: WIDTH, height: HEIGHT, content }
    }
}

pub(super) fn compose(sheets: &[Drawing]) -> Vec<u8> {
    pdf::bind(sheets.iter().map(Drawing::page).collect())
}

fn line(from: (usize, usize), to: (usize, usize)) -> String {
    format!("{} {} m {} {} l S\n", from.0, from.1, to.0, to.1)
}

fn text(x: usize, y: usize, size: usize, words: &str) -> String {
    format!("BT /F1 {size} Tf {x} {y} Td ({}) Tj ET\n", pdf::escape(words))
}
