//! The work that waits in some projects, whoever may see it.
//!
//! Reading it is the dear part of a status, so everyone who is asking shares one reading. No count may
//! leave here without passing through the asker's own grants.

use std::collections::HashMap;

use omnisearch_core::ProjectKey;
use omnisearch_store::{Backlog, Scope, TreeTally};
use roaring::RoaringBitmap;

use crate::context::Context;
use crate::fault::Result;
use crate::ingest::pace::Pace;

pub(crate) struct Queues {
    /// Of every project, since they share Autodesk's budgets.
    pub(super) backlog_sizes: HashMap<Scope, u64>,
    pub(super) backlogs: HashMap<Scope, Backlog>,
    /// The items that await the text of an attachment.
    pub(super) attachments: RoaringBitmap,
    pub(super) trees: HashMap<ProjectKey, TreeTally>,
    pub(super) pace: Pace,
    pub(super) has_room: bool,
}

impl Queues {
    /// Details queue attachments, so they are read first.
    pub(super) async fn read(context: &Context, projects: Vec<ProjectKey>) -> Result<Self> {
        let store = &context.store;
        Ok(Self {
            backlog_sizes: store.backlog_sizes().await?.into_iter().collect(),
            backlogs: store.backlogs_in(&projects).await?,
            attachments: store.awaiting_attachments().await?,
            trees: store.tree_tallies(&projects).await?,
            pace: Pace::stored(store).await?,
            has_room: context.has_room(),
        })
    }
}
