//! Keeps work that goes on and on to a sixth of the time, so that others find the database free.

use std::time::Duration;

use tokio::time::Instant;

const REST_PER_WORK: u32 = 5;
const LONGEST_REST: Duration = Duration::from_millis(500);

/// The rest that the last step of some work has earned.
#[derive(Default)]
pub(crate) struct Rest {
    until: Option<Instant>,
}

/// One step, which ends when this is dropped.
pub(crate) struct Step<'a> {
    rest: &'a mut Rest,
    began: Instant,
}

impl Rest {
    /// Waits for whatever is left of it.
    pub(crate) async fn take(&self) {
        if let Some(until) = self.until.filter(|until| *until > Instant::now()) {
            tokio::time::sleep_until(until).await;
        }
    }

    pub(crate) fn begin_work(&mut self) -> Step<'_> {
        Step { rest: self, began: Instant::now() }
    }
}

impl Drop for Step<'_> {
    fn drop(&mut self) {
        let earned = (self.began.elapsed() * REST_PER_WORK).min(LONGEST_REST);
        self.rest.until = Some(Instant::now() + earned);
    }
}
