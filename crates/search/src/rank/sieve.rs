//! The documents that may match, found from postings alone, before any count or position is read.

use tantivy::DocId;

use super::matching::{Source, Way};
use super::shortlist::Shortlist;
use super::tiers::Part;
use super::{Ranking, postings};
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::schema::Zone;
use crate::query::Slot;
use crate::query::lexicon::Entry;

/// Where fewer than one document in this many is named, a list is quicker than a bitmap.
const SPARSE: usize = 1024;

impl<'a> Ranking<'a> {
    /// The documents that pass the filter and have any of `ways`, in order. Some or all of those that
    /// lack one of the `needed` parts are left out.
    pub(super) fn sift(
        &self,
        ways: &[Way],
        needed: &[&Part<'a>],
        segment: u32,
        typos: bool,
    ) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        if ways.iter().map(Way::length).sum::<usize>() <= here.size() / SPARSE {
            return self.sift_few(ways, segment);
        }
        let mut docs = self.only_visible(self.holders(ways, segment)?, segment);
        // A part with a boost can be met without its word.
        for part in needed.iter().filter(|part| part.slot.boost.is_none()) {
            let terms = self.telltale_terms(part.slot, segment, typos);
            let length = terms.iter().map(|entry| entry.info.doc_freq as usize).sum();
            if !Shortlist::reads_through(docs.count(), length) {
                break;
            }
            let mut holders = Bits::none(here.size());
            for entry in terms {
                self.check()?;
                postings::each(here, entry, |doc| holders.insert(doc))?;
            }
            docs.intersect(&holders);
        }
        let mut docs = docs.members();
        self.keep_asked_for(&mut docs, segment);
        Ok(docs)
    }

    fn sift_few(&self, ways: &[Way], segment: u32) -> Result<Vec<DocId>> {
        let (here, mut docs) = (&self.segments[segment as usize], Vec::new());
        for way in ways {
            match &way.source {
                Source::Term(entry) => postings::each(here, entry, |doc| docs.push(doc))?,
                Source::Phrase(own) => docs.extend(own),
            }
        }
        self.keep_passing(&mut docs, segment);
        docs.sort();
        docs.dedup();
        Ok(docs)
    }

    /// Whatever fills the slot has one of these. For a phrase, they are those of its rarest step.
    fn telltale_terms(&self, slot: &'a Slot, segment: u32, typos: bool) -> Vec<&'a Entry> {
        let mut terms = Vec::new();
        for other in slot.alternatives.iter().filter(|other| typos || !other.form.is_guess()) {
            for zone in [Zone::Head, Zone::Body] {
                let mut rarest: Option<&'a [Entry]> = None;
                for step in other.steps.iter() {
                    // Expanding a step is dear, and a phrase with one that is nowhere cannot match.
                    if rarest.is_some_and(<[Entry]>::is_empty) {
                        break;
                    }
                    let own = self.entries(step, segment, zone);
                    if rarest.is_none_or(|rarest| postings::length(own) < postings::length(rarest))
                    {
                        rarest = Some(own);
                    }
                }
                terms.extend(rarest.unwrap_or_default());
            }
        }
        terms
    }
}
