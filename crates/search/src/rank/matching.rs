//! Which documents of one segment fill one slot, and how well.

use std::cell::RefCell;

use tantivy::DocId;
use tantivy::postings::Postings;
use tantivy::schema::IndexRecordOption;

use super::weights::Cell;
use super::{Ranking, postings};
use crate::bits::Bits;
use crate::error::Result;
use crate::lexicon::Entry;
use crate::query::{Form, Slot, Step};
use crate::schema::Zone;

thread_local! {
    /// A cell for every document, for uniting postings without sorting. All zero between uses.
    static SCRATCH: RefCell<(Vec<Cell>, Bits)> = RefCell::default();
}

impl Cell {
    #[inline]
    fn add(&mut self, zone: Zone, weight: u8, count: u32) {
        match zone {
            Zone::Head => self.head = self.head.max(weight),
            Zone::Body => {
                self.body = self.body.max(weight);
                self.count = self.count.saturating_add(count.min(999) as u16);
            }
        }
    }
}

/// One of the ways in which a slot is filled here.
enum Source<'a> {
    Term(&'a Entry),
    Phrase(&'a [Step]),
}

struct Way<'a> {
    source: Source<'a>,
    zone: Zone,
    weight: u8,
    /// Repeats of the word itself add to the score. Repeats of its look-alikes do not.
    counts: bool,
}

impl<'a> Ranking<'a> {
    /// Every document that passes the filter and fills `slot`, in order.
    pub(super) fn fill(
        &self,
        slot: &'a Slot,
        segment: u32,
        typos: bool,
    ) -> Result<(Vec<DocId>, Vec<Cell>)> {
        let ways = self.ways(slot, segment, typos);
        if ways.is_empty() {
            return Ok(Default::default());
        }
        let here = &self.segments[segment as usize];
        let passes = self.filter.test(self.segments, segment, self.kind);
        let size = here.columns.lengths.len();
        // Taken out, so that an error or a panic cannot leave it dirty.
        let (mut cells, mut touched) = SCRATCH.take();
        cells.resize(cells.len().max(size), Cell::default());
        touched.make_room(size);
        for way in ways {
            self.check_cancelled()?;
            let mut add = |doc: DocId, count| {
                touched.insert(doc);
                cells[doc as usize].add(way.zone, way.weight, count * u32::from(way.counts));
            };
            match way.source {
                Source::Term(entry) => postings::scan(here, entry, |doc, count| {
                    if passes(doc) {
                        add(doc, count)
                    }
                })?,
                Source::Phrase(steps) => self
                    .phrase(steps, segment, way.zone, None)?
                    .into_iter()
                    .for_each(|doc| add(doc, 1)),
            }
        }
        let (mut docs, mut filled) = (Vec::new(), Vec::new());
        touched.drain(size, |doc| {
            docs.push(doc);
            filled.push(std::mem::take(&mut cells[doc as usize]));
        });
        SCRATCH.set((cells, touched));
        Ok((docs, filled))
    }

    /// How each of the sorted `docs` fills `slot`.
    pub(super) fn fill_within(
        &self,
        slot: &'a Slot,
        segment: u32,
        typos: bool,
        docs: &[DocId],
    ) -> Result<Vec<Cell>> {
        let here = &self.segments[segment as usize];
        let mut cells = vec![Cell::default(); docs.len()];
        for way in if docs.is_empty() { Vec::new() } else { self.ways(slot, segment, typos) } {
            self.check_cancelled()?;
            let mut add = |at: usize, count| {
                cells[at].add(way.zone, way.weight, count * u32::from(way.counts))
            };
            match way.source {
                Source::Term(entry) => postings::probe(
                    here,
                    entry,
                    docs,
                    IndexRecordOption::WithFreqs,
                    |at, postings| add(at, postings.term_freq()),
                )?,
                Source::Phrase(steps) => {
                    let found = self.phrase(steps, segment, way.zone, Some(docs))?;
                    found
                        .iter()
                        .filter_map(|doc| docs.binary_search(doc).ok())
                        .for_each(|at| add(at, 1));
                }
            }
        }
        Ok(cells)
    }

    fn ways(&self, slot: &'a Slot, segment: u32, typos: bool) -> Vec<Way<'a>> {
        let mut ways = Vec::new();
        for alternative in
            slot.alternatives.iter().filter(|alternative| typos || alternative.form != Form::Typo)
        {
            let (form, counts) = (alternative.form, alternative.form <= Form::Stem);
            for zone in [Zone::Head, Zone::Body] {
                let way = |source, closeness| Way {
                    source,
                    zone,
                    weight: self.weights.form(form, closeness),
                    counts,
                };
                match &alternative.steps[..] {
                    [step] => ways.extend(
                        self.entries(step, segment, zone)
                            .iter()
                            .map(|entry| way(Source::Term(entry), entry.closeness)),
                    ),
                    steps
                        if steps
                            .iter()
                            .all(|step| !self.entries(step, segment, zone).is_empty()) =>
                    {
                        ways.push(way(Source::Phrase(steps), 1.0))
                    }
                    _ => {}
                }
            }
        }
        ways
    }

    /// The document of each place where `steps` follow one another, in order. Positions are read
    /// only in documents that have every step.
    fn phrase(
        &self,
        steps: &'a [Step],
        segment: u32,
        zone: Zone,
        within: Option<&[DocId]>,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        let mut steps: Vec<_> =
            (0..).zip(steps.iter().map(|step| self.entries(step, segment, zone))).collect();
        steps.sort_by_cached_key(|(_, entries)| {
            entries.iter().map(|entry| u64::from(entry.info.doc_freq)).sum::<u64>()
        });

        let mut docs = within.map(<[DocId]>::to_vec);
        for (_, entries) in &steps {
            let passes = self.filter.test(self.segments, segment, self.kind);
            let mut having = Vec::new();
            for entry in *entries {
                self.check_cancelled()?;
                match &docs {
                    None => postings::scan(here, entry, |doc, _| {
                        having.extend(passes(doc).then_some(doc))
                    })?,
                    Some(docs) => {
                        postings::probe(here, entry, docs, IndexRecordOption::Basic, |at, _| {
                            having.push(docs[at])
                        })?
                    }
                }
            }
            having.sort();
            having.dedup();
            if having.is_empty() {
                return Ok(having);
            }
            docs = Some(having);
        }

        let mut docs = docs.unwrap_or_default();
        let mut starts: Option<Vec<(DocId, u32)>> = None;
        for (offset, entries) in steps {
            let mut places = Vec::new();
            for entry in entries {
                postings::positions(here, entry, &docs, &mut places)?;
            }
            let mut places: Vec<_> = places
                .into_iter()
                .filter_map(|(doc, position)| Some((doc, position.checked_sub(offset)?)))
                .collect();
            places.sort();
            if let Some(starts) = &starts {
                places.retain(|place| starts.binary_search(place).is_ok());
            }
            docs = places.iter().map(|(doc, _)| *doc).collect();
            docs.dedup();
            starts = Some(places);
        }
        Ok(starts.unwrap_or_default().into_iter().map(|(doc, _)| doc).collect())
    }
}
