//! Terms that follow one another.

use tantivy::DocId;

use super::shortlist::Shortlist;
use super::{Ranking, postings};
use crate::error::Result;
use crate::index::schema::Zone;
use crate::index::segment::Segment;
use crate::query::Step;
use crate::query::lexicon::Entry;

/// How many steps come before this one, and the terms that it stands for.
type Placed<'e> = (u32, &'e [Entry]);
/// A document, and the position of the first step.
type Start = (DocId, u32);

impl<'a> Ranking<'a> {
    /// The document of each place where `steps` follow one another, in order. Positions are read
    /// only in documents that have every step.
    pub(super) fn phrase(
        &self,
        steps: &'a [Step],
        segment: u32,
        zone: Zone,
        within: Option<&Shortlist>,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        let mut steps: Vec<Placed> =
            (0..).zip(steps.iter().map(|step| self.entries(step, segment, zone))).collect();
        steps.sort_by_cached_key(|(_, entries)| postings::length(entries));

        let mut docs = match within {
            Some(list) => self.having_any(steps[0].1, list)?,
            None => self.passing_with_any(steps[0].1, segment)?,
        };
        for (_, entries) in &steps[1..] {
            docs = self.having_any(entries, &Shortlist::new(here, docs))?;
        }

        let mut starts = self.starts(here, steps[0], &docs)?;
        for step in &steps[1..] {
            starts = self.starts_borne_out(here, *step, &starts)?;
        }
        Ok(starts.into_iter().map(|(doc, _)| doc).collect())
    }

    /// Where in `docs` the phrase could begin, going by one step alone. In order.
    fn starts(
        &self,
        segment: &Segment,
        (offset, entries): Placed,
        docs: &[DocId],
    ) -> Result<Vec<Start>> {
        let mut starts = Vec::new();
        for entry in entries.iter().take_while(|_| !docs.is_empty()) {
            self.check()?;
            postings::positions(segment, entry, docs, |at, positions| {
                let late_enough = &positions[postings::gallop(positions, offset)..];
                starts.extend(late_enough.iter().map(|position| (docs[at], position - offset)));
            })?;
        }
        starts.sort();
        starts.dedup();
        Ok(starts)
    }

    /// Those of `starts` that have one more step in its place. A long document has most common words
    /// hundreds of times, so their positions are walked where they lie, and never gathered.
    fn starts_borne_out(
        &self,
        segment: &Segment,
        (offset, entries): Placed,
        starts: &[Start],
    ) -> Result<Vec<Start>> {
        let by_doc = Vec::from_iter(starts.chunk_by(|a, b| a.0 == b.0));
        let docs = Vec::from_iter(by_doc.iter().map(|starts| starts[0].0));
        let mut kept = Vec::new();
        for entry in entries.iter().take_while(|_| !docs.is_empty()) {
            self.check()?;
            postings::positions(segment, entry, &docs, |at, mut positions| {
                kept.extend(by_doc[at].iter().copied().filter(|(_, start)| {
                    let place = start + offset;
                    positions = &positions[postings::gallop(positions, place)..];
                    positions.first() == Some(&place)
                }));
            })?;
        }
        kept.sort();
        kept.dedup();
        Ok(kept)
    }

    fn having_any(&self, entries: &[Entry], list: &Shortlist) -> Result<Vec<DocId>> {
        let mut docs = Vec::new();
        if list.docs.is_empty() {
            return Ok(docs);
        }
        for entry in entries {
            self.check()?;
            list.meet(entry, |at, _| docs.push(list.docs[at]))?;
        }
        docs.sort();
        docs.dedup();
        Ok(docs)
    }
}
