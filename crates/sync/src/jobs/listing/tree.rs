//! The way of listing Files. A person's own token gives their top folders, and `rights` asks what they
//! may do in each folder beneath. The folders themselves are listed once for everyone, by another job.
//!
//! A top folder also shows whether anything beneath it has changed, so a poll asks for them only if no
//! one else's has just done so.

use omnisearch_aps::folders::{self, Entries};
use omnisearch_store::Tx;

use super::cursor::Top;
use super::{Goal, Pass, Way};
use crate::fault::Result;
use crate::gate::queue::Priority;
use crate::ingest::folders as ingest;
use crate::settings::ago;

pub(super) struct Tree;

impl Way for Tree {
    fn is_polled(_: &Pass<'_, Self>) -> bool {
        true
    }

    async fn list(pass: &mut Pass<'_, Self>, goal: Goal) -> Result<bool> {
        pass.caller.priority = match (pass.requested, pass.active) {
            (true, _) => Priority::Change,
            (false, true) => Priority::ActiveCheck,
            (false, false) => Priority::IdleCheck,
        };
        let mut is_check = goal == Goal::Everything;
        if is_check || pass.takes_watch() {
            is_check |= pass.find_tops().await?;
        }
        pass.ask_for_rights(is_check).await?;
        Ok(is_check)
    }

    async fn confirm_refusal(pass: &mut Pass<'_, Self>) -> Result<bool> {
        let Some(top) = pass.cursor.tops.first().map(|top| top.id.clone()) else { return Ok(true) };
        Ok(pass.ask_for_folder(&top).await?.is_none())
    }

    async fn follow_up(_: &Pass<'_, Self>, _: &mut Tx, _: bool) -> Result<()> {
        Ok(())
    }
}

impl Pass<'_, Tree> {
    /// Whether this poll is the one to look at its top folders. If so, no other will for an interval.
    fn takes_watch(&self) -> bool {
        // A little under the interval, so that whoever looked last looks again on time.
        let recent =
            ago(self.context.clock.now(), self.context.settings.poll_period().mul_f64(0.9));
        let mut watched = self.context.tops_watched.lock();
        let is_watched = |id: &String| watched.get(&(self.project.key, id.clone())) > Some(&recent);
        if self.cursor.tops.iter().all(|top| top.lineage.iter().any(is_watched)) {
            return false;
        }
        let now = |top: &Top| ((self.project.key, top.id.clone()), self.progress.started);
        watched.extend(self.cursor.tops.iter().map(now));
        true
    }

    /// Gives whether they are others than before.
    async fn find_tops(&mut self) -> Result<bool> {
        let (context, project) = (self.context.clone(), self.project.key);
        let request = folders::top_folders(&self.project.org.id, &self.project.id);
        let mut reply =
            self.caller.send(self.listing.person, &request, Entries::from_reply).await?;
        reply.folders.retain(folders::Folder::is_in_files);
        let mut ids = self.store_tops(&reply.folders).await?;

        for former in self.cursor.tops.clone() {
            let lineage = context.store.write().await?.lineage(project, &former.id).await?;
            let is_listed =
                |id: &String| ids.contains(id) || reply.folders.iter().any(|it| it.id == *id);
            if lineage.iter().any(|folder| is_listed(&folder.id)) {
                continue;
            }
            // Absence proves nothing. If it still answers, its rights will say whether it is theirs.
            if let Some(found) = self.ask_for_folder(&former.id).await? {
                let is_hidden = found.folders.iter().any(|folder| folder.is_hidden);
                self.store_tops(&found.folders).await?;
                ids.extend((!is_hidden).then_some(former.id));
            }
        }

        ids.sort();
        ids.dedup();
        let has_changed = !ids.iter().eq(self.cursor.tops.iter().map(|top| &top.id));
        let mut tx = context.store.write().await?;
        self.cursor.tops.clear();
        for id in ids {
            let lineage = tx.lineage(project, &id).await?.into_iter().map(|it| it.id).collect();
            context.tops_watched.lock().insert((project, id.clone()), self.progress.started);
            self.cursor.tops.push(Top { id, lineage });
        }
        Ok(has_changed)
    }

    /// Gives the ids of those that have not been deleted.
    async fn store_tops(&self, tops: &[folders::Folder]) -> Result<Vec<String>> {
        if tops.is_empty() {
            return Ok(Vec::new());
        }
        let mut tx = self.context.store.write().await?;
        tx.begin_tree(self.project.key, self.context.clock.now()).await?;
        for top in tops {
            ingest::put(&mut tx, self.project.key, top, self.caller.last_sent_at).await?;
        }
        tx.commit().await?;
        Ok(tops.iter().filter(|top| !top.is_hidden).map(|top| top.id.clone()).collect())
    }

    /// None if it is refused.
    async fn ask_for_folder(&mut self, id: &str) -> Result<Option<Entries>> {
        let request = folders::folder(&self.project.id, id);
        match self.caller.send(self.listing.person, &request, Entries::from_reply).await {
            Err(fault) if fault.is_denial() => Ok(None),
            reply => reply.map(Some),
        }
    }
}
