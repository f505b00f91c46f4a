//! What every handler shares. It imports none of them.

mod companies;
mod model;
mod pictures;

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use omnisearch_import::Importer;
use omnisearch_live::{Live, Options};
use omnisearch_search::Index;
use omnisearch_store::Store;
use omnisearch_sync::Engine;
use tokio::sync::Semaphore;

use crate::config::Config;
use crate::http::Limit;
use crate::issuers::Issuers;
use companies::MemberCompanies;
pub(crate) use model::{ModelStatus, ModelWatch};
pub(crate) use pictures::{Drawable, Pictures, Source, Undrawn};

/// Bodies of up to 64 MiB are held in memory, and PDFs are read, for this many at once.
const WRITES_AT_ONCE: usize = 4;
const REGISTRATIONS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(60).unwrap();

pub(crate) type App = Arc<State>;

pub(crate) struct State {
    pub config: Config,
    pub store: Store,
    pub live: Live,
    /// None if no Autodesk app is set up.
    pub engine: Option<Engine>,
    /// None if search by meaning is off.
    pub model: Option<Arc<ModelWatch>>,
    pub importer: Importer,
    pub pictures: Pictures,
    pub issuers: Issuers,
    pub stopping: AtomicBool,
    pub writes: Semaphore,
    pub searches: Limit,
    /// For every route but search.
    pub requests: Limit,
    /// Of OAuth clients, by anyone.
    pub registrations: DefaultDirectRateLimiter,
}

impl State {
    pub(crate) fn new(
        config: Config,
        store: Store,
        index: Index,
        importer: Importer,
        engine: Option<Engine>,
    ) -> Self {
        let mut options = Options::new(config.public_url.clone(), config.access);
        options.timeout = config.search_timeout;
        options.caches_answers = config.search_cache;
        options.companies = Some(Arc::new(MemberCompanies::new(store.clone())));
        Self {
            live: Live::new(store.clone(), index, options),
            model: None,
            pictures: Pictures::new(
                store.clone(),
                importer.reader(),
                config.spool.clone(),
                pictures::DEFAULT_CACHE_BYTES,
            ),
            issuers: Issuers::new(&config.issuers),
            stopping: AtomicBool::new(false),
            writes: Semaphore::new(WRITES_AT_ONCE),
            searches: Limit::per_minute(config.search_rate_limit, "searches"),
            requests: Limit::per_minute(0, "requests"),
            registrations: RateLimiter::direct(Quota::per_minute(REGISTRATIONS_PER_MINUTE)),
            config,
            store,
            engine,
            importer,
        }
    }
}
