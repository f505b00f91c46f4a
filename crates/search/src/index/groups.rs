//! A segment's documents, grouped by everything that facets count.
//!
//! Far fewer combinations occur than there are documents. So counting is two increments for each
//! document, and a filter on assignees is worked out once for each team. Assignees are grouped apart
//! from the rest, since together they would make nearly as many groups as documents.

use std::collections::HashMap;
use std::hash::Hash;

use omnisearch_core::{Assignee, Format, ProjectKey, State};

use super::bits::Bits;
use super::facts::Standing;
use super::segment::Columns;
use crate::error::Result;

pub(crate) struct Groups {
    /// For each document, its places in `groups` and in `teams`.
    pub of_document: Vec<(u32, u32)>,
    pub groups: Vec<Group>,
    /// The assignees of one document, as places in `assignees`.
    pub teams: Vec<Vec<u32>>,
    pub assignees: Vec<Option<Assignee>>,
    pub by_state: [Bits; State::ALL.len()],
    pub by_format: [Bits; Format::ALL.len()],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Group {
    pub project: ProjectKey,
    pub format: Option<Format>,
    pub state: Option<State>,
}

/// Numbers each distinct value in the order in which it is first seen.
struct Numbering<T> {
    values: Vec<T>,
    places: HashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new() -> Self {
        Self { values: Vec::new(), places: HashMap::new() }
    }

    fn place_of(&mut self, value: &T) -> u32 {
        self.places.get(value).copied().unwrap_or_else(|| {
            let place = self.values.len() as u32;
            self.values.push(value.clone());
            self.places.insert(value.clone(), place);
            place
        })
    }
}

impl Groups {
    pub(super) fn of(columns: &Columns) -> Result<Self> {
        let (column, size) = (columns.facts.assignees.as_ref(), columns.lengths.len());
        let mut assignees = Vec::new();
        if let Some(column) = column {
            let mut lines = column.dictionary().stream()?;
            while lines.advance() {
                assignees.push(Assignee::from_line(&String::from_utf8_lossy(lines.key())));
            }
        }
        let mut by_state = std::array::from_fn(|_| Bits::none(size));
        let mut by_format = std::array::from_fn(|_| Bits::none(size));
        let (mut groups, mut teams, mut team) = (Numbering::new(), Numbering::new(), Vec::new());
        let mut of_document = Vec::with_capacity(size);
        for doc in 0..size as u32 {
            let format = columns.traits(doc).format();
            let state = Standing(columns.facts.standing.get_val(doc)).state();
            format.inspect(|format| by_format[*format as usize].insert(doc));
            state.inspect(|state| by_state[*state as usize].insert(doc));
            team.clear();
            team.extend(column.iter().flat_map(|own| own.term_ords(doc)).map(|ord| ord as u32));
            let group = Group { project: columns.project(doc), format, state };
            of_document.push((groups.place_of(&group), teams.place_of(&team)));
        }
        let (groups, teams) = (groups.values, teams.values);
        Ok(Self { of_document, groups, teams, assignees, by_state, by_format })
    }
}
