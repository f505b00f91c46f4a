//! Places on the page what tesseract saw in a piece of it, and chooses between rival readings.

use image::GrayImage;

use super::tesseract::Seen;
use super::word::Word;

/// A line, and the confidence in each of its words.
pub(super) struct Reading {
    pub turns: Option<u8>,
    pub words: Vec<(Word, f32)>,
}

/// Where the pixels that tesseract was given lie on the page.
pub(super) struct Frame {
    pub page: (u32, u32),
    pub origin: (u32, u32),
    pub scale: f32,
    /// How far clockwise the page was turned first.
    pub turns: u8,
}

impl Frame {
    pub(super) fn whole(page: &GrayImage) -> Self {
        Self { page: page.dimensions(), origin: (0, 0), scale: 1.0, turns: 0 }
    }

    /// One of tesseract's lines may run across several columns, and then gives a reading for each.
    pub(super) fn readings(&self, lines: Vec<Vec<Seen>>, least_confidence: f32) -> Vec<Reading> {
        let mut readings = Vec::new();
        for mut line in lines {
            line.retain(|word| {
                word.confidence >= least_confidence && word.text.contains(char::is_alphanumeric)
            });
            let turns = direction(&line).map(|turns| (turns + self.turns) % 4);
            let is_near =
                |a: &Seen, b: &Seen| b.bounds[0] - a.bounds[2] < 3.0 * (a.bounds[3] - a.bounds[1]);
            for phrase in line.chunk_by(is_near) {
                let words = phrase.iter().map(|seen| (self.place(seen), seen.confidence));
                readings.push(Reading { turns, words: words.collect() });
            }
        }
        readings
    }

    fn place(&self, seen: &Seen) -> Word {
        let across = |x: f32| (self.origin.0 as f32 + x * self.scale) / self.page.0 as f32;
        let down = |y: f32| (self.origin.1 as f32 + y * self.scale) / self.page.1 as f32;
        let [left, top, right, bottom] = seen.bounds;
        let upright = [across(left), down(top), across(right), down(bottom)];
        let turn_back =
            |[left, top, right, bottom]: [f32; 4], _| [top, 1.0 - right, bottom, 1.0 - left];
        // The sides of a cell are read as part of the word in it.
        let text = seen.text.trim_matches(['|', '[', ']', '_', '‘', '“', '—']);
        Word::new(text, (0..self.turns).fold(upright, turn_back))
    }
}

/// In quarter turns anticlockwise. None for a lone word that may run either way.
fn direction(line: &[Seen]) -> Option<u8> {
    let [first, .., last] = line else { return None };
    let (right, down) = (last.bounds[0] - first.bounds[0], last.bounds[1] - first.bounds[1]);
    Some(match (right.abs() >= down.abs(), right >= 0.0, down >= 0.0) {
        (true, true, _) => 0,
        (false, _, false) => 1,
        (true, false, _) => 2,
        (false, _, true) => 3,
    })
}

pub(super) fn prevailing_turns(readings: &[Reading]) -> u8 {
    let words = |turns: &u8| -> usize {
        readings.iter().filter(|it| it.turns == Some(*turns)).map(|it| it.words.len()).sum()
    };
    // The last of equals wins.
    (0..4).rev().max_by_key(words).unwrap_or(0)
}

/// Of two readings of one place, the more confident stays.
pub(super) fn add_better(readings: &mut Vec<Reading>, others: Vec<Reading>) {
    let overlap = |a: &Word, b: &Word| a.covers(b) || b.covers(a);
    for mut other in others {
        other.words.retain(|(word, confidence)| {
            let mut rivals = readings.iter().flat_map(|reading| &reading.words);
            // A piece of a word is often read with more confidence than the whole.
            !rivals.any(|(rival, theirs)| {
                overlap(word, rival)
                    && theirs + 5.0 >= *confidence
                    && rival.text.len() + 1 >= word.text.len()
            })
        });
        for reading in readings.iter_mut() {
            reading.words.retain(|(old, _)| !other.words.iter().any(|(new, _)| overlap(new, old)));
        }
        readings.push(other);
    }
}
