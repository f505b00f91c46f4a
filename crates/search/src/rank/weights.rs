//! The numbers behind a score.
//!
//! Records that have every word differ in where and how exactly they have them, so that decides.
//! Records that lack some are ranked by BM25, with the title as a heavier part of one text.

use tantivy::fieldnorm::FieldNormReader;

use crate::index::schema::Zone;
use crate::index::segment::Totals;
use crate::query::Form;

const K1: f32 = 1.8;
const K1_BY_PLACE: f32 = 1.2;
const B: f32 = 0.75;
/// In BM25, a word of the title counts as this many.
const TITLE_COUNT: f32 = 2.0;
/// Among full matches, a word in the head is worth this many in the body.
const HEAD: f32 = 3.0;
/// Among full matches, the share of BM25's reward for repeats and brevity that is kept.
const REPEATS: f32 = 0.2;
/// Among full matches, what the lesser of head and body adds. It only settles ties.
const BOTH: f32 = 0.02;

/// A slot's best matches in one record.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    /// Weights, in 255ths.
    pub head: u8,
    pub body: u8,
    pub count: u16,
}

impl Cell {
    pub(super) fn is_filled(self) -> bool {
        (self.head | self.body) > 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scoring {
    ByPlace,
    Bm25,
}

#[derive(Clone)]
pub(super) struct Weights {
    scoring: Scoring,
    /// By length step. By place: what the head is worth. In BM25: the title's share of the damping.
    title: [f32; 256],
    /// BM25's `k1 * (1 - b + b * length / average)`, by length step.
    damping: [f32; 256],
}

impl Weights {
    pub(super) fn new(scoring: Scoring, totals: Totals) -> Self {
        let k1 = if scoring == Scoring::ByPlace { K1_BY_PLACE } else { K1 };
        let in_titles = match scoring {
            Scoring::ByPlace => 0.0,
            Scoring::Bm25 => TITLE_COUNT * totals.title_words as f32,
        };
        let average = ((totals.body_words as f32 + in_titles) / totals.documents as f32).max(1.0);
        let length = |step: usize| FieldNormReader::id_to_fieldnorm(step as u8) as f32;
        let title = |step| match scoring {
            Scoring::ByPlace => HEAD * (0.9 + 0.2 / (1.0 + length(step) / 6.0)),
            Scoring::Bm25 => k1 * B * TITLE_COUNT * length(step) / average,
        };
        let damping = std::array::from_fn(|step| k1 * (1.0 - B + B * length(step) / average));
        Self { scoring, title: std::array::from_fn(title), damping }
    }

    pub(super) fn form(&self, form: Form, zone: Zone, closeness: f32) -> u8 {
        let (by_place, bm25) = form.weights(zone);
        let weight = if self.scoring == Scoring::ByPlace { by_place } else { bm25 };
        (weight * closeness * 255.0).ceil() as u8
    }

    /// By place, even the commonest word counts, since where it stands still tells records apart.
    pub(super) fn rarity(&self, frequency: u64, documents: u64) -> f32 {
        let frequency = frequency.min(documents) as f32;
        let documents = documents as f32;
        let least = if self.scoring == Scoring::ByPlace { 1.0 } else { 0.0 };
        ((documents - frequency + 0.5) / (frequency + 0.5)).ln_1p() + least
    }

    /// By place, what a match of this weight in a body can do at most: lift a score to the first
    /// number, or add the second to a greater one.
    pub(super) fn most_from_body(&self, weight: u8) -> (f32, f32) {
        let most = f32::from(weight) * (1.0 + REPEATS * K1_BY_PLACE) / 255.0;
        (most + BOTH * most, BOTH * most)
    }

    /// In BM25, what no match of this weight reaches.
    pub(super) fn ceiling(&self, weight: u8) -> f32 {
        f32::from(weight) * (K1 + 1.0) / 255.0
    }

    #[inline]
    pub(super) fn score(&self, cell: Cell, lengths: [u8; 2]) -> f32 {
        match self.scoring {
            Scoring::ByPlace => self.by_place(cell, lengths),
            Scoring::Bm25 => self.bm25(cell, lengths),
        }
    }

    #[inline]
    fn by_place(&self, cell: Cell, [title, body]: [u8; 2]) -> f32 {
        let count = f32::from(cell.count.max(1));
        let saturated = count * (K1_BY_PLACE + 1.0) / (count + self.damping[usize::from(body)]);
        let in_body = f32::from(cell.body) * (1.0 + REPEATS * (saturated - 1.0));
        let in_head = f32::from(cell.head) * self.title[usize::from(title)];
        (in_head.max(in_body) + BOTH * in_head.min(in_body)) / 255.0
    }

    /// The closest form sets the worth, and the others count as fractions of it. It is arranged to
    /// need one division, since it runs for every document that has a word.
    #[inline]
    pub(super) fn bm25(&self, cell: Cell, [title, body]: [u8; 2]) -> f32 {
        let damping = self.damping[usize::from(body)] + self.title[usize::from(title)];
        let closest = f32::from(cell.head.max(cell.body).max(1));
        let weighed = f32::from(cell.count.max(1)) * f32::from(cell.body)
            + TITLE_COUNT * f32::from(cell.head);
        (K1 + 1.0) / 255.0 * closest * weighed / (weighed + damping * closest)
    }
}
