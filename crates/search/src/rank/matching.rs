//! Which documents of one segment fill one slot, and how well.

use tantivy::DocId;

use super::shortlist::Shortlist;
use super::weights::Cell;
use super::{Ranking, postings};
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::schema::Zone;
use crate::query::lexicon::Entry;
use crate::query::{Form, Slot};

pub(super) enum Source<'a> {
    Term(&'a Entry),
    /// A document for each time that a phrase occurs.
    Phrase(Vec<DocId>),
}

/// One of the ways in which a slot is filled in a segment.
pub(super) struct Way<'a> {
    pub source: Source<'a>,
    pub zone: Zone,
    pub weight: u8,
    /// Repeats of the word itself add to the score. Repeats of its look-alikes do not.
    pub counts: bool,
}

impl Way<'_> {
    /// At most how many documents have it.
    pub(super) fn length(&self) -> usize {
        match &self.source {
            Source::Term(entry) => entry.info.doc_freq as usize,
            Source::Phrase(docs) => docs.len(),
        }
    }

    #[inline]
    pub(super) fn fill(&self, cell: &mut Cell, count: u32) {
        match self.zone {
            Zone::Head => cell.head = cell.head.max(self.weight),
            Zone::Body => {
                cell.body = cell.body.max(self.weight);
                let count = count.min(999) as u16 * u16::from(self.counts);
                cell.count = cell.count.saturating_add(count);
            }
        }
    }
}

impl<'a> Ranking<'a> {
    /// Phrases are sought only `within` a list, if there is one.
    pub(super) fn ways(
        &self,
        slot: &'a Slot,
        segment: u32,
        typos: bool,
        within: Option<&Shortlist>,
    ) -> Result<Vec<Way<'a>>> {
        let mut ways = Vec::new();
        for alternative in
            slot.alternatives.iter().filter(|alternative| typos || !alternative.form.is_guess())
        {
            let form = alternative.form;
            let counts = form <= Form::SAME_WORD;
            for zone in [Zone::Head, Zone::Body] {
                let way = |source, closeness| Way {
                    source,
                    zone,
                    weight: self.weights.form(form, zone, closeness),
                    counts,
                };
                let entries = |step| self.entries(step, segment, zone);
                match &alternative.steps[..] {
                    [step] => ways.extend(
                        entries(step).iter().map(|entry| way(Source::Term(entry), entry.closeness)),
                    ),
                    steps if steps.iter().all(|step| !entries(step).is_empty()) => {
                        let docs = self.phrase(steps, segment, zone, within)?;
                        ways.extend((!docs.is_empty()).then(|| way(Source::Phrase(docs), 1.0)));
                    }
                    _ => {}
                }
            }
        }
        Ok(ways)
    }

    /// The documents that have any of `ways`, whether or not they pass the filter.
    pub(super) fn holders<'w>(
        &self,
        ways: impl IntoIterator<Item = &'w Way<'w>>,
        segment: u32,
    ) -> Result<Bits> {
        let here = &self.segments[segment as usize];
        let mut bits = Bits::none(here.size());
        for way in ways {
            self.check()?;
            match &way.source {
                Source::Term(entry) => postings::each(here, entry, |doc| bits.insert(doc))?,
                Source::Phrase(docs) => docs.iter().for_each(|doc| bits.insert(*doc)),
            }
        }
        Ok(bits)
    }

    /// How each of `list` fills the slot that has these `ways`.
    pub(super) fn cells(&self, ways: &[Way], list: &Shortlist) -> Result<Vec<Cell>> {
        let mut cells = vec![Cell::default(); list.docs.len()];
        for way in ways {
            self.check()?;
            match &way.source {
                Source::Term(entry) => {
                    list.meet(entry, |at, count| way.fill(&mut cells[at], count))?
                }
                Source::Phrase(docs) => docs
                    .iter()
                    .filter_map(|doc| list.docs.binary_search(doc).ok())
                    .for_each(|at| way.fill(&mut cells[at], 1)),
            }
        }
        Ok(cells)
    }
}
