//! Who goes next.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{Api, Ledger, Share, Spender};
use tokio::sync::oneshot;

use super::locks::{LockRequest, Locks, Member};

/// A request that has waited this long goes to the front, so that nothing starves.
const PATIENCE: Duration = Duration::from_secs(300);

/// Most pressing first. Lists go before details, and people who are searching before the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// Someone is waiting for a list that they have never had.
    FirstList,
    Poll,
    /// Details of an item that has just changed, and tables of names.
    Change,
    ActiveCheck,
    IdleCheck,
    ActiveBacklog,
    IdleBacklog,
    Refresh,
}

pub(crate) enum Message {
    Wait(Waiter),
    Lock(LockRequest),
    Unlock { member: Member, job: u64 },
    Hold { api: Api, spender: Spender, until: Timestamp },
}

pub(crate) struct Waiter {
    pub api: Api,
    pub spender: Spender,
    pub priority: Priority,
    /// It may go from this time on. Each page queues anew, so jobs of one priority take turns.
    pub since: Timestamp,
    /// Breaks ties: requests that its job has sent, then the job's number.
    pub order: (u64, u64),
    pub go: oneshot::Sender<()>,
}

pub(crate) struct Queue {
    pub budgets: Ledger,
    waiters: Vec<Waiter>,
    locks: Locks,
}

impl Waiter {
    fn priority_at(&self, now: Timestamp) -> Priority {
        let overdue = self.priority != Priority::Refresh && self.since + PATIENCE <= now;
        if overdue { Priority::FirstList } else { self.priority }
    }
}

impl Queue {
    pub(crate) fn new(budgets: Ledger) -> Self {
        Self { budgets, waiters: Vec::new(), locks: Locks::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.waiters.len() + self.locks.waiting()
    }

    pub(crate) fn take(&mut self, message: Message) {
        match message {
            Message::Wait(waiter) => self.waiters.push(waiter),
            Message::Lock(request) => self.locks.lock(request),
            Message::Unlock { member, job } => self.locks.release(member, job),
            Message::Hold { api, spender, until } => self.budgets.hold(api, spender, until),
        }
    }

    /// Lets requests go until `slots` are busy or none is ready. Gives how many went, and the
    /// time at which one that lacks only budget could.
    pub(crate) fn admit(
        &mut self,
        now: Timestamp,
        slots: usize,
        busy: usize,
    ) -> (usize, Option<Timestamp>) {
        let mut admitted = 0;
        while busy + admitted < slots {
            // Background work leaves some slots free, as it leaves some budget.
            let crowded = busy + admitted >= slots - slots / 4;
            let mut best = None;
            let mut ready_at = None::<Timestamp>;
            for (at, waiter) in self.waiters.iter().enumerate() {
                let priority = waiter.priority_at(now);
                let share = if priority <= Priority::Change { Share::All } else { Share::Spare };
                let rank = (priority, waiter.since, waiter.order, at);
                if best.is_some_and(|best| best < rank) || crowded && share == Share::Spare {
                    continue;
                }
                let ready =
                    self.budgets.ready_at(waiter.api, waiter.spender, share).max(waiter.since);
                if ready <= now {
                    best = Some(rank);
                } else {
                    ready_at = Some(ready_at.map_or(ready, |earliest| earliest.min(ready)));
                }
            }
            let Some((.., at)) = best else { return (admitted, ready_at) };
            let waiter = self.waiters.swap_remove(at);
            self.budgets.spend(waiter.api, waiter.spender, now);
            admitted += usize::from(waiter.go.send(()).is_ok());
        }
        (admitted, None)
    }
}
