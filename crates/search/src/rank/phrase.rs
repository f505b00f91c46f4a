//! Terms that follow one another.

use tantivy::DocId;

use super::shortlist::Shortlist;
use super::{Ranking, postings};
use crate::error::Result;
use crate::index::schema::Zone;
use crate::query::Step;
use crate::query::lexicon::Entry;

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
        let mut steps: Vec<_> =
            (0..).zip(steps.iter().map(|step| self.entries(step, segment, zone))).collect();
        steps.sort_by_cached_key(|(_, entries)| postings::length(entries));

        let mut docs = match within {
            Some(list) => self.having_any(steps[0].1, list)?,
            None => self.passing_with_any(steps[0].1, segment)?,
        };
        for (_, entries) in &steps[1..] {
            docs = self.having_any(entries, &Shortlist::new(here, docs))?;
        }

        let mut starts: Option<Vec<(DocId, u32)>> = None;
        for (offset, entries) in steps {
            if docs.is_empty() {
                return Ok(docs);
            }
            self.check()?;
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
