//! The records nearest to a vector.
//!
//! Every record that passes the filter is compared, so a reader who sees little loses nothing, as
//! they would in a graph of neighbours. Signs alone pick a shortlist, and whole vectors order it.

use tantivy::DocId;

use super::vector::Signs;
use super::vectors::Embedded;
use super::{Vector, Vectors};
use crate::index::segment::{Columns, Segment};
use crate::rank::Match;

/// The shortlist has at least this many records, and at least one in `SHORTLIST_SHARE`.
const SHORTLIST: usize = 2000;
const SHORTLIST_SHARE: usize = 100;
/// About two fifths of a vector's dimensions are further from zero than this.
const STRONG: u8 = 34;
/// Taken from the cosine of any passage but the first, since among many one is near by chance.
const LATER_PASSAGE: f32 = 0.05;
/// Further than any two vectors can be.
const NO_VECTOR: u16 = 3 * Vector::DIMENSIONS as u16 + 1;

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

    #[inline]
    fn distance(&self, other: &Signs) -> u16 {
        let each = |at: usize| {
            let differing = self.signs[at] ^ other[at];
            differing.count_ones() + 2 * (differing & self.strong[at]).count_ones()
        };
        (0..other.len()).map(each).sum::<u32>() as u16
    }
}

impl Vectors {
    /// The nearest `count` of `docs`, which are given for each segment. The nearest comes first.
    pub(crate) fn nearest(
        &self,
        sought: &Vector,
        segments: &[Segment],
        docs: &[Vec<DocId>],
        count: usize,
    ) -> Vec<Near> {
        let (records, sketch) = (self.records.read(), Sketch::of(sought));
        let own_distances = |(segment, docs): (&Segment, &Vec<DocId>)| {
            distances(&records, &sketch, &segment.columns, docs)
        };
        let distances = Vec::from_iter(segments.iter().zip(docs).map(own_distances));
        let furthest = furthest_in_shortlist(&distances);

        let mut nearest = Vec::new();
        for ((at, docs), distances) in (0..).zip(docs).zip(&distances) {
            let listed = docs.iter().zip(distances).filter(|(_, distance)| **distance <= furthest);
            let near =
                |(doc, _): (&DocId, _)| compare(&records, sought, segments, Match::new(at, *doc));
            nearest.extend(listed.filter_map(near));
        }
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

    /// None if the record has not been embedded as it now stands.
    pub(crate) fn compare(
        &self,
        sought: &Vector,
        segments: &[Segment],
        found: Match,
    ) -> Option<Near> {
        compare(&self.records.read(), sought, segments, found)
    }

    /// That of the record's title and opening.
    pub(crate) fn first_of(&self, columns: &Columns, doc: DocId) -> Option<Vector> {
        usable(&self.records.read(), columns, doc).first().cloned()
    }
}

fn usable<'a>(records: &'a [Embedded], columns: &Columns, doc: DocId) -> &'a [Vector] {
    let Some(record) = records.get(columns.key(doc).0 as usize) else { return &[] };
    let stamp = columns.stamp.get_val(doc) as u32;
    &record.vectors[..record.outline.usable(stamp, record.vectors.len())]
}

fn compare(
    records: &[Embedded],
    sought: &Vector,
    segments: &[Segment],
    found: Match,
) -> Option<Near> {
    let vectors = usable(records, &segments[found.segment as usize].columns, found.doc);
    let near = |(passage, vector)| Near {
        found,
        cosine: sought.cosine(vector) - if passage > 0 { LATER_PASSAGE } else { 0.0 },
        passage,
    };
    vectors.iter().enumerate().map(near).max_by(|a, b| a.cosine.total_cmp(&b.cosine))
}

/// For each document, that of its nearest passage.
fn distances(records: &[Embedded], sketch: &Sketch, columns: &Columns, docs: &[DocId]) -> Vec<u16> {
    let mut distances = Vec::with_capacity(docs.len());
    let (mut keys, mut stamps) = ([0; 256], [0; 256]);
    for batch in docs.chunks(keys.len()) {
        columns.key.get_vals(batch, &mut keys[..batch.len()]);
        columns.stamp.get_vals(batch, &mut stamps[..batch.len()]);
        distances.extend(keys.iter().zip(stamps).take(batch.len()).map(|(key, stamp)| {
            let Some(record) = records.get(*key as usize) else { return NO_VECTOR };
            let signs = &record.signs[..record.outline.usable(stamp as u32, record.signs.len())];
            signs.iter().map(|signs| sketch.distance(signs)).fold(NO_VECTOR, u16::min)
        }));
    }
    distances
}

fn furthest_in_shortlist(distances: &[Vec<u16>]) -> u16 {
    let mut counts = vec![0; usize::from(NO_VECTOR) + 1];
    distances.iter().flatten().for_each(|distance| counts[usize::from(*distance)] += 1);
    let length = SHORTLIST.max(distances.iter().map(Vec::len).sum::<usize>() / SHORTLIST_SHARE);
    let mut listed = 0;
    let is_last = |distance: &u16| {
        listed += counts[usize::from(*distance)];
        listed >= length
    };
    (0..NO_VECTOR).find(is_last).unwrap_or(NO_VECTOR - 1)
}
