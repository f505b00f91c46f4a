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
    /// By key.
    pub(super) records: RwLock<Vec<Embedded>>,
    generation: AtomicU64,
}

/// The signs are allocated apart from the vectors, so that a scan reads an eighth of the memory.
#[derive(Default)]
pub(super) struct Embedded {
    pub outline: Outline,
    pub signs: Box<[Signs]>,
    pub vectors: Box<[Vector]>,
}

impl Vectors {
    /// Replaces those of each record. They are in the order of its passages; none removes them.
    /// It waits for searches that are scanning, so give it many records at once.
    pub fn put(&self, records: impl IntoIterator<Item = (RecordKey, Outline, Vec<Vector>)>) {
        let embedded = |(key, outline, vectors): (RecordKey, Outline, Vec<Vector>)| {
            let signs = vectors.iter().map(Vector::signs).collect();
            (key.0 as usize, Embedded { outline, signs, vectors: vectors.into() })
        };
        let embedded = Vec::from_iter(records.into_iter().map(embedded));
        let Some(highest) = embedded.iter().map(|(key, _)| *key).max() else { return };
        let mut records = self.records.write();
        if records.len() <= highest {
            records.resize_with(highest + 1, Embedded::default);
        }
        embedded.into_iter().for_each(|(key, embedded)| records[key] = embedded);
        self.generation.store(1 + CHANGES.fetch_add(1, Ordering::Relaxed), Ordering::Relaxed);
    }

    /// Differs after every change.
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Relaxed)
    }
}
