//! Uploaded files, kept in the database so that a backup or a second server has them too.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use jiff::Timestamp;
use omnisearch_core::Original;
use sha2::{Digest, Sha256};

use crate::db::sql::sql;
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

pub const CHUNK_BYTES: u64 = 1 << 20;

impl Store {
    /// Stores a file once, under the hash of its bytes.
    pub async fn keep_original(
        &self,
        path: &Path,
        name: &str,
        is_pdf: bool,
        now: Timestamp,
    ) -> Result<Original> {
        let path = path.to_owned();
        let (file, hash, size) = blocking(move || hashed(&path)).await?;
        let (file, original) =
            (Arc::new(file), Original { hash, name: name.to_owned(), size, is_pdf });

        let touch = "INSERT INTO originals (hash, touched_at) VALUES ($1, $2)
                     ON CONFLICT (hash) DO UPDATE SET touched_at = $2";
        let mut tx = self.write().await?;
        sql!(touch, &original.hash, now).run(tx.db()).await?;
        let is_stored = tx.has_original(&original).await?;
        tx.commit().await?;
        let missing = if is_stored { 0 } else { size.div_ceil(CHUNK_BYTES) as i64 };
        // Other writers get a turn after each chunk, and while the next is read.
        for number in 0..missing {
            let source = file.clone();
            let chunk = blocking(move || next_chunk(&source))
                .await?
                .ok_or(Error::Damaged("file, which changed while it was read"))?;
            let insert = "INSERT INTO original_chunks (hash, number, bytes) VALUES ($1, $2, $3)
                          ON CONFLICT DO NOTHING";
            let mut tx = self.write().await?;
            sql!(touch, &original.hash, now).run(tx.db()).await?;
            sql!(insert, &original.hash, number, chunk).run(tx.db()).await?;
            tx.commit().await?;
        }
        Ok(original)
    }

    /// Writes a kept file's bytes to `file`, for a reader that needs them on disk.
    pub async fn copy_original(&self, original: &Original, file: &mut File) -> Result<()> {
        let file = Arc::new(file.try_clone()?);
        for number in 0..original.size.div_ceil(CHUNK_BYTES) {
            let (mut file, chunk) =
                (file.clone(), self.original_chunk(&original.hash, number).await?);
            blocking(move || file.write_all(&chunk)).await?;
        }
        Ok(())
    }

    pub async fn original_chunk(&self, hash: &str, number: u64) -> Result<Vec<u8>> {
        let query = "SELECT bytes FROM original_chunks WHERE hash = $1 AND number = $2";
        let row = sql!(query, hash, number as i64).first(&self.pool).await?;
        row.map(|(bytes,)| bytes).ok_or(Error::Damaged("file"))
    }
}

impl Tx {
    /// Whether all of its bytes are stored.
    pub async fn has_original(&mut self, original: &Original) -> Result<bool> {
        let query = "SELECT COUNT(*) FROM original_chunks WHERE hash = $1";
        let stored = sql!(query, &original.hash).number(self.db()).await?;
        Ok(stored as u64 == original.size.div_ceil(CHUNK_BYTES))
    }

    /// Deletes a file's bytes, unless a record has them.
    pub async fn release_original(&mut self, hash: &str) -> Result<()> {
        let unused = "hash = $1 AND NOT EXISTS (SELECT 1 FROM records WHERE original = $1)";
        for table in ["original_chunks", "originals"] {
            sql!(format!("DELETE FROM {table} WHERE {unused}"), hash).run(self.db()).await?;
        }
        Ok(())
    }

    /// Deletes files that no record has, unless an import may be about to claim them.
    pub async fn delete_unused_originals(&mut self, untouched_since: Timestamp) -> Result<()> {
        let unused = "SELECT hash FROM originals o WHERE touched_at <= $1
                      AND NOT EXISTS (SELECT 1 FROM records r WHERE r.original = o.hash)";
        for table in ["original_chunks", "originals"] {
            sql!(format!("DELETE FROM {table} WHERE hash IN ({unused})"), untouched_since)
                .run(self.db())
                .await?;
        }
        Ok(())
    }
}

/// The file, open at its start, with its hash and its size.
fn hashed(path: &Path) -> io::Result<(File, String, u64)> {
    let (mut file, mut hash, mut size) = (File::open(path)?, Sha256::new(), 0);
    while let Some(chunk) = next_chunk(&file)? {
        hash.update(&chunk);
        size += chunk.len() as u64;
    }
    file.rewind()?;
    Ok((file, hex::encode(hash.finalize()), size))
}

fn next_chunk(file: &File) -> io::Result<Option<Vec<u8>>> {
    let mut chunk = Vec::new();
    file.take(CHUNK_BYTES).read_to_end(&mut chunk)?;
    Ok((!chunk.is_empty()).then_some(chunk))
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(io::Error::other)?
}
