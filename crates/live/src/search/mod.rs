//! The one search function, and the export of one.
//!
//! `plan` checks a request and decides what each type is asked, with the filters that
//! `understanding` reads out of its words. `filters` puts that in the index's terms.

mod filters;
mod plan;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use futures_util::Stream;
use omnisearch_core::{Code, Kind, Viewer};
use omnisearch_search::{self as index, Meaning, Search};

use crate::error::{Error, Result};
use crate::live::Live;
use crate::request::SearchRequest;
use crate::response::{Answer, Facets, Outcome, SearchResult};
use crate::run::{self, CacheKey, CancelOnDrop};
use crate::viewers::Reader;
use plan::{Plan, Question};

/// A search that is under way. Dropping it stops the work.
#[non_exhaustive]
pub struct Searching {
    /// One for each type, as soon as it is ready: None if it failed or ran out of time.
    pub answers: Pin<Box<dyn Stream<Item = (Kind, Option<Answer>)> + Send>>,
    pub outcome: Outcome,
}

/// Every result of a search, in order. Each is read when it is taken, which blocks.
pub type Rows = Box<dyn Iterator<Item = Result<SearchResult>> + Send>;

/// One question, ready to be put to the index.
struct Prepared {
    search: Search,
    key: CacheKey,
    vectors: Option<u64>,
}

impl Live {
    /// Every refusal comes before the first answer.
    pub async fn search(&self, reader: Reader<'_>, asked: SearchRequest) -> Result<Searching> {
        let kinds = asked.kinds();
        let plan = self.plan(reader, asked).await?;
        let prepare = |question: &Question| Prepared {
            search: plan.search(question),
            key: plan.cache_key(question),
            vectors: plan.meaning.as_ref().map(Meaning::generation),
        };
        let (documents, others) = (plan.documents.as_ref().map(prepare), prepare(&plan.others));
        let Plan { viewer, outcome, .. } = plan;

        let (live, timeout) = (self.clone(), self.0.options.timeout);
        let answer = move |kind, cancelled: &AtomicBool| {
            let prepared = documents.as_ref().filter(|_| kind == Kind::Document).unwrap_or(&others);
            live.answer(prepared, &viewer, kind, cancelled)
        };
        let answers = run::answers(kinds, move || tokio::time::sleep(timeout), answer);
        Ok(Searching { answers: Box::pin(answers), outcome })
    }

    /// Every page of one type, documents unless the request names another, from one state of the
    /// index. More than `most` results are refused, and so is a list that would have gaps.
    pub async fn export(
        &self,
        reader: Reader<'_>,
        mut asked: SearchRequest,
        most: usize,
    ) -> Result<Rows> {
        let kind = *asked.kind.0.get_or_insert(Kind::Document);
        let plan = self.plan(reader, asked).await?;
        if plan.basis.has_gaps {
            let refusal = "Some items have just changed and would be missing. Try again shortly.";
            return Err(Error::unavailable_for(std::time::Duration::from_secs(1), refusal));
        }
        let search = plan.search(
            plan.documents.as_ref().filter(|_| kind == Kind::Document).unwrap_or(&plan.others),
        );
        let guard = CancelOnDrop(Arc::default());
        let cancelled = guard.0.clone();
        let hits =
            tokio::task::spawn_blocking(move || search.list(kind, most, &cancelled)).await??;
        let hits = hits.map_err(|total| {
            Code::TooLarge.because(format!("This search has {total} results, and an export may have at most {most}. Narrow it, for instance by project or by date."))
        })?;
        let (viewer, site) = (plan.viewer, self.0.options.site.clone());
        Ok(Box::new(hits.map(move |hit| Ok(SearchResult::of(hit?, &viewer, &site)))))
    }

    /// Blocks.
    fn answer(
        &self,
        prepared: &Prepared,
        viewer: &Viewer,
        kind: Kind,
        cancelled: &AtomicBool,
    ) -> std::result::Result<Answer, index::Error> {
        self.0.answers.get_or(&prepared.key, kind, prepared.vectors, || {
            let found = catch_unwind(AssertUnwindSafe(|| prepared.search.find(kind, cancelled)))
                .unwrap_or_else(|_| Err(index::Error::Index("a search panicked".to_owned())));
            if let Err(index::Error::Index(_)) = found {
                self.0.follower.doubt();
            }
            let found = found?;
            let result = |(hit, caption)| {
                let has_query = prepared.key.request.text.is_some();
                SearchResult::of(hit, viewer, &self.0.options.site).captioned(caption, has_query)
            };
            Ok(Answer {
                results: found.page.hits.into_iter().zip(found.captions).map(result).collect(),
                more: found.page.more,
                cached: false,
                total: found.total,
                facets: found.facets.map(|facets| Arc::new(Facets::of(facets, viewer))),
                vectors: prepared.vectors.filter(|_| found.used_meaning),
                strength: found.strength,
            })
        })
    }
}
