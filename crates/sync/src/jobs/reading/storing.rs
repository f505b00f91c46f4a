//! Stores how the reading of a document ended: its records, or a time to try again.

use std::time::Duration;

use super::wanted::Wanted;
use crate::context::Context;
use crate::fault::Result;
use crate::reading::document::Outcome;
use crate::reading::offer::Attempt;

const FIRST_WAIT: Duration = Duration::from_secs(10);
/// A refusal may only mean that those who were asked had just lost access.
const FIRST_REFUSED_WAIT: Duration = Duration::from_secs(300);
const LONGEST_WAIT: Duration = Duration::from_secs(86_400);

pub(super) enum Ending {
    /// With `stops_queue` the fault is taken to be ACC's, and the whole queue waits.
    After { attempt: Attempt, stops_queue: bool },
    /// Too many servers have stopped while they had it.
    SetAside,
}

pub(super) async fn store<W: Wanted>(context: &Context, wanted: &W, ending: Ending) -> Result<()> {
    let stored = write(context, wanted, ending).await;
    if stored.is_err() {
        // A full disk must not use up a document's attempts.
        drop(context.store.excuse_reading(&wanted.id()).await);
    }
    stored
}

async fn write<W: Wanted>(context: &Context, wanted: &W, ending: Ending) -> Result<()> {
    let (id, now) = (wanted.id(), context.clock.now());
    let mut tx = context.store.write().await?;
    match ending {
        Ending::After { attempt: Attempt::Ended { outcome, took }, .. } => {
            wanted.store(context, &mut tx, outcome, took).await?;
            tx.end_reading(&id).await?;
        }
        Ending::After { attempt: Attempt::Failed { reason, is_transient }, stops_queue } => {
            let first = if is_transient {
                tracing::warn!(reason, "a document was not read");
                FIRST_WAIT
            } else {
                tracing::info!(reason, "a document was refused");
                FIRST_REFUSED_WAIT
            };
            let wait = context.backoff(first, wanted.failures(), LONGEST_WAIT);
            wanted.postpone(&mut tx, stops_queue, now, now + wait).await?;
            tx.end_reading(&id).await?;
        }
        Ending::SetAside => {
            tracing::warn!(key = id.0.0, "a document is set aside, since no attempt at it ended");
            wanted.store(context, &mut tx, Outcome::Unreadable, Duration::ZERO).await?;
            tx.set_reading_aside(&id).await?;
        }
    }
    Ok(tx.commit().await?)
}
