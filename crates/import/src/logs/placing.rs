//! Finds the record that each row of a version is, or gives it an id that no record has.
//!
//! A row has the id of its plain key, `tower:issue:1`, unless that is another log's. Then the log's
//! name is added, as in `tower:issue:1#roof`.

use std::collections::HashMap;

use omnisearch_core::{Record, RecordId, RecordKey};
use omnisearch_store::{LogRow, Result, Tx};

use super::choice::{Reason, Version, is_universal};
use crate::cell::shorten;
use crate::read::batch::Entry;
use crate::table::{Gist, Likeness};

/// The rows that are not yet recorded as the log's: each one's id, and its key.
pub(crate) struct Newcomers(Vec<(RecordId, String)>);

impl Version {
    pub(crate) fn has(&self, key: &str) -> bool {
        key.split_once(':').is_some_and(|(kind, _)| kind == self.kind)
    }

    /// Settles the ids of those `entries` that are its rows, and whose restriction each takes.
    pub(crate) async fn place(&mut self, tx: &mut Tx, entries: &mut [Entry]) -> Result<Newcomers> {
        let is_own = |entry: &&mut Entry| entry.row.as_ref().is_some_and(|row| self.has(&row.own));
        let mut entries = Vec::from_iter(entries.iter_mut().filter(is_own));
        let keys = Vec::from_iter(
            entries
                .iter()
                .filter_map(|entry| entry.row.as_ref())
                .map(|it| (it.own.clone(), it.senior.clone())),
        );
        let has_rows = !matches!(self.reason, Reason::New { .. } | Reason::Named { is_new: true });
        let own = keys.iter().map(|(own, _)| own).filter(|_| has_rows || self.namesake.is_some());
        let wanted = Vec::from_iter(
            own.chain(keys.iter().flat_map(|(_, senior)| senior)).map(String::as_str),
        );
        let stored = self.stored(tx, &wanted).await?;

        let (mut newcomers, mut unplaced) = (Vec::new(), Vec::new());
        for (at, (entry, (key, _))) in entries.iter_mut().zip(&keys).enumerate() {
            let rivals = stored.get(key).map_or(&[][..], Vec::as_slice);
            let is_named = matches!(self.reason, Reason::Named { .. });
            let (found, is_new) = match self.version_among(rivals, key, &entry.record) {
                Some(row) => (Some(row.record.summary()), row.log != self.log),
                None => (self.earlier.claim(key, &entry.record, is_named), true),
            };
            newcomers.extend(is_new.then_some(at));
            match found {
                Some(found) => {
                    (entry.record.id, entry.record.source_id) = (found.id, found.source_id)
                }
                None => {
                    entry.senior = rivals.first().map(|rival| rival.record.id.clone());
                    if rivals.iter().any(|rival| rival.log == self.log) {
                        self.set_beside.push(describe(&entry.record));
                    } else if self.earlier.agrees && self.earlier.has(key) {
                        entry.senior = Some(self.namer.id(key));
                    }
                    unplaced.push((&mut entry.record, key.as_str()));
                }
            }
        }
        self.name_anew(tx, unplaced).await?;

        let placed = HashMap::<&str, RecordId>::from_iter(
            keys.iter()
                .zip(&entries)
                .map(|((key, _), entry)| (key.as_str(), entry.record.id.clone())),
        );
        for (entry, senior) in entries.iter_mut().zip(keys.iter().map(|(_, senior)| senior)) {
            let Some(senior) = senior.as_deref().filter(|_| entry.senior.is_none()) else {
                continue;
            };
            let known = || Some(stored.get(senior)?.first()?.record.id.clone());
            entry.senior =
                placed.get(senior).cloned().or_else(known).or(Some(self.namer.id(senior)));
        }
        self.seen.extend(placed.into_values());
        Ok(Newcomers(
            newcomers
                .into_iter()
                .map(|at| (entries[at].record.id.clone(), keys[at].0.clone()))
                .collect(),
        ))
    }

    /// `stored` has the key of each record that was put.
    pub(crate) async fn enrol(
        &self,
        tx: &mut Tx,
        Newcomers(rows): Newcomers,
        stored: &HashMap<RecordId, RecordKey>,
    ) -> Result<()> {
        let rows = Vec::from_iter(
            rows.iter().filter_map(|(id, key)| Some((*stored.get(id)?, key.as_str()))),
        );
        tx.put_log_rows((self.project, &self.kind), &self.log, &rows).await
    }

