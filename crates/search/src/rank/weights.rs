//! The numbers behind a score.
//!
//! A query of a few words is a look-up: where and how exactly they match decides. A long one is a
//! description, which BM25 ranks better. Each number slides from its first value to its second
//! as the query grows from three words to six.

use tantivy::fieldnorm::FieldNormReader;

use crate::index::schema::Zone;
use crate::query::Form;

const K1: f32 = 1.2;
const B: f32 = 0.75;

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
        self.head > 0 || self.body > 0
    }
}

#[derive(Clone)]
pub(super) struct Weights {
    prose: f32,
    head: [f32; 256],
    /// BM25's `k1 * (1 - b + b * length / average)`, by length step.
    damping: [f32; 256],
}

impl Weights {
    pub(super) fn new(words: usize, average_length: f32) -> Self {
        let mut weights = Self {
            prose: ((words as f32 - 3.0) / 3.0).clamp(0.0, 1.0),
            head: [0.0; 256],
            damping: [0.0; 256],
        };
        for step in 0..256 {
            let length = FieldNormReader::id_to_fieldnorm(step as u8) as f32;
            weights.head[step] = weights.slide(3.0, 1.0) * (0.9 + 0.2 / (1.0 + length / 6.0));
            weights.damping[step] = K1 * (1.0 - B + B * length / average_length.max(1.0));
        }
        weights
    }

    fn slide(&self, look_up: f32, description: f32) -> f32 {
        look_up + (description - look_up) * self.prose
    }

    pub(super) fn is_description(&self) -> bool {
        self.prose == 1.0
    }

    pub(super) fn is_look_up(&self) -> bool {
        self.prose < 0.5
    }

    pub(super) fn form(&self, form: Form, zone: Zone, closeness: f32) -> u8 {
        let (look_up, description) = form.weights(zone);
        let weight = self.slide(look_up, description);
        (weight * closeness * 255.0).ceil() as u8
    }

    pub(super) fn rarity(&self, frequency: u64, documents: u64) -> f32 {
        let frequency = frequency.min(documents) as f32;
        let documents = documents as f32;
        (1.0 + (documents - frequency + 0.5) / (frequency + 0.5)).ln() + self.slide(1.0, 0.0)
    }

    /// What a match of this weight in a body can do at most: lift a score to the first number, or
    /// add the second to a greater one.
    pub(super) fn most_from_body(&self, weight: u8) -> (f32, f32) {
        let most = f32::from(weight) * (1.0 + self.slide(0.2, 1.0) * K1) / 255.0;
        let gain = self.slide(0.02, 1.0) * most;
        (most + gain, gain)
    }

    #[inline]
    pub(super) fn score(&self, cell: Cell, [title, body]: [u8; 2]) -> f32 {
        let count = f32::from(cell.count.max(1));
        let saturated = count * (K1 + 1.0) / (count + self.damping[usize::from(body)]);
        let in_body = f32::from(cell.body) * (1.0 + self.slide(0.2, 1.0) * (saturated - 1.0));
        let in_head = f32::from(cell.head) * self.head[usize::from(title)];
        (in_head.max(in_body) + self.slide(0.02, 1.0) * in_head.min(in_body)) / 255.0
    }
}
