//! The tools that search: `omnisearch` and `documents_list`.

use std::collections::BTreeMap;

use futures_util::StreamExt;
use omnisearch_core::{Code, Kind};
use omnisearch_live::{Best, Facet, Facets, Limit, SearchRequest, Selection, Understood};
use schemars::JsonSchema;
use serde::Serialize;

use super::bounds::{ROOM, clip, fit, json_size};
use super::cited::Cited;
use super::session::{Session, TOOL_NAMES};
use crate::http::{Result, with_pointer};

const LIST_LENGTH: Limit = Limit(20);
/// Of each facet. A company can have thousands of assignees, and a model has no room for them.
const MOST_FACET_VALUES: usize = 100;
const FACETS_WERE_CUT: &str =
    "Only the 100 largest counts of each facet are shown. Narrow the search for the rest.";
const WAS_CUT: &str = "The output was cut to fit. Use type and offset for further results, and record_get for whole texts.";

/// A type that was not searched is left out.
#[derive(Default, Serialize, JsonSchema)]
pub(super) struct Found {
    #[serde(skip_serializing_if = "Option::is_none")]
    projects: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    documents: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    contacts: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drawings: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    specs: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reports: Option<Vec<Cited>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<Cited>>,
    /// With counts: how many results there are of each type, on all pages.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    totals: BTreeMap<&'static str, u64>,
    /// With counts: all of the documents, by format, state, project and assignee.
    #[serde(skip_serializing_if = "Option::is_none")]
    facets: Option<Counts>,
    /// The filters that were read out of q.
    understood: Vec<Understood>,
    /// The one result, of any type, that most likely was meant.
    best: Option<Best>,
    /// The types that have further results.
    more: Vec<&'static str>,
    /// The types that failed.
    errors: Vec<&'static str>,
    notice: Option<String>,
    /// Null, or what was left out and how to get it.
    cut: Option<&'static str>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Documents {
    documents: Vec<Cited>,
    /// With counts: how many there are, on all pages.
    #[serde(skip_serializing_if = "Option::is_none")]
    total: Option<u64>,
    /// With counts: all of them, by format, state, project and assignee.
    #[serde(skip_serializing_if = "Option::is_none")]
    facets: Option<Counts>,
    more: bool,
    next_offset: Option<usize>,
    notice: Option<String>,
    /// Null, or what was left out and how to get it.
    cut: Option<&'static str>,
}

#[derive(Serialize, JsonSchema)]
struct Counts {
    format: Vec<Facet>,
    state: Vec<Facet>,
    project: Vec<Facet>,
    assignee: Vec<Facet>,
}

impl Found {
    fn add_facets(&mut self, facets: &Facets) {
        let mut largest = |all: &[Facet]| {
            if all.len() > MOST_FACET_VALUES {
                self.cut = Some(FACETS_WERE_CUT);
            }
            let mut largest = all[..all.len().min(MOST_FACET_VALUES)].to_vec();
            clip(largest.iter_mut().map(|facet| &mut facet.label));
            largest
        };
        let counts = Counts {
            format: largest(&facets.format),
            state: largest(&facets.state),
            project: largest(&facets.project),
            assignee: largest(&facets.assignee),
        };
        self.facets = Some(counts);
    }

    /// The results of every type, the best first and then each type's in turn.
    pub(super) fn into_ranked(mut self) -> Vec<Cited> {
        let mut ranked = Vec::new();
        for kind in Kind::ALL {
            ranked.extend(self.results_of(*kind).take().into_iter().flatten().enumerate());
        }
        let best = self.best.as_ref().map(|best| best.id.as_str());
        ranked.sort_by_key(|(place, cited)| (Some(cited.result.id.as_str()) != best, *place));
        ranked.into_iter().map(|(_, cited)| cited).collect()
    }

    pub(super) fn has_failed(&self) -> bool {
        !self.errors.is_empty()
    }

    fn results_of(&mut self, kind: Kind) -> &mut Option<Vec<Cited>> {
        match kind {
            Kind::Project => &mut self.projects,
            Kind::Document => &mut self.documents,
            Kind::Contact => &mut self.contacts,
            Kind::Drawing => &mut self.drawings,
            Kind::Spec => &mut self.specs,
            Kind::Report => &mut self.reports,
            Kind::File => &mut self.files,
        }
    }
}

pub(super) async fn omnisearch(
    Session { app, caller }: Session,
    request: SearchRequest,
) -> Result<Found> {
    let org = request.selection.org_id.0.as_ref().map(ToString::to_string).unwrap_or_default();
    let searching = caller.search(&app, request).await?;
    let mut answers: Vec<_> = searching.answers.collect().await;
    // The smallest go first, so that what they do not use is left for the larger.
    answers
        .sort_by_cached_key(|(_, answer)| answer.as_ref().map(|answer| json_size(&answer.results)));

    let (mut found, mut outcome) = (Found::default(), searching.outcome);
    for (kind, answer) in
        answers.iter().filter_map(|(kind, answer)| Some((*kind, answer.as_ref()?)))
    {
        outcome.consider(kind, answer);
        found.totals.extend(answer.total.map(|total| (kind.plural(), total)));
        answer.facets.as_deref().inspect(|facets| found.add_facets(facets));
    }
    found.notice = outcome.notice.map(|notice| with_pointer(notice.text, notice.see, TOOL_NAMES));
    found.best = outcome.best();
    found.understood = outcome.understood;

    let mut room = ROOM.saturating_sub(json_size(&found.facets));
    for (types_left, (kind, answer)) in (1..=answers.len()).rev().zip(answers) {
        found.errors.extend(answer.is_none().then_some(kind.plural()));
        let answer = answer.unwrap_or_default();
        let cite = |result| Cited::new(result, &app.config.public_url, &org);
        let mut results: Vec<_> = answer.results.iter().cloned().map(cite).collect();
        let was_clipped = results.iter().any(|result| result.was_cut);
        let dropped_some = fit(&mut results, room / types_left);
        room = room.saturating_sub(json_size(&results));
        found.more.extend((dropped_some || answer.more).then_some(kind.plural()));
        found.cut = found.cut.or((was_clipped || dropped_some).then_some(WAS_CUT));
        *found.results_of(kind) = Some(results);
    }
    Ok(found)
}

pub(super) async fn documents_list(
    session: Session,
    mut selection: Selection,
) -> Result<Documents> {
    selection.limit.0.get_or_insert(LIST_LENGTH);
    let offset = selection.offset.0.unwrap_or_default().0;
    let found = omnisearch(session, SearchRequest::browse(Kind::Document, selection)).await?;
    if found.has_failed() {
        return Err(Code::Unavailable.because("The list failed. Try again.").into());
    }
    let (documents, more) = (found.documents.unwrap_or_default(), !found.more.is_empty());
    let next_offset = more.then(|| offset + documents.len());
    Ok(Documents {
        documents,
        total: found.totals.into_values().next(),
        facets: found.facets,
        more,
        next_offset,
        notice: found.notice,
        cut: found.cut,
    })
}
