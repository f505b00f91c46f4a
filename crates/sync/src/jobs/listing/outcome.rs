//! The three ways in which a pass ends.

use jiff::Timestamp;
use omnisearch_aps::Error;
use omnisearch_core::printable;
use omnisearch_store::{ListingState, Tx};
use roaring::RoaringBitmap;

use super::{Cursor, Pass, Progress, Way};
use crate::fault::{Fault, Result};

impl<W: Way> Pass<'_, W> {
    pub(super) async fn succeed(mut self, complete: bool) -> Result<()> {
        let context = self.context.clone();
        let mut tx = context.store.write().await?;
        W::follow_up(&self, &mut tx, complete).await?;
        self.cursor.advance(self.progress.newest);
        self.listing.succeeded_at = Some(context.clock.now());
        self.listing.failures = 0;
        self.listing.retry_at = Timestamp::UNIX_EPOCH;
        if !W::is_polled(&self) {
            self.listing.retry_at = self.progress.started + context.settings.check_period();
        }
        if complete {
            self.listing.checked_at = self.progress.started;
        }
        self.end(&mut tx, ListingState::Ok, None).await?;
        self.settle_unlisted(&mut tx).await?;
        Ok(tx.commit().await?)
    }

    pub(super) async fn refused_or_failed(mut self, error: Error) -> Result<()> {
        // How ACC says that a project lacks a module is undocumented.
        let refused = match error {
            Error::Denied(_) => W::confirm_refusal(&mut self).await,
            Error::Rejected(_) => Ok(self.listing.succeeded_at.is_none() && self.held.is_empty()),
            _ => Ok(false),
        };
        match refused {
            Ok(true) => {
                let why = "This module is off in the project, or closed to you";
                self.unavailable(&format!("{why}: {error}")).await
            }
            Ok(false) | Err(Fault::Autodesk(_)) => self.fail(&error).await,
            Err(fault) => Err(fault),
        }
    }
}

impl<W> Pass<'_, W> {
    pub(super) async fn unavailable(mut self, reason: &str) -> Result<()> {
        let context = self.context.clone();
        let mut tx = context.store.write().await?;
        // Access that has just gone may come back. A module never seen is left alone for longer.
        let checks = if self.listing.succeeded_at.is_some() { 1 } else { 4 };
        self.listing.retry_at = context.clock.now() + context.settings.check_period() * checks;
        self.listing.checked_at = self.progress.started;
        self.listing.failures = 0;
        self.cursor = Cursor::default();
        self.end(&mut tx, ListingState::Unavailable, Some(reason.to_owned())).await?;
        if !self.held.is_empty() {
            self.update_grants(&mut tx, &RoaringBitmap::new(), &self.held.clone()).await?;
            tx.rediscover(self.listing.person).await?;
        }
        self.settle_unlisted(&mut tx).await?;
        Ok(tx.commit().await?)
    }

    /// Everything stays as it is, and the grants that were not reached keep ageing.
    async fn fail(mut self, error: &Error) -> Result<()> {
        let context = self.context.clone();
        let (project, module) = (printable(self.project.id.as_str()), &self.listing.scope.module);
        tracing::warn!(person = self.listing.person.0, project, module, %error, "a listing failed");
        let mut tx = context.store.write().await?;
        self.listing.retry_at = context.retry_at(self.listing.failures);
        self.listing.failures += 1;
        self.end(&mut tx, ListingState::Failed, Some(error.to_string())).await?;
        Ok(tx.commit().await?)
    }

    async fn end(&mut self, tx: &mut Tx, state: ListingState, error: Option<String>) -> Result<()> {
        self.listing.state = state;
        self.listing.error = error;
        self.listing.served = self.progress.pass;
        self.listing.attempted_at = self.progress.started;
        self.save(tx, None).await
    }

    pub(super) async fn save(&mut self, tx: &mut Tx, progress: Option<Progress>) -> Result<()> {
        self.listing.cursor =
            serde_json::json!(Cursor { progress, ..self.cursor.clone() }).to_string();
        if tx.save_listing(&self.listing).await? { Ok(()) } else { Err(Fault::CalledOff) }
    }

    /// A project that has left the person's list is gone if it yields nothing, and otherwise,
    /// once it has left everyone's, archived.
    async fn settle_unlisted(&self, tx: &mut Tx) -> Result<()> {
        let (person, project) = (self.listing.person, &self.project);
        if !tx.is_unlisted(person, project.key).await? {
            return Ok(());
        }
        if !tx.holds_grants(person, project.key).await? {
            tx.drop_memberships(Some(person), Some(project.key)).await?;
        } else if !self.held.is_empty() && !tx.is_listed_by_anyone(project.key).await? {
            tx.put_project(&project.org, &project.id, &project.name, project.origin, true).await?;
        }
        Ok(())
    }
}
