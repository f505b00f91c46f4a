//! A kept file: its own record, the pieces read from it, and its bytes.
//!
//! These repeat each other's text, so they share one project and one allow list. A piece that is
//! deleted or set apart takes its pages out of the rest, and ends the download of the whole.

use omnisearch_core::{Kind, Place, ProjectKey, Record, RecordId};

use super::records::Put;
use crate::db::Tx;
use crate::db::sql::sql;
use crate::error::Result;

impl Tx {
    /// Deletes a native record, and its content wherever else that is held. Gives how many records
    /// went.
    pub async fn withdraw_record(&mut self, id: &RecordId) -> Result<u64> {
        let Some((key, _, record)) = self.record(id).await? else { return Ok(0) };
        self.delete_record(key).await?;
        let pieces = match &record.made_from {
            Some(file) if file == id => self.withdraw_pieces(file).await?,
            Some(file) => self.withdraw_pages(file, id).await.map(|()| 0)?,
            None => 0,
        };
        self.release_original_of(&record).await?;
        Ok(1 + pieces)
    }

    /// Puts `record` in the place of a kept file's record or piece.
    ///
    /// Without text of its own it only describes what is there: a file's pieces follow it, and an
    /// open piece stays in its file. Otherwise what it replaces is withdrawn.
    pub async fn put_over_kept(&mut self, project: ProjectKey, mut record: Record) -> Result<Put> {
        let stored = self.record(&record.id).await?;
        let Some((_, old_project, old)) = stored.filter(|(.., old)| old.made_from.is_some()) else {
            return Ok(self.put_records(&[(project, record)]).await?[0].1);
        };
        let is_file = old.made_from.as_ref() == Some(&old.id);
        let has_text =
            record.parts.iter().any(|part| matches!(part.place, Place::Description | Place::Page));
        let may_stay = match is_file {
            true => record.kind == Kind::File,
            false => project == old_project && record.allow.is_none() && old.allow.is_none(),
        };
        if has_text || !may_stay {
            self.withdraw_record(&record.id).await?;
            return self.put_record(project, &record).await.map(|_| Put::Changed);
        }
        record.made_from = old.made_from.clone();
        record.owners = old.owners.clone();
        let (_, put) = self.put_records(&[(project, &record)]).await?[0];
        if is_file {
            self.bring_pieces_to(project, &record).await?;
        }
        self.release_original_of(&old).await?;
        Ok(put)
    }

    /// Stores a version of a file, its own record first, and withdraws the version before. Gives
    /// what became of each record, and how many earlier pieces went.
    pub async fn put_file(
        &mut self,
        project: ProjectKey,
        records: &[Record],
    ) -> Result<(Vec<Put>, u64)> {
        let Some(file) = records.first() else { return Ok((Vec::new(), 0)) };
        let earlier = self.originals_of(&file.id).await?;
        let placed = Vec::from_iter(records.iter().map(|record| (project, record)));
        let (keys, puts): (Vec<_>, _) = self.put_records(&placed).await?.into_iter().unzip();
        let removed = self.delete_others_made_from(&file.id, &keys).await?;
        for hash in earlier {
            self.release_original(&hash).await?;
        }
        Ok((puts, removed))
    }

    pub(crate) async fn withdraw_pieces(&mut self, file: &RecordId) -> Result<u64> {
        let originals = self.originals_of(file).await?;
        let count = self.delete_others_made_from(file, &[]).await?;
        for hash in originals {
            self.release_original(&hash).await?;
        }
        Ok(count)
    }

    pub(crate) async fn withdraw_pages(&mut self, file: &RecordId, piece: &RecordId) -> Result<()> {
        let originals = self.originals_of(file).await?;
        let (projects, mut rest): (Vec<_>, Vec<_>) =
            self.records_made_from(file).await?.into_iter().unzip();
        Record::leave_out(piece, &mut rest);
        self.put_records(&Vec::from_iter(projects.into_iter().zip(rest))).await?;
        for hash in originals {
            self.release_original(&hash).await?;
        }
        Ok(())
    }

    pub(crate) async fn bring_pieces_to(
        &mut self,
        project: ProjectKey,
        file: &Record,
    ) -> Result<()> {
        let pieces = self.records_made_from(&file.id).await?.into_iter();
        let brought =
            pieces.map(|(_, piece)| (project, Record { allow: file.allow.clone(), ..piece }));
        self.put_records(&Vec::from_iter(brought)).await.map(drop)
    }

    async fn release_original_of(&mut self, record: &Record) -> Result<()> {
        match &record.original {
            Some(original) => self.release_original(&original.hash).await,
            None => Ok(()),
        }
    }

    async fn originals_of(&mut self, file: &RecordId) -> Result<Vec<String>> {
        let query =
            "SELECT DISTINCT original FROM records WHERE made_from = $1 AND original IS NOT NULL";
        Ok(sql!(query, file).all(self.db()).await?.into_iter().map(|(hash,)| hash).collect())
    }
}
