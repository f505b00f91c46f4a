//! Makes a kept file's records again, and leaves alone whatever an admin has since said of them.

use std::path::PathBuf;

use jiff::Timestamp;
use omnisearch_core::{Kind, Original, Place, Record};
use omnisearch_pdf::{Contents, Fault, Prose};
use omnisearch_store::KeptFile;

use super::{Failure, Job, Outcome, Worker};
use crate::read::batch::Namer;
use crate::read::document::{Text, Whole};
use crate::table::Target;

impl Worker {
    pub(super) async fn remake(
        &self,
        job: &Job,
        kept: KeptFile,
        original: Original,
        path: PathBuf,
    ) -> Result<Outcome, Failure> {
        let Some((project, name)) = kept.file.source_id.split_once(":file:") else {
            return Ok(Outcome::Left);
        };
        let org = self.store.project(kept.project).await?.org.id;
        let (namer, name) = (Namer { org, project: project.to_owned() }, name.to_owned());
        let target = target_of(&kept, &original);
        // Plain text was decoded as its import was told to, so it is not decoded again.
        let stored_text = match kept.file.parts.as_slice() {
            [only] if only.place == Place::Description && only.label.is_none() => {
                Some(Prose::from_text(&only.text))
            }
            _ => None,
        };
        let (reader, scans) =
            (self.importer.reader.clone(), self.store.scans_of(&original.hash).await?);
        let format = if original.is_pdf { ".pdf".to_owned() } else { original.name.clone() };
        let making = tokio::task::spawn_blocking(move || {
            let text = match stored_text
                .map_or_else(|| reader.contents(&path, &format), |it| Ok(Contents::Prose(it)))
            {
                Ok(Contents::Pages(pages)) => Text::Pages(pages),
                Ok(Contents::Prose(prose)) => Text::Prose(prose),
                Err(fault @ (Fault::CouldNotStart(_) | Fault::TooSlow { .. })) => {
                    return Err(fault);
                }
                Ok(_) | Err(_) => return Ok(None),
            };
            Ok(Some(Whole { name, target, namer, text }.make(&scans)))
        });
        let made = match making.await?? {
            None => return Ok(Outcome::Left),
            Some(Ok(made)) => made,
            Some(Err(label)) => {
                let name = &original.name;
                return Ok(Outcome::SetAside(format!(
                    "\"{label}\" in {name} limits who may see it, so its new text is not used"
                )));
            }
        };

        let Some(mut tx) = self.write_for(job).await? else { return Ok(Outcome::Done) };
        if tx.file_to_reread(job.key).await?.as_ref() != Some(&kept) {
            return Ok(Outcome::GoesOn);
        }
        let standings =
            tx.standings(&Vec::from_iter(made.records.iter().map(|record| &record.id))).await?;
        let file = &kept.file;
        // A record that has lost its original was put there by a line of the API.
        let stored = || [file].into_iter().chain(&kept.pieces);
        let is_described = |record: &&Record| record.original.is_none();
        let mut records = Vec::from_iter(stored().filter(is_described).cloned());
        for record in made.records {
            let is_anothers =
                standings.get(&record.id).is_some_and(|it| it.made_from.as_ref() != Some(&file.id));
            if is_anothers {
                // It was set apart, so the whole must not show its pages again.
                return Ok(Outcome::Left);
            }
            if !records.iter().any(|described| described.id == record.id) {
                let (allow, made_from) = (file.allow.clone(), Some(file.id.clone()));
                records.push(Record {
                    allow,
                    made_from,
                    original: Some(original.clone()),
                    ..record
                });
            }
        }
        records.sort_by_key(|record| record.id != file.id);
        tx.put_file(kept.project, &records).await?;
        let target = target.map_or("", Target::name);
        tx.want_scans(&file.id, &original.hash, &made.scans, target, Timestamp::now()).await?;
        tx.commit().await?;
        Ok(Outcome::Done)
    }
}

/// Where `--as` was not recorded, the file stays what it was taken for, if that was more than a name.
fn target_of(kept: &KeptFile, original: &Original) -> Option<Target> {
    if let Some(said) = &kept.target {
        return said.parse().ok();
    }
    let of_piece = |piece: &Record| match piece.kind {
        Kind::Spec => Some(Target::Spec),
        Kind::Drawing => Some(Target::Drawing),
        Kind::Report => Some(Target::Report),
        _ => piece.format.map(Target::Document),
    };
    let was_judged = original.is_pdf && !kept.file.parts.is_empty();
    kept.pieces.iter().find_map(of_piece).or(was_judged.then_some(Target::File))
}
