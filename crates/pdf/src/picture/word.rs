//! Words with their places on a page.

use serde::{Deserialize, Serialize};

use crate::page::Page;
use crate::page::layout::{Layout, Run};
use crate::page::section_marks::SectionMarks;
use crate::page::title_block::TitleBlock;

/// Of the type size: about how tall a line of capitals is.
const CAPITAL_HEIGHT: f32 = 0.72;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Word {
    pub text: String,
    /// Left, top, right and bottom, as shares of the page's width and height.
    pub bounds: [f32; 4],
}

/// What OCR read on one page. Its JSON form is stored, so fields may be added but not renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Recognition {
    /// In points.
    pub(super) size: (f32, f32),
    pub(super) lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Line {
    /// Quarter turns anticlockwise: 1 reads upwards.
    pub turns: u8,
    pub words: Vec<Word>,
}

impl Word {
    pub(super) fn new(text: &str, bounds: [f32; 4]) -> Self {
        // Four places are finer than a pixel, and keep what is stored short.
        let bounds = bounds.map(|share| (share.clamp(0.0, 1.0) * 1e4).round() / 1e4);
        Self { text: text.to_owned(), bounds }
    }

    pub(super) fn extend(&mut self, more: &Self) {
        let (own, its) = (self.bounds, more.bounds);
        self.text += &more.text;
        self.bounds =
            [own[0].min(its[0]), own[1].min(its[1]), own[2].max(its[2]), own[3].max(its[3])];
    }

    pub(super) fn centre(&self) -> (f32, f32) {
        let [left, top, right, bottom] = self.bounds;
        (left.midpoint(right), top.midpoint(bottom))
    }

    pub(super) fn covers(&self, other: &Self) -> bool {
        let ([left, top, right, bottom], (x, y)) = (self.bounds, other.centre());
        (left..=right).contains(&x) && (top..=bottom).contains(&y)
    }
}

impl Line {
    fn text(&self) -> String {
        Vec::from_iter(self.words.iter().map(|word| word.text.as_str())).join(" ")
    }

    fn run(&self, (width, height): (f32, f32)) -> Option<Run> {
        let mut whole = self.words.first()?.clone();
        self.words.iter().for_each(|word| whole.extend(word));
        let [left, top, right, bottom] = whole.bounds;
        let (left, right) = (left * width, right * width);
        let (low, high) = ((1.0 - bottom) * height, (1.0 - top) * height);
        let (across, up) = (right - left, high - low);
        let (origin, length, tall) = match self.turns % 4 {
            0 => ((left, low), across, up),
            1 => ((right, low), up, across),
            2 => ((right, high), across, up),
            _ => ((left, high), up, across),
        };
        let size = (tall / CAPITAL_HEIGHT).max(1.0);
        Some(Run { text: self.text(), origin, length, size, turns: self.turns % 4 })
    }
}

impl Recognition {
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.lines.iter().flat_map(|line| &line.words)
    }

    /// None if no word was read.
    pub(crate) fn page(&self) -> Option<Page> {
        let with_turns = |turns: &u8| self.lines.iter().filter(|line| line.turns == *turns).count();
        // A page may have gone through the scanner on its side.
        let turns = (0..4).find(|turns| 3 * with_turns(turns) > 2 * self.lines.len());
        let runs = Vec::from_iter(self.lines.iter().filter_map(|line| line.run(self.size)));
        let layout = Layout::new(runs, self.size, turns.unwrap_or(0));
        (!layout.runs.is_empty()).then(|| Page {
            text: Vec::from_iter(self.lines.iter().map(Line::text)).join("\n"),
            size: layout.size,
            marks: SectionMarks::find(&layout),
            title_block: TitleBlock::find(&layout),
        })
    }
}
