//! Asks with a person's own token what they may do in each folder under their top folders, and grants
//! them the audience that fits. Nothing is granted on the strength of a folder above.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;
use omnisearch_aps::Error;
use omnisearch_aps::folders::{self, BATCH_SIZE, Rights};
use omnisearch_store::{FolderDue, ListingState, Tx};
use roaring::RoaringBitmap;

use super::Pass;
use super::reach::{self, Node, View};
use super::tree::Tree;
use crate::fault::{Fault, Result};
use crate::jobs::files::remaking;
use crate::settings::ago;

/// Up to this many folders, each check asks about all of them. In a larger tree it asks about those
/// where rights begin, since the rest follow from those, and about all at every fourth check.
const ALWAYS_ASKED: usize = 500;
const CHECKS_PER_ROUND: u32 = 4;
const TOPS_TO_TRY: usize = 3;

impl Pass<'_, Tree> {
    /// A poll asks only about what has taken its place since the last time.
    pub(super) async fn ask_for_rights(&mut self, is_check: bool) -> Result<()> {
        let context = self.context.clone();
        let (person, project) = (self.listing.person, self.project.key);
        // Read before the tree, so that whatever is placed meanwhile is asked about next time.
        let (reached, edition) = context.store.tree_editions(person, project).await?;
        if !is_check && reached >= edition {
            return Ok(());
        }
        let mut nodes = self.reach().await?;
        let within = nodes.iter().filter_map(|node| Some(node.view.as_ref()?.key.0));
        let lost = &self.held - within.collect::<RoaringBitmap>();
        if !lost.is_empty() {
            let mut tx = context.store.write().await?;
            self.grant(&mut tx, &RoaringBitmap::new(), &lost).await?;
            tx.commit().await?;
        }

        let asks_all = self.requested || nodes.len() <= ALWAYS_ASKED;
        let recent = context.store.grants(person, &self.listing.scope, self.round_began()).await?;
        let is_due = |node: &Node| {
            let above = node.parent.and_then(|parent| nodes[parent].view.as_ref());
            let follows_parent = node.view.as_ref().zip(above).is_some_and(|(own, above)| {
                (&own.top, own.has_text) == (&above.top, above.has_text)
                    && recent.contains(own.key.0)
            });
            node.placed > reached || is_check && (asks_all || !follows_parent)
        };
        let chosen = Vec::from_iter((0..nodes.len()).filter(|at| is_due(&nodes[*at])));
        let has_changed = self.ask_about(&mut nodes, &chosen, reached).await?;
        if has_changed && chosen.len() < nodes.len() {
            let all = Vec::from_iter(0..nodes.len());
            self.ask_about(&mut nodes, &all, reached).await?;
        }

        let mut tx = context.store.write().await?;
        if self.requested {
            let viewed = nodes.iter().filter(|node| node.view.is_some());
            let viewed: HashSet<_> = viewed.map(|node| node.id.as_str()).collect();
            let owed = tx.folders_owed_to(person, project).await?;
            let owed =
                Vec::from_iter(owed.iter().map(String::as_str).filter(|id| viewed.contains(id)));
            tx.queue_folders(project, &owed, FolderDue::Requested).await?;
        }
        tx.reach_tree_edition(person, project, edition).await?;
        Ok(tx.commit().await?)
    }

    /// A folder that was confirmed before this time is asked about again.
    fn round_began(&self) -> Timestamp {
        let settings = &self.context.settings;
        let round =
            (settings.check_period() * CHECKS_PER_ROUND).min(settings.idle_check_period() / 4);
        ago(self.progress.started, round.mul_f64(0.9))
    }

    /// With the views that the person holds now.
    async fn reach(&self) -> Result<Vec<Node>> {
        let (store, project) = (&self.context.store, self.project.key);
        let tops = self.cursor.tops.iter().map(|top| top.id.as_str()).collect();
        let (folders, files) =
            (store.folders(project).await?, store.files_with_own_rights(project).await?);
        let mut nodes = reach::nodes(&tops, &folders, files, self.context.files());
        let held =
            store.audiences(project).await?.into_iter().filter(|it| self.held.contains(it.key.0));
        let mut views: HashMap<_, _> = held
            .map(|it| (it.guard, View { key: it.key, top: it.top, has_text: it.has_text }))
            .collect();
        for node in &mut nodes {
            node.view = views.remove(&node.id);
        }
        Ok(nodes)
    }

    /// Gives whether the view of any node that was there at edition `reached` has changed.
    async fn ask_about(
        &mut self,
        nodes: &mut [Node],
        chosen: &[usize],
        reached: i64,
    ) -> Result<bool> {
        let mut has_changed = false;
        for batch in chosen.chunks(BATCH_SIZE) {
            let answers =
                self.answers(Vec::from_iter(batch.iter().map(|at| nodes[*at].id.as_str()))).await?;
            // A folder that ACC did not answer for stays as it is, unconfirmed.
            let answered = batch.iter().filter_map(|at| Some((*at, *answers.get(&nodes[*at].id)?)));
            let answered = Vec::from_iter(answered);
            let before = Vec::from_iter(answered.iter().map(|(at, _)| nodes[*at].view.clone()));
            self.join_audiences(nodes, &answered, reached).await?;
            has_changed |= (answered.iter().zip(before))
                .any(|((at, _), before)| nodes[*at].placed <= reached && nodes[*at].view != before);
        }
        Ok(has_changed)
    }

    /// One id that ACC no longer knows may fail a whole command, so a refused batch is halved until
    /// that id is found, and denied.
    async fn answers(&mut self, ids: Vec<&str>) -> Result<HashMap<String, Rights>> {
        let mut answers = HashMap::new();
        let mut batches = vec![&ids[..]];
        while let Some(batch) = batches.pop() {
            match self.check_permission(batch).await {
                Ok(rights) => answers.extend(rights),
                Err(Fault::Autodesk(Error::Denied(_) | Error::Rejected(_))) => {
                    if batch.len() == ids.len() {
                        self.confirm_that_commands_work().await?;
                    }
                    match batch {
                        [id] => drop(answers.insert((*id).to_owned(), Rights::default())),
                        _ => batches.extend(<[_; 2]>::from(batch.split_at(batch.len() / 2))),
                    }
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok(answers)
    }

    /// If ACC refuses to answer even for their top folders, the fault lies with no id, and the pass fails.
    async fn confirm_that_commands_work(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for top in self.cursor.tops.clone().iter().take(TOPS_TO_TRY) {
            outcome = self.check_permission(&[&top.id]).await.map(drop);
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    async fn check_permission(&mut self, ids: &[&str]) -> Result<HashMap<String, Rights>> {
        let request = folders::check_permission(&self.project.id, ids);
        self.caller.send(self.listing.person, &request, folders::rights).await
    }

    /// An audience is granted only once its files have an edition for it, so that none goes missing
    /// while the person passes from one audience to another.
    async fn join_audiences(
        &mut self,
        nodes: &mut [Node],
        answered: &[(usize, Rights)],
        reached: i64,
    ) -> Result<()> {
        let (context, project) = (self.context.clone(), self.project.key);
        let ids = Vec::from_iter(answered.iter().map(|(at, _)| nodes[*at].id.clone()));
        let guards = Vec::from_iter(ids.iter().map(String::as_str));
        let mut tx = context.store.write().await?;
        let audiences = tx.audiences_of(project, &guards).await?;
        let mut granted = RoaringBitmap::new();
        let mut resumed = Vec::new();
        for (&(at, rights), guard) in answered.iter().zip(&guards) {
            // Their path begins at the highest folder from which they may view all the way down.
            let above = nodes[at].parent.and_then(|parent| nodes[parent].view.as_ref());
            let top = above
                .map(|it| it.top.clone())
                .or((!nodes[at].is_file).then(|| nodes[at].id.clone()));
            nodes[at].view = None;
            let Some(top) = top.filter(|_| rights.may_view) else { continue };
            let has_text = rights.may_download;
            let fitting = audiences
                .iter()
                .find(|it| (&*it.guard, &it.top, it.has_text) == (guard, &top, has_text));
            let key = match fitting {
                Some(audience) => audience.key,
                None => tx.add_audience(project, guard, &top, has_text).await?,
            };
            nodes[at].view = Some(View { key, top, has_text });
            granted.insert(key.0);
            let is_news =
                self.requested || nodes[at].placed > reached || !self.known.contains(key.0);
            resumed.extend(is_news.then_some(*guard));
        }
        while !remaking::some(&context, &mut tx, Some((project, &guards))).await? {
            tx.commit().await?;
            tx = context.store.write().await?;
        }
        let others: RoaringBitmap = audiences.iter().map(|audience| audience.key.0).collect();
        self.grant(&mut tx, &granted, &((others & &self.held) - &granted)).await?;
        tx.resume_guards(project, &resumed).await?;
        Ok(tx.commit().await?)
    }

    async fn grant(
        &mut self,
        tx: &mut Tx,
        granted: &RoaringBitmap,
        revoked: &RoaringBitmap,
    ) -> Result<()> {
        if self.requested {
            self.listing.state = ListingState::Syncing;
        }
        self.save(tx, None).await?;
        self.update_grants(tx, granted, revoked).await
    }
}
