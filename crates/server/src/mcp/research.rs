//! `search` and `fetch`: the pair of tools that ChatGPT looks for. They take no organization, so
//! `search` covers each of the person's, and an id names its own.

use std::collections::BTreeMap;

use omnisearch_core::{Code, OrgId};
use omnisearch_live::{Limit, Param, SearchRequest, WholeRecord};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bounds::{ROOM, fit};
use super::cited::Cited;
use super::search::omnisearch;
use super::session::Session;
use crate::api::directory::organizations_of;
use crate::http::Result;

const RESULTS_OF_EACH_TYPE: Limit = Limit(10);
const MOST_RESULTS: usize = 30;
const LONGEST_QUERY: usize = 500;
/// Each costs a search. The other tools reach any organization.
const MOST_ORGANIZATIONS: usize = 10;
const WAS_CUT: &str = "\n\n[The text goes on. Use record_get for the rest.]";

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(extend("required" = ["query"]))]
pub(super) struct Query {
    /// Key words, a number such as RFI 279, or a list in plain words such as "my overdue RFIs".
    query: Param<String>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(extend("required" = ["id"]))]
pub(super) struct Wanted {
    /// The id of a result of search.
    id: Param<String>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Results {
    results: Vec<Entry>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Entry {
    id: String,
    title: String,
    text: String,
    url: String,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Fetched {
    #[serde(flatten)]
    entry: Entry,
    metadata: BTreeMap<String, String>,
}

impl Entry {
    fn of(org: &str, cited: &Cited, text: String) -> Self {
        let result = &cited.result;
        let title = result
            .subtitle
            .as_ref()
            .map_or(result.title.clone(), |subtitle| format!("{subtitle}: {}", result.title));
        Self { id: format!("{org}/{}", result.id), title, text, url: cited.url.clone() }
    }
}

pub(super) async fn search(session: Session, asked: Query) -> Result<Results> {
    let text: String = asked.query.0.unwrap_or_default().chars().take(LONGEST_QUERY).collect();
    let mut ranked = Vec::new();
    for org in
        organizations_of(&session.app, &session.caller).await?.into_iter().take(MOST_ORGANIZATIONS)
    {
        let mut request = SearchRequest::default();
        request.text = text.clone().into();
        request.selection.org_id = OrgId::new(&org.id).into();
        request.selection.limit = RESULTS_OF_EACH_TYPE.into();
        let found = omnisearch(session.clone(), request).await?;
        if found.has_failed() {
            return Err(Code::Unavailable.because("The search failed in part. Try again.").into());
        }
        let entry = |cited: Cited| {
            let snippet = cited.result.snippet.as_ref().map(|snippet| snippet.text.clone());
            Entry::of(&org.id, &cited, snippet.unwrap_or_default())
        };
        ranked.extend(found.into_ranked().into_iter().map(entry).enumerate());
    }
    ranked.sort_by_key(|(place, _)| *place);
    let mut results = ranked.into_iter().take(MOST_RESULTS).map(|(_, entry)| entry).collect();
    fit(&mut results, ROOM);
    Ok(Results { results })
}

pub(super) async fn fetch(Session { app, caller }: Session, asked: Wanted) -> Result<Fetched> {
    let wanted = asked.id.0.unwrap_or_default();
    let unknown = || Code::InvalidParameter.because("id must be the id of a result of search.");
    let (org, id) = wanted.split_once('/').ok_or_else(unknown)?;
    let (site, own_org) = (app.config.public_url.clone(), org.to_owned());
    let fetched = move |whole: WholeRecord| {
        let paragraphs = whole.parts.iter().map(|part| match (&part.label, part.page) {
            (Some(label), _) => format!("{label} ({}): {}", part.place, part.text),
            (None, Some(page)) => format!("page {page}: {}", part.text),
            (None, None) => format!("{}: {}", part.place, part.text),
        });
        let mut text = Vec::from_iter(paragraphs).join("\n\n");
        if text.len() > ROOM {
            text.truncate(text.floor_char_boundary(ROOM));
            text.push_str(WAS_CUT);
        }
        let cited = Cited::new(whole.result, &site, &own_org);
        let entry = Entry::of(&own_org, &cited, text);
        let project = [("project".to_owned(), cited.result.project_name)];
        let metadata = cited
            .result
            .meta
            .into_iter()
            .chain(project)
            .filter_map(|(key, value)| Some((key, value?)));
        Fetched { entry, metadata: metadata.collect() }
    };
    let fetched = app.live.whole_record(caller.reader(), (org, id), None, None, fetched).await?;
    caller.note_opening(&app, id);
    Ok(fetched)
}
