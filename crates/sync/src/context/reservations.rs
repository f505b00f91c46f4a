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

    /// The first free entry of those that `front` reads from the store.
    pub(crate) async fn take_first<T, E, F: Future<Output = Result<Vec<T>, E>>>(
        &self,
        front: impl Fn() -> F,
        key: impl Fn(&T) -> K,
    ) -> Result<Option<(T, Reservation<K>)>, E> {
        loop {
            let Some(taken) = front().await?.iter().find_map(|entry| self.take(key(entry))) else {
                return Ok(None);
            };
            // Another worker may have finished it between the query and the reservation.
            if let Some(entry) = front().await?.into_iter().find(|entry| key(entry) == taken.key) {
                return Ok(Some((entry, taken)));
            }
        }
    }
}

impl<K: Eq + Hash> Drop for Reservation<K> {
    fn drop(&mut self) {
        self.all.lock().remove(&self.key);
    }
}
