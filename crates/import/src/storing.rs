//! Puts what an import has read beside what is stored. It moves nothing between projects, and
//! lifts no restriction unless the input says so.

use std::collections::{BTreeMap, HashMap};

use jiff::Timestamp;
use omnisearch_core::{Email, ProjectKey, Record, RecordId, RecordKey};
use omnisearch_store::{Error, Put, Result, Standing, Store, Tx};

use crate::access::Audience;
use crate::logs::Version;
use crate::read::batch::{Batch, Entry, Namer};
use crate::read::document::{Made, Whole};
use crate::read::inputs::Input;
use crate::read::limits;
use crate::report::{Counts, FileReport, MOST_NOTES};
use crate::table::{DeletedRow, LineNote, Target};

const ELSEWHERE: &str = "its id belongs to a record in another project, and an import moves none; \
    import it there, give it another id, or move it with POST /organizations/{org}/records";
const TRIES_TO_KEEP: usize = 3;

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

    async fn put_file(&mut self, whole: Whole) -> Result<()> {
        // The bytes are stored only once it is known that the file may be.
        let Some((mut whole, mut made)) = self.make(whole, BTreeMap::new()).await? else {
            return Ok(());
        };
        if self.dry_run {
            let mut records = made.records.clone();
            self.made = Some(made);
            return self.fit_file(&mut self.store.write().await?, &mut records).await;
        }
        for _ in 0..TRIES_TO_KEEP {
            let (path, name, now) = (&self.file.path, whole.base_name(), Timestamp::now());
            let original = self.store.keep_original(path, name, whole.is_pdf(), now).await?;
            let scans = self.store.scans_of(&original.hash).await?;
            if scans.values().any(Option::is_some) {
                let Some(with_scans) = self.make(whole, scans).await? else { return Ok(()) };
                (whole, made) = with_scans;
            }
            let mut tx = self.store.write().await?;
            // Deleting another file with the same bytes may have taken them meanwhile.
            if !tx.has_original(&original).await? {
                continue;
            }
            let mut records = std::mem::take(&mut made.records);
            made.records = records.iter().map(Record::summary).collect();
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
            if let Some(stored) = records.first() {
                made.scans.retain(|_| stored.original.is_some());
                let target = whole.target.map_or("", Target::name);
                tx.want_scans(&file, &original.hash, &made.scans, target, now).await?;
            }
            tx.release_original(&original.hash).await?;
            self.made = Some(made);
            return tx.commit().await;
        }
        Err(Error::Damaged("file, which was deleted while it was stored"))
    }

    /// None if the file is refused.
    async fn make(
        &mut self,
        whole: Whole,
        scans: BTreeMap<u32, Option<String>>,
    ) -> Result<Option<(Whole, Made)>> {
        let making =
            tokio::task::spawn_blocking(move || whole.make(&scans).map(|made| (whole, made)));
        let made = making.await.map_err(std::io::Error::other)?;
        Ok(made.map_err(|label| self.error = Some(limits::refusal(&label))).ok())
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
