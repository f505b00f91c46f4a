//! Runs a search's types off the async threads.
//!
//! All searches share one thread for each core. More would be no faster, and the allocator keeps
//! memory for each. Spare threads step in only while slow types have the shared ones stuck.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use futures_util::Stream;
use futures_util::stream::FuturesUnordered;
use omnisearch_core::Kind;
use omnisearch_search::Error;
use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{Semaphore, oneshot};

use crate::response::Answer;

/// The shared threads are stuck if they have begun nothing for this long.
const STUCK_AFTER: Duration = Duration::from_millis(25);

static SHARED: LazyLock<ThreadPool> = LazyLock::new(|| {
    // Without a handler, a panic would end the process. Whoever waits for the type reports it.
    let pool = ThreadPoolBuilder::new().thread_name(|_| "search".to_owned()).panic_handler(drop);
    pool.build().expect("the system has threads to give")
});
static BEGUN_ON_SHARED: AtomicU64 = AtomicU64::new(0);
static SPARE: Semaphore = Semaphore::const_new(16);

type Outcome = Result<Answer, Error>;
type Job = (Kind, Arc<AtomicBool>, oneshot::Sender<Outcome>);

/// The types of one search that have not begun.
struct Queue<F> {
    jobs: Mutex<VecDeque<Job>>,
    run: F,
}

/// Tells a search to stop when whoever was waiting for it goes away.
pub(crate) struct CancelOnDrop(pub Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl<F: Fn(Kind, &AtomicBool) -> Outcome + Send + Sync + 'static> Queue<F> {
    fn work(&self, is_shared: bool) {
        for (kind, cancelled, reply) in std::iter::from_fn(|| self.jobs.lock().pop_front()) {
            BEGUN_ON_SHARED.fetch_add(is_shared.into(), Ordering::Relaxed);
            if !reply.is_closed() {
                drop(reply.send((self.run)(kind, &cancelled)));
            }
        }
    }

    /// None if it panicked.
    async fn outcome(
        self: Arc<Self>,
        kind: Kind,
        mut reply: oneshot::Receiver<Outcome>,
    ) -> Option<Outcome> {
        loop {
            let begun = BEGUN_ON_SHARED.load(Ordering::Relaxed);
            if let Ok(outcome) = tokio::time::timeout(STUCK_AFTER, &mut reply).await {
                return outcome.ok();
            }
            let Some(place) = self.jobs.lock().iter().position(|job| job.0 == kind) else {
                return reply.await.ok();
            };
            if place == 0
                && begun == BEGUN_ON_SHARED.load(Ordering::Relaxed)
                && let Ok(spare) = SPARE.try_acquire()
            {
                let queue = self.clone();
                tokio::task::spawn_blocking(move || {
                    queue.work(false);
                    drop(spare);
                });
            }
        }
    }
}

/// Each kind's answer as soon as it is ready: None if it failed, or if its `deadline` came first.
pub(crate) fn answers<D: Future<Output = ()> + Send>(
    kinds: Vec<Kind>,
    deadline: impl Fn() -> D,
    run: impl Fn(Kind, &AtomicBool) -> Outcome + Send + Sync + 'static,
) -> impl Stream<Item = (Kind, Option<Answer>)> + Send + Unpin {
    let (queue, answers) =
        (Arc::new(Queue { jobs: Mutex::default(), run }), FuturesUnordered::new());
    for kind in kinds {
        let (guard, (reply, replied)) = (CancelOnDrop(Arc::default()), oneshot::channel());
        queue.jobs.lock().push_back((kind, guard.0.clone(), reply));
        let outcome = queue.clone().outcome(kind, replied);
        let deadline = deadline();
        answers.push(async move {
            let _guard = guard;
            let cause = tokio::select! {
                biased;
                outcome = outcome => match outcome {
                    Some(Ok(answer)) => return (kind, Some(answer)),
                    Some(Err(error)) => error.to_string(),
                    None => "it panicked".to_owned(),
                },
                () = deadline => "it ran out of time".to_owned(),
            };
            tracing::error!(kind = kind.plural(), cause, "one type of a search failed");
            (kind, None)
        });
    }
    for queue in std::iter::repeat_n(queue, answers.len().min(SHARED.current_num_threads())) {
        SHARED.spawn_fifo(move || queue.work(true));
    }
    answers
}

#[cfg(test)]
mod tests {
    use futures_util::{FutureExt, StreamExt};
    use tokio::sync::mpsc;

    use super::*;

    /// Projects answer, documents panic, contacts fail, and the rest run until they are cancelled.
    fn uneven(log: mpsc::UnboundedSender<&'static str>) -> impl Fn(Kind, &AtomicBool) -> Outcome {
        move |kind, cancelled| match kind {
            Kind::Project => Ok(Answer { more: true, ..Answer::default() }),
            Kind::Document => panic!("on purpose"),
            Kind::Contact => Err(Error::Index("on purpose".into())),
            _ => {
                log.send("began").unwrap();
                while !cancelled.load(Ordering::Relaxed) {
                    std::thread::yield_now();
                }
                log.send("stopped").unwrap();
                Err(Error::Cancelled)
            }
        }
    }

    #[tokio::test]
    async fn types_that_fail_or_hang_have_no_answer_and_hold_up_no_other() {
        let (log, mut logged) = mpsc::unbounded_channel();
        let kinds = vec![
            Kind::Spec,
            Kind::File,
            Kind::Report,
            Kind::Project,
            Kind::Document,
            Kind::Contact,
        ];
        let (time_is_up, deadline) = oneshot::channel::<()>();
        let deadline = deadline.map(drop).shared();
        let answers = answers(kinds, || deadline.clone(), uneven(log));
        let mut answers = answers.map(|(kind, answer)| (kind, answer.map(|answer| answer.more)));
        let mut early: Vec<_> = answers.by_ref().take(3).collect().await;
        early.sort();
        assert_eq!(
            early,
            [(Kind::Project, Some(true)), (Kind::Document, None), (Kind::Contact, None)]
        );

        drop(time_is_up);
        let mut late: Vec<_> = answers.collect().await;
        late.sort();
        assert_eq!(late, [(Kind::Spec, None), (Kind::Report, None), (Kind::File, None)]);
        let mut stopped = 0;
        while stopped < 3 {
            stopped += usize::from(logged.recv().await.unwrap() == "stopped");
        }
    }

    #[tokio::test]
    async fn work_stops_when_the_client_hangs_up() {
        let (log, mut logged) = mpsc::unbounded_channel();
        let client =
            tokio::spawn(answers(vec![Kind::File], std::future::pending, uneven(log)).count());
        assert_eq!(logged.recv().await, Some("began"));
        client.abort();
        assert_eq!(logged.recv().await, Some("stopped"));
    }
}
