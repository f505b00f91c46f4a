//! Lets any number of callers share one piece of work, which begins after each of them has asked.
//!
//! One round runs at a time, and is followed by a rest. Whoever asks meanwhile joins the next, so more
//! callers make the rounds fuller and no more frequent.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::rest::Rest;
use crate::fault::Result;

/// Callers bring keys `K`, and all those of a round get the same `V`.
pub(crate) struct Rounds<K, V> {
    /// The one that has not begun.
    next: Mutex<Arc<Round<K, V>>>,
    turn: tokio::sync::Mutex<Rest>,
}

struct Round<K, V> {
    keys: Mutex<BTreeSet<K>>,
    outcome: OnceLock<Arc<V>>,
}

impl<K, V> Default for Rounds<K, V> {
    fn default() -> Self {
        Self { next: Mutex::default(), turn: tokio::sync::Mutex::default() }
    }
}

impl<K, V> Default for Round<K, V> {
    fn default() -> Self {
        Self { keys: Mutex::default(), outcome: OnceLock::new() }
    }
}

impl<K: Ord + Copy, V> Rounds<K, V> {
    /// The first caller of a round does `work` on the keys of all. If it fails or leaves, the next does.
    pub(crate) async fn join<F: Future<Output = Result<V>>>(
        &self,
        keys: Vec<K>,
        work: impl FnOnce(Vec<K>) -> F,
    ) -> Result<Arc<V>> {
        let round = self.enter(keys);
        let mut rest = self.turn.lock().await;
        if let Some(outcome) = round.outcome.get() {
            return Ok(outcome.clone());
        }
        rest.take().await;
        let _work = rest.begin_work();
        let outcome = Arc::new(work(self.close(&round)).await?);
        Ok(round.outcome.get_or_init(|| outcome).clone())
    }

    fn enter(&self, keys: Vec<K>) -> Arc<Round<K, V>> {
        let next = self.next.lock();
        next.keys.lock().extend(keys);
        next.clone()
    }

    /// Lets no one else join it, and gives its keys.
    fn close(&self, round: &Arc<Round<K, V>>) -> Vec<K> {
        let mut next = self.next.lock();
        if Arc::ptr_eq(&next, round) {
            *next = Arc::default();
        }
        round.keys.lock().iter().copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use std::future::{pending, ready};

    use futures_util::FutureExt;
    use tokio::sync::oneshot;

    use super::*;
    use crate::fault::Fault;

    #[tokio::test]
    async fn those_who_ask_during_a_round_share_the_next() {
        let rounds = Rounds::default();
        let (end, ended) = oneshot::channel();
        let mut first = Box::pin(rounds.join(vec![1], |keys| ended.map(|_| Ok(keys))));
        assert!((&mut first).now_or_never().is_none());
        let (first, second, third, _) = tokio::join!(
            biased;
            first,
            rounds.join(vec![2], |keys| ready(Ok(keys))),
            rounds.join(vec![2, 3], |_| ready(Ok(vec![]))),
            async { end.send(()) },
        );
        assert_eq!(*first.unwrap(), [1]);
        assert_eq!(*second.unwrap(), [2, 3]);
        assert_eq!(*third.unwrap(), [2, 3]);
    }

    #[tokio::test]
    async fn a_caller_who_leaves_or_fails_takes_no_other_with_them() {
        let rounds = Rounds::default();
        let mut leaving = Box::pin(rounds.join(vec![1], |_| pending()));
        assert!((&mut leaving).now_or_never().is_none());
        let (failing, last, ()) = tokio::join!(
            biased;
            rounds.join(vec![2], |_| ready(Err(Fault::CalledOff))),
            rounds.join(vec![3], |keys| ready(Ok(keys))),
            async { drop(leaving) },
        );
        assert!(failing.is_err());
        assert_eq!(*last.unwrap(), [2, 3]);
    }
}
