//! How many of the matches have each format, state, project and assignee.

use std::collections::BTreeMap;

use omnisearch_core::{Assignee, Format, ProjectKey, State};

use crate::error::Result;
use crate::index::segment::Segment;
use crate::rank::Matches;

/// A value that no match has is left out, so nothing here comes from a hidden record.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Facets {
    pub formats: BTreeMap<Format, u64>,
    pub states: BTreeMap<State, u64>,
    pub projects: BTreeMap<ProjectKey, u64>,
    /// By value. A record with two assignees counts for both.
    pub assignees: BTreeMap<String, (Assignee, u64)>,
}

impl Facets {
    pub(crate) fn of(matches: &Matches, segments: &[Segment]) -> Result<Self> {
        let mut facets = Self::default();
        for (segment, docs) in
            segments.iter().zip(&matches.docs).filter(|(_, docs)| !docs.is_empty())
        {
            let groups = segment.columns.groups()?;
            let mut by_group = vec![0_u32; groups.groups.len()];
            let mut by_team = vec![0_u32; groups.teams.len()];
            for doc in docs {
                let (group, team) = groups.of_document[*doc as usize];
                by_group[group as usize] += 1;
                by_team[team as usize] += 1;
            }
            for (group, count) in groups.groups.iter().zip(by_group).filter(|(_, count)| *count > 0)
            {
                let count = u64::from(count);
                *facets.projects.entry(group.project).or_default() += count;
                group.format.inspect(|format| *facets.formats.entry(*format).or_default() += count);
                group.state.inspect(|state| *facets.states.entry(*state).or_default() += count);
            }
            let mut by_assignee = vec![0; groups.assignees.len()];
            for (team, count) in groups.teams.iter().zip(by_team) {
                team.iter().for_each(|place| by_assignee[*place as usize] += u64::from(count));
            }
            for (assignee, count) in groups.assignees.iter().zip(by_assignee) {
                if let Some(assignee) = assignee.as_ref().filter(|_| count > 0) {
                    facets.count_assignee(assignee, count);
                }
            }
        }
        Ok(facets)
    }

    /// Of several spellings of one name the first in order is shown, however segments are merged.
    fn count_assignee(&mut self, assignee: &Assignee, count: u64) {
        match self.assignees.get_mut(&assignee.value) {
            Some((shown, total)) => {
                *total += count;
                if assignee < shown {
                    shown.clone_from(assignee);
                }
            }
            None => _ = self.assignees.insert(assignee.value.clone(), (assignee.clone(), count)),
        }
    }
}
