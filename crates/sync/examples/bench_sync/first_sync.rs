//! Everyone signs in for the first time, and every detail is fetched.

use std::time::Duration;

use crate::company::{self, Company, PEOPLE};
use crate::rig::Rig;
use crate::tally::Tally;
use crate::{MINUTE, percentile, since};

/// A twelfth of the budget's window. A step that does not divide it would waste a part of each.
const STEP: Duration = Duration::from_millis(5084);
/// With each person active for an hour after signing in, this keeps twenty active.
const SIGN_IN_GAP: u32 = 3;

pub(crate) async fn measure(rig: &mut Rig, company: &Company) {
    let began = rig.clock.now();
    let mut tally = Tally::default();
    let mut waits = Vec::new();
    for person in 0..PEOPLE {
        let user = company::user(person);
        rig.sign_in(&user).await;
        let (signed_in, expected) = (rig.clock.now(), company.seen_by(person).count() as u64);
        rig.worker.settle().await.unwrap();
        while rig.access(&user).await.orgs.values().map(|org| org.viewer.grants.len()).sum::<u64>()
            < expected
        {
            rig.live(STEP, STEP, &[]).await;
        }
        waits.push(since(rig, signed_in));
        rig.live((MINUTE * SIGN_IN_GAP).saturating_sub(since(rig, signed_in)), STEP, &[]).await;
        tally.add(rig.requests());
    }
    while !rig.store.backlog_sizes().await.unwrap().is_empty() {
        rig.live(MINUTE * 10, STEP, &[]).await;
        tally.add(rig.requests());
    }
    let hours = |at: jiff::Timestamp| at.duration_since(began).as_secs_f64() / 3600.0;
    println!(
        "\nFirst sync {} a service account: the last RFI's details after {:.1} h.",
        if rig.settings.service_account.is_some() { "with" } else { "without" },
        hours(tally.last_rfi_detail_at),
    );
    println!(
        "  All of a person's items findable after p50 {:.0?}, p95 {:.0?}.",
        percentile(&mut waits, 50),
        percentile(&mut waits, 95)
    );
    let fewest: u64 = company.items.iter().map(|item| item.detail_requests()).sum();
    println!(
        "  Requests: {}, of which {} for details that need {fewest}. 429s: {}.",
        tally.sent, tally.details, tally.limited
    );
    println!("  Details fetched more than once: {:?}", tally.repeats);
}
