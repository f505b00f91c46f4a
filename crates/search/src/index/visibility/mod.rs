//! Which documents of one segment a viewer may see.
//!
//! A segment sorts its documents into `cohorts` once, for everyone. A viewer's filter is put together
//! from the cohorts of their own projects and from their `grants`, so it costs nothing for the rest.
//! The filters that would be dearest to make again are `kept`.

mod cohorts;
mod grants;
mod kept;

use std::sync::Arc;

use omnisearch_core::Viewer;
use parking_lot::Mutex;

pub(super) use cohorts::AccessColumns;
use cohorts::Cohorts;
use kept::Kept;

use super::bits::Bits;

/// The documents that a viewer may see. None if that is all of them.
pub(crate) type Visible = Option<Arc<Bits>>;

pub(super) struct Visibility {
    cohorts: Cohorts,
    kept: Mutex<Kept>,
}

impl Visibility {
    pub(super) fn of(columns: AccessColumns) -> Self {
        Self { cohorts: Cohorts::of(columns), kept: Mutex::default() }
    }

    /// A kept filter cannot go stale, since a change of access makes a new viewer.
    pub(super) fn to(&self, viewer: &Arc<Viewer>) -> Visible {
        if let Some(visible) = self.kept.lock().get(viewer) {
            return visible;
        }
        let (bits, cost) = self.cohorts.seen_by(viewer);
        let visible = bits.map(Arc::new);
        self.kept.lock().put(viewer, visible.clone(), cost);
        visible
    }
}
