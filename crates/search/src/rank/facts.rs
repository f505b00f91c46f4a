//! The filters on a record's facts.

use omnisearch_core::{Assignee, Kind, ProjectKey};
use tantivy::DocId;
use tantivy::columnar::ColumnValues;

use super::Ranking;
use crate::conditions::Assigned;
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::facts::{Standing, sections_from, unpacked};
use crate::index::groups::Groups;
use crate::index::traits::status_hash;

const MILLISECONDS_A_DAY: u64 = 86_400_000;
/// From this many documents on, scanning the whole column of sections is quicker than asking for each.
const SCAN_FROM: usize = 2048;

/// Visits each document with its value. Reading them in batches is several times quicker.
#[inline]
pub(super) fn with_values(
    docs: &[DocId],
    column: &dyn ColumnValues,
    mut visit: impl FnMut(DocId, u64),
) {
    let mut values = [0; 256];
    for batch in docs.chunks(values.len()) {
        column.get_vals(batch, &mut values[..batch.len()]);
        batch.iter().zip(&values).for_each(|(doc, value)| visit(*doc, *value));
    }
}

#[inline]
pub(super) fn keep_where(
    docs: &mut Vec<DocId>,
    column: &dyn ColumnValues,
    passes: impl Fn(u64) -> bool,
) {
    let (mut values, mut kept) = ([0; 256], 0);
    for start in (0..docs.len()).step_by(values.len()) {
        let length = values.len().min(docs.len() - start);
        column.get_vals(&docs[start..start + length], &mut values[..length]);
        for (at, value) in (start..).zip(&values[..length]) {
            // Writing every time spares a branch that cannot be predicted.
            docs[kept] = docs[at];
            kept += usize::from(passes(*value));
        }
    }
    docs.truncate(kept);
}

impl Ranking<'_> {
    pub(super) fn keep_with_facts(&self, docs: &mut Vec<DocId>, segment: u32) -> Result<()> {
        let (columns, wanted) = (&self.segments[segment as usize].columns, &self.filter.conditions);
        if let Some(days) = &wanted.updated {
            // A log's dates are kept as midnight in UTC, and are the same day in every zone.
            let moment = |ms: u64| ((ms / 1000) as i64, ms.is_multiple_of(MILLISECONDS_A_DAY));
            keep_where(docs, &*columns.updated, |ms| ms > 0 && days.contains(moment(ms)));
        }
        if self.kind != Kind::Document || docs.is_empty() {
            return Ok(());
        }
        if let Some(assigned) = &wanted.assignee {
            let groups = columns.groups()?;
            let teams = self.filter.assigned_teams[segment as usize]
                .get_or_init(|| teams_with(assigned, groups));
            docs.retain(|doc| match &teams[groups.of_document[*doc as usize].1 as usize] {
                Counts::Nowhere => false,
                Counts::Everywhere => true,
                Counts::In(projects) => projects.contains(&columns.project(*doc)),
            });
        }
        for state in &wanted.states {
            keep_where(docs, &*columns.facts.standing, |standing| {
                Standing(standing).state() == Some(*state)
            });
        }
        if let Some(priority) = wanted.priority.as_deref().map(status_hash) {
            keep_where(docs, &*columns.facts.standing, |standing| {
                Standing(standing).priority() == priority
            });
        }
        let due = wanted.due.iter().map(|days| (days, &columns.facts.due));
        for (days, column) in
            due.chain(wanted.created.iter().map(|days| (days, &columns.facts.created)))
        {
            keep_where(docs, &**column, |moment| {
                unpacked(moment).is_some_and(|moment| days.contains(moment))
            });
        }
        if let Some(range) = wanted.section.as_deref().map(sections_from) {
            let (column, size) = (&columns.facts.sections, columns.lengths.len());
            if docs.len() < SCAN_FROM {
                docs.retain(|doc| {
                    column.values_for_doc(*doc).any(|section| range.contains(&section))
                });
            } else {
                let (mut inside, mut bits) = (Vec::new(), Bits::none(size));
                column.get_docids_for_value_range(range, 0..size as u32, &mut inside);
                inside.into_iter().for_each(|doc| bits.insert(doc));
                docs.retain(|doc| bits.contains(*doc));
            }
        }
        Ok(())
    }
}

/// Where a team has the assignee that was asked for. A person's company differs by project.
pub(super) enum Counts {
    Nowhere,
    In(Vec<ProjectKey>),
    Everywhere,
}

fn teams_with(assigned: &Assigned, groups: &Groups) -> Vec<Counts> {
    let companies = Vec::from_iter(
        assigned.companies().iter().map(|(project, name)| (*project, Assignee::words(name))),
    );
    let judge = |assignee: &Assignee| {
        let may_be_company = !companies.is_empty() && !assignee.value.starts_with("user:");
        let name = may_be_company.then(|| Assignee::words(&assignee.label));
        let own = companies.iter().filter(|(_, company)| Some(company) == name.as_ref());
        (assigned.is_met_by(assignee), Vec::from_iter(own.map(|(project, _)| *project)))
    };
    let judged = Vec::from_iter(groups.assignees.iter().map(|own| own.as_ref().map(judge)));
    let counts = |team: &Vec<u32>| {
        let members = || team.iter().filter_map(|place| judged[*place as usize].as_ref());
        if members().any(|(is_met, _)| *is_met) {
            return Counts::Everywhere;
        }
        let projects = Vec::from_iter(members().flat_map(|(_, projects)| projects).copied());
        if projects.is_empty() { Counts::Nowhere } else { Counts::In(projects) }
    };
    groups.teams.iter().map(counts).collect()
}
