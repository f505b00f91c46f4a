//! Absence from a list proves nothing: rows move between pages. Before a grant is withdrawn,
//! ACC is asked for the item by id or, where it cannot be, for the whole list again.

use omnisearch_aps::{Error, Request, Window};
use omnisearch_core::RecordKey;
use roaring::RoaringBitmap;

use super::flat::Flat;
use super::{Goal, Pass};
use crate::fault::{Fault, Result};

/// Fits the smallest page of any module. The most that ACC takes is undocumented.
const IDS_PER_REQUEST: usize = 50;
const MOST_LISTINGS: usize = 3;

impl Pass<'_, Flat> {
    pub(super) async fn confirm_absences(&mut self) -> Result<()> {
        if !self.way.module.can_be_asked_by_id() {
            return self.confirm_by_listing_again().await;
        }
        let absent = &self.held - &self.seen;
        let items = self.context.store.acc_ids(&self.listing.scope, &absent).await?;
        let purged = absent - items.iter().map(|(key, _)| key.0).collect::<RoaringBitmap>();
        if !purged.is_empty() {
            self.store(Vec::new(), self.progress.started, &purged, false).await?;
        }
        self.ask_for_all(&items).await
    }

    /// A row can be skipped only while the list shifts, so one still list settles it.
    async fn confirm_by_listing_again(&mut self) -> Result<()> {
        for _ in 0..MOST_LISTINGS {
            if self.held.is_subset(&self.seen) {
                return Ok(());
            }
            self.progress.offset = 0;
            if !self.walk(Goal::Everything).await?.shifted {
                let absent = &self.held - &self.seen;
                return self
                    .store(Vec::new(), self.progress.started, &absent, false)
                    .await
                    .map(drop);
            }
        }
        Err(Error::Unreadable("its list keeps shifting").into())
    }

    fn question(&self, ids: &[&str]) -> Request {
        let first_row = || self.list_request(Window { offset: 0, limit: 1 });
        self.way.module.by_ids.map_or_else(first_row, |by_ids| by_ids(&self.way.container, ids))
    }

    /// Asks for the held items that webhooks have named and this poll has not met.
    pub(super) async fn follow_hints(&mut self) -> Result<()> {
        let (store, scope) = (&self.context.store, &self.listing.scope);
        let hinted = store.hints(scope, self.listing.attempted_at).await?;
        if hinted.is_empty() {
            return Ok(());
        }
        let mut items = store.acc_ids(scope, &(&self.held - &self.seen)).await?;
        items.retain(|(_, id)| hinted.contains(id));
        self.ask_for_all(&items).await
    }

    async fn ask_for_all(&mut self, items: &[(RecordKey, String)]) -> Result<()> {
        let mut batch = IDS_PER_REQUEST;
        let mut rest = items;
        while !rest.is_empty() {
            let asked = &rest[..batch.min(rest.len())];
            match self.ask_for(asked).await {
                Err(Fault::Autodesk(Error::Rejected(_) | Error::TooLarge)) | Ok(false)
                    if asked.len() > 1 =>
                {
                    batch = asked.len().div_ceil(2);
                }
                Err(fault) => return Err(fault),
                // One item whose row is unreadable stays as it is, unconfirmed.
                Ok(_) => rest = &rest[asked.len()..],
            }
        }
        Ok(())
    }

    pub(super) async fn confirm_refusal(&mut self) -> Result<bool> {
        let items = self.context.store.acc_ids(&self.listing.scope, &self.held).await?;
        let Some((_, id)) = items.first() else { return Ok(true) };
        match self.fetch(self.question(&[id])).await {
            Ok(_) => Ok(false),
            Err(fault) if fault.is_denial() => Ok(true),
            Err(fault) => Err(fault),
        }
    }

    /// Gives whether the reply settled the matter for each of `asked`.
    async fn ask_for(&mut self, asked: &[(RecordKey, String)]) -> Result<bool> {
        let ids: Vec<&str> = asked.iter().map(|(_, id)| id.as_str()).collect();
        let (page, sent_at) = self.fetch(self.question(&ids)).await?;
        let mut rows: Vec<_> = page.rows.iter().map(self.way.module.read).collect();
        let was_asked = |id: &Option<String>| id.as_deref().is_some_and(|id| ids.contains(&id));
        if !page.is_last(0) && page.total.is_some() || !rows.iter().all(|row| was_asked(&row.id)) {
            return Ok(false);
        }
        rows.retain(|row| !row.deleted && !row.void);
        let is_gone = |id: &String| !rows.iter().any(|row| row.id.as_ref() == Some(id));
        let gone = asked.iter().filter(|(_, id)| is_gone(id)).map(|(key, _)| key.0).collect();
        self.store(rows, sent_at, &gone, false).await?;
        Ok(true)
    }
}
