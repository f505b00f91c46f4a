//! How pressing a request is, and how much of a budget that entitles it to.

use std::time::Duration;

/// A request that has waited this long moves up, so that it does not starve.
pub(super) const PATIENCE: Duration = Duration::from_secs(300);

/// An access check that has waited this long is late. Checks fall due half a minute early.
pub(super) const CHECK_GRACE: Duration = Duration::from_secs(10);

/// Most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// The lists of someone who is searching now, and the details of an item that someone has opened.
    Awaited,
    /// Someone is waiting for a list that they have never had.
    FirstList,
    /// What may end an active person's access: their checks, and the passes that they ask for.
    Access,
    /// The list of someone who lacks an item that has just appeared or changed.
    News,
    /// Each project's first watcher, details of an item that has just changed, and tables of names.
    Change,
    /// What is awaited, once the reserve for that is spent.
    AwaitedBeyondReserve,
    /// A list that is likelier than most to show a change.
    Promising,
    /// Background work that has run out of patience.
    Overdue,
    /// An active person's own list, for no reason but its age.
    OwnList,
    ActiveCheck,
    IdleCheck,
    ActiveBacklog,
    IdleBacklog,
    Refresh,
}

impl Priority {
    pub(super) fn when_overdue(self) -> Self {
        match self {
            Self::News | Self::Change | Self::ActiveCheck => Self::Access,
            Self::IdleCheck | Self::ActiveBacklog | Self::IdleBacklog => Self::Overdue,
            // A company has more own lists than budget, so they would all move up and stay there.
            other => other,
        }
    }

    /// Background work leaves some slots free, as it leaves some budget.
    pub(super) fn is_background(self) -> bool {
        self > Self::OwnList
    }

    /// How full a budget of `limit` requests may be once this one has gone.
    pub(super) fn ceiling(self, limit: u32) -> u32 {
        let kept_free = match self {
            Self::Awaited => 0,
            _ if self.is_background() => limit.div_ceil(10),
            _ => limit.div_ceil(20),
        };
        (limit - kept_free).max(1)
    }

    /// Whether it waits to be spread over the minute although the budget has room now.
    pub(super) fn is_paced(self) -> bool {
        self > Self::FirstList
    }
}

/// How many of `limit` requests may go first because they are awaited. A large company's access checks
/// can need two thirds of a budget, and a crowd of searchers must not hold those up.
pub(super) fn reserve(limit: u32, has_late_checks: bool) -> u32 {
    (if has_late_checks { limit / 4 } else { limit / 5 * 2 }).max(1)
}
