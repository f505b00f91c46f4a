//! Who goes next.

use jiff::Timestamp;
use omnisearch_aps::{Api, Ledger, Spender};
use tokio::sync::oneshot;

use super::locks::{LockRequest, Locks, Member};
pub(crate) use super::priority::Priority;
use super::priority::{CHECK_GRACE, PATIENCE, reserve};

pub(crate) enum Message {
    Wait(Waiter),
    Lock(LockRequest),
    Unlock { member: Member, job: u64 },
    Hold { api: Api, spender: Spender, until: Timestamp },
}

/// A wish to send one request.
pub(crate) struct Claim {
    pub api: Api,
    pub spender: Spender,
    /// Someone else who can send it, if their budget has room sooner.
    pub stand_in: Option<Spender>,
    pub priority: Priority,
    /// It may go from this time on. Each page queues anew, so jobs of one priority take turns.
    pub since: Timestamp,
    /// Breaks ties: requests that its job has sent, then the job's number.
    pub order: (u64, u64),
}

/// Leave to send one request, which has been counted against this budget.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Turn {
    pub api: Api,
    pub spender: Spender,
}

/// A job that has begun, and sleeps until its turn.
pub(crate) struct Waiter {
    pub claim: Claim,
    pub go: oneshot::Sender<Turn>,
}

enum Claimant<Job> {
    Waiter(oneshot::Sender<Turn>),
    Offer(Job),
}

pub(crate) struct Queue<Job> {
    pub budgets: Ledger,
    /// What has gone first because it was awaited.
    reserves: Ledger,
    claims: Vec<(Claim, Claimant<Job>)>,
    locks: Locks,
}

/// What one opening of the gate let through.
pub(crate) struct Admitted<Job> {
    /// Waiters and offers together.
    pub count: usize,
    /// The jobs to begin, each with the turn for its first request.
    pub offers: Vec<(Job, Turn)>,
    /// When a request that lacks only budget could go.
    pub next_at: Option<Timestamp>,
}

/// How a claim stands at one moment.
struct Standing {
    priority: Priority,
    spender: Spender,
    ready_at: Timestamp,
}

impl<Job> Queue<Job> {
    pub(crate) fn new(budgets: impl Fn() -> Ledger) -> Self {
        Self {
            budgets: budgets(),
            reserves: budgets(),
            claims: Vec::new(),
            locks: Locks::default(),
        }
    }

    /// How many jobs have begun and are asleep here.
    pub(crate) fn sleepers(&self) -> usize {
        let waiters = self.claims.iter().filter(|(_, by)| matches!(by, Claimant::Waiter(_)));
        waiters.count() + self.locks.waiting()
    }

    pub(crate) fn take(&mut self, message: Message) {
        match message {
            Message::Wait(Waiter { claim, go }) => self.claims.push((claim, Claimant::Waiter(go))),
            Message::Lock(request) => self.locks.lock(request),
            Message::Unlock { member, job } => self.locks.release(member, job),
            Message::Hold { api, spender, until } => self.budgets.hold(api, spender, until),
        }
    }

    /// Replaces the jobs that will begin only when their first request may go. Such a job may wait
    /// for minutes, so each plan says anew how pressing it has become.
    pub(crate) fn offer(&mut self, offers: impl IntoIterator<Item = (Claim, Job)>) {
        self.claims.retain(|(_, by)| matches!(by, Claimant::Waiter(_)));
        self.claims.extend(offers.into_iter().map(|(claim, job)| (claim, Claimant::Offer(job))));
    }

    /// Lets requests go until `slots` are busy or none is ready.
    pub(crate) fn admit(&mut self, now: Timestamp, slots: usize, busy: usize) -> Admitted<Job> {
        let mut admitted = Admitted { count: 0, offers: Vec::new(), next_at: None };
        while busy + admitted.count < slots {
            let is_crowded = busy + admitted.count >= slots - slots / 4;
            let (at, standing) = match self.most_pressing(now, is_crowded) {
                Ok(found) => found,
                Err(next_at) => return Admitted { next_at, ..admitted },
            };
            let (claim, claimant) = self.claims.swap_remove(at);
            let turn = Turn { api: claim.api, spender: standing.spender };
            self.budgets.spend(turn.api, turn.spender, now);
            if standing.priority == Priority::Awaited {
                self.reserves.spend(turn.api, turn.spender, now);
            }
            match claimant {
                Claimant::Waiter(go) => admitted.count += usize::from(go.send(turn).is_ok()),
                Claimant::Offer(job) => {
                    admitted.offers.push((job, turn));
                    admitted.count += 1;
                }
            }
        }
        admitted
    }