    /// The id that each key stands for in this log, whether or not a record has it. With
    /// `in_doubt`, a log that only has this one's name counts too.
    pub(crate) async fn ids(
        &mut self,
        tx: &mut Tx,
        keys: &[&str],
        in_doubt: bool,
    ) -> Result<HashMap<String, RecordId>> {
        let stored = self.stored(tx, keys).await?;
        let plain = Vec::from_iter(keys.iter().map(|key| self.namer.id(key)));
        let of_logs = tx.ids_in_logs(&Vec::from_iter(&plain)).await?;
        let id = |(key, plain): (&&str, RecordId)| {
            let mut rows = stored.get(*key).into_iter().flatten();
            let row = rows.find(|row| in_doubt || Some(&row.log) != self.namesake.as_ref());
            let is_anothers =
                of_logs.contains(&plain) || self.earlier.has(key) && !self.earlier.agrees;
            let id = match row {
                Some(row) => row.record.id.clone(),
                None if is_anothers && !is_universal(key) => self.namer.id(&self.qualified(key, 1)),
                None => plain,
            };
            ((*key).to_owned(), id)
        };
        let ids = HashMap::from_iter(keys.iter().zip(plain).map(id));
        self.seen.extend(ids.values().cloned());
        Ok(ids)
    }

    /// By key, with the log's own rows first.
    async fn stored(&self, tx: &mut Tx, keys: &[&str]) -> Result<HashMap<String, Vec<LogRow>>> {
        let logs =
            Vec::from_iter([&self.log].into_iter().chain(&self.kin).chain(&self.namesake).cloned());
        let mut rows = tx.log_rows((self.project, &self.kind), &logs, keys).await?;
        rows.sort_by_key(|row| (row.log != self.log, row.key));
        rows.dedup_by_key(|row| row.key);
        let mut by_key = HashMap::<_, Vec<_>>::new();
        rows.into_iter().for_each(|row| by_key.entry(row.row_key.clone()).or_default().push(row));
        Ok(by_key)
    }

    /// Within a log, a number is one item for as long as nothing but its title speaks against that.
    /// Where the user has named the log, it is so whatever the row says.
    fn version_among<'a>(
        &mut self,
        rivals: &'a [LogRow],
        key: &str,
        record: &Record,
    ) -> Option<&'a LogRow> {
        let rivals = rivals.iter().filter(|row| Some(&row.log) != self.namesake.as_ref());
        let likeness = |row: &LogRow| {
            let is_unchanged = row.record.title == record.title && row.record.parts == record.parts;
            match is_unchanged || is_universal(key) {
                true => Likeness::Same,
                false => Gist::of(record).likeness(&Gist::of(&row.record)),
            }
        };
        let least = |row: &LogRow| match self.reason {
            Reason::Named { .. } => Likeness::Unrelated,
            _ if row.log == self.log => Likeness::Doubtful,
            _ => Likeness::Reworded,
        };
        let fitting = rivals
            .map(|row| (likeness(row), row))
            .filter(|(likeness, row)| *likeness >= least(row));
        // The last of equals wins.
        let (likeness, row) = fitting.rev().max_by_key(|(likeness, _)| *likeness)?;
        if likeness <= Likeness::Doubtful && row.record.title != record.title {
            self.retitled.push(format!(
                "{} is now \"{}\"",
                describe(&row.record),
                shorten(&record.title, 60)
            ));
        }
        Some(row)
    }

    /// Each record comes with the id of its plain key, and keeps that unless another row has it.
    async fn name_anew(&self, tx: &mut Tx, mut rows: Vec<(&mut Record, &str)>) -> Result<()> {
        let is_named = matches!(self.reason, Reason::Named { .. });
        for attempt in 1.. {
            let ids = Vec::from_iter(rows.iter().map(|(record, _)| &record.id));
            let standings = tx.standings(&ids).await?;
            let of_logs = tx.ids_in_logs(&Vec::from_iter(standings.keys())).await?;
            rows.retain(|(record, key)| {
                let is_shared = is_universal(key) && !(is_named && key.contains(":~"));
                // A record that came through the API under this very id is meant to be this row.
                let is_a_rows = of_logs.contains(&record.id) || self.earlier.has(key);
                standings.contains_key(&record.id) && (attempt > 1 || is_a_rows && !is_shared)
            });
            if rows.is_empty() {
                break;
            }
            rows.iter_mut()
                .for_each(|(record, key)| self.namer.name(record, &self.qualified(key, attempt)));
        }
        Ok(())
    }

    fn qualified(&self, key: &str, attempt: u32) -> String {
        match attempt {
            1 => format!("{key}#{}", self.log),
            _ => format!("{key}#{}~{attempt}", self.log),
        }
    }
}

pub(super) fn describe(record: &Record) -> String {
    let title = shorten(&record.title, 60);
    record
        .number
        .as_ref()
        .map_or_else(|| format!("\"{title}\""), |number| format!("{number} \"{title}\""))
}
