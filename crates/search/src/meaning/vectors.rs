//! Every record's vectors, in memory beside the index. Adding one re-indexes nothing.

use std::sync::atomic::{AtomicU64, Ordering};

use omnisearch_core::RecordKey;
use parking_lot::RwLock;

use super::vector::Signs;
use super::{Outline, Vector};

/// Shared by all sets, so that no two states of any of them have the same number.
static CHANGES: AtomicU64 = AtomicU64::new(0);

#[derive(Default)]
pub struct Vectors {
    pub(super) records: RwLock<Records>,
    generation: AtomicU64,
}

/// Both lists are by key.
#[derive(Default)]
pub(super) struct Records {
    openings: Vec<Opening>,
    details: Vec<Details>,
}

/// All that a scan needs of a record with one passage, as most have. It fills one cache line, so
/// the scan reads straight through memory and follows no pointer.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Opening {
    signs: Signs,
    outline: Outline,
    passages: u32,
}

#[derive(Default)]
struct Details {
    later_signs: Box<[Signs]>,
    vectors: Box<[Vector]>,
}

impl Records {
    /// Those that stand for an indexed edition, given by its key and stamp.
    #[inline]
    pub(super) fn vectors(&self, (key, stamp): (u32, u32)) -> &[Vector] {
        let Some(opening) = self.openings.get(key as usize) else { return &[] };
        &self.details[key as usize].vectors[..opening.usable(stamp)]
    }

    /// The signs of the first of them, and how many they are.
    #[inline]
    pub(super) fn first_signs(&self, (key, stamp): (u32, u32)) -> Option<(&Signs, usize)> {
        let opening = self.openings.get(key as usize)?;
        Some((&opening.signs, opening.usable(stamp))).filter(|(_, usable)| *usable > 0)
    }

    /// Those of the others.
    #[inline]
    pub(super) fn later_signs(&self, (key, stamp): (u32, u32)) -> &[Signs] {
        let usable = self.first_signs((key, stamp)).map_or(0, |(_, usable)| usable);
        if usable > 1 { &self.details[key as usize].later_signs[..usable - 1] } else { &[] }
    }
}

impl Opening {
    #[inline]
    fn usable(&self, stamp: u32) -> usize {
        self.outline.usable(stamp, self.passages as usize)
    }
}

impl Vectors {
    /// Replaces those of each record. They are in the order of its passages; none removes them.
    /// It waits for searches that are scanning, so give it many records at once.
    pub fn put(&self, records: impl IntoIterator<Item = (RecordKey, Outline, Vec<Vector>)>) {
        let embedded = |(key, outline, vectors): (RecordKey, Outline, Vec<Vector>)| {
            let mut signs = vectors.iter().map(Vector::signs);
            let passages = vectors.len() as u32;
            let opening = Opening { signs: signs.next().unwrap_or_default(), outline, passages };
            let later_signs = signs.collect();
            (key.0 as usize, opening, Details { later_signs, vectors: vectors.into() })
        };
        let embedded = Vec::from_iter(records.into_iter().map(embedded));
        let Some(highest) = embedded.iter().map(|(key, ..)| *key).max() else { return };
        let mut records = self.records.write();
        if records.openings.len() <= highest {
            records.openings.resize_with(highest + 1, Opening::default);
            records.details.resize_with(highest + 1, Details::default);
        }
        for (key, opening, details) in embedded {
            (records.openings[key], records.details[key]) = (opening, details);
        }
        self.generation.store(1 + CHANGES.fetch_add(1, Ordering::Relaxed), Ordering::Relaxed);
    }

    /// Differs after every change.
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Relaxed)
    }
}
