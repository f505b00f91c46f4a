//! How many requests may go, and when.
//!
//! Autodesk does not say what kind of window it counts in. Never exceeding the limit in *any*
//! minute is safe under all of them.

use std::collections::{HashMap, VecDeque};

use jiff::{SignedDuration, Timestamp};
use omnisearch_core::PersonId;
use serde::{Deserialize, Serialize};

/// A second over the minute, because requests do not arrive as evenly as they leave.
const WINDOW: SignedDuration = SignedDuration::from_secs(61);

/// A family of routes that share a rate limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lane {
    Hubs,
    Issues,
    Rfis,
    Submittals,
    Admin,
    Webhooks,
    Sheets,
    Forms,
    Cost,
    Storage,
}

/// Requests per minute. The defaults are Autodesk's published limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RateLimits {
    /// Per person. The others are for the whole app.
    pub issues: u32,
    pub rfis: u32,
    pub submittals: u32,
    /// Hub lists and project lists together.
    pub hubs: u32,
}

impl Default for RateLimits {
    fn default() -> Self {
        Self { issues: 500, rfis: 100, submittals: 600, hubs: 50 }
    }
}

impl RateLimits {
    /// The lanes that have no setting of their own rise and fall with `issues`.
    pub fn per_minute(&self, lane: Lane) -> u32 {
        let scaled = |usual: u64| {
            (usual * u64::from(self.issues) / u64::from(Self::default().issues))
                .try_into()
                .unwrap_or(u32::MAX)
        };
        match lane {
            Lane::Hubs => self.hubs,
            Lane::Issues => self.issues,
            Lane::Rfis => self.rfis,
            Lane::Submittals => self.submittals,
            Lane::Forms => scaled(100),
            Lane::Admin => scaled(600),
            Lane::Storage => scaled(1000),
            // Unpublished. A 429 is honoured if they are too generous.
            Lane::Sheets | Lane::Cost => scaled(300),
            Lane::Webhooks => scaled(50),
        }
    }
}

/// How much of a budget a request may draw on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    All,
    /// Leaves a tenth free, so that someone who signs in does not wait out a backlog's minute.
    Spare,
}

#[derive(Debug)]
pub struct Budgets {
    limits: RateLimits,
    windows: HashMap<(Lane, Option<PersonId>), Spent>,
}

/// What one budget has spent in the last minute, for whichever server syncs next.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Use {
    pub lane: Lane,
    person: Option<PersonId>,
    pub requests: usize,
    /// They are all counted as of the last.
    last: Timestamp,
    held_until: Option<Timestamp>,
}

#[derive(Debug, Default)]
struct Spent {
    times: VecDeque<Timestamp>,
    held_until: Option<Timestamp>,
}

impl Budgets {
    pub fn new(limits: RateLimits) -> Self {
        Self { limits, windows: HashMap::new() }
    }

    /// The earliest time at which `person` may send on `lane`.
    pub fn ready_at(&self, lane: Lane, person: PersonId, share: Share) -> Timestamp {
        let Some(spent) = self.windows.get(&owner(lane, person)) else { return Timestamp::MIN };
        let limit = self.limits.per_minute(lane).max(1) as usize;
        let allowed = if share == Share::All { limit } else { limit - limit / 10 };
        let blocker = spent.times.len().checked_sub(allowed).map(|at| spent.times[at] + WINDOW);
        blocker.max(spent.held_until).unwrap_or(Timestamp::MIN)
    }

    pub fn spend(&mut self, lane: Lane, person: PersonId, now: Timestamp) {
        let times = &mut self.windows.entry(owner(lane, person)).or_default().times;
        while times.front().is_some_and(|&time| time + WINDOW <= now) {
            times.pop_front();
        }
        times.push_back(now);
    }

    pub fn in_use(&self, now: Timestamp) -> Vec<Use> {
        let summary = |(&(lane, person), spent): (&(Lane, Option<PersonId>), &Spent)| {
            let requests =
                spent.times.len() - spent.times.partition_point(|&time| time + WINDOW <= now);
            let held_until = spent.held_until.filter(|until| *until > now);
            (requests > 0 || held_until.is_some()).then_some(Use {
                lane,
                person,
                requests,
                last: *spent.times.back()?,
                held_until,
            })
        };
        self.windows.iter().filter_map(summary).collect()
    }

    pub fn inherit(&mut self, uses: Vec<Use>) {
        for Use { lane, person, requests, last, held_until } in uses {
            self.windows
                .insert((lane, person), Spent { times: vec![last; requests].into(), held_until });
        }
    }

    /// Stops everyone who shares this budget, after a 429.
    pub fn hold(&mut self, lane: Lane, person: PersonId, until: Timestamp) {
        let spent = self.windows.entry(owner(lane, person)).or_default();
        spent.held_until = spent.held_until.max(Some(until));
    }
}

/// Submittals also have a limit per person, but it equals the app's and so never binds first.
fn owner(lane: Lane, person: PersonId) -> (Lane, Option<PersonId>) {
    (lane, matches!(lane, Lane::Issues | Lane::Forms).then_some(person))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ANN: PersonId = PersonId(1);
    const BO: PersonId = PersonId(2);

    fn second(n: i64) -> Timestamp {
        Timestamp::from_second(n).unwrap()
    }

    #[test]
    fn rfis_are_shared_issues_are_personal_and_a_backlog_leaves_room() {
        let mut budgets = Budgets::new(RateLimits { issues: 10, rfis: 10, ..Default::default() });
        for n in 0..9 {
            budgets.spend(Lane::Rfis, ANN, second(n));
            budgets.spend(Lane::Issues, ANN, second(n));
        }
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::Spare), second(61));
        assert_eq!(budgets.ready_at(Lane::Issues, BO, Share::Spare), Timestamp::MIN);
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::All), Timestamp::MIN);
        budgets.spend(Lane::Rfis, BO, second(9));
        assert_eq!(budgets.ready_at(Lane::Rfis, ANN, Share::All), second(61));
        assert_eq!(budgets.ready_at(Lane::Rfis, ANN, Share::Spare), second(62));
    }

    #[test]
    fn a_hold_is_never_shortened() {
        let mut budgets = Budgets::new(RateLimits::default());
        budgets.hold(Lane::Rfis, ANN, second(30));
        budgets.hold(Lane::Rfis, BO, second(5));
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::All), second(30));
    }
}
