//! A segment's documents, grouped by everything that facets count.
//!
//! Far fewer combinations occur than there are documents. So counting is one increment for each
//! document, and a filter on assignees is worked out once for each group.

use std::collections::HashMap;

use omnisearch_core::{Assignee, Format, ProjectKey, State};

use super::facts::Standing;
use super::segment::Columns;
use crate::error::Result;

pub(crate) struct Groups {
    /// For each document, its place in `groups`.
    pub of_document: Vec<u32>,
    pub groups: Vec<Group>,
    pub assignees: Vec<Option<Assignee>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Group {
    pub project: ProjectKey,
    pub format: Option<Format>,
    pub state: Option<State>,
    /// Places in [`Groups::assignees`].
    pub assignees: Vec<u32>,
}

impl Groups {
    pub(super) fn of(columns: &Columns) -> Result<Self> {
        let column = columns.facts.assignees.as_ref();
        let mut assignees = Vec::new();
        if let Some(column) = column {
            let mut lines = column.dictionary().stream()?;
            while lines.advance() {
                assignees.push(Assignee::from_line(&String::from_utf8_lossy(lines.key())));
            }
        }
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        let mut of_document = Vec::with_capacity(columns.lengths.len());
        for doc in 0..columns.lengths.len() as u32 {
            let group = Group {
                project: columns.project(doc),
                format: columns.traits(doc).format(),
                state: Standing(columns.facts.standing.get_val(doc)).state(),
                assignees: column
                    .into_iter()
                    .flat_map(|column| column.term_ords(doc))
                    .map(|ord| ord as u32)
                    .collect(),
            };
            of_document.push(*places.entry(group).or_insert_with_key(|group: &Group| {
                groups.push(group.clone());
                groups.len() as u32 - 1
            }));
        }
        Ok(Self { of_document, groups, assignees })
    }
}
