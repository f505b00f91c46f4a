//! Adds up BM25 scores, a word at a time, for one window of a segment's documents.

use std::ops::Range;

use tantivy::DocId;

use super::cursor::Cursor;
use super::weights::{Cell, Weights};
use crate::index::bits::Bits;

/// Windows begin small and double, since nothing can be passed over until there is a bar.
const FIRST_WINDOW: DocId = 64;
const WINDOW: usize = 8192;

pub(super) struct Word<'w> {
    pub cursor: Cursor<'w>,
    pub rarity: f32,
    /// It adds less than this to any score.
    pub ceiling: f32,
}

/// A document's score so far. Optional words add to it, but do not make it a match.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub wanted: f32,
    pub optional: f32,
}

/// None of them crosses a multiple of `WINDOW`.
pub(super) fn windows(size: DocId) -> impl Iterator<Item = Range<DocId>> {
    let after = move |start: DocId| {
        let length = start.clamp(FIRST_WINDOW, WINDOW as DocId);
        (start < size).then(|| start..size.min(start + length))
    };
    std::iter::successors(after(0), move |window| after(window.end))
}

#[inline]
fn place(doc: DocId) -> usize {
    doc as usize % WINDOW
}

/// The scores of one window's documents, by their [`place`].
///
/// Whether a document has a word is as good as random. So the loops here write every document to a
/// list and advance only past those that belong, where a branch would be mispredicted.
pub(super) struct Sheet<'a> {
    weights: &'a Weights,
    lengths: &'a [[u8; 2]],
    visible: Option<&'a Bits>,
    scores: Box<[Score; WINDOW]>,
    scored: Bits,
    /// How each document fills the word that is being read. Empty between words.
    cells: Box<[Cell; WINDOW]>,
    holders: Box<[DocId; WINDOW + 1]>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(
        weights: &'a Weights,
        lengths: &'a [[u8; 2]],
        visible: Option<&'a Bits>,
    ) -> Self {
        Self {
            weights,
            lengths,
            visible,
            scores: Box::new([Score::default(); WINDOW]),
            scored: Bits::none(WINDOW),
            cells: Box::new([Cell::default(); WINDOW]),
            holders: Box::new([0; WINDOW + 1]),
        }
    }

    pub(super) fn add_to_all(
        &mut self,
        word: &mut Word,
        window: &Range<DocId>,
        share: impl Fn(&mut Score) -> &mut f32,
    ) {
        let count = self.fill_cells(word, window, None);
        for &doc in &self.holders[..count] {
            let cell = std::mem::take(&mut self.cells[place(doc)]);
            let score = word.rarity * self.weights.bm25(cell, self.lengths[doc as usize]);
            *share(&mut self.scores[place(doc)]) += score;
            self.scored.insert(place(doc) as DocId);
        }
    }

    pub(super) fn add_to_some(&mut self, word: &mut Word, window: &Range<DocId>, docs: &[DocId]) {
        if docs.is_empty() {
            return;
        }
        let count = self.fill_cells(word, window, Some(docs));
        for &doc in docs {
            let score = self.weights.bm25(self.cells[place(doc)], self.lengths[doc as usize]);
            self.scores[place(doc)].wanted += word.rarity * score;
        }
        self.holders[..count].iter().for_each(|doc| self.cells[place(*doc)] = Cell::default());
    }

    /// Gives the number of `holders`, whose cells the caller must empty again.
    fn fill_cells(
        &mut self,
        word: &mut Word,
        window: &Range<DocId>,
        wanted: Option<&[DocId]>,
    ) -> usize {
        let (cells, holders, visible) = (&mut *self.cells, &mut *self.holders, self.visible);
        let mut count = 0;
        word.cursor.read(window, wanted, |doc, times, way| {
            if visible.is_none_or(|visible| visible.contains(doc)) {
                let cell = &mut cells[place(doc)];
                holders[count] = doc;
                count += usize::from(!cell.is_filled());
                way.fill(cell, times);
            }
        });
        count
    }

    pub(super) fn score(&self, doc: DocId) -> Score {
        self.scores[place(doc)]
    }

    /// In order.
    pub(super) fn scored(&self, window: &Range<DocId>) -> Vec<DocId> {
        let first = window.start - place(window.start) as DocId;
        self.scored.members().into_iter().map(|place| first + place).collect()
    }

    pub(super) fn keep(&self, docs: &mut Vec<DocId>, stays: impl Fn(Score) -> bool) {
        let mut kept = 0;
        for at in 0..docs.len() {
            let doc = docs[at];
            docs[kept] = doc;
            kept += usize::from(stays(self.scores[place(doc)]));
        }
        docs.truncate(kept);
    }

    /// `scored` is what [`Self::scored`] gave.
    pub(super) fn clear(&mut self, scored: &[DocId]) {
        scored.iter().for_each(|doc| self.scores[place(*doc)] = Score::default());
        self.scored = Bits::none(WINDOW);
    }
}
