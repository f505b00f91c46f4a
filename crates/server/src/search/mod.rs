//! The one search function, and `GET /search` on top of it.

mod events;
mod lag;
mod parameters;
mod threads;
pub(crate) mod wire;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt};
use moka::sync::Cache;
use omnisearch_core::{Code, Kind, OrgId, ProjectKey, Viewer};
use omnisearch_search::{Request, Search};
use omnisearch_store::OrgAccess;

use crate::Config;
use crate::app::App;
use crate::auth::Caller;
use crate::error::{ApiError, Result};
use crate::limits::Limit;
use events::Answer;
use lag::{Basis, Lag};
use parameters::Parameters;

pub(crate) const PATH: &str = "/search";
const CACHE_BYTES: u64 = 32 << 20;
const CACHE_LIFETIME: Duration = Duration::from_secs(600);
const START_PATIENCE: Duration = Duration::from_secs(5);
const LAPSED: &str = "Some items are hidden because your access to them expired before ACC could confirm it. \
    GET /api/sync says why; signing in again usually helps.";
const INDEXING: &str =
    "Items that have just changed are left out until they are indexed. Try again shortly.";

type Notice = Option<&'static str>;

pub(crate) struct Searches {
    cache: Option<Cache<CacheKey, Answer>>,
    lag: Lag,
    pub limit: Limit,
}

/// Names the caller's access and the index's contents, so that an entry cannot go stale.
#[derive(Clone, PartialEq, Eq, Hash)]
struct CacheKey {
    view: u64,
    position: i64,
    layout: u64,
    hidden_through: Option<i64>,
    org: OrgId,
    request: Request,
    kind: Kind,
}

/// A search that has passed every check.
struct Admitted {
    app: App,
    search: Search,
    viewer: Arc<Viewer>,
    key: CacheKey,
    notice: Notice,
}

impl Searches {
    pub(crate) fn new(config: &Config) -> Self {
        let weigh = |_: &CacheKey, answer: &Answer| {
            (answer.results.len() + 1024).try_into().unwrap_or(u32::MAX)
        };
        let cache =
            Cache::builder().max_capacity(CACHE_BYTES).weigher(weigh).time_to_live(CACHE_LIFETIME);
        Self {
            cache: config.search_cache.then(|| cache.build()),
            lag: Lag::default(),
            limit: Limit::per_minute(config.search_rate_limit, "searches"),
        }
    }
}

pub(crate) async fn stream(
    State(app): State<App>,
    caller: Caller,
    RawQuery(query): RawQuery,
) -> Result<Response> {
    let began = Instant::now();
    let (answers, notice) = begin(&app, &caller, query.as_deref().unwrap_or_default()).await?;
    let headers = [
        (header::CONTENT_TYPE, "text/event-stream"),
        (header::CACHE_CONTROL, "no-cache, no-store, no-transform"),
        (header::HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    Ok((headers, Body::from_stream(events::frames(answers, began, notice))).into_response())
}

/// The same search, whole. A kind that failed has no answer.
pub(crate) async fn collect(
    app: &App,
    caller: &Caller,
    query: &str,
) -> Result<(Vec<(Kind, Option<Answer>)>, Notice)> {
    let (answers, notice) = begin(app, caller, query).await?;
    Ok((answers.collect().await, notice))
}

async fn begin(
    app: &App,
    caller: &Caller,
    query: &str,
) -> Result<(impl Stream<Item = (Kind, Option<Answer>)> + Send + Unpin + use<>, Notice)> {
    let parameters = Parameters::parse(query)?;
    let kinds = parameters.kinds();
    let admitted = Admitted::new(app.clone(), caller, parameters).await?;
    let notice = admitted.notice;
    Ok((
        threads::answers(kinds, app.config.search_timeout, move |kind, cancelled| {
            admitted.run(kind, cancelled)
        }),
        notice,
    ))
}

impl Admitted {
    async fn new(app: App, caller: &Caller, parameters: Parameters) -> Result<Self> {
        app.searches.limit.charge(caller.person.id)?;
        if !app.follower.has_started(START_PATIENCE).await {
            let refusal = Code::Unavailable.because(
                "The index is being built, and results would be missing. Try again shortly.",
            );
            return Err(ApiError::from(refusal).retry_after(START_PATIENCE));
        }
        let view = caller.view(&app).await?;
        let org = view.org(&parameters.org)?;
        let kinds = parameters.kinds();
        let request =
            Request { project: project_key(&app, org, &parameters).await?, ..parameters.request };
        let basis = Basis::for_search(&app, &org.viewer, &request, &kinds).await?;
        let search = basis.search(org.viewer.clone(), request.clone());
        let key = CacheKey {
            view: view.serial,
            position: basis.snapshot.position(),
            layout: basis.snapshot.layout(),
            hidden_through: basis.hidden_through(),
            org: parameters.org,
            request,
            kind: Kind::Project,
        };
        Ok(Self {
            search,
            viewer: org.viewer.clone(),
            key,
            notice: (!org.lapsed.is_empty())
                .then_some(LAPSED)
                .or(basis.has_gaps.then_some(INDEXING)),
            app,
        })
    }

    /// Blocks.
    fn run(
        &self,
        kind: Kind,
        cancelled: &AtomicBool,
    ) -> std::result::Result<Answer, omnisearch_search::Error> {
        let cache = self
            .app
            .searches
            .cache
            .as_ref()
            .map(|cache| (cache, CacheKey { kind, ..self.key.clone() }));
        if let Some(answer) = cache.as_ref().and_then(|(cache, key)| cache.get(key)) {
            return Ok(Answer { cached: true, ..answer });
        }
        let page = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            self.search.run(kind, cancelled)
        }));
        let page = page.unwrap_or_else(|_| {
            Err(omnisearch_search::Error::Index("a search panicked".to_owned()))
        });
        if let Err(omnisearch_search::Error::Index(_)) = page {
            self.app.follower.doubt();
        }
        let page = page?;
        let results: Vec<_> = page
            .hits
            .iter()
            .map(|hit| wire::result(hit, &self.viewer, &self.app.config.public_url))
            .collect();
        let answer = Answer {
            results: serde_json::to_string(&results)?.into(),
            more: page.more,
            cached: false,
        };
        if let Some((cache, key)) = cache {
            cache.insert(key, answer.clone());
        }
        Ok(answer)
    }
}

async fn project_key(
    app: &App,
    org: &OrgAccess,
    parameters: &Parameters,
) -> Result<Option<ProjectKey>> {
    let Some(id) = &parameters.project else { return Ok(None) };
    if let Some(key) = org.viewer.project_key(id) {
        return Ok(Some(key));
    }
    let list = "GET /organizations/{org}/projects lists yours.";
    match app.store.find_project(&parameters.org, id).await? {
        // It finds nothing, and the notice says why.
        Some(project) if org.lapsed.contains(id) => Ok(Some(project.key)),
        Some(_) => Err(Code::Forbidden
            .because(format!("You have no access to this project. {list}"))
            .into()),
        None => Err(Code::ProjectOutsideOrg
            .because(format!("The organization has no such project. {list}"))
            .into()),
    }
}
