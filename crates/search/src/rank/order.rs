//! The orders other than relevance. Ties go to the newer record, so pages are stable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::DocId;
use tantivy::columnar::ColumnValues;

use super::facts::with_values;
use super::{Match, Matches, Ranking};
use crate::conditions::Sort;
use crate::error::Result;
use crate::index::segment::Columns;

/// The least goes first.
type Place = (u64, Reverse<(u64, u32)>);

impl Ranking<'_> {
    /// The first `count` of `matches`, in order.
    pub(crate) fn first_by(
        &self,
        sort: Sort,
        matches: &Matches,
        count: usize,
    ) -> Result<Vec<Match>> {
        let mut leaders = Vec::new();
        for ((at, segment), docs) in (0..).zip(self.segments).zip(&matches.docs) {
            self.check()?;
            let (columns, facts) = (&*segment.columns, &segment.columns.facts);
            let first = match sort {
                Sort::Relevance | Sort::Updated => {
                    first_in(columns, docs, &*columns.updated, |ms| !ms, count)
                }
                // No date is 0, and goes last.
                Sort::Due => first_in(columns, docs, &*facts.due, |due| due.wrapping_sub(1), count),
                Sort::Number => {
                    first_in(columns, docs, &*facts.number.ords().values, |ord| ord, count)
                }
            };
            for ((mut rank, recency), doc) in first {
                // A word's place in the column holds for one segment only.
                let mut number = Vec::new();
                if sort == Sort::Number {
                    facts.number.ord_to_bytes(std::mem::take(&mut rank), &mut number)?;
                }
                leaders.push(((number, rank, recency), Match::new(at, doc)));
            }
        }
        leaders.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        Ok(leaders.into_iter().take(count).map(|(_, found)| found).collect())
    }
}

#[inline]
fn first_in(
    columns: &Columns,
    docs: &[DocId],
    column: &dyn ColumnValues,
    rank: impl Fn(u64) -> u64,
    count: usize,
) -> Vec<(Place, DocId)> {
    let (mut best, mut bar) = (BinaryHeap::new(), u64::MAX);
    // Later documents tend to be newer, so going backwards raises the bar sooner.
    for batch in docs.rchunks(1024) {
        with_values(batch, column, |doc, value| {
            let rank = rank(value);
            if rank > bar {
                return;
            }
            let entry = ((rank, Reverse(columns.recency(doc))), doc);
            if best.len() < count {
                best.push(entry);
            } else if let Some(mut last) = best.peek_mut().filter(|last| entry < **last) {
                *last = entry;
            }
            if best.len() == count {
                bar = best.peek().map_or(0, |((rank, _), _)| *rank);
            }
        });
    }
    best.into_vec()
}
