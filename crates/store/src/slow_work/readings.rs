//! ACC's documents while they are being read.
//!
//! The server that syncs reads one itself, or offers it. Another leases the offer and leaves an outcome,
//! of which the first makes records. When an offer or a lease lapses, the document is simply back in its
//! queue, since its link works only once.

use std::time::Duration;

use omnisearch_core::RecordKey;
use secrecy::SecretString;

use super::leases::{self, Lease, MOST_ATTEMPTS, NEVER_FINISHED};
use crate::db::dialect::Dialect;
use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::Result;

/// Half of the two minutes for which a link works, which leaves time to fetch a file in parts.
const OFFER_LIFE: Duration = Duration::from_secs(60);
const THE_DOCUMENT: &str = "record = $1 AND version = $2";

/// An item and the version of one of its attachments, or a file and an empty string.
pub type DocumentId = (RecordKey, String);

/// What another server has left of a document.
#[derive(Debug)]
#[non_exhaustive]
pub struct FinishedReading {
    pub is_scan: bool,
    /// As it was given with the offer.
    pub copy: String,
    pub outcome: String,
}

/// The documents that are with other servers.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct OpenReadings {
    /// On offer or being read, for their text.
    pub texts: u32,
    /// The same for OCR.
    pub scans: u32,
    pub finished: Vec<DocumentId>,
}

/// Whether another server has the document, or may yet take it. The arguments are SQL.
pub(crate) fn is_read_elsewhere(dialect: Dialect, record: &str, version: &str) -> String {
    let now = dialect.now();
    format!(
        "EXISTS (SELECT 1 FROM readings r WHERE r.record = {record} AND r.version = {version}
            AND (r.outcome IS NOT NULL OR r.leased_until > {now} AND (r.lease IS NOT NULL OR EXISTS (
                SELECT 1 FROM workers w WHERE w.alive_until > {now}
                AND CASE WHEN r.is_scan = 1 THEN w.scanners ELSE w.readers END > 0))))"
    )
}

fn owner_of_offer(record: RecordKey, version: &str) -> String {
    format!("reading {} {version}", record.0)
}

impl Store {
    pub async fn open_readings(&self) -> Result<OpenReadings> {
        let query = format!(
            "SELECT record, version, is_scan, CASE WHEN outcome IS NULL THEN 0 ELSE 1 END
             FROM readings WHERE outcome IS NOT NULL OR leased_until > {} ORDER BY record",
            self.dialect.now()
        );
        let rows: Vec<(i64, String, i64, i64)> = sql!(query).all(&self.pool).await?;
        let mut open = OpenReadings::default();
        for (record, version, is_scan, is_finished) in rows {
            if is_finished != 0 {
                open.finished.push((RecordKey(record as u32), version));
            } else if is_scan != 0 {
                open.scans += 1;
            } else {
                open.texts += 1;
            }
        }
        Ok(open)
    }

