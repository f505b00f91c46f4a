//! Keeps several workers on one queue from taking the same entry.

use std::collections::HashSet;
use std::hash::Hash;
use std::sync::Arc;

use parking_lot::Mutex;

pub(crate) struct Reservations<K>(Arc<Mutex<HashSet<K>>>);

/// Keeps other workers off an entry until dropped.
pub(crate) struct Reservation<K: Eq + Hash> {
    all: Arc<Mutex<HashSet<K>>>,
    key: K,
}

impl<K> Default for Reservations<K> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<K: Clone + Eq + Hash> Reservations<K> {
    /// None if another worker has it.
    pub(crate) fn take(&self, key: K) -> Option<Reservation<K>> {
        let is_free = self.0.lock().insert(key.clone());
        is_free.then(|| Reservation { all: self.0.clone(), key })
    }
}

impl<K: Eq + Hash> Drop for Reservation<K> {
    fn drop(&mut self) {
        self.all.lock().remove(&self.key);
    }
}
