//! The terms in which sync says what is due.
//!
//! Each condition tests one stored value. The database does the testing because sync plans twice a
//! second, and of many thousands of listings only a few are due each time.

use jiff::Timestamp;

/// Something that may be true of a listing. "By" a time means at or before it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ListingCondition {
    /// It has not ended the last full pass for which its person's projects were discovered.
    OwesPass,
    MayRetryBy(Timestamp),
    /// Its last attempt failed.
    Failed,
    /// Its last pass to the end of the list began by then.
    CheckedBy(Timestamp),
    AttemptedBy(Timestamp),
    /// A webhook has named an item of its scope since its last attempt.
    Hinted,
    /// It is of Files, the tree has folders whose rights it has not asked for, and the walk has paused.
    BehindTree,
    PersonActiveSince(Timestamp),
    OfServiceAccount,
    /// It is of a list of items, not of Files, and its last attempt ended well.
    IsWorkingList,
    /// Its person has searched since its last attempt, and at or after this time.
    SearchedSince(Timestamp),
    /// Someone else's token has met a change in its scope since its last attempt.
    ChangedMeanwhile,
}

/// Something that may be true of a person and the discovery of their projects.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum DiscoveryCondition {
    /// A full pass has been asked for since the last discovery began.
    PassRequested,
    NoPassRequested,
    /// Each of their listings has ended the full pass of the last discovery.
    LastPassServed,
    MayRetryBy(Timestamp),
    /// The last discovery failed.
    Failed,
    DiscoveredBy(Timestamp),
    PersonActiveSince(Timestamp),
    OfServiceAccount,
}

/// A condition as SQL over listings `l`, connections `c` and people `p`.
pub(super) enum Test {
    Plain(&'static str),
    /// The left side and the operator of a comparison, and the time on its right.
    Against(&'static str, Timestamp),
}

pub(super) trait Condition: Copy {
    fn test(self) -> Test;
}

impl Condition for ListingCondition {
    fn test(self) -> Test {
        match self {
            Self::OwesPass => Test::Plain("l.served < c.discovered"),
            Self::MayRetryBy(time) => Test::Against("l.retry_at <=", time),
            Self::Failed => Test::Plain("l.failures > 0"),
            Self::CheckedBy(time) => Test::Against("l.checked_at <=", time),
            Self::AttemptedBy(time) => Test::Against("l.attempted_at <=", time),
            Self::Hinted => Test::Plain(
                "EXISTS (SELECT 1 FROM hints h
                 WHERE h.project = l.project AND h.module = l.module AND h.at > l.attempted_at)",
            ),
            Self::IsWorkingList => Test::Plain("l.module <> 'files' AND l.state = 'ok'"),
            Self::SearchedSince(time) => {
                Test::Against("p.searched_at > l.attempted_at AND p.searched_at >=", time)
            }
            Self::ChangedMeanwhile => Test::Plain("l.edit_at > l.attempted_at"),
            Self::BehindTree => Test::Plain(
                "l.module = 'files' AND l.state <> 'unavailable' AND EXISTS (
                     SELECT 1 FROM trees t WHERE t.project = l.project AND t.edition > l.tree_edition
                     AND NOT EXISTS (SELECT 1 FROM folders f
                         WHERE f.project = t.project AND f.due > 0 AND f.due < 3 AND f.retry_at = 0))",
            ),
            Self::PersonActiveSince(time) => Test::Against("p.active_at >=", time),
            Self::OfServiceAccount => Test::Plain("p.subject = 'service-account'"),
        }
    }
}

impl Condition for DiscoveryCondition {
    fn test(self) -> Test {
        match self {
            Self::PassRequested => Test::Plain("c.requested > c.discovered"),
            Self::NoPassRequested => Test::Plain("c.requested <= c.discovered"),
            Self::LastPassServed => Test::Plain(
                "NOT EXISTS (SELECT 1 FROM listings l WHERE l.person = p.id AND l.served < c.discovered)",
            ),
            Self::MayRetryBy(time) => Test::Against("c.retry_at <=", time),
            Self::Failed => Test::Plain("c.failures > 0"),
            Self::DiscoveredBy(time) => Test::Against("c.discovered_at <=", time),
            Self::PersonActiveSince(time) => Test::Against("p.active_at >=", time),
            Self::OfServiceAccount => Test::Plain("p.subject = 'service-account'"),
        }
    }
}

/// SQL that holds where every condition of any one rule does, and the times to bind from `$1` on.
/// No row meets an empty list of rules, and every row meets an empty rule.
pub(super) fn any_of<C: Condition>(rules: &[&[C]]) -> (String, Vec<Timestamp>) {
    let mut times = Vec::new();
    let mut to_sql = |condition: &C| match condition.test() {
        Test::Plain(sql) => sql.to_owned(),
        Test::Against(comparison, time) => {
            times.push(time);
            format!("{comparison} ${}", times.len())
        }
    };
    let mut alternatives = Vec::new();
    for rule in rules {
        let tests: Vec<_> = rule.iter().map(&mut to_sql).collect();
        alternatives.push(if tests.is_empty() { "TRUE".to_owned() } else { tests.join(" AND ") });
    }
    let filter = if rules.is_empty() { "FALSE".to_owned() } else { alternatives.join(" OR ") };
    (filter, times)
}
