//! Which processes take slow work from a shared database, and how much of ACC's each can be offered.

use super::leases;
use crate::db::Store;
use crate::db::sql::sql;
use crate::error::Result;

/// The other processes that take slow work, all together.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Workers {
    pub processes: u32,
    pub has_ocr: bool,
    /// How many of ACC's documents they read at once for their text.
    pub readers: u32,
    /// How many they read at once by OCR.
    pub scanners: u32,
}

impl Store {
    /// Says that this process takes slow work, for as long as a lease lasts. The arguments are its
    /// share of [`Workers`].
    pub async fn announce_worker(&self, has_ocr: bool, readers: u32, scanners: u32) -> Result<()> {
        let upsert = format!(
            "INSERT INTO workers (id, alive_until, has_ocr, readers, scanners)
             VALUES ($1, {}, $2, $3, $4) ON CONFLICT (id) DO UPDATE
             SET alive_until = excluded.alive_until, has_ocr = $2, readers = $3, scanners = $4",
            leases::new_end(self.dialect)
        );
        self.run_alone(sql!(upsert, &self.process.id, has_ocr, readers, scanners)).await.map(drop)
    }

    pub async fn other_workers(&self) -> Result<Workers> {
        let query = format!(
            "SELECT has_ocr, readers, scanners FROM workers WHERE id <> $1 AND alive_until > {}",
            self.dialect.now()
        );
        let rows: Vec<(i64, i64, i64)> = sql!(query, &self.process.id).all(&self.pool).await?;
        let mut workers = Workers::default();
        for (has_ocr, readers, scanners) in rows {
            workers.processes += 1;
            workers.has_ocr |= has_ocr != 0;
            workers.readers += readers as u32;
            workers.scanners += scanners as u32;
        }
        Ok(workers)
    }
}
