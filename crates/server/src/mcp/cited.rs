//! A result as a model gets it: always with a link, and without what only a page needs.

use omnisearch_live::SearchResult;
use schemars::JsonSchema;
use serde::Serialize;
use url::Url;

use super::bounds::clip;

/// An imported row can have hundreds of columns. Past this many, only the ones below are kept.
const MOST_META_KEYS: usize = 30;
const ESSENTIAL_META_KEYS: [&str; 5] = ["source", "sourceId", "url", "documentId", "status"];

#[derive(Serialize, JsonSchema)]
pub(super) struct Cited {
    #[serde(flatten)]
    pub result: SearchResult,
    /// Where a person can open it.
    pub url: String,
    #[serde(skip)]
    pub was_cut: bool,
}

impl Cited {
    pub(super) fn new(mut result: SearchResult, site: &Url, org: &str) -> Self {
        let own_link = || {
            let mut link = site.clone();
            if let Ok(mut path) = link.path_segments_mut() {
                path.clear().extend(["organizations", org, "records", &result.id]);
            }
            link.into()
        };
        let given = result.meta.get("url").cloned().flatten();
        let mut url = given
            .filter(|url| url.starts_with("https://") || url.starts_with("http://"))
            .unwrap_or_else(own_link);
        result.title_ranges.clear();
        let is_crowded = result.meta.len() > MOST_META_KEYS;
        if is_crowded {
            result.meta.retain(|key, _| ESSENTIAL_META_KEYS.contains(&key.as_str()));
        }
        let was_cut = clip(result.texts_mut().chain([&mut url])) || is_crowded;
        Self { result, url, was_cut }
    }
}
