//! Puts what an import has read beside what is stored. It moves nothing between projects, and
//! lifts no restriction unless the input says so.

use std::collections::HashMap;
use std::path::Path;

use jiff::Timestamp;
use omnisearch_core::{Email, ProjectKey, Record, RecordId};
use omnisearch_store::{Error, Put, Result, Standing, Store, Tx};

use crate::access::Audience;
use crate::read::batch::{Batch, Entry};
use crate::report::{Counts, FileReport, MOST_NOTES};
use crate::table::{DeletedRow, LineNote};

const ELSEWHERE: &str = "its id belongs to a record in another project, and an import moves none; \
    import it there, give it another id, or move it with POST /organizations/{org}/records";
const TRIES_TO_KEEP: usize = 3;

/// The storing of one file.
pub(crate) struct Storing<'a> {
    store: &'a Store,
    project: ProjectKey,
    dry_run: bool,
    counts: Counts,
    rejected: Vec<LineNote>,
    warnings: Vec<String>,
    error: Option<String>,
    still_restricted: u64,
    opened: u64,
    closed: u64,
}

impl<'a> Storing<'a> {
    pub(crate) fn new(store: &'a Store, project: ProjectKey, dry_run: bool) -> Self {
        Self {
            store,
            project,
            dry_run,
            counts: Counts::default(),
            rejected: Vec::new(),
            warnings: Vec::new(),
            error: None,
            still_restricted: 0,
            opened: 0,
            closed: 0,
        }
    }

    pub(crate) async fn put(&mut self, path: &Path, batch: Batch) -> Result<()> {
        match batch {
            Batch::Rows(entries) => self.put_rows(entries).await,
            Batch::File { records, is_pdf } => self.put_file(path, records, is_pdf).await,
            Batch::Deleted(rows) if !self.dry_run => self.remove(rows).await,
            Batch::Unclear(ids) if !self.dry_run => self.close(ids).await,
            Batch::Deleted(_) | Batch::Unclear(_) => Ok(()),
        }
    }

    pub(crate) fn add_to(self, report: &mut FileReport) {
        report.counts.add(self.counts);
        report.error = report.error.take().or(self.error);
        report.rejected_lines.extend(self.rejected);
        report.rejected_lines.truncate(MOST_NOTES);
        report.warnings.extend(self.warnings);
        let changes_of_access = [
            (
                self.still_restricted,
                "stay restricted as before, since it does not say who may see them",
            ),
            (self.opened, "are no longer restricted, as it says"),
            (
                self.closed,
                "were open, and are hidden from members until their rejected rows are mended",
            ),
        ];
        for (count, what) in changes_of_access.into_iter().filter(|(count, _)| *count > 0) {
            report.warnings.push(format!("{count} of its records {what}"));
        }
    }

    async fn put_rows(&mut self, entries: Vec<Entry>) -> Result<()> {
        let mut tx = self.store.write().await?;
        let ids = entries.iter().flat_map(|entry| [Some(&entry.record.id), entry.senior.as_ref()]);
        let standings = tx.standings(&Vec::from_iter(ids.flatten())).await?;
        // A later line of the batch must find an earlier one's list.
        let mut lists: HashMap<RecordId, Option<Vec<Email>>> =
            standings.iter().map(|(id, standing)| (id.clone(), standing.allow.clone())).collect();
        let mut records = Vec::new();
        for Entry { line, mut record, audience, senior } in entries {
            if standings.get(&record.id).is_some_and(|standing| self.is_elsewhere(standing)) {
                self.reject(line, ELSEWHERE);
                continue;
            }
            let earlier = lists.get(&record.id).or_else(|| lists.get(senior.as_ref()?));
            record.allow = self.settle_allow(audience, earlier.cloned().flatten());
            if record.allow.is_some() || lists.contains_key(&record.id) {
                lists.insert(record.id.clone(), record.allow.clone());
            }
            records.push((self.project, record));
        }
        if self.dry_run {
            return Ok(());
        }
        tx.mark_native_content(self.project).await?;
        let puts = put_native(&mut tx, records, &standings).await?;
        puts.into_iter().for_each(|put| self.counts.count(put));
        tx.commit().await
    }

    fn settle_allow(&mut self, said: Audience, earlier: Option<Vec<Email>>) -> Option<Vec<Email>> {
        if let Audience::Only(list) = said {
            return Some(list);
        }
        let earlier = earlier?;
        let opens = said == Audience::Members || said == Audience::NotPrivate && earlier.is_empty();
        *if opens { &mut self.opened } else { &mut self.still_restricted } += 1;
        (!opens).then_some(earlier)
    }

