//! The records nearest to a vector.
//!
//! Every record that passes the filter is compared, so a reader who sees little loses nothing, as
//! they would in a graph of neighbours. Signs alone pick a shortlist, and whole vectors order it.
//!
//! `dispatch!` compiles the two loops once for each kind of processor, since the plain x86 target
//! cannot even count bits in one step. Only what is inlined into it gains from that.

use fearless_simd::{Level, dispatch};
use tantivy::DocId;

use super::shortlist::{NO_VECTOR, Shortlist};
use super::vector::Signs;
use super::vectors::Records;
use super::{Vector, Vectors};
use crate::index::segment::{Columns, Segment};
use crate::rank::Match;

/// About two fifths of a vector's dimensions are further from zero than this.
const STRONG: u8 = 34;
/// Taken from the cosine of any passage but the first, since among many one is near by chance.
const LATER_PASSAGE: f32 = 0.05;
/// How many documents the scan takes through each of its steps at once.
const BATCH: usize = 512;
/// This many records' vectors are fetched from memory before any of them is compared.
const FETCHED_TOGETHER: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Near {
    pub found: Match,
    pub cosine: f32,
    /// Which of the record's passages is the nearest.
    pub passage: usize,
}

/// The signs of a vector that is sought, and which of them matter most.
struct Sketch {
    signs: Signs,
    strong: Signs,
}

impl Sketch {
    fn of(vector: &Vector) -> Self {
        let strong = vector.bits_where(|value| value.unsigned_abs() > STRONG);
        Self { signs: vector.signs(), strong }
    }

    #[inline(always)]
    fn distance(&self, other: &Signs) -> u16 {
        let mut distance = 0;
        for ((own, strong), other) in self.signs.iter().zip(&self.strong).zip(other) {
            let differing = own ^ other;
            distance += differing.count_ones() + 2 * (differing & strong).count_ones();
        }
        distance as u16
    }
}

/// Is shown the candidates a batch at a time, and then gives the nearest of them.
pub(crate) struct Scan<'a> {
    vectors: &'a Vectors,
    sought: &'a Vector,
    sketch: Sketch,
    segments: &'a [Segment],
    shortlist: Shortlist,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(vectors: &'a Vectors, sought: &'a Vector, segments: &'a [Segment]) -> Self {
        let shortlist = Shortlist::among_at_most(segments.iter().map(Segment::size).sum());
        Self { vectors, sought, sketch: Sketch::of(sought), segments, shortlist }
    }

    pub(crate) fn consider(&mut self, segment: u32, docs: &[DocId]) {
        let (records, sketch) = (self.vectors.records.read(), &self.sketch);
        let stamped_keys = self.segments[segment as usize].columns.stamped_keys();
        for docs in docs.chunks(BATCH) {
            let distances =
                dispatch!(Level::new(), _ => distances(&records, sketch, stamped_keys, docs));
            self.shortlist.offer(segment, docs, &distances);
        }
    }

    /// The nearest comes first.
    pub(crate) fn nearest(self, count: usize) -> Vec<Near> {
        let Self { vectors, sought, segments, shortlist, .. } = self;
        let (records, listed) = (vectors.records.read(), shortlist.finish());
        let mut nearest =
            dispatch!(Level::new(), _ => compare_all(&records, sought, segments, &listed));
        let recency =
            |near: &Near| segments[near.found.segment as usize].columns.recency(near.found.doc);
        let order = |a: &Near, b: &Near| {
            b.cosine.total_cmp(&a.cosine).then_with(|| recency(b).cmp(&recency(a)))
        };
        if nearest.len() > count {
            nearest.select_nth_unstable_by(count, order);
            nearest.truncate(count);
        }
        nearest.sort_unstable_by(order);
        nearest
    }
}

impl Vectors {
    /// None if the record has not been embedded as it now stands.
    pub(crate) fn compare(
        &self,
        sought: &Vector,
        segments: &[Segment],
        found: Match,
    ) -> Option<Near> {
        nearest_passage(sought, found, vectors_of(&self.records.read(), segments, found))
    }

    /// That of the record's title and opening.
    pub(crate) fn first_of(&self, columns: &Columns, doc: DocId) -> Option<Vector> {
        self.records.read().vectors(columns.stamped_keys()[doc as usize]).first().cloned()
    }
}

/// Leaves out those that have no vectors.
#[inline(always)]
fn compare_all(
    records: &Records,
    sought: &Vector,
    segments: &[Segment],
    matches: &[Match],
) -> Vec<Near> {
    let with_vectors = |found: &Match| (*found, vectors_of(records, segments, *found));
    let mut compared = Vec::with_capacity(matches.len());
    for batch in Vec::from_iter(matches.iter().map(with_vectors)).chunks(FETCHED_TOGETHER) {
        batch.iter().flat_map(|(_, vectors)| *vectors).for_each(Vector::fetch);
        for &(found, vectors) in batch {
            compared.extend(nearest_passage(sought, found, vectors));
        }
    }
    compared
}

#[inline]
fn vectors_of<'a>(records: &'a Records, segments: &[Segment], found: Match) -> &'a [Vector] {
    records.vectors(segments[found.segment as usize].columns.stamped_keys()[found.doc as usize])
}

#[inline(always)]
fn nearest_passage(sought: &Vector, found: Match, vectors: &[Vector]) -> Option<Near> {
    let mut nearest = None::<Near>;
    for (passage, vector) in vectors.iter().enumerate() {
        let cosine = sought.cosine(vector) - if passage > 0 { LATER_PASSAGE } else { 0.0 };
        if nearest.is_none_or(|nearest| cosine >= nearest.cosine) {
            nearest = Some(Near { found, cosine, passage });
        }
    }
    nearest
}

/// For each document of one batch, that of its nearest passage.
///
/// The time goes in waiting for memory. So each step is taken for a whole batch, without a branch
/// that could be mispredicted, and the processor waits for many records at once.
#[inline(always)]
fn distances(
    records: &Records,
    sketch: &Sketch,
    stamped_keys: &[(u32, u32)],
    docs: &[DocId],
) -> [u16; BATCH] {
    let mut distances = [NO_VECTOR; BATCH];
    let (mut longer, mut count) = ([0_u16; BATCH], 0);
    for ((at, doc), distance) in (0..).zip(docs).zip(&mut distances) {
        if let Some((signs, passages)) = records.first_signs(stamped_keys[*doc as usize]) {
            *distance = sketch.distance(signs);
            longer[count] = at;
            count += usize::from(passages > 1);
        }
    }
    let longer = longer[..count].iter().map(|at| usize::from(*at));
    let later = longer.map(|at| (at, records.later_signs(stamped_keys[docs[at] as usize])));
    let later = Vec::from_iter(later);
    later.iter().for_each(|(_, signs)| fetch_ends(signs.as_flattened()));
    for (at, signs) in later {
        for signs in signs {
            distances[at] = sketch.distance(signs).min(distances[at]);
        }
    }
    distances
}

/// Starts the wait for them early, as [`Vector::fetch`] does.
#[inline(always)]
fn fetch_ends(words: &[u64]) {
    std::hint::black_box((words.first().copied(), words.last().copied()));
}
