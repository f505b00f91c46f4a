//! The records whose signs are nearest to those of a vector, gathered while a scan goes on.

use tantivy::DocId;

use super::Vector;
use crate::rank::Match;

/// It has at least this many records, and at least one in `SHARE` of those that were offered.
const SHORTEST: usize = 2000;
const SHARE: usize = 100;
/// Further than any two vectors can be.
pub(super) const NO_VECTOR: u16 = 3 * Vector::DIMENSIONS as u16 + 1;

pub(super) struct Shortlist {
    /// Some were near enough when they came, and no longer are.
    taken: Vec<(u16, Match)>,
    /// How many of them are at each distance.
    counts: Vec<usize>,
    furthest: u16,
    /// How many of them are no further than that.
    listed: usize,
    offered: usize,
    most_offered: usize,
}

impl Shortlist {
    /// This number counts hidden records, so it only limits memory and never decides the result.
    pub(super) fn among_at_most(most_offered: usize) -> Self {
        let (counts, furthest) = (vec![0; usize::from(NO_VECTOR)], NO_VECTOR - 1);
        Self { taken: Vec::new(), counts, furthest, listed: 0, offered: 0, most_offered }
    }

    pub(super) fn offer(&mut self, segment: u32, docs: &[DocId], distances: &[u16]) {
        let furthest = self.furthest;
        for (doc, &distance) in docs.iter().zip(distances).filter(|(_, own)| **own <= furthest) {
            self.taken.push((distance, Match::new(segment, *doc)));
            self.counts[usize::from(distance)] += 1;
            self.listed += 1;
        }
        self.offered += docs.len();
        self.narrow_for(self.most_offered);
    }

    pub(super) fn finish(mut self) -> Vec<Match> {
        self.narrow_for(self.offered);
        let listed = self.taken.into_iter().filter(|(distance, _)| *distance <= self.furthest);
        listed.map(|(_, found)| found).collect()
    }

    /// Those at one distance stay or go together, so the order in which they came does not matter.
    fn narrow_for(&mut self, offered: usize) {
        let length = SHORTEST.max(offered / SHARE);
        while self.listed - self.counts[usize::from(self.furthest)] >= length {
            self.listed -= self.counts[usize::from(self.furthest)];
            self.furthest -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_the_nearest_with_their_ties_however_many_records_are_hidden() {
        let mut rng = fastrand::Rng::with_seed(3);
        for offered in [0, 30, 5000, 400_000] {
            let docs = Vec::from_iter(0..offered as DocId);
            let distances = Vec::from_iter(docs.iter().map(|_| rng.u16(..=NO_VECTOR)));
            let mut sorted = distances.clone();
            sorted.sort_unstable();
            let last = sorted.get(SHORTEST.max(offered / SHARE) - 1).unwrap_or(&NO_VECTOR);
            let is_near = |doc: &&DocId| distances[**doc as usize] <= (NO_VECTOR - 1).min(*last);
            let expected = Vec::from_iter(docs.iter().filter(is_near).copied());
            for hidden in [0, 1_000_000] {
                let mut shortlist = Shortlist::among_at_most(offered + hidden);
                for (docs, distances) in docs.chunks(500).zip(distances.chunks(500)) {
                    shortlist.offer(0, docs, distances);
                }
                let listed = Vec::from_iter(shortlist.finish().iter().map(|found| found.doc));
                assert_eq!(listed, expected, "{offered} offered, {hidden} hidden");
            }
        }
    }
}
