//! How many results there are of each sort.

use omnisearch_core::Viewer;
use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

/// Each list has the largest count first.
#[derive(Debug, Serialize, JsonSchema, ToSchema)]
#[non_exhaustive]
pub struct Facets {
    pub format: Vec<Facet>,
    pub state: Vec<Facet>,
    pub project: Vec<Facet>,
    /// A document with two assignees counts for both, and one with none for nobody.
    pub assignee: Vec<Facet>,
}

#[derive(Clone, Debug, Serialize, JsonSchema, ToSchema)]
#[non_exhaustive]
pub struct Facet {
    /// As the parameter of the same name takes it, or projectId for a project.
    pub value: String,
    pub label: String,
    pub count: u64,
}

impl Facets {
    pub(crate) fn of(counted: omnisearch_search::Facets, viewer: &Viewer) -> Self {
        let facet = |value: &str, label: &str, count| Facet {
            value: value.to_owned(),
            label: label.to_owned(),
            count,
        };
        let project = |(key, count)| {
            let project = viewer.projects.get(&key)?;
            Some(facet(project.id.as_str(), &project.name, count))
        };
        let state = |(state, count): (omnisearch_core::State, _)| {
            facet(
                state.name(),
                if state == omnisearch_core::State::Open { "Open" } else { "Closed" },
                count,
            )
        };
        Self {
            format: largest_first(
                counted
                    .formats
                    .into_iter()
                    .map(|(format, count)| facet(format.name(), format.label(), count)),
            ),
            state: largest_first(counted.states.into_iter().map(state)),
            project: largest_first(counted.projects.into_iter().filter_map(project)),
            assignee: largest_first(counted.assignees.into_values().map(|(own, count)| Facet {
                value: own.value,
                label: own.label,
                count,
            })),
        }
    }

    /// About how much memory it holds.
    pub(crate) fn bytes(&self) -> usize {
        let all = [&self.format, &self.state, &self.project, &self.assignee].into_iter().flatten();
        all.map(|facet| size_of::<Facet>() + facet.value.len() + facet.label.len()).sum()
    }
}

fn largest_first(facets: impl Iterator<Item = Facet>) -> Vec<Facet> {
    let mut facets: Vec<_> = facets.collect();
    facets.sort_by(|a, b| (b.count, &a.label, &a.value).cmp(&(a.count, &b.label, &b.value)));
    facets
}
