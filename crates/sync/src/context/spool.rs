//! Downloads that wait on disk for OCR, so that they need not be downloaded a second time.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;
use tempfile::NamedTempFile;

/// What does not fit, or is lost to a restart, is downloaded again when its turn comes.
const MOST_BYTES: u64 = 512 << 20;
/// Each is held open.
const MOST_FILES: usize = 200;

/// By a name for the bytes, such as their place in ACC's storage.
#[derive(Default)]
pub(crate) struct Spool(Mutex<HashMap<String, (Arc<NamedTempFile>, u64)>>);

impl Spool {
    pub(crate) fn keep(&self, name: &str, file: Arc<NamedTempFile>) {
        let Ok(size) = file.as_file().metadata().map(|metadata| metadata.len()) else { return };
        let mut kept = self.0.lock();
        let bytes: u64 = kept.values().map(|(_, size)| size).sum();
        if bytes + size <= MOST_BYTES && kept.len() < MOST_FILES {
            kept.insert(name.to_owned(), (file, size));
        }
    }

    pub(crate) fn take(&self, name: &str) -> Option<Arc<NamedTempFile>> {
        self.0.lock().remove(name).map(|(file, _)| file)
    }

    pub(crate) fn clear(&self) {
        self.0.lock().clear();
    }
}
