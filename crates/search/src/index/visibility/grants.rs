//! A viewer's grants, in the form that is quickest for a known number of questions.

use std::ops::RangeInclusive;

use omnisearch_core::{RecordKey, Viewer};

use crate::index::bits::Bits;

/// Asking a compressed bitmap about one key takes about as long as unpacking this many.
const QUESTION_COST: u64 = 8;

pub(super) enum Grants<'a> {
    Compressed(&'a Viewer),
    /// A bit for each key from `first` on.
    Unpacked {
        first: u32,
        bits: Bits,
    },
}

impl<'a> Grants<'a> {
    /// Every question must be about one of `keys`.
    pub(super) fn of(viewer: &'a Viewer, keys: RangeInclusive<u32>, questions: usize) -> Self {
        let first = *keys.start();
        let span = (keys.end() - first) as usize + 1;
        let unpacking = viewer.grants.range_cardinality(keys.clone()) + span as u64 / 64;
        if unpacking >= questions as u64 * QUESTION_COST {
            return Self::Compressed(viewer);
        }
        let mut bits = Bits::none(span);
        viewer.grants.range(keys).for_each(|key| bits.insert(key - first));
        Self::Unpacked { first, bits }
    }

    #[inline]
    pub(super) fn contains(&self, key: RecordKey) -> bool {
        match self {
            Self::Compressed(viewer) => viewer.grants.contains(key.0),
            Self::Unpacked { first, bits } => bits.contains(key.0 - first),
        }
    }
}

#[cfg(test)]
mod tests {
    use omnisearch_core::OrgId;

    use super::*;

    #[test]
    fn both_forms_agree_on_scattered_dense_and_unbroken_grants() {
        let mut random = fastrand::Rng::with_seed(1);
        let is_granted = |key: &u32| random.u8(..100) < [1, 50, 100][*key as usize >> 16];
        let mut viewer = Viewer {
            org: OrgId::new("org"),
            projects: Default::default(),
            grants: (0..3 << 16).filter(is_granted).collect(),
            identities: Vec::new(),
            is_admin: false,
        };
        viewer.grants.optimize();
        for round in 0..60 {
            let first = random.u32(..4 << 16);
            let keys = first..=first + random.u32(..[70, 5_000, 150_000][round % 3]);
            let unpacked = Grants::of(&viewer, keys.clone(), 1 << 20);
            let compressed = Grants::of(&viewer, keys.clone(), 0);
            assert!(matches!(unpacked, Grants::Unpacked { .. }));
            assert!(matches!(compressed, Grants::Compressed(_)));
            let differs = |key: &RecordKey| unpacked.contains(*key) != compressed.contains(*key);
            assert_eq!(keys.map(RecordKey).find(differs), None);
        }
    }
}
