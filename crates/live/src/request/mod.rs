//! What can be asked of a search.
//!
//! These structs are the only list of parameters. The query string of `GET /search`, its OpenAPI
//! description and the arguments of the MCP tools are all derived from them, so a field's comment
//! is what users and models read. `values` says how each type is read from text.

mod param;
mod values;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Format, Kind, OrgId, ProjectId, Source, State};
use omnisearch_search::Sort;
use schemars::JsonSchema;
use serde::Deserialize;

pub use param::{Param, Parameter, read_parameters};
pub use values::{Limit, List, Offset, SectionStart};

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(extend("required" = ["orgId"]))]
#[non_exhaustive]
pub struct SearchRequest {
    /// 2 to 500 characters. Filters in plain words are read out of it, as in "my overdue RFIs".
    /// Leave it out, with a type or a filter, to list the newest.
    #[serde(rename = "q")]
    pub text: Param<String>,
    /// Only this type of result.
    #[serde(rename = "type")]
    pub kind: Param<Kind>,
    /// true reads no filter out of q.
    pub literal: Param<bool>,
    /// false searches by words alone. Otherwise other words for the same thing find it too.
    pub meaning: Param<bool>,
    /// Reads none of these parameters out of q, such as state,assignee. Their words stay text.
    #[serde(rename = "asText")]
    pub as_text: Param<List>,
    #[serde(flatten)]
    pub selection: Selection,
}

/// Which records count, and which page of them to give. A list takes these without any words.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[schemars(extend("required" = ["orgId"]))]
#[non_exhaustive]
pub struct Selection {
    /// An id from the list of organizations (organizations_list).
    pub org_id: Param<OrgId>,
    /// An id from the list of projects (projects_list). Leave it out for every project.
    pub project_id: Param<ProjectId>,
    /// Only documents of this format.
    pub format: Param<Format>,
    /// Only these statuses, comma-separated, such as open,pending.
    pub status: Param<List>,
    /// Only what is from Autodesk Construction Cloud, or only what is not.
    pub source: Param<Source>,
    /// Only open or only closed documents, whatever their source calls that.
    pub state: Param<State>,
    /// Only documents assigned to this: me, a value from the assignee facet, or words of a name.
    pub assignee: Param<String>,
    /// true gives only documents that are open, and were due before today.
    pub overdue: Param<bool>,
    /// Only documents due on or after this day.
    pub due_from: Param<Date>,
    /// Only documents due on or before this day.
    pub due_to: Param<Date>,
    /// Only documents created on or after this day.
    pub created_from: Param<Date>,
    /// Only documents created on or before this day.
    pub created_to: Param<Date>,
    /// Only results of any type that last changed on or after this day.
    pub updated_from: Param<Date>,
    /// Only results of any type that last changed on or before this day.
    pub updated_to: Param<Date>,
    /// The IANA zone in which days are counted, such as America/Denver. UTC by default.
    pub tz: Param<TimeZone>,
    /// Only documents of this priority, such as high, in any case.
    pub priority: Param<String>,
    /// Only documents in this division or start of a spec section: 9, 09 68 or 096813.
    pub section: Param<SectionStart>,
    /// The order of each type: relevance, updated (newest first), due (soonest first) or number.
    pub sort: Param<Sort>,
    /// true adds each type's total, and for documents the counts by format, state, project and assignee.
    pub counts: Param<bool>,
    /// Results of each type, at most 50. By default 5, or 20 in documents_list.
    pub limit: Param<Limit>,
    /// How many results to skip.
    pub offset: Param<Offset>,
}

impl SearchRequest {
    /// The newest of one type.
    pub fn browse(kind: Kind, selection: Selection) -> Self {
        Self { kind: kind.into(), selection, ..Self::default() }
    }

    pub(crate) fn kinds(&self) -> Vec<Kind> {
        self.kind.0.map_or_else(|| Kind::ALL.to_vec(), |kind| vec![kind])
    }
}

impl Selection {
    /// Whether it asks for a list by itself, without words or a type.
    pub(crate) fn makes_a_list(&self) -> bool {
        self.narrows_only_documents()
            || self.updated_from.0.or(self.updated_to.0).is_some()
            || self.sort.0.is_some()
            || self.counts.is_on()
    }

    pub(crate) fn narrows_only_documents(&self) -> bool {
        let days = [&self.due_from, &self.due_to, &self.created_from, &self.created_to];
        self.state.0.is_some()
            || self.assignee.0.is_some()
            || self.overdue.is_on()
            || self.priority.0.is_some()
            || self.section.0.is_some()
            || days.iter().any(|day| day.0.is_some())
    }

    /// Takes a filter that was read out of the words, unless it was given outright. Says whether it did.
    pub(crate) fn take(&mut self, parameter: &str, value: &str) -> bool {
        match parameter {
            "projectId" => self.project_id.fill(value),
            "format" => self.format.fill(value),
            "state" => self.state.fill(value),
            "assignee" => self.assignee.fill(value),
            "overdue" => self.overdue.fill(value),
            "dueFrom" => self.due_from.fill(value),
            "dueTo" => self.due_to.fill(value),
            "createdFrom" => self.created_from.fill(value),
            "createdTo" => self.created_to.fill(value),
            "updatedFrom" => self.updated_from.fill(value),
            "updatedTo" => self.updated_to.fill(value),
            "priority" => self.priority.fill(value),
            "section" => self.section.fill(value),
            "sort" => self.sort.fill(value),
            _ => false,
        }
    }
}