    /// The oldest offer, for its text or for OCR.
    pub async fn lease_reading(&self, is_scan: bool) -> Result<Option<(Lease, SecretString)>> {
        let update = format!(
            "WITH chosen AS MATERIALIZED (
                SELECT record, version FROM readings
                WHERE is_scan = $1 AND offer IS NOT NULL AND lease IS NULL AND leased_until > {}
                ORDER BY leased_until LIMIT 1 {})
             UPDATE readings SET attempts = attempts + 1, lease = $2, leased_until = {}
             WHERE (record, version) IN (SELECT record, version FROM chosen)
             RETURNING record, version, offer",
            self.dialect.now(),
            self.dialect.skip_locked(),
            leases::new_end(self.dialect)
        );
        let token = self.new_token()?;
        let mut rows: Vec<(i64, String, String)> =
            self.all_alone(sql!(update, is_scan, &token)).await?;
        let Some((record, version, sealed)) = rows.pop() else { return Ok(None) };
        let offer =
            self.key.unseal(&sealed, &owner_of_offer(RecordKey(record as u32), &version))?;
        Ok(Some((Lease::keep(self, "readings", token), offer)))
    }

    /// False, with nothing stored, if the document has since gone to someone else.
    pub async fn finish_reading(&self, lease: &Lease, outcome: &str) -> Result<bool> {
        let update = "UPDATE readings SET outcome = $2, offer = NULL, lease = NULL, attempts = 0
                      WHERE lease = $1";
        Ok(self.run_alone(sql!(update, &lease.token, outcome)).await? > 0)
    }

    pub async fn finished_reading(
        &self,
        (record, version): &DocumentId,
    ) -> Result<Option<FinishedReading>> {
        let query = format!(
            "SELECT is_scan, copy, outcome FROM readings WHERE {THE_DOCUMENT} AND outcome IS NOT NULL"
        );
        let row: Option<(i64, String, String)> =
            sql!(query, record, version).first(&self.pool).await?;
        Ok(row.map(|(is_scan, copy, outcome)| FinishedReading {
            is_scan: is_scan != 0,
            copy,
            outcome,
        }))
    }

    /// False once too many attempts at the document have ended with their servers.
    pub async fn may_attempt_reading(&self, (record, version): &DocumentId) -> Result<bool> {
        let query = format!("SELECT attempts FROM readings WHERE {THE_DOCUMENT}");
        Ok(sql!(query, record, version).number(&self.pool).await? < MOST_ATTEMPTS)
    }

    /// Counts an attempt by the server that syncs, in case it does not survive it. That ends any other
    /// server's lease.
    pub async fn attempt_reading(&self, (record, version): &DocumentId) -> Result<()> {
        let upsert =
            "INSERT INTO readings (record, version, lease, attempts) VALUES ($1, $2, $3, 1)
                      ON CONFLICT (record, version) DO UPDATE SET attempts = readings.attempts + 1,
                          lease = $3, leased_until = 0, offer = NULL, set_aside = NULL";
        self.run_alone(sql!(upsert, record, version, self.new_token()?)).await.map(drop)
    }

    /// Takes back [`Store::attempt_reading`], for an attempt that failed through no fault of the document.
    pub async fn excuse_reading(&self, (record, version): &DocumentId) -> Result<()> {
        let update = format!(
            "UPDATE readings SET attempts = attempts - 1, lease = NULL
             WHERE {THE_DOCUMENT} AND lease LIKE $3"
        );
        let own = format!("{} %", self.process.id);
        self.run_alone(sql!(update, record, version, own)).await.map(drop)
    }
}

impl Tx {
    /// `copy` and `offer` are JSON that only sync reads. This ends any earlier lease.
    pub async fn offer_reading(
        &mut self,
        (record, version): &DocumentId,
        is_scan: bool,
        copy: &str,
        offer: &str,
    ) -> Result<()> {
        let sealed = self.key.seal(offer, &owner_of_offer(*record, version))?;
        let upsert = format!(
            "INSERT INTO readings (record, version, is_scan, copy, offer, leased_until)
             VALUES ($1, $2, $3, $4, $5, {} + {}) ON CONFLICT (record, version) DO UPDATE
             SET is_scan = $3, copy = $4, offer = $5, leased_until = excluded.leased_until,
                 lease = NULL, outcome = NULL, set_aside = NULL",
            self.dialect.now(),
            OFFER_LIFE.as_micros()
        );
        sql!(upsert, record, version, is_scan, copy, sealed).run(self.db()).await.map(drop)
    }

    pub async fn end_reading(&mut self, (record, version): &DocumentId) -> Result<()> {
        let delete = format!("DELETE FROM readings WHERE {THE_DOCUMENT}");
        sql!(delete, record, version).run(self.db()).await.map(drop)
    }

    /// Keeps the reason for a document that has run out of attempts, until it is read again or has gone.
    pub async fn set_reading_aside(&mut self, (record, version): &DocumentId) -> Result<()> {
        let update = format!(
            "UPDATE readings SET set_aside = $3, attempts = 0, lease = NULL, leased_until = 0,
                                 offer = NULL, outcome = NULL, copy = ''
             WHERE {THE_DOCUMENT}"
        );
        let why = format!("of a document in ACC, {NEVER_FINISHED}");
        sql!(update, record, version, why).run(self.db()).await.map(drop)
    }

    /// Forgets the readings of documents that have gone, and the workers that have died.
    pub async fn delete_stale_readings(&mut self) -> Result<()> {
        let readings = "DELETE FROM readings
            WHERE NOT EXISTS (SELECT 1 FROM files f WHERE f.key = readings.record)
            AND NOT EXISTS (SELECT 1 FROM attachments a
                            WHERE a.parent = readings.record AND a.version = readings.version)";
        sql!(readings).run(self.db()).await?;
        let workers = format!("DELETE FROM workers WHERE alive_until <= {}", self.dialect.now());
        sql!(workers).run(self.db()).await.map(drop)
    }
}