    async fn put_file(
        &mut self,
        path: &Path,
        mut records: Vec<Record>,
        is_pdf: bool,
    ) -> Result<()> {
        if self.dry_run {
            return self.fit_file(&mut self.store.write().await?, &mut records).await;
        }
        for _ in 0..TRIES_TO_KEEP {
            let original =
                self.store.keep_original(path, &records[0].title, is_pdf, Timestamp::now()).await?;
            let mut tx = self.store.write().await?;
            // Deleting another file with the same bytes may have taken them meanwhile.
            if !tx.has_original(&original).await? {
                continue;
            }
            let file = records[0].id.clone();
            for record in &mut records {
                record.original = Some(original.clone());
                record.made_from = Some(file.clone());
            }
            self.fit_file(&mut tx, &mut records).await?;
            tx.mark_native_content(self.project).await?;
            let (puts, removed) = tx.put_file(self.project, &records).await?;
            puts.into_iter().for_each(|put| self.counts.count(put));
            self.counts.removed += removed;
            tx.release_original(&original.hash).await?;
            return tx.commit().await;
        }
        Err(Error::Damaged("file, which was deleted while it was stored"))
    }

    /// Gives a file's records the restriction of its earlier version, and leaves out what has been
    /// set apart from it.
    async fn fit_file(&mut self, tx: &mut Tx, records: &mut Vec<Record>) -> Result<()> {
        let ids = Vec::from_iter(records.iter().map(|record| record.id.clone()));
        let standings = tx.standings(&Vec::from_iter(&ids)).await?;
        let file = &ids[0];
        let earlier = standings.get(&ids[0]);
        let is_of_another =
            |standing: &Standing| standing.made_from.as_ref().is_some_and(|other| other != file);
        if earlier.is_some_and(|earlier| self.is_elsewhere(earlier) || is_of_another(earlier)) {
            self.error = Some(
                "a record in another project or file has the id that its name gives, and an \
                 import moves none; rename the file, or delete that record"
                    .to_owned(),
            );
            records.clear();
            return Ok(());
        }
        for piece in &ids[1..] {
            let is_apart = standings.get(piece).is_some_and(|standing| {
                let has_own_list = standing.made_from.is_none() && standing.allow.is_some();
                has_own_list || self.is_elsewhere(standing) || is_of_another(standing)
            });
            if is_apart && let Some(at) = records.iter().position(|record| record.id == *piece) {
                let Record { source_id, .. } = records.remove(at);
                Record::leave_out(piece, records);
                self.counts.rejected += 1;
                self.warnings.push(format!(
                    "{source_id} was restricted or moved, and stays so; its pages are left out, \
                     and the file cannot be downloaded. To undo that, delete it and import again"
                ));
            }
        }
        for record in records {
            let earlier = earlier.and_then(|earlier| earlier.allow.clone());
            record.allow = self.settle_allow(Audience::Unstated, earlier);
        }
        Ok(())
    }

    async fn remove(&mut self, rows: Vec<DeletedRow<RecordId>>) -> Result<()> {
        let mut tx = self.store.write().await?;
        for row in rows {
            let mut ids = Vec::from_iter(&row.junior_keys);
            // Alone in its file a row has the plain key, which in the store may be a rival's.
            let is_rivals = tx.has_ever_stored(&ids).await?
                && tx.record(&row.key).await?.is_some_and(|(.., stored)| !row.is_like(&stored));
            ids.extend((!is_rivals).then_some(&row.key));
            for (id, standing) in tx.standings(&ids).await? {
                if self.is_elsewhere(&standing) {
                    self.reject(row.line, ELSEWHERE);
                } else {
                    self.counts.removed += tx.withdraw_record(&id).await?;
                }
            }
        }
        tx.commit().await
    }

    /// A rejected row that was meant to be restricted must not stay open in its earlier version.
    async fn close(&mut self, ids: Vec<RecordId>) -> Result<()> {
        let mut tx = self.store.write().await?;
        let standings = tx.standings(&Vec::from_iter(&ids)).await?;
        let mut records = Vec::new();
        for (id, standing) in &standings {
            if standing.allow.is_none()
                && !self.is_elsewhere(standing)
                && let Some((_, project, record)) = tx.record(id).await?
            {
                let allow = Some(Vec::new());
                records
                    .push((project, Record { allow, made_from: None, original: None, ..record }));
            }
        }
        self.closed += put_native(&mut tx, records, &standings).await?.len() as u64;
        tx.commit().await
    }

    fn is_elsewhere(&self, standing: &Standing) -> bool {
        standing.project != self.project
    }

    fn reject(&mut self, line: u64, reason: &str) {
        self.counts.rejected += 1;
        if self.rejected.len() < MOST_NOTES {
            self.rejected.push(LineNote { line, reason: reason.to_owned() });
        }
    }
}

/// Puts records that stand alone, of which some may replace those of a kept file. The outcomes are
/// in no order.
pub(crate) async fn put_native(
    tx: &mut Tx,
    records: Vec<(ProjectKey, Record)>,
    standings: &HashMap<RecordId, Standing>,
) -> Result<Vec<Put>> {
    let (over_kept, plain): (Vec<_>, Vec<_>) = records.into_iter().partition(|(_, record)| {
        standings.get(&record.id).is_some_and(|standing| standing.made_from.is_some())
    });
    let mut puts = Vec::from_iter(tx.put_records(&plain).await?.into_iter().map(|(_, put)| put));
    for (project, record) in over_kept {
        puts.push(tx.put_over_kept(project, record).await?);
    }
    Ok(puts)
}
