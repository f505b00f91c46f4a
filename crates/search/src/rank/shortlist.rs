//! Some documents of one segment, and the quickest way to meet them in a term's postings.

use std::cell::OnceCell;

use tantivy::DocId;
use tantivy::schema::IndexRecordOption;

use super::postings;
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::segment::Segment;
use crate::query::lexicon::Entry;

/// Postings this many times longer than the list are skipped through instead of read.
const SKIP_RATIO: usize = 16;
/// For fewer documents, a table costs more to make than it saves.
const TABLE_FROM: usize = 256;

pub(super) struct Shortlist<'a> {
    segment: &'a Segment,
    /// In order.
    pub docs: Vec<DocId>,
    /// The same documents, and how many of them come before each word of 64.
    table: OnceCell<(Bits, Vec<u32>)>,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(segment: &'a Segment, docs: Vec<DocId>) -> Self {
        Self { segment, docs, table: OnceCell::new() }
    }

    /// Whether it is quicker to read all of so many postings than to seek each listed document.
    pub(super) fn reads_through(listed: usize, postings: usize) -> bool {
        listed >= TABLE_FROM && postings <= listed * SKIP_RATIO
    }

    /// Visits those that have the term, by their place in the list, with how often.
    #[inline]
    pub(super) fn meet(&self, entry: &Entry, mut visit: impl FnMut(usize, u32)) -> Result<()> {
        if !Self::reads_through(self.docs.len(), entry.info.doc_freq as usize) {
            return postings::probe(self.segment, entry, &self.docs, visit);
        }
        let (bits, before) = self.table.get_or_init(|| self.tabulate());
        postings::scan(self.segment, entry, IndexRecordOption::WithFreqs, |doc, count| {
            if bits.contains(doc) {
                visit((before[doc as usize / 64] + bits.just_below(doc)) as usize, count);
            }
        })
    }

    fn tabulate(&self) -> (Bits, Vec<u32>) {
        let size = self.segment.size();
        let mut bits = Bits::none(size);
        let mut before = vec![0; size.div_ceil(64)];
        for (at, doc) in self.docs.iter().enumerate().rev() {
            bits.insert(*doc);
            before[*doc as usize / 64] = at as u32;
        }
        (bits, before)
    }
}
