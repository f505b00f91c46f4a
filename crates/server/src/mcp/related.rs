//! `record_related`: the records that one record is linked with.

use omnisearch_live::{MoreRelated, Param, SearchResult};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bounds::{ROOM, fit, json_size};
use super::cited::Cited;
use super::session::Session;
use crate::http::Result;

const MOST_LINKS: usize = 100;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[schemars(extend("required" = ["orgId", "id"]))]
pub(super) struct RelatedArguments {
    /// An id from organizations_list.
    org_id: Param<String>,
    /// A result's id.
    id: Param<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Links {
    references: Vec<Cited>,
    referenced_by: Vec<Cited>,
    similar: Vec<Cited>,
    more: MoreRelated,
    /// Null, or why links may be missing.
    notice: Option<&'static str>,
}

pub(super) async fn record_related(
    Session { app, caller }: Session,
    asked: RelatedArguments,
) -> Result<Links> {
    let (org, id) = (asked.org_id.0.unwrap_or_default(), asked.id.0.unwrap_or_default());
    let related = app.live.related(caller.reader(), (&org, &id), MOST_LINKS).await?;
    let cited = |results: Vec<SearchResult>| {
        let cite = |result| Cited::new(result, &app.config.public_url, &org);
        Vec::from_iter(results.into_iter().map(cite))
    };
    let mut links = Links {
        references: cited(related.references),
        referenced_by: cited(related.referenced_by),
        similar: cited(related.similar),
        more: related.more,
        notice: related.notice,
    };
    fit(&mut links.similar, ROOM / 6);
    links.more.references |= fit(&mut links.references, ROOM / 3);
    let used = json_size(&links.similar) + json_size(&links.references);
    links.more.referenced_by |= fit(&mut links.referenced_by, ROOM.saturating_sub(used));
    Ok(links)
}
