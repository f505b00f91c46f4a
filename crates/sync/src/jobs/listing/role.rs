//! Project admins read every narrow part, so a person's role is part of their access.

use omnisearch_aps::{issues, rfis, submittals};
use omnisearch_store::{DetailsDue, Tx};

use super::Pass;
use super::flat::Flat;
use crate::fault::{Fault, Result};
use crate::settings::ago;

impl Pass<'_, Flat> {
    /// Asks once per access check, whichever module gets here first. The others wait for the answer.
    pub(super) async fn check_role(&mut self) -> Result<()> {
        let context = self.context.clone();
        let (person, project) = (self.listing.person, self.project.key);
        let member = (person, project);
        let (pass, now) = (self.progress.pass, context.clock.now());
        // Checks begin a little early, and each must find the last one's answer stale.
        let recent = ago(now, context.settings.check_period().mul_f64(0.95));
        let is_fresh = || {
            let asked = context.roles_asked.lock();
            asked.get(&member).is_some_and(|&(served, at)| served >= pass && at > recent)
        };
        let matters = self.way.module.tells_role
            && (self.way.module.has_narrow_parts || context.settings.webhooks.is_some());
        if !matters || is_fresh() {
            return Ok(());
        }
        let _only_asker = self.caller.lock(member).await?;
        if is_fresh() {
            return Ok(());
        }
        let answer = self.ask_role().await;
        let mut tx = context.store.write().await?;
        let confirmed_at = matches!(answer, Ok(true)).then_some(now);
        tx.set_project_admin(person, project, confirmed_at, context.live_since()).await?;
        tx.commit().await?;
        match answer {
            Ok(_) => {
                context.roles_asked.lock().insert(member, (pass, now));
                Ok(())
            }
            Err(Fault::Autodesk(error)) => {
                tracing::warn!(person = person.0, %error, "an unknown role counts as not admin");
                // Ask again at the next poll, but not at the next page.
                let soon = recent + context.settings.poll_period() / 2;
                context.roles_asked.lock().insert(member, (pass, soon));
                Ok(())
            }
            Err(fault) => Err(fault),
        }
    }

    /// Issues are asked first because their budget is the person's own.
    async fn ask_role(&mut self) -> Result<bool> {
        let (person, project) = (self.listing.person, &self.project);
        let issues = issues::me(&project.id).in_region(project.org.region.as_deref());
        let readers =
            [issues::is_project_admin, rfis::is_project_admin, submittals::is_project_admin];
        for (request, read) in
            [issues, rfis::me(&project.id), submittals::me(&project.id)].iter().zip(readers)
        {
            match self.caller.send(person, request, |me| Ok(read(&me))).await {
                Ok(Some(is_admin)) => return Ok(is_admin),
                Err(fault) if !fault.is_denial() => return Err(fault),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Details that an outsider fetched may lack narrow parts that this person is shown.
    pub(super) async fn refetch_doubtful(&self, tx: &mut Tx) -> Result<()> {
        let doubtful = tx.doubtful_items(&self.listing.scope).await?;
        if doubtful.is_empty() {
            return Ok(());
        }
        let holders = tx.holders(&self.listing.scope, self.context.live_since()).await?;
        for item in doubtful {
            let insiders = (self.way.module.insiders)(&item.item);
            let mut able = holders.iter().filter(|holder| holder.keys.contains(item.key.0));
            if able.any(|holder| holder.is_insider(&insiders)) {
                tx.queue_details(item.key, DetailsDue::Backlog).await?;
            }
        }
        Ok(())
    }
}
