//! The ways to read one term's postings.

use tantivy::postings::{Postings, SegmentPostings};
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

/// Visits those of the sorted `docs` that have the term, by their index, skipping in both lists.
#[inline]
pub(super) fn probe(
    segment: &Segment,
    entry: &Entry,
    docs: &[DocId],
    option: IndexRecordOption,
    mut visit: impl FnMut(usize, &mut SegmentPostings),
) -> Result<()> {
    let mut postings = segment.postings.read_postings_from_terminfo(&entry.info, option)?;
    let mut at = 0;
    while let Some(&wanted) = docs.get(at) {
        let found = if postings.doc() < wanted { postings.seek(wanted) } else { postings.doc() };
        if found == TERMINATED {
            break;
        } else if found == wanted {
            visit(at, &mut postings);
            at += 1;
        } else {
            at += gallop(&docs[at..], found);
        }
    }
    Ok(())
}

/// Appends the term's places in `docs`, as `(doc, position)`.
pub(super) fn positions(
    segment: &Segment,
    entry: &Entry,
    docs: &[DocId],
    into: &mut Vec<(u32, u32)>,
) -> Result<()> {
    let mut buffer = Vec::new();
    probe(segment, entry, docs, IndexRecordOption::WithFreqsAndPositions, |at, postings| {
        postings.positions(&mut buffer);
        into.extend(buffer.iter().map(|position| (docs[at], *position)));
    })
}

/// How many of `docs` are below `target`. Quick when they are few.
#[inline]
fn gallop(docs: &[DocId], target: DocId) -> usize {
    let mut reach = 2;
    while reach < docs.len() && docs[reach - 1] < target {
        reach *= 4;
    }
    docs[..reach.min(docs.len())].partition_point(|doc| *doc < target)
}
