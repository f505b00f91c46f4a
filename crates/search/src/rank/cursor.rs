//! Reads all the ways of one slot from the start of a segment to its end, a window at a time.

use std::ops::Range;

use tantivy::DocId;
use tantivy::postings::BlockSegmentPostings;
use tantivy::schema::IndexRecordOption::WithFreqs;

use super::matching::{Source, Way};
use super::postings;
use crate::error::Result;
use crate::index::segment::Segment;

/// A prefix can stand for thousands of rare terms. Those with fewer documents than this are read at
/// once into one list, since an open term takes memory and is visited in every window.
const KEPT_OPEN_FROM: u32 = 128;
/// Looking up one document in a term takes about as long as reading this many.
const SEEK_COST: usize = 8;

/// It only moves forward, so windows must come in order.
pub(super) struct Cursor<'w> {
    /// In order of document, each with how often.
    rare: Vec<(DocId, u32, &'w Way<'w>)>,
    common: Vec<(BlockSegmentPostings, &'w Way<'w>)>,
    segment_size: usize,
}

impl<'w> Cursor<'w> {
    pub(super) fn open(segment: &Segment, ways: &'w [Way<'w>]) -> Result<Self> {
        let (mut rare, mut common) = (Vec::new(), Vec::new());
        for way in ways {
            match &way.source {
                Source::Term(entry) if entry.info.doc_freq >= KEPT_OPEN_FROM => {
                    let terms = &segment.postings;
                    let blocks = terms.read_block_postings_from_terminfo(&entry.info, WithFreqs)?;
                    common.push((blocks, way));
                }
                Source::Term(entry) => postings::scan(segment, entry, WithFreqs, |doc, times| {
                    rare.push((doc, times, way))
                })?,
                Source::Phrase(docs) => rare.extend(docs.iter().map(|doc| (*doc, 1, way))),
            }
        }
        rare.sort_by_key(|(doc, ..)| *doc);
        Ok(Self { rare, common, segment_size: segment.size() })
    }

    /// Visits the documents of `window` that have a way, once for each. If only some are `wanted`,
    /// which are in order, it leaves the others out where that is quicker.
    #[inline]
    pub(super) fn read(
        &mut self,
        window: &Range<DocId>,
        wanted: Option<&[DocId]>,
        mut visit: impl FnMut(DocId, u32, &Way),
    ) {
        let from_here = &self.rare[self.rare.partition_point(|(doc, ..)| *doc < window.start)..];
        for (doc, times, way) in from_here.iter().take_while(|(doc, ..)| *doc < window.end) {
            visit(*doc, *times, way);
        }
        for (blocks, way) in &mut self.common {
            let expected = blocks.doc_freq() as usize * window.len() / self.segment_size;
            match wanted.filter(|wanted| wanted.len() * SEEK_COST < expected) {
                Some(wanted) => look_up(blocks, wanted, |doc, times| visit(doc, times, way)),
                None => scan(blocks, window, |doc, times| visit(doc, times, way)),
            }
        }
    }
}

#[inline]
fn look_up(blocks: &mut BlockSegmentPostings, docs: &[DocId], mut visit: impl FnMut(DocId, u32)) {
    for &doc in docs {
        let at = blocks.seek(doc);
        if blocks.doc(at) == doc {
            visit(doc, blocks.freq(at));
        }
    }
}

#[inline]
fn scan(
    blocks: &mut BlockSegmentPostings,
    window: &Range<DocId>,
    mut visit: impl FnMut(DocId, u32),
) {
    let mut start = blocks.seek(window.start);
    while let Some(&last) = blocks.docs().last() {
        let docs = blocks.docs();
        let is_within = last < window.end;
        let end =
            if is_within { docs.len() } else { docs.partition_point(|doc| *doc < window.end) };
        for (doc, times) in docs[start..end].iter().zip(&blocks.freqs()[start..end]) {
            visit(*doc, *times);
        }
        if !is_within {
            return;
        }
        blocks.advance();
        start = 0;
    }
}
