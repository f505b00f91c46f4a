//! Runs work on large records, on threads that give way to every other.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};
use thread_priority::ThreadPriority;
use tokio::sync::oneshot;

/// Of 99. On Linux that is a niceness of 10, which still gets a tenth of a busy core.
const PRIORITY: u8 = 22;
const MOST_THREADS: usize = 4;

/// Half the cores, so that search always has the rest.
static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let give_way = |_| {
        let low = PRIORITY.try_into().map_or(ThreadPriority::Min, ThreadPriority::Crossplatform);
        if let Err(error) = low.set_for_current() {
            tracing::debug!(%error, "reading large records keeps the server's own priority");
        }
    };
    ThreadPoolBuilder::new()
        .num_threads((cores / 2).clamp(1, MOST_THREADS))
        .thread_name(|_| "large records".to_owned())
        .start_handler(give_way)
        .build()
        .expect("the system has threads to give")
});

/// Work that no one waits for any more is not begun. A panic goes on in the caller.
pub(crate) async fn at_low_priority<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> T {
    let (sender, outcome) = oneshot::channel();
    POOL.spawn_fifo(move || {
        if !sender.is_closed() {
            drop(sender.send(catch_unwind(AssertUnwindSafe(work))));
        }
    });
    outcome.await.expect("the pool runs every task").unwrap_or_else(|panic| resume_unwind(panic))
}
