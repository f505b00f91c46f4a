use std::time::Duration;

use moka::sync::Cache;
use omnisearch_core::{Kind, OrgId};
use omnisearch_search::{Conditions, Request};

use crate::response::{Answer, SearchResult};

const CAPACITY_BYTES: u64 = 32 << 20;
const KEY_BYTES: usize = 1024;
const LIFETIME: Duration = Duration::from_secs(600);

pub(crate) struct AnswerCache(Option<Cache<(CacheKey, Kind), Answer>>);

/// Names the reader's access and the index's contents, so that an entry cannot go stale.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct CacheKey {
    pub view: u64,
    pub position: i64,
    pub layout: u64,
    pub hidden_through: Option<i64>,
    pub org: OrgId,
    pub request: Request,
    pub conditions: Conditions,
    pub is_by_meaning: bool,
}

impl AnswerCache {
    pub(crate) fn new(is_on: bool) -> Self {
        let weigh = |_: &(CacheKey, Kind), answer: &Answer| {
            let bytes = KEY_BYTES
                + answer.results.iter().map(SearchResult::bytes).sum::<usize>()
                + answer.facets.as_ref().map_or(0, |facets| facets.bytes());
            bytes.try_into().unwrap_or(u32::MAX)
        };
        let cache =
            Cache::builder().max_capacity(CAPACITY_BYTES).weigher(weigh).time_to_live(LIFETIME);
        Self(is_on.then(|| cache.build()))
    }

    /// `vectors` is their present state. It is no part of the key, since most answers owe nothing to
    /// them, and should outlast their changes.
    pub(crate) fn get_or<E>(
        &self,
        key: &CacheKey,
        kind: Kind,
        vectors: Option<u64>,
        search: impl FnOnce() -> Result<Answer, E>,
    ) -> Result<Answer, E> {
        let Some(cache) = &self.0 else { return search() };
        let key = (key.clone(), kind);
        let is_current = |answer: &Answer| answer.vectors.is_none() || answer.vectors == vectors;
        if let Some(answer) = cache.get(&key).filter(is_current) {
            return Ok(Answer { cached: true, ..answer });
        }
        search().inspect(|answer| cache.insert(key, answer.clone()))
    }
}
