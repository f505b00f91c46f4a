//! Merges the records that are near a query's meaning with those that have some of its words. Each
//! scores its cosine, and something more for its words.

use super::numbers::has_other_number;
use super::scan::{Near, Scan};
use super::{Vector, Vectors};
use crate::error::Result;
use crate::rank::{Match, Ranking, Tier};

/// This many of the best partial matches are reordered. It is fixed, so that pages are stable.
pub(crate) const POOL: usize = 50;
/// A record that is further from the query is not found by meaning.
const LEAST_COSINE: f32 = 0.35;
/// What the square of a record's share of the words is worth. The best of records that each have one
/// word of six gains little by it, so a description in other words is left to the model.
const BY_SHARE: f32 = 0.15;
/// In a longer query, even the right record has a smaller share, and that is made up for.
const USUAL_WORDS: f32 = 5.0;
/// What the first place by words is worth in itself.
const BY_RANK: f32 = 0.05;
/// What meeting a format or a project that the query names is worth.
const BOOST: f32 = 0.05;
/// What a partial match loses by having another number than the query's.
const OTHER_NUMBER: f32 = 0.1;

/// A query's vector, and the records of one kind that it finds by itself.
pub(crate) struct Nearby<'a> {
    vectors: &'a Vectors,
    sought: &'a Vector,
    pub nearest: Vec<Near>,
}

impl<'a> Nearby<'a> {
    pub(crate) fn find(
        ranking: &Ranking,
        vectors: &'a Vectors,
        sought: &'a Vector,
        most: usize,
    ) -> Result<Self> {
        let mut scan = Scan::new(vectors, sought, ranking.segments);
        ranking.every_record_in_batches(|segment, docs| scan.consider(segment, docs))?;
        let mut nearest = Vec::new();
        for near in scan.nearest(most) {
            if near.cosine >= LEAST_COSINE && !has_other_number(ranking, near.found, near.passage)?
            {
                nearest.push(near);
            }
        }
        Ok(Self { vectors, sought, nearest })
    }

    pub(crate) fn compare(&self, ranking: &Ranking, found: Match) -> Option<Near> {
        self.vectors.compare(self.sought, ranking.segments, found)
    }

    /// `partial` is in order, and `complete` are the matches that go before all of these.
    pub(crate) fn fuse(
        &self,
        ranking: &Ranking,
        partial: &[Match],
        complete: &[(Tier, Match)],
    ) -> Result<Vec<(Tier, Match)>> {
        let (pool, rest) = partial.split_at(partial.len().min(POOL));
        let nearness = Vec::from_iter(pool.iter().map(|found| self.compare(ranking, *found)));
        // A record that waits for its vectors keeps about the place that its words give it.
        let mut typical = Vec::from_iter(nearness.iter().flatten().map(|near| near.cosine));
        typical.sort_by(|a, b| b.total_cmp(a));
        let stand_in = |rank: usize| typical.get(rank * typical.len() / pool.len()).copied();

        // The records just outside the pool get nothing for their words, so the last in it should not.
        let least = pool.get(POOL - 1).map_or(0.0, |last| last.score().powi(2));
        let length = (ranking.query.wanted().count() as f32 / USUAL_WORDS).max(1.0);
        let mut fused = Vec::new();
        for (rank, (found, near)) in pool.iter().zip(nearness).enumerate() {
            let cosine = near.map(|near| near.cosine).or(stand_in(rank)).unwrap_or(LEAST_COSINE);
            let by_words = BY_SHARE * length * (found.score().powi(2) - least)
                + BY_RANK * 10.0 / (11.0 + rank as f32);
            let passage = near.map_or(0, |near| near.passage);
            let loss = if has_other_number(ranking, *found, passage)? { OTHER_NUMBER } else { 0.0 };
            fused.push((cosine + by_words - loss, Tier::Partial, *found));
        }
        let placed = || pool.iter().chain(complete.iter().map(|(_, found)| found));
        for near in &self.nearest {
            if placed().all(|found| found.address() != near.found.address()) {
                fused.push((near.cosine, Tier::Meaning, near.found));
            }
        }
        fused
            .iter_mut()
            .for_each(|(score, _, found)| *score += BOOST * ranking.boosts_met(*found) as f32);
        fused.sort_by(|a, b| b.0.total_cmp(&a.0));

        let is_far = |found: &&Match| {
            self.nearest.iter().all(|near| near.found.address() != found.address())
        };
        let rest = rest.iter().filter(is_far).map(|found| (Tier::Partial, *found));
        Ok(fused.into_iter().map(|(_, tier, found)| (tier, found)).chain(rest).collect())
    }
}
