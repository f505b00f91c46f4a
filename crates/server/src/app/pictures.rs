//! Draws the pages of kept files and of ACC's, and remembers the latest. It decides nothing about access.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use moka::sync::Cache;
use omnisearch_core::Original;
use omnisearch_pdf::{Fault, Reader, Recognition, Word};
use omnisearch_store::Store;
use omnisearch_sync::Download;
use tempfile::NamedTempFile;
use tokio::sync::{Mutex, Semaphore};

pub(crate) const DEFAULT_CACHE_BYTES: u64 = 64 << 20;
const WORD_CACHE_BYTES: u64 = 8 << 20;
/// The child process needs a file on disk. One of the largest size just fits.
const COPIES_KIB: u64 = (1 << 20) + 1;
const COPY_LIFETIME: Duration = Duration::from_secs(120);
const COPIES_AT_ONCE: usize = 4;
/// Someone is waiting, so a page gets less time than a whole file does.
const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Debug, thiserror::Error)]
pub(crate) enum Undrawn {
    #[error(transparent)]
    File(#[from] Fault),
    #[error(transparent)]
    Store(#[from] omnisearch_store::Error),
    #[error(transparent)]
    Disk(#[from] std::io::Error),
    #[error(transparent)]
    Acc(#[from] omnisearch_sync::Fault),
}

/// A file whose pages can be drawn.
pub(crate) struct Drawable {
    /// Of its bytes, or of their place in ACC's storage, which is never given to other bytes.
    pub hash: String,
    pub source: Source,
}

pub(crate) enum Source {
    Kept(Original),
    /// It is fetched only if neither the answer nor a copy is at hand.
    InAcc(Download),
}

/// Everything is kept by the file's hash, so nothing here can go out of date.
pub(crate) struct Pictures {
    store: Store,
    reader: Reader,
    spool: PathBuf,
    pngs: Cache<(String, u32, u32), Bytes>,
    words: Cache<(String, u32), Arc<[Word]>>,
    copies: Cache<String, Arc<NamedTempFile>>,
    /// One for each file that is being copied, so that two requests share the copy.
    copying: Cache<String, Arc<Mutex<()>>>,
    copiers: Semaphore,
    /// Half the cores, so that search always has the rest.
    turns: Arc<Semaphore>,
}

impl Pictures {
    pub(crate) fn new(store: Store, reader: &Reader, spool: PathBuf, cache_bytes: u64) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let kibibytes =
            |file: &NamedTempFile| file.as_file().metadata().map_or(0, |it| it.len() >> 10);
        Self {
            store,
            reader: Reader { timeout: TIMEOUT.min(reader.timeout), ..reader.clone() },
            spool,
            pngs: Cache::builder()
                .max_capacity(cache_bytes)
                .weigher(|_, png: &Bytes| png.len() as u32)
                .build(),
            words: (Cache::builder().max_capacity(WORD_CACHE_BYTES))
                .weigher(|_, words: &Arc<[Word]>| 64 * (words.len() as u32 + 1))
                .build(),
            copies: (Cache::builder().max_capacity(COPIES_KIB).time_to_idle(COPY_LIFETIME))
                .weigher(move |_, file: &Arc<NamedTempFile>| kibibytes(file).max(1024) as u32)
                .build(),
            copying: Cache::builder().time_to_idle(COPY_LIFETIME).build(),
            copiers: Semaphore::new(COPIES_AT_ONCE),
            turns: Arc::new(Semaphore::new((cores / 2).max(1))),
        }
    }

    pub(crate) async fn png(
        &self,
        file: Drawable,
        page: u32,
        width: u32,
    ) -> Result<Bytes, Undrawn> {
        let key = (file.hash.clone(), page, width);
        let draw =
            move |reader: &Reader, path: &_| reader.picture(path, page, width).map(Bytes::from);
        self.cached(&self.pngs, key, file, draw).await
    }

    /// Those of its text layer, and then those that OCR has read.
    pub(crate) async fn words(&self, file: Drawable, page: u32) -> Result<Vec<Word>, Undrawn> {
        let find = move |reader: &Reader, path: &_| reader.words(path, page).map(Arc::from);
        let scan = self.store.scan_of(&file.hash, page).await?;
        let mut words =
            self.cached(&self.words, (file.hash.clone(), page), file, find).await?.to_vec();
        let scan = scan.and_then(|json| serde_json::from_str::<Recognition>(&json).ok());
        words.extend(scan.iter().flat_map(Recognition::words).cloned());
        Ok(words)
    }

    /// Deletes the copies that have been idle.
    pub(crate) fn tidy(&self) {
        self.copies.run_pending_tasks();
    }

    async fn cached<K, V>(
        &self,
        cache: &Cache<K, V>,
        key: K,
        file: Drawable,
        ask: impl FnOnce(&Reader, &std::path::Path) -> Result<V, Fault> + Send + 'static,
    ) -> Result<V, Undrawn>
    where
        K: std::hash::Hash + Eq + Send + Sync + 'static,
        V: Clone + Send + Sync + 'static,
    {
        if let Some(known) = cache.get(&key) {
            return Ok(known);
        }
        // A download can be slow, and must not keep others from their turn.
        let file = self.copy_of(file).await?;
        let turn = self.turns.clone().acquire_owned().await;
        // Whoever had the turn before may have asked for the same.
        if let Some(known) = cache.get(&key) {
            return Ok(known);
        }
        let (reader, cache) = (self.reader.clone(), cache.clone());
        // The child runs on if the caller leaves, so the turn and the caching go with it.
        let work = move || {
            let _turn = turn;
            ask(&reader, file.path()).inspect(|answer| cache.insert(key, answer.clone()))
        };
        Ok(tokio::task::spawn_blocking(work).await.map_err(std::io::Error::other)??)
    }

    async fn copy_of(
        &self,
        Drawable { hash, source }: Drawable,
    ) -> Result<Arc<NamedTempFile>, Undrawn> {
        let _only_copier = self.copying.get_with_by_ref(&hash, Arc::default).lock_owned().await;
        if let Some(file) = self.copies.get(&hash) {
            return Ok(file);
        }
        let _room = self.copiers.acquire().await;
        let mut file = NamedTempFile::new_in(&self.spool)?;
        match source {
            Source::Kept(original) => {
                self.store.copy_original(&original, file.as_file_mut()).await?
            }
            Source::InAcc(download) => download.save(&mut file).await?,
        }
        let file = Arc::new(file);
        self.copies.insert(hash, file.clone());
        Ok(file)
    }
}
