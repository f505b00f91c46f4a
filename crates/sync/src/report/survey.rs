//! Estimates the size of Files before it is synced, from a sample of each tree's folders.
//!
//! At each depth a few folders are listed, evenly spread, and each stands for those that were passed
//! over. A small tree is listed whole, and its figures are exact.

use std::collections::BTreeSet;

use omnisearch_aps::Error;
use omnisearch_aps::folders::{self, Entries, Folder};
use omnisearch_store::{Project, TextState};

use super::finding::{Finding, Verdict};
use super::forecast::{Forecast, Load, size};
use super::probe::{PROJECTS_TO_TRY, Probe};
use crate::engine::Engine;
use crate::fault::Fault;
use crate::file_settings::FileSettings;

const FOLDERS_PER_DEPTH: usize = 10;
const DEEPEST: usize = 8;

/// A folder that is yet to be listed, with its path and the number of folders that it stands for.
struct Sampled {
    folder: Folder,
    path: Vec<String>,
    weight: f64,
}

impl Probe<'_> {
    /// Needs a person's or the service account's token, and sees only what they may. `engine` gives the
    /// settings, and what has been learned from the files that were read so far.
    pub async fn files(
        &self,
        engine: &Engine,
        orgs: &[omnisearch_store::Org],
    ) -> Result<Vec<Finding>, Fault> {
        let context = &engine.0;
        if !self.settings.syncs_files() {
            return Ok(Vec::new());
        }
        let projects = self.projects(orgs, &mut Vec::new()).await;
        let (mut findings, mut load, mut surveyed) = (Vec::new(), Load::default(), 0);
        let spacing = projects.len().div_ceil(PROJECTS_TO_TRY).max(1);
        for (project, _) in projects.iter().step_by(spacing) {
            let mut odd = BTreeSet::new();
            let outcome = self.survey(project, context.files(), &mut load, &mut odd).await;
            surveyed += usize::from(outcome.is_ok());
            let read = outcome.map(|files| (format!("{files} file(s) read"), odd));
            findings.push(Self::finding(format!("files of {}", project.id), read));
        }
        if surveyed == 0 {
            return Ok(findings);
        }
        let (totals, scale) =
            (context.store.file_totals().await?, projects.len() as f64 / surveyed as f64);
        let [folders, new_files, unread, unread_bytes] =
            [load.folders, load.new_files, load.unread, load.unread_bytes]
                .map(|it| (it * scale).round());
        let is_begun = totals.files > 0;
        let forecast =
            Forecast::of(context, totals, Load { folders, new_files, unread, unread_bytes })
                .await?;
        let text = format!(
            "Going by a sample of {surveyed} of this identity's {} project(s), they have about {folders} folders and {new_files} files, of which {unread} ({}) are downloaded and read. In all, that takes {}",
            projects.len(),
            size(unread_bytes),
            forecast.cost()
        );
        // Once it has begun, part of that disk is in use already, and the count of what is left decides.
        let verdict = if is_begun { Verdict::Good } else { forecast.verdict() };
        findings.push(Finding::new(verdict, "size of files", text));
        Ok(findings)
    }

    /// Adds the project to `load`. Gives how many files were really listed.
    async fn survey(
        &self,
        project: &Project,
        settings: &FileSettings,
        load: &mut Load,
        odd: &mut BTreeSet<String>,
    ) -> Result<usize, Error> {
        let entries = async |request| self.get(&request).await.and_then(Entries::from_reply);
        let mut tops = entries(folders::top_folders(&project.org.id, &project.id)).await?.folders;
        tops.retain(Folder::is_in_files);
        if let Some(top) = tops.first() {
            let reply = self.get(&folders::check_permission(&project.id, &[&top.id])).await;
            match reply.and_then(folders::rights) {
                Ok(rights) if rights.contains_key(&top.id) => {}
                Ok(_) => odd.extend(["CheckPermission did not answer for a folder".to_owned()]),
                Err(error) => odd.extend([format!("CheckPermission: {error}")]),
            }
        }
        let mut level = Vec::from_iter(
            tops.into_iter().map(|top| Sampled::under(&top.above.clone(), top, 1.0)),
        );
        let mut files = Vec::new();
        for _ in 0..DEEPEST {
            level.retain(|it| {
                !it.folder.is_hidden
                    && !settings.excludes(&Vec::from_iter(it.path.iter().map(String::as_str)))
            });
            let whole: f64 = level.iter().map(|it| it.weight).sum();
            load.folders += whole;
            let spacing = level.len().div_ceil(FOLDERS_PER_DEPTH).max(1);
            let chosen = Vec::from_iter(std::mem::take(&mut level).into_iter().step_by(spacing));
            let scale = whole / chosen.iter().map(|it| it.weight).sum::<f64>();
            for Sampled { folder, path, weight } in chosen {
                let page = match entries(folders::contents(&project.id, &folder.id, 0)).await {
                    Err(Error::Denied(_)) => continue,
                    page => page?,
                };
                // Only the first page is read, and it stands for the rest.
                let rows = (page.folders.len() + page.files.len()).max(1) as f64;
                let pages = if page.has_more {
                    folder.object_count.map_or(2.0, |all| all as f64 / rows)
                } else {
                    1.0
                };
                let weight = weight * scale * pages.max(1.0);
                odd.extend(
                    folder
                        .changed_at
                        .is_none()
                        .then(|| "a folder without lastModifiedTimeRollup".to_owned()),
                );
                odd.extend(
                    (!page.unreadable.is_empty())
                        .then(|| "a row without a name or a version".to_owned()),
                );
                for file in page.files.into_iter().filter(|file| !file.is_hidden) {
                    let bytes = file.size.unwrap_or(0);
                    load.new_files += weight;
                    if settings.verdict(&file, bytes) == TextState::Wanted {
                        load.unread += weight;
                        load.unread_bytes += weight * bytes as f64;
                    }
                    files.push(file.id);
                }
                level.extend(page.folders.into_iter().map(|it| Sampled::under(&path, it, weight)));
            }
        }
        if let Some(file) = files.first() {
            let reply = self.get(&folders::attributes(&project.id, &[file])).await;
            odd.extend(
                reply
                    .and_then(folders::attribute_values)
                    .err()
                    .map(|error| format!("attributes: {error}")),
            );
        }
        Ok(files.len())
    }
}

impl Sampled {
    fn under(above: &[String], folder: Folder, weight: f64) -> Self {
        Self { path: above.iter().chain([&folder.name]).cloned().collect(), folder, weight }
    }
}
