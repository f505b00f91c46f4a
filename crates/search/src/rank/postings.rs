//! The ways to read one term's postings.

use tantivy::postings::Postings;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, TERMINATED};

use crate::error::Result;
use crate::index::segment::Segment;
use crate::query::lexicon::Entry;

pub(super) fn length(entries: &[Entry]) -> usize {
    entries.iter().map(|entry| entry.info.doc_freq as usize).sum()
}

/// Visits each document that has the term.
#[inline]
pub(super) fn each(segment: &Segment, entry: &Entry, mut visit: impl FnMut(DocId)) -> Result<()> {
    scan(segment, entry, IndexRecordOption::Basic, |doc, _| visit(doc))
}

/// Visits each document that has the term, with how often if `option` asks.
#[inline]
pub(super) fn scan(
    segment: &Segment,
    entry: &Entry,
    option: IndexRecordOption,
    mut visit: impl FnMut(DocId, u32),
) -> Result<()> {
    let mut blocks = segment.postings.read_block_postings_from_terminfo(&entry.info, option)?;
    while !blocks.docs().is_empty() {
        if option == IndexRecordOption::Basic {
            blocks.docs().iter().for_each(|doc| visit(*doc, 1));
        } else {
            blocks.docs().iter().zip(blocks.freqs()).for_each(|(doc, count)| visit(*doc, *count));
        }
        blocks.advance();
    }
    Ok(())
}

/// Visits those of the sorted `docs` that have the term, by their index, with how often.
#[inline]
pub(super) fn probe(
    segment: &Segment,
    entry: &Entry,
    docs: &[DocId],
    mut visit: impl FnMut(usize, u32),
) -> Result<()> {
    let option = IndexRecordOption::WithFreqs;
    let mut blocks = segment.postings.read_block_postings_from_terminfo(&entry.info, option)?;
    leapfrog(docs, |at| {
        let place = blocks.seek(docs[at]);
        let found = blocks.doc(place);
        if found == docs[at] {
            visit(at, blocks.freq(place));
        }
        found
    });
    Ok(())
}

/// Visits those of the sorted `docs` that have the term, by their index, with its positions in order.
#[inline]
pub(super) fn positions(
    segment: &Segment,
    entry: &Entry,
    docs: &[DocId],
    mut visit: impl FnMut(usize, &[u32]),
) -> Result<()> {
    let option = IndexRecordOption::WithFreqsAndPositions;
    let mut postings = segment.postings.read_postings_from_terminfo(&entry.info, option)?;
    let mut buffer = Vec::new();
    leapfrog(docs, |at| {
        let wanted = docs[at];
        let found = if postings.doc() < wanted { postings.seek(wanted) } else { postings.doc() };
        if found == wanted {
            postings.positions(&mut buffer);
            visit(at, &buffer);
        }
        found
    });
    Ok(())
}

/// Skips in both lists. Given an index in `docs`, `seek` gives the term's first document from there on.
#[inline]
fn leapfrog(docs: &[DocId], mut seek: impl FnMut(usize) -> DocId) {
    let mut at = 0;
    while let Some(&wanted) = docs.get(at) {
        match seek(at) {
            TERMINATED => break,
            found if found == wanted => at += 1,
            found => at += gallop(&docs[at..], found),
        }
    }
}

/// How many of the `sorted` are below `target`. Quick when they are few.
#[inline]
pub(super) fn gallop(sorted: &[u32], target: u32) -> usize {
    let mut reach = 2;
    while reach < sorted.len() && sorted[reach - 1] < target {
        reach *= 4;
    }
    sorted[..reach.min(sorted.len())].partition_point(|value| *value < target)
}
