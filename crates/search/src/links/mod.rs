//! The records that one record is linked with, among those that a viewer may see.
//!
//! Citations are resolved here, through the terms in `index/link_terms`. `similar` finds likely
//! duplicates. Whatever is hidden is dropped before any list is ordered or cut, so it changes none.

mod similar;

use std::cmp::Reverse;

use omnisearch_core::{ProjectKey, Record, RecordKey};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, TERMINATED, Term};

use crate::analysis::citations::{cited_by, own_name};
use crate::error::Result;
use crate::index::link_terms::{End, term};
use crate::index::segment::Segment;
use crate::index::{Snapshot, schema, stored};
use crate::meaning::Vectors;
use crate::present::{Hit, Page};
use crate::rank::Filter;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Links {
    /// Newest first, as is `referenced_by`.
    pub references: Page,
    pub referenced_by: Page,
    /// The likeliest first.
    pub similar: Vec<Hit>,
}

/// A segment's place in the snapshot, and a document in it.
type Address = (u32, DocId);

pub(crate) struct Linker<'a> {
    pub snapshot: &'a Snapshot,
    pub filter: &'a Filter,
    pub vectors: Option<&'a Vectors>,
    pub project: ProjectKey,
    /// Of the record whose links are sought.
    pub key: RecordKey,
}

impl Linker<'_> {
    pub(crate) fn links(&self, record: Record, joined: &[RecordKey], most: usize) -> Result<Links> {
        let (record, fields) = (schema::as_searched(record), self.snapshot.fields);
        let link = |end, name| Term::from_field_u64(fields.links, term(end, self.project, &name));
        let cited = cited_by(&record).into_iter().map(|name| link(End::Named, name));
        let joined = joined.iter().map(|key| Term::from_field_u64(fields.key, key.0.into()));
        let citing = own_name(&record).map(|name| link(End::Citing, name));
        Ok(Links {
            references: self.newest_with_any(&Vec::from_iter(cited.chain(joined)), most)?,
            referenced_by: self.newest_with_any(citing.as_slice(), most)?,
            similar: self.similar(&record)?,
        })
    }

    fn newest_with_any(&self, terms: &[Term], most: usize) -> Result<Page> {
        let mut found = Vec::new();
        for (place, segment) in (0..).zip(self.snapshot.segments.iter()) {
            let mut docs = Vec::new();
            for term in terms {
                each_with(segment, term, |doc| docs.push(doc))?;
            }
            docs.sort_unstable();
            docs.dedup();
            self.keep_linkable(segment, &mut docs);
            found.extend(docs.into_iter().map(|doc| (segment.columns.recency(doc), (place, doc))));
        }
        found.sort_unstable_by_key(|(recency, _)| Reverse(*recency));
        let hits = found.iter().take(most).map(|(_, address)| self.hit(*address));
        Ok(Page { hits: hits.collect::<Result<_>>()?, more: found.len() > most })
    }

    fn keep_linkable(&self, segment: &Segment, docs: &mut Vec<DocId>) {
        let columns = &segment.columns;
        docs.retain(|doc| columns.project(*doc) == self.project && columns.key(*doc) != self.key);
        self.filter.keep_readable(segment, docs);
    }

    fn hit(&self, (segment, doc): Address) -> Result<Hit> {
        let (record, _) = stored::decode(&self.snapshot.stored(segment, doc)?)?;
        Ok(Hit::plain(record, self.project))
    }
}

fn each_with(segment: &Segment, term: &Term, mut visit: impl FnMut(DocId)) -> Result<()> {
    let index = segment.reader.inverted_index(term.field())?;
    if let Some(mut postings) = index.read_postings(term, IndexRecordOption::Basic)? {
        while postings.doc() != TERMINATED {
            visit(postings.doc());
            postings.advance();
        }
    }
    Ok(())
}
