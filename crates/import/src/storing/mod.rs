//! Puts what an import has read beside what is stored. It moves nothing between projects, and
//! lifts no restriction unless the input says so. Rows are stored here, and kept files in `files`.

mod files;

use std::collections::HashMap;

use omnisearch_core::{Email, ProjectKey, Record, RecordId, RecordKey};
use omnisearch_store::{Put, Result, Standing, Store, Tx};

use crate::access::Audience;
use crate::logs::Version;
use crate::read::batch::{Batch, Entry, Namer};
use crate::read::document::Made;
use crate::read::inputs::Input;
use crate::report::{Counts, FileReport, MOST_NOTES};
use crate::table::{DeletedRow, LineNote};

const ELSEWHERE: &str = "its id belongs to a record in another project, and an import moves none; \
    import it there, give it another id, or move it with POST /organizations/{org}/records";

/// The storing of one file.
pub(crate) struct Storing<'a> {
    store: &'a Store,
    project: ProjectKey,
    namer: &'a Namer,
    file: &'a Input,
    dry_run: bool,
    /// What `--log` said.
    log: Option<&'a str>,
    /// One for each kind of row in the file.
    pub versions: Vec<Version>,
    /// What it gave, if it is kept whole.
    pub made: Option<Made>,
    counts: Counts,
    rejected: Vec<LineNote>,
    warnings: Vec<String>,
    error: Option<String>,
    still_restricted: u64,
    opened: u64,
    closed: u64,
}

impl<'a> Storing<'a> {
    pub(crate) fn new(
        store: &'a Store,
        (project, namer): (ProjectKey, &'a Namer),
        file: &'a Input,
        dry_run: bool,
        log: Option<&'a str>,
    ) -> Self {
        Self {
            store,
            project,
            namer,
            file,
            dry_run,
            log,
            versions: Vec::new(),
            made: None,
            counts: Counts::default(),
            rejected: Vec::new(),
            warnings: Vec::new(),
            error: None,
            still_restricted: 0,
            opened: 0,
            closed: 0,
        }
    }

    pub(crate) async fn put(&mut self, batch: Batch) -> Result<()> {
        match batch {
            Batch::Sample(sample) => {
                let (mut tx, place) = (self.store.write().await?, (self.project, self.namer));
                self.versions.push(
                    Version::choose(&mut tx, place, sample, &self.file.name, self.log).await?,
                );
                Ok(())
            }
            Batch::Rows(entries) => self.put_rows(entries).await,
            Batch::File(whole) => self.put_file(whole).await,
            Batch::Deleted(rows) => {
                let ids = self.ids(rows.iter().flat_map(DeletedRow::keys).collect(), false).await?;
                let rows = rows.into_iter().map(|row| row.map_keys(|key| ids[&key].clone()));
                if self.dry_run { Ok(()) } else { self.remove(rows.collect()).await }
            }
            Batch::Unclear(keys) => {
                let ids = self.ids(keys.iter().map(String::as_str).collect(), true).await?;
                if self.dry_run { Ok(()) } else { self.close(ids.into_values().collect()).await }
            }
        }
    }

    /// What the keys of rows stand for, each in its own log.
    async fn ids(&mut self, keys: Vec<&str>, in_doubt: bool) -> Result<HashMap<String, RecordId>> {
        let (mut tx, mut ids) = (self.store.write().await?, HashMap::new());
        for version in &mut self.versions {
            let own = Vec::from_iter(keys.iter().copied().filter(|key| version.has(key)));
            ids.extend(version.ids(&mut tx, &own, in_doubt).await?);
        }
        Ok(ids)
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

    async fn put_rows(&mut self, mut entries: Vec<Entry>) -> Result<()> {
        let mut tx = self.store.write().await?;
        let mut newcomers = Vec::new();
        for version in &mut self.versions {
            newcomers.push(version.place(&mut tx, &mut entries).await?);
        }
        let ids = entries.iter().flat_map(|entry| [Some(&entry.record.id), entry.senior.as_ref()]);
        let standings = tx.standings(&Vec::from_iter(ids.flatten())).await?;
        // A later line of the batch must find an earlier one's list.
        let mut lists: HashMap<RecordId, Option<Vec<Email>>> =
            standings.iter().map(|(id, standing)| (id.clone(), standing.allow.clone())).collect();
        let mut records = Vec::new();
        for Entry { line, mut record, audience, senior, .. } in entries {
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
        let (puts, keys) = put_native(&mut tx, records, &standings).await?;
        let keys = HashMap::from_iter(keys);
        for (version, newcomers) in self.versions.iter().zip(newcomers) {
            version.enrol(&mut tx, newcomers, &keys).await?;
        }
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
        self.closed += put_native(&mut tx, records, &standings).await?.0.len() as u64;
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

/// Puts records that stand alone, of which some may replace those of a kept file. Gives the outcomes,
/// in no order, and the keys of the records that replace no such one.
pub(crate) async fn put_native(
    tx: &mut Tx,
    records: Vec<(ProjectKey, Record)>,
    standings: &HashMap<RecordId, Standing>,
) -> Result<(Vec<Put>, Vec<(RecordId, RecordKey)>)> {
    let (over_kept, plain): (Vec<_>, Vec<_>) = records.into_iter().partition(|(_, record)| {
        standings.get(&record.id).is_some_and(|standing| standing.made_from.is_some())
    });
    let (keys, mut puts): (Vec<_>, Vec<_>) = tx.put_records(&plain).await?.into_iter().unzip();
    for (project, record) in over_kept {
        puts.push(tx.put_over_kept(project, record).await?);
    }
    Ok((puts, plain.into_iter().map(|(_, record)| record.id).zip(keys).collect()))
}