    /// The place of the claim that goes next. If none can, the time at which one could.
    fn most_pressing(
        &self,
        now: Timestamp,
        is_crowded: bool,
    ) -> Result<(usize, Standing), Option<Timestamp>> {
        let mut best = None;
        let mut next_at = None::<Timestamp>;
        for (at, (claim, _)) in self.claims.iter().enumerate() {
            let is_overdue = claim.since + PATIENCE <= now;
            let priority = if is_overdue { claim.priority.when_overdue() } else { claim.priority };
            let is_beaten = |priority| {
                let rank = (priority, claim.since, claim.order);
                best.as_ref().is_some_and(|(best_rank, _)| *best_rank <= rank)
            };
            if is_beaten(priority) || is_crowded && priority.is_background() {
                continue;
            }
            let standings = [claim.spender].into_iter().chain(claim.stand_in);
            let standings = standings.map(|spender| self.standing(claim, priority, spender, now));
            let Some(standing) = standings.min_by_key(|it| it.ready_at.max(now)) else { continue };
            if standing.ready_at > now {
                next_at = Some(next_at.map_or(standing.ready_at, |at| at.min(standing.ready_at)));
            } else if !is_beaten(standing.priority) {
                best = Some(((standing.priority, claim.since, claim.order), (at, standing)));
            }
        }
        best.map(|(_, found)| found).ok_or(next_at)
    }

    fn has_late_checks(&self, api: Api, now: Timestamp) -> bool {
        self.claims.iter().any(|(claim, _)| {
            (claim.priority, claim.api) == (Priority::Access, api)
                && claim.since + CHECK_GRACE <= now
        })
    }

    fn standing(
        &self,
        claim: &Claim,
        priority: Priority,
        spender: Spender,
        now: Timestamp,
    ) -> Standing {
        let limit = self.budgets.limit(claim.api);
        // The other budgets are so large that the part which is kept free serves every searcher.
        let is_scarce = claim.api == Api::Rfis;
        let ready_at = |priority: Priority| {
            let ceiling = priority.ceiling(limit);
            let ready_at = match is_scarce && priority.is_paced() {
                true => self.budgets.paced_at(claim.api, spender, ceiling),
                false => self.budgets.room_at(claim.api, spender, ceiling),
            };
            ready_at.max(claim.since)
        };
        if priority == Priority::Awaited {
            let reserve = reserve(limit, self.has_late_checks(claim.api, now));
            let reserve_at = self.reserves.paced_at(claim.api, spender, reserve);
            if reserve_at > now {
                let in_reserve = reserve_at.max(ready_at(priority));
                let priority = Priority::AwaitedBeyondReserve;
                return Standing {
                    priority,
                    spender,
                    ready_at: ready_at(priority).min(in_reserve),
                };
            }
        }
        Standing { priority, spender, ready_at: ready_at(priority) }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use omnisearch_aps::RateLimits;
    use omnisearch_core::PersonId;

    use super::*;

    /// How many searches and checks go in a minute, while more of each wait than the budget has room for.
    fn shares(checks_have_waited: Duration) -> [usize; 2] {
        let mut queue = Queue::new(|| Ledger::new(RateLimits::default()));
        let mut sent = Vec::new();
        for second in 0..11 * 60 {
            let now = Timestamp::from_second(1_800_000_000 + second).unwrap();
            let offer = |number: u64| {
                let (priority, since) = match number % 2 {
                    0 => (Priority::Awaited, now),
                    _ => (Priority::Access, now - checks_have_waited),
                };
                let spender = Spender::person(PersonId(number as i64));
                let (api, order) = (Api::Rfis, (0, number));
                (Claim { api, spender, stand_in: None, priority, since, order }, priority)
            };
            queue.offer((0..40).map(offer));
            let admitted = queue.admit(now, usize::MAX, 0).offers;
            sent.extend(admitted.into_iter().map(|(job, _)| job).filter(|_| second >= 60));
        }
        let in_a_minute = |kind| sent.iter().filter(|priority| **priority == kind).count() / 10;
        [Priority::Awaited, Priority::Access].map(in_a_minute)
    }

    #[test]
    fn searchers_give_up_a_part_of_their_reserve_to_checks_that_are_late() {
        let [searches, checks] = shares(Duration::ZERO);
        assert!(searches >= 35 && checks >= 50, "{searches} and {checks}");
        let [searches, checks] = shares(CHECK_GRACE);
        assert!(searches >= 20 && checks >= 67, "{searches} and {checks}");
    }
}
