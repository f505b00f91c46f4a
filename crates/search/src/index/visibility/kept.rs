//! The filters that one segment remembers.
//!
//! Eviction is GreedyDual: a filter is worth what it cost to make, on top of a floor that rises with
//! each eviction. So a crowd who each see little cannot push out someone who sees much, and a filter
//! that is no longer used still goes in the end.

use std::sync::{Arc, Weak};

use omnisearch_core::Viewer;

use super::Visible;

/// A filter has a bit for each document, so together they take at most 32 bytes for each.
const MOST_FILTERS: usize = 256;

#[derive(Default)]
pub(super) struct Kept {
    entries: Vec<Entry>,
    floor: u64,
}

struct Entry {
    /// It holds the viewer's address, so that no later viewer can be given the same.
    owner: Weak<Viewer>,
    visible: Visible,
    cost: u64,
    worth: u64,
}

impl Entry {
    fn is_of(&self, viewer: &Arc<Viewer>) -> bool {
        std::ptr::eq(self.owner.as_ptr(), Arc::as_ptr(viewer))
    }
}

impl Kept {
    pub(super) fn get(&mut self, viewer: &Arc<Viewer>) -> Option<Visible> {
        let entry = self.entries.iter_mut().find(|entry| entry.is_of(viewer))?;
        entry.worth = self.floor + entry.cost;
        Some(entry.visible.clone())
    }

    pub(super) fn put(&mut self, viewer: &Arc<Viewer>, visible: Visible, cost: usize) {
        self.entries.retain(|entry| entry.owner.strong_count() > 0 && !entry.is_of(viewer));
        if self.entries.len() >= MOST_FILTERS
            && let Some(least) = (0..self.entries.len()).min_by_key(|at| self.entries[*at].worth)
        {
            self.floor = self.entries.swap_remove(least).worth;
        }
        let (owner, cost) = (Arc::downgrade(viewer), cost as u64);
        self.entries.push(Entry { owner, visible, cost, worth: self.floor + cost });
    }
}

#[cfg(test)]
mod tests {
    use omnisearch_core::OrgId;

    use super::*;

    fn viewer() -> Arc<Viewer> {
        Arc::new(Viewer {
            org: OrgId::new("org"),
            projects: Default::default(),
            grants: Default::default(),
            identities: Vec::new(),
            is_admin: false,
        })
    }

    #[test]
    fn a_dear_filter_outlasts_a_crowd_of_cheap_ones_but_not_for_ever() {
        let (mut kept, dear) = (Kept::default(), viewer());
        let crowd = Vec::from_iter((0..4 * MOST_FILTERS).map(|_| viewer()));
        kept.put(&dear, None, 100);
        crowd.iter().for_each(|viewer| kept.put(viewer, None, 10));
        assert_eq!(kept.entries.len(), MOST_FILTERS);
        assert!(kept.get(&dear).is_some());

        for _ in 0..4 {
            crowd.iter().for_each(|viewer| kept.put(viewer, None, 10));
        }
        assert!(kept.get(&dear).is_none());
    }

    #[test]
    fn a_filter_goes_with_its_viewer_and_serves_no_other() {
        let (mut kept, first) = (Kept::default(), viewer());
        kept.put(&first, None, 1);
        drop(first);
        let second = viewer();
        assert!(kept.get(&second).is_none());
        kept.put(&second, None, 1);
        assert_eq!(kept.entries.len(), 1);
    }
}
