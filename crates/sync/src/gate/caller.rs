//! A job's way to Autodesk: wait for a turn, add the token, and try again where that can help.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{Api, Error, Request, Spender, hubs};
use omnisearch_core::PersonId;
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

use super::locks::{LockRequest, Member};
use super::queue::{Claim, Message, Priority, Turn, Waiter};
use crate::auth::keyring::Sender;
use crate::context::Context;
use crate::fault::{Fault, Result};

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
    /// How long the next request waits before it joins the queue.
    pause: Duration,
    /// A turn that was given before its request was known.
    turn: Option<Turn>,
}

/// Holds a member's lock until dropped.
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
    pub(crate) fn new(
        context: Arc<Context>,
        outbox: mpsc::UnboundedSender<Message>,
        job: u64,
    ) -> Self {
        let last_sent_at = context.clock.now();
        Self {
            context,
            priority: Priority::IdleCheck,
            last_sent_at,
            outbox,
            job,
            sent: 0,
            pause: Duration::ZERO,
            turn: None,
        }
    }

    /// For a job that was not begun until its first request could go.
    pub(crate) fn with_turn(self, turn: Turn, priority: Priority) -> Self {
        Self { turn: Some(turn), priority, ..self }
    }

    /// Waits until either may send `request`, and gives the one who may. Send it as them at once.
    pub(crate) async fn first_with_room(
        &mut self,
        request: &Request,
        person: PersonId,
        stand_in: PersonId,
    ) -> Result<PersonId> {
        let [own, other] = [person, stand_in].map(|it| self.context.keyring.spender(it.into()));
        let turn = self.wait(request.api(), own, Some(other), Duration::ZERO).await?;
        self.turn = Some(turn);
        Ok(if turn.spender == own { person } else { stand_in })
    }

    pub(crate) fn has_sent(&self) -> bool {
        self.sent > 0
    }

    /// Holds the next request back, as a job that follows something slow should.
    pub(crate) fn pause(&mut self, pause: Duration) {
        self.pause = pause;
    }

    /// Sends `request` as each of `people` in turn, until one is not refused.
    pub(crate) async fn send_as_any<T>(
        &mut self,
        people: &[PersonId],
        request: &Request,
        read: impl Fn(Value) -> std::result::Result<T, Error>,
    ) -> Result<T> {
        for person in people {
            match self.send(*person, request, &read).await {
                Err(fault) if fault.is_denial() || fault.is_of_the_token() => {}
                reply => return reply,
            }
        }
        Err(Error::Denied(403).into())
    }

    /// Sends `request` as `sender`. A reply that `read` cannot use counts as a failed attempt.
    pub(crate) async fn send<T>(
        &mut self,
        sender: impl Into<Sender>,
        request: &Request,
        read: impl Fn(Value) -> std::result::Result<T, Error>,
    ) -> Result<T> {
        let (context, sender) = (self.context.clone(), sender.into());
        let spender = context.keyring.spender(sender);
        let mut cost = 0;
        let mut failures = 0;
        let mut wait = std::mem::take(&mut self.pause);
        // A token is in doubt after one 401, and is replaced once Autodesk has rejected it as such.
        let mut doubted: Option<SecretString> = None;
        let mut rejected = None;
        loop {
            self.take_turn(spender, request, wait).await?;
            let token = context.keyring.token_of(sender, rejected.take()).await;
            let (error, api) = match token {
                Ok(token) => match context.client.send(request, &token).await.and_then(&read) {
                    Ok(reply) => return Ok(reply),
                    Err(Error::Unauthorized) if request.api() == Api::Hubs => {
                        rejected = Some(token);
                        (Error::Unauthorized, None)
                    }
                    Err(Error::Unauthorized) => {
                        let before = doubted.replace(token.clone());
                        if before
                            .is_none_or(|before| before.expose_secret() != token.expose_secret())
                        {
                            cost += 1;
                            wait = Duration::ZERO;
                            continue;
                        }
                        let error = self.explain_401(spender, &token).await?;
                        rejected = (error == Error::Unauthorized).then_some(token);
                        (error, Some(Api::Hubs))
                    }
                    Err(error) => (error, Some(request.api())),
                },
                Err(Fault::Autodesk(error)) => (error, None),
                Err(fault) => return Err(fault),
            };
            let backoff =
                |first| context.backoff(Duration::from_millis(first), failures, LONGEST_BACKOFF);
            let (price, pause) = match &error {
                Error::Unauthorized => (5, Duration::ZERO),
                Error::RateLimited { retry_after } => {
                    (1, retry_after.unwrap_or_else(|| backoff(2000)))
                }
                Error::Fault { retry_after: Some(wait), .. } => (3, *wait),
                Error::TimedOut => (6, backoff(250)),
                error if error.is_transient() => (3, backoff(250)),
                _ => return Err(error.into()),
            };
            wait = pause;
            if let (Some(api), Error::RateLimited { .. }) = (api, &error) {
                let until = context.clock.now() + wait;
                self.tell(Message::Hold { api, spender, until })?;
            }
            cost += price;
            failures += 1;
            tracing::debug!(?sender, api = ?request.api(), %error, "a request failed");
            if cost >= ALLOWANCE {
                return Err(error.into());
            }
        }
    }

    /// Some modules answer 401 to a good token. Every token may list accounts, so if this one
    /// still can, the module has refused the person and a refresh would change nothing.
    async fn explain_401(&mut self, spender: Spender, token: &SecretString) -> Result<Error> {
        let witness = hubs::accounts();
        self.take_turn(spender, &witness, Duration::ZERO).await?;
        Ok(match self.context.client.send(&witness, token).await {
            Ok(_) | Err(Error::Denied(_)) => Error::Denied(401),
            Err(error) => error,
        })
    }

    /// Every row of a short list, such as an item's comments.
    pub(crate) async fn all_rows(
        &mut self,
        sender: impl Into<Sender> + Copy,
        request: &Request,
    ) -> Result<Vec<Value>> {
        let mut rows: Vec<Value> = Vec::new();
        let mut next = request.clone();
        for _ in 0..MOST_PAGES {
            let offset = rows.len() as u64;
            let page = self.send(sender, &next, |reply| next.read_page(reply)).await?;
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
        self.tell(Message::Lock(LockRequest { member, job: self.job, go: Some(go) }))?;
        gone.await.map_err(|_| Fault::CalledOff)?;
        Ok(locked)
    }

    async fn take_turn(
        &mut self,
        spender: Spender,
        request: &Request,
        after: Duration,
    ) -> Result<()> {
        let api = request.api();
        if self.turn.take() != Some(Turn { api, spender }) {
            self.wait(api, spender, None, after).await?;
        }
        self.sent += 1;
        self.last_sent_at = self.context.clock.now();
        Ok(())
    }

    async fn wait(
        &self,
        api: Api,
        spender: Spender,
        stand_in: Option<Spender>,
        after: Duration,
    ) -> Result<Turn> {
        let (go, gone) = oneshot::channel();
        let (since, order) = (self.context.clock.now() + after, (self.sent, self.job));
        let claim = Claim { api, spender, stand_in, priority: self.priority, since, order };
        self.tell(Message::Wait(Waiter { claim, go }))?;
        gone.await.map_err(|_| Fault::CalledOff)
    }

    fn tell(&self, message: Message) -> Result<()> {
        self.outbox.send(message).map_err(|_| Fault::CalledOff)
    }
}
