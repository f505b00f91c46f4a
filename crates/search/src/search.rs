use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use omnisearch_core::{Kind, Record, Viewer};
use tantivy::query::{BooleanQuery, BoostQuery, EnableScoring, FuzzyTermQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption, Value};
use tantivy::{DocAddress, DocSet, TERMINATED, TantivyDocument, Term};

use crate::error::Result;
use crate::filter::Columns;
use crate::schema::facet;
use crate::words::{explain, words};
use crate::{Error, Hit, Page, Request, Snapshot};

/// One request by one viewer. Its kinds can be run in any order, or at once.
pub struct Search {
    snapshot: Snapshot,
    viewer: Arc<Viewer>,
    request: Request,
    words: Vec<String>,
}

impl Search {
    pub(crate) fn new(snapshot: Snapshot, viewer: Arc<Viewer>, request: Request) -> Self {
        let text = request.text.as_deref().unwrap_or_default();
        let words = words(text).map(|(_, word)| word.to_lowercase()).collect();
        Self { snapshot, viewer, request, words }
    }

    /// Stops soon after `cancelled` is set.
    pub fn run(&self, kind: Kind, cancelled: &AtomicBool) -> Result<Page> {
        let (searcher, request) = (&self.snapshot.searcher, &self.request);
        if request.text.is_some() && self.words.is_empty() {
            return Ok(Page::default());
        }
        let weight = self.query(kind).weight(EnableScoring::enabled_from_searcher(searcher))?;
        let mut found = Vec::new();
        for (ordinal, segment) in (0..).zip(searcher.segment_readers()) {
            let columns = Columns::open(segment)?;
            let mut scorer = weight.scorer(segment, 1.0)?;
            while scorer.doc() != TERMINATED {
                if cancelled.load(Ordering::Relaxed) {
                    return Err(Error::Cancelled);
                }
                let (doc, project) = (scorer.doc(), columns.project(scorer.doc()));
                let wanted = request.project.is_none_or(|wanted| wanted == project);
                if wanted && !segment.is_deleted(doc) && columns.shows(&self.viewer, doc) {
                    let rank = (scorer.score().to_bits(), columns.age_rank(doc));
                    found.push((rank, DocAddress::new(ordinal, doc), project));
                }
                scorer.advance();
            }
        }
        found.sort_unstable_by(|a, b| b.cmp(a));
        let mut hits = Vec::new();
        for (_, address, project) in found.iter().skip(request.offset).take(request.limit) {
            let document: TantivyDocument = searcher.doc(*address)?;
            let json =
                document.get_first(self.snapshot.fields.record).and_then(|value| value.as_bytes());
            let mut record: Record = serde_json::from_slice(json.unwrap_or_default())?;
            let (matched, snippet) = explain(&record, &self.words).unzip();
            record.parts.clear();
            hits.push(Hit { record, project: *project, matched, snippet });
        }
        Ok(Page { hits, more: found.len() > request.offset + request.limit })
    }

    fn query(&self, kind: Kind) -> BooleanQuery {
        let (fields, request) = (self.snapshot.fields, &self.request);
        let term = |field: Field, text: &str, boost| -> Box<dyn Query> {
            let query =
                TermQuery::new(Term::from_field_text(field, text), IndexRecordOption::WithFreqs);
            Box::new(BoostQuery::new(Box::new(query), boost))
        };
        let has = |name, value: &str| term(fields.facet, &facet(name, value), 0.0);
        let mut all = vec![has("kind", kind.name())];
        all.extend(request.source.map(|source| has("source", source.name())));
        all.extend(
            request
                .format
                .filter(|_| kind == Kind::Document)
                .map(|format| has("format", format.name())),
        );
        if !request.statuses.is_empty() {
            all.push(Box::new(BooleanQuery::union(
                request.statuses.iter().map(|status| has("status", status)).collect(),
            )));
        }
        for (at, word) in self.words.iter().enumerate() {
            let mut any = Vec::new();
            for (field, boost) in [(fields.number, 6.0), (fields.title, 3.0), (fields.body, 1.0)] {
                any.push(term(field, word, boost));
                if at + 1 == self.words.len() {
                    any.push(Box::new(FuzzyTermQuery::new_prefix(
                        Term::from_field_text(field, word),
                        0,
                        false,
                    )));
                }
            }
            all.push(Box::new(BooleanQuery::union(any)));
        }
        BooleanQuery::intersection(all)
    }
}
