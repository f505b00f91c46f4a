//! A job's way to Autodesk: wait for a turn, add the token, and try again where that can help.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::wire::Page;
use omnisearch_aps::{Error, Request};
use omnisearch_core::PersonId;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

use super::locks::{Claim, Member};
use super::queue::{Message, Priority, Waiter};
use crate::Fault;
use crate::engine::Context;
use crate::fault::Result;

/// A request is given up when its failures have cost this much. A 429 is cheap, since it only
/// asks us to wait; a time-out is dear, since it has held a slot.
const ALLOWANCE: u32 = 12;
const LONGEST_BACKOFF: Duration = Duration::from_secs(61);
/// Stops a list that never ends.
const MOST_PAGES: usize = 1000;

pub(crate) struct Caller {
    pub context: Arc<Context>,
    pub priority: Priority,
    pub last_sent_at: Timestamp,
    outbox: mpsc::UnboundedSender<Message>,
    job: u64,
    sent: u64,
}

pub(crate) struct Locked {
    outbox: mpsc::UnboundedSender<Message>,
    member: Member,
    job: u64,
}

impl Drop for Locked {
    fn drop(&mut self) {
        drop(self.outbox.send(Message::Unlock { member: self.member, job: self.job }));
    }
}

impl Caller {
    pub(super) fn new(
        context: Arc<Context>,
        outbox: mpsc::UnboundedSender<Message>,
        job: u64,
    ) -> Self {
        let last_sent_at = context.clock.now();
        Self { context, priority: Priority::IdleCheck, last_sent_at, outbox, job, sent: 0 }
    }

    pub(super) fn has_sent(&self) -> bool {
        self.sent > 0
    }

    /// Sends `request` as `person`. A reply that `read` cannot use counts as a failed attempt.
    pub(crate) async fn send<T>(
        &mut self,
        person: PersonId,
        request: &Request,
        read: impl Fn(Value) -> std::result::Result<T, Error>,
    ) -> Result<T> {
        let context = self.context.clone();
        let (mut cost, mut failures, mut wait) = (0, 0, Duration::ZERO);
        let mut rejected = None;
        loop {
            self.take_turn(person, request, wait).await?;
            let (error, on_lane) = match context.keyring.access(person, rejected.take()).await {
                Ok(token) => match context.client.send(request, &token).await.and_then(&read) {
                    Ok(reply) => return Ok(reply),
                    Err(error) => {
                        rejected = (error == Error::Unauthorized).then_some(token);
                        (error, true)
                    }
                },
                Err(Fault::Autodesk(error)) => (error, false),
                Err(fault) => return Err(fault),
            };
            let backoff =
                |first| context.backoff(Duration::from_millis(first), failures, LONGEST_BACKOFF);
            let price;
            (price, wait) = match &error {
                Error::Unauthorized => (5, Duration::ZERO),
                Error::RateLimited { retry_after } => {
                    (1, retry_after.unwrap_or_else(|| backoff(2000)))
                }
                Error::Fault { retry_after: Some(wait), .. } => (3, *wait),
                Error::TimedOut => (6, backoff(250)),
                error if error.is_transient() => (3, backoff(250)),
                _ => return Err(error.into()),
            };
            if on_lane && matches!(error, Error::RateLimited { .. }) {
                let until = context.clock.now() + wait;
                self.tell(Message::Hold { lane: request.lane(), person, until })?;
            }
            (cost, failures) = (cost + price, failures + 1);
            tracing::debug!(person = person.0, lane = ?request.lane(), %error, "a request failed");
            if cost >= ALLOWANCE {
                return Err(error.into());
            }
        }
    }

    /// Every row of a short list, such as an item's comments.
    pub(crate) async fn all_rows(
        &mut self,
        person: PersonId,
        request: &Request,
    ) -> Result<Vec<Value>> {
        let mut rows: Vec<Value> = Vec::new();
        let mut next = request.clone();
        for _ in 0..MOST_PAGES {
            let offset = rows.len() as u64;
            let page = self.send(person, &next, Page::from_reply).await?;
            let is_last = page.is_last(offset);
            if offset > 0 && !page.rows.is_empty() && rows.ends_with(&page.rows) {
                return Err(Error::Unreadable("it repeats one page at every offset").into());
            }
            rows.extend(page.rows);
            if is_last {
                let mut ids = std::collections::HashSet::new();
                rows.retain(|row| row["id"].as_str().is_none_or(|id| ids.insert(id.to_owned())));
                return Ok(rows);
            }
            next = request.clone().at_offset(rows.len() as u64);
        }
        Err(Error::Unreadable("its list does not end").into())
    }

    /// Waits until no other job is asking about this member of a project.
    pub(crate) async fn lock(&self, member: Member) -> Result<Locked> {
        let (go, gone) = oneshot::channel();
        let locked = Locked { outbox: self.outbox.clone(), member, job: self.job };
        self.tell(Message::Lock(Claim { member, job: self.job, go: Some(go) }))?;
        gone.await.map_err(|_| Fault::CalledOff)?;
        Ok(locked)
    }

    async fn take_turn(
        &mut self,
        person: PersonId,
        request: &Request,
        after: Duration,
    ) -> Result<()> {
        let (go, gone) = oneshot::channel();
        self.tell(Message::Wait(Waiter {
            lane: request.lane(),
            person,
            priority: self.priority,
            since: self.context.clock.now() + after,
            order: (self.sent, self.job),
            go,
        }))?;
        gone.await.map_err(|_| Fault::CalledOff)?;
        self.sent += 1;
        self.last_sent_at = self.context.clock.now();
        Ok(())
    }

    fn tell(&self, message: Message) -> Result<()> {
        self.outbox.send(message).map_err(|_| Fault::CalledOff)
    }
}
