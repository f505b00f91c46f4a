//! Absence from a folder's list proves nothing: rows move between pages, and someone who has just
//! lost the folder may be sent an empty list. So ACC is asked about each missing thing by its id.

use std::collections::HashSet;

use omnisearch_aps::folders::{self, Entries};
use omnisearch_aps::{Error, Request};
use omnisearch_core::PersonId;
use omnisearch_store::Project;

use super::tokens;
use crate::fault::Result;
use crate::gate::caller::Caller;
use crate::ingest::files::FileIngest;
use crate::ingest::folders as folder_ingest;
use crate::jobs::TOKENS_TO_TRY;

struct Inquiry<'a> {
    caller: &'a mut Caller,
    project: &'a Project,
    lister: PersonId,
    folder: &'a str,
    /// ACC has confirmed that the lister may still view the folder.
    is_lister_trusted: bool,
}

/// Settles what we have in `folder` and `lister` was not sent.
pub(super) async fn confirm(
    caller: &mut Caller,
    project: &Project,
    (lister, folder): (PersonId, &str),
    seen: &HashSet<String>,
) -> Result<()> {
    let context = caller.context.clone();
    let mut tx = context.store.write().await?;
    let mut subfolders = tx.subfolders(project.key, folder).await?;
    subfolders.retain(|it| !it.is_hidden && !seen.contains(&it.id));
    let mut files = Vec::new();
    for file in tx.files_in(project.key, folder).await?.iter().filter(|it| !seen.contains(&it.id)) {
        let mut people = vec![lister];
        if file.guard != folder {
            let place = (folder, file.guard.as_str());
            let holders = tokens::holding_file((&context, &mut tx), project.key, place).await?;
            let others = holders.into_iter().map(|(person, _)| person).filter(|it| *it != lister);
            people.extend(others.take(TOKENS_TO_TRY));
        }
        files.push((file.id.clone(), people));
    }
    drop(tx);

    let mut inquiry = Inquiry { caller, project, lister, folder, is_lister_trusted: false };
    for subfolder in subfolders {
        inquiry.about_folder(&subfolder.id).await?;
    }
    for (file, people) in files {
        inquiry.about_file(&file, &people).await?;
    }
    Ok(())
}

impl Inquiry<'_> {
    async fn about_folder(&mut self, id: &str) -> Result<()> {
        let reply = self.ask(&folders::folder(&self.project.id, id), &[self.lister]).await?;
        let (project, sent_at) = (self.project.key, self.caller.last_sent_at);
        let mut tx = self.caller.context.store.write().await?;
        match reply.map(|reply| reply.folders.into_iter().find(|row| row.id == id)) {
            Some(Some(row)) => folder_ingest::put(&mut tx, project, &row, sent_at).await?,
            None => folder_ingest::detach(&mut tx, project, (id, self.folder), sent_at).await?,
            // A reply that cannot be read takes nothing away.
            Some(None) => {}
        }
        Ok(tx.commit().await?)
    }

    async fn about_file(&mut self, id: &str, people: &[PersonId]) -> Result<()> {
        let reply = self.ask(&folders::file(&self.project.id, id), people).await?;
        let (context, sent_at) = (&self.caller.context, self.caller.last_sent_at);
        let mut ingest = FileIngest::new(context, self.project);
        let mut tx = context.store.write().await?;
        match reply.map(|reply| reply.files.into_iter().find(|row| row.id == id)) {
            Some(Some(row)) if !row.is_hidden => {
                let folder = row.folder.clone().unwrap_or_else(|| self.folder.to_owned());
                ingest.rows(&mut tx, &folder, &[row], sent_at).await?;
            }
            Some(None) => {}
            _ => ingest.gone(&mut tx, (id, self.folder), sent_at).await?,
        }
        Ok(tx.commit().await?)
    }

    /// None if it is refused to all of `people`, so that it cannot be in the folder any more. Fails as
    /// a denial if it is the folder itself that the lister has lost.
    async fn ask(&mut self, request: &Request, people: &[PersonId]) -> Result<Option<Entries>> {
        for person in people {
            match self.caller.send(*person, request, Entries::from_reply).await {
                Err(fault) if fault.is_denial() => {}
                reply => return reply.map(Some),
            }
        }
        if !self.is_lister_trusted {
            let request = folders::check_permission(&self.project.id, &[self.folder]);
            let rights = self.caller.send(self.lister, &request, folders::rights).await?;
            self.is_lister_trusted = rights.get(self.folder).is_some_and(|rights| rights.may_view);
        }
        if self.is_lister_trusted { Ok(None) } else { Err(Error::Denied(403).into()) }
    }
}
