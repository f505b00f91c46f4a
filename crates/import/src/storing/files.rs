//! Stores a file that is kept whole: its bytes, its records, and its pages that wait for OCR.

use std::collections::BTreeMap;

use jiff::Timestamp;
use omnisearch_core::Record;
use omnisearch_store::{Error, Result, Standing, Tx};

use super::Storing;
use crate::access::Audience;
use crate::read::document::{Made, Whole};
use crate::read::limits;
use crate::table::Target;

const TRIES_TO_KEEP: usize = 3;

impl Storing<'_> {
    pub(super) async fn put_file(&mut self, whole: Whole) -> Result<()> {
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
}
