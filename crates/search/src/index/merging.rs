//! Which segments to merge while nothing is being written.
//!
//! Every word of a query is expanded again in each segment. tantivy's own policy, which suits a
//! large import, leaves a dozen of them for good.

use tantivy::SegmentMeta;
use tantivy::merge_policy::{MergeCandidate, MergePolicy};

/// A segment is rewritten once it is outgrown by one part in this many.
const SLACK: u64 = 4;

#[derive(Debug)]
pub(crate) struct Tidy;

impl MergePolicy for Tidy {
    fn compute_merge_candidates(&self, segments: &[SegmentMeta]) -> Vec<MergeCandidate> {
        let mut segments: Vec<_> = segments.iter().collect();
        segments.sort_by_key(|segment| segment.num_docs());
        let sizes = segments.iter().map(|segment| (segment.num_docs(), segment.num_deleted_docs()));
        segments.truncate(worth_merging(sizes));
        let ids: Vec<_> = segments.iter().map(|segment| segment.id()).collect();
        Vec::from_iter((!ids.is_empty()).then_some(MergeCandidate(ids)))
    }
}

/// How many segments to merge, given their live and deleted documents, smallest first.
fn worth_merging(sizes: impl Iterator<Item = (u32, u32)>) -> usize {
    let mut smaller = 0;
    let mut count = 0;
    for (at, (live, deleted)) in sizes.enumerate() {
        if (smaller + u64::from(deleted)) * SLACK > u64::from(live) {
            count = at + 1;
        }
        smaller += u64::from(live);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::worth_merging;

    #[test]
    fn a_large_segment_is_rewritten_only_once_it_is_outgrown() {
        for (sizes, count) in [
            (&[(1000, 0)][..], 0),
            (&[(1, 0), (1000, 1)], 0),
            (&[(1, 0), (1, 0), (1000, 0)], 2),
            (&[(130, 0), (130, 0), (1000, 0)], 3),
            (&[(700, 300)], 1),
        ] {
            assert_eq!(worth_merging(sizes.iter().copied()), count, "{sizes:?}");
        }
    }
}
