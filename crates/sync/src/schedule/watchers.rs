//! The few tokens that stand in for everyone in a project, when the budget cannot poll them all.
//!
//! Content is shared, so an edit that one token meets reaches everyone who holds the item.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::PersonId;
use omnisearch_store::{Holder, Scope};
use roaring::RoaringBitmap;

use crate::context::Context;
use crate::fault::Result;
use crate::settings::ago;

/// Each choice is kept for an interval, since it takes every member's grants to make.
#[derive(Default)]
pub(super) struct Watchers(HashMap<Scope, (Timestamp, Vec<PersonId>)>);

impl Watchers {
    /// The one who is likeliest to be shown a change comes first.
    pub(super) async fn of(
        &mut self,
        context: &Context,
        scope: &Scope,
        now: Timestamp,
    ) -> Result<Vec<PersonId>> {
        let stale_by = ago(now, context.settings.poll_period());
        self.0.retain(|_, (chosen_at, _)| *chosen_at > stale_by);
        if let Some((_, people)) = self.0.get(scope) {
            return Ok(people.clone());
        }
        let mut holders = context.store.holders(scope, context.live_since()).await?;
        let active_since = context.settings.active_since(now);
        let active = holders.iter().filter(|holder| holder.active_at >= active_since);
        let wanted = active.fold(RoaringBitmap::new(), |all, holder| all | &holder.keys);
        let working = context.store.working_listers(scope).await?;
        holders.retain(|holder| working.contains(&holder.person));
        let people = cover(&holders, wanted, |person| context.keyring.is_on_second_app(person));
        self.0.insert(scope.clone(), (now, people.clone()));
        Ok(people)
    }
}

/// Picks holders until between them they hold all of `wanted`, each time an admin or else the one who
/// adds most.
fn cover(
    holders: &[Holder],
    mut wanted: RoaringBitmap,
    has_own_budget: impl Fn(PersonId) -> bool,
) -> Vec<PersonId> {
    let mut chosen = Vec::new();
    loop {
        let merit = |holder: &&Holder| {
            let adds = holder.keys.intersection_len(&wanted);
            let is_admin = holder.is_project_admin;
            // A token on a second app costs the others nothing, so it goes first if it does half the job.
            let is_free = has_own_budget(holder.person) && (is_admin || adds * 2 >= wanted.len());
            // An admin is the likeliest to be shown what is new, even while they lack what a member met
            // first. An idle one who lost their place for that would never catch up.
            (is_free, is_admin, adds, std::cmp::Reverse(holder.person))
        };
        let useful = holders.iter().filter(|holder| !holder.keys.is_disjoint(&wanted));
        let Some(best) = useful.max_by_key(merit) else { return chosen };
        wanted -= &best.keys;
        chosen.push(best.person);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fifth holder is an admin.
    fn chosen(held: &[std::ops::Range<u32>], free: i64) -> Vec<i64> {
        let holder = |(keys, id): (&std::ops::Range<u32>, i64)| Holder {
            person: PersonId(id),
            autodesk_id: None,
            is_project_admin: id == 4,
            active_at: Timestamp::UNIX_EPOCH,
            keys: keys.clone().collect(),
        };
        let holders = Vec::from_iter(held.iter().zip(0..).map(holder));
        let people = cover(&holders, (0..10).collect(), |person| person.0 == free);
        people.into_iter().map(|person| person.0).collect()
    }

    #[test]
    fn the_fewest_tokens_are_chosen_and_one_with_a_budget_of_its_own_first() {
        assert_eq!(chosen(&[0..3, 0..10, 4..10], -1), [1]);
        assert_eq!(chosen(&[0..3, 1..2, 3..10, 20..40], -1), [2, 0]);
        assert_eq!(chosen(&[0..10, 0..10], 1), [1]);
        assert_eq!(chosen(&[0..10, 0..8], 1), [1, 0]);
        assert_eq!(chosen(&[0..10, 0..2], 1), [0]);
        assert_eq!(chosen(&[], -1), [0; 0]);
    }

    #[test]
    fn an_admin_keeps_watching_while_a_member_is_ahead_of_them() {
        assert_eq!(chosen(&[0..1, 0..2, 0..3, 0..10, 0..9], -1), [4, 3]);
    }
}
