//! The filters on a record's facts.

use omnisearch_core::{Assignee, Kind};
use tantivy::DocId;
use tantivy::columnar::ColumnValues;

use super::Ranking;
use crate::conditions::Assigned;
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::facts::{Standing, sections_from, unpacked};
use crate::index::groups::{Group, Groups};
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
            let passing = self.filter.assigned_groups[segment as usize]
                .get_or_init(|| groups_with(assigned, groups));
            docs.retain(|doc| passing[groups.of_document[*doc as usize] as usize]);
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

fn groups_with(assigned: &Assigned, groups: &Groups) -> Vec<bool> {
    let is_met =
        |assignee: &Option<Assignee>| assignee.as_ref().is_some_and(|own| assigned.is_met_by(own));
    let met: Vec<_> = groups.assignees.iter().map(is_met).collect();
    let is_company = |place: usize, name: &str| {
        let assignee =
            groups.assignees[place].as_ref().filter(|own| !own.value.starts_with("user:"));
        assignee.is_some_and(|own| Assignee::words(&own.label) == Assignee::words(name))
    };
    let passes = |group: &Group| {
        let company = assigned.company_in(group.project);
        let mut places = group.assignees.iter().map(|place| *place as usize);
        places.any(|place| met[place] || company.is_some_and(|name| is_company(place, name)))
    };
    groups.groups.iter().map(passes).collect()
}
