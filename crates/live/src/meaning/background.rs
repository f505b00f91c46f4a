//! One thread that gives way to every other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use thread_priority::ThreadPriority;
use tokio::sync::oneshot;

use super::Failure;

/// Of 99. On Linux that is a niceness of 10, which still gets a tenth of a busy core.
const PRIORITY: u8 = 22;

type Task = Box<dyn FnOnce() + Send>;

/// The thread ends once this is dropped and its task is done.
pub(super) struct Background(mpsc::Sender<Task>);

impl Background {
    pub(super) fn start() -> std::io::Result<Self> {
        let (sender, tasks) = mpsc::channel::<Task>();
        std::thread::Builder::new().name("embedding".to_owned()).spawn(move || {
            let low =
                PRIORITY.try_into().map_or(ThreadPriority::Min, ThreadPriority::Crossplatform);
            if let Err(error) = low.set_for_current() {
                tracing::debug!(%error, "embedding keeps the server's own priority");
            }
            tasks.into_iter().for_each(|task| drop(catch_unwind(AssertUnwindSafe(task))));
        })?;
        Ok(Self(sender))
    }

    pub(super) async fn run<T: Send + 'static>(
        &self,
        task: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let (sender, outcome) = oneshot::channel();
        drop(self.0.send(Box::new(move || drop(sender.send(task())))));
        outcome.await.map_err(|_| "work on the embedding thread broke off".into())
    }
}
