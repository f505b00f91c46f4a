//! The one search function.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use futures_util::Stream;
use omnisearch_core::{Code, Kind, ProjectId, ProjectKey, Viewer};
use omnisearch_search::{self as index, Request, Search};
use omnisearch_store::OrgAccess;

use crate::error::{Error, Pointer, Result};
use crate::follow::Basis;
use crate::live::Live;
use crate::request::SearchRequest;
use crate::response::{Answer, Notice, SearchResult};
use crate::run::{self, CacheKey};
use crate::viewers::Reader;

const QUERY_LENGTH: std::ops::RangeInclusive<usize> = 2..=500;
const START_PATIENCE: Duration = Duration::from_secs(5);

/// A search that is under way. Dropping it stops the work.
#[non_exhaustive]
pub struct Searching {
    /// One for each type, as soon as it is ready: None if it failed or ran out of time.
    pub answers: Pin<Box<dyn Stream<Item = (Kind, Option<Answer>)> + Send>>,
    pub notice: Option<Notice>,
}

/// A search that has passed every check.
struct Admitted {
    live: Live,
    search: Search,
    viewer: Arc<Viewer>,
    key: CacheKey,
}

impl Live {
    /// Every refusal comes before the first answer.
    pub async fn search(&self, reader: Reader<'_>, asked: SearchRequest) -> Result<Searching> {
        let missing_org = || {
            Error::pointing_to(Pointer::Organizations, Code::MissingOrg.because("Give an orgId."))
        };
        let org_id = asked.selection.org_id.0.clone().ok_or_else(missing_org)?;
        let length = asked.text.0.as_ref().map(|text| text.chars().count());
        if !length.map_or(asked.kind.0.is_some(), |length| QUERY_LENGTH.contains(&length)) {
            let refusal = "q must have 2 to 500 characters. Leave it out only to browse one type.";
            return Err(Code::InvalidQuery.because(refusal).into());
        }
        if !self.0.follower.has_started(START_PATIENCE).await {
            let refusal =
                "The index is being built, and results would be missing. Try again shortly.";
            return Err(Error::unavailable_for(START_PATIENCE, refusal));
        }
        let view = self.view(reader).await?;
        let (org, kinds) = (view.org(&org_id)?, asked.kinds());
        let request = self.index_request(org, asked).await?;
        let basis =
            Basis::for_search(&self.0.follower, &self.0.lag, &org.viewer, &request, &kinds).await?;

        let has_lapsed = !org.lapsed.is_empty();
        let notice = has_lapsed
            .then_some(Notice::ACCESS_EXPIRED)
            .or(basis.has_gaps.then_some(Notice::INDEXING));
        let admitted = Admitted {
            live: self.clone(),
            search: basis.search(org.viewer.clone(), request.clone()),
            viewer: org.viewer.clone(),
            key: CacheKey {
                view: view.serial,
                position: basis.snapshot.position(),
                layout: basis.snapshot.layout(),
                hidden_through: basis.hidden_through(),
                org: org_id,
                request,
            },
        };
        let timeout = self.0.options.timeout;
        let deadline = move || tokio::time::sleep(timeout);
        let answers =
            run::answers(kinds, deadline, move |kind, cancelled| admitted.answer(kind, cancelled));
        Ok(Searching { answers: Box::pin(answers), notice })
    }

    /// What was asked, in the index's terms.
    async fn index_request(&self, org: &OrgAccess, asked: SearchRequest) -> Result<Request> {
        let SearchRequest { text, selection, .. } = asked;
        let project = match &selection.project_id.0 {
            Some(id) => Some(self.project_key(org, id).await?),
            None => None,
        };
        Ok(Request {
            text: text.0,
            project,
            format: selection.format.0,
            statuses: selection.status.0.unwrap_or_default().0,
            source: selection.source.0,
            offset: selection.offset.0.unwrap_or_default().0,
            limit: selection.limit.0.unwrap_or_default().0,
        })
    }

    async fn project_key(&self, org: &OrgAccess, id: &ProjectId) -> Result<ProjectKey> {
        if let Some(key) = org.viewer.project_key(id) {
            return Ok(key);
        }
        let refusal = match self.0.store.find_project(&org.viewer.org, id).await? {
            // It finds nothing, and the notice says why.
            Some(project) if org.lapsed.contains(id) => return Ok(project.key),
            Some(_) => Code::Forbidden.because("You have no access to this project."),
            None => Code::ProjectOutsideOrg.because("The organization has no such project."),
        };
        Err(Error::pointing_to(Pointer::Projects, refusal))
    }
}

impl Admitted {
    /// Blocks.
    fn answer(
        &self,
        kind: Kind,
        cancelled: &AtomicBool,
    ) -> std::result::Result<Answer, index::Error> {
        let shared = &self.live.0;
        shared.answers.get_or(&self.key, kind, || {
            let page = catch_unwind(AssertUnwindSafe(|| self.search.run(kind, cancelled)))
                .unwrap_or_else(|_| Err(index::Error::Index("a search panicked".to_owned())));
            if let Err(index::Error::Index(_)) = page {
                shared.follower.doubt();
            }
            let page = page?;
            let result = |hit| SearchResult::of(hit, &self.viewer, &shared.options.site);
            Ok(Answer {
                results: page.hits.into_iter().map(result).collect(),
                more: page.more,
                cached: false,
            })
        })
    }
}
