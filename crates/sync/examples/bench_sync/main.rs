//! Counts sync's requests at Autodesk's limits, on a virtual clock. docs/sync.md has the method.

mod company;
mod files;
mod other_modules;
#[path = "../../tests/sync/rig.rs"]
mod rig;
mod tally;

use std::time::Duration;

use company::{Company, MODULES, PEOPLE};
use fastrand::Rng;
use jiff::Timestamp;
use rig::{Rig, Setup};
use serde_json::json;
use tally::Tally;

const TICK: Duration = Duration::from_secs(5);
const MINUTE: Duration = Duration::from_secs(60);
/// With each person active for an hour after signing in, this keeps twenty active.
const SIGN_IN_GAP: u32 = 3;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let is_given = |flag| std::env::args().any(|argument| argument == flag);
    if !is_given("--other-modules-only") {
        files::measure().await;
    }
    if is_given("--files-only") {
        return;
    }
    let company = Company::new();
    other_modules::compare(&company).await;
    if is_given("--other-modules-only") {
        return;
    }
    let mut rig = Rig::new(company.scenario(), Setup::default()).await;
    println!("{PEOPLE} people, {} projects, {} items", company::PROJECTS, company.items.len());
    first_sync(&mut rig, &company).await;
    println!(
        "\n| Active people | RFI lists | Edits | p50 | p95 | RFI p95 | Requests | Fewest | Ratio | 429s |\n|---|---|---|---|---|---|---|---|---|---|"
    );
    for active in [20, 30, 45, 60, 75] {
        steady(&mut rig, &company, active).await;
    }
    drop(rig.folder);
}

async fn first_sync(rig: &mut Rig, company: &Company) {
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
            rig.live(TICK, TICK, &[]).await;
        }
        waits.push(since(rig, signed_in));
        rig.live((MINUTE * SIGN_IN_GAP).saturating_sub(since(rig, signed_in)), TICK * 2, &[]).await;
        tally.add(rig.requests());
    }
    while !rig.store.backlog_sizes().await.unwrap().is_empty() {
        rig.live(MINUTE * 10, TICK * 4, &[]).await;
        tally.add(rig.requests());
    }
    let took = since(rig, began);
    println!(
        "\nFirst sync: every detail after {:.1} h. All of a person's items findable after p50 {:?}, p95 {:?}.",
        took.as_secs_f64() / 3600.0,
        percentile(&mut waits, 50),
        percentile(&mut waits, 95)
    );

    let everyone = || 0..PEOPLE;
    let idle_checks = |person: usize| {
        took.saturating_sub(MINUTE * (SIGN_IN_GAP * person as u32 + 60)).as_secs() / (12 * 3600)
    };
    let fewest = [
        (
            "Each person's first pass",
            everyone().map(|person| company.full_pass(person)).sum::<u64>(),
        ),
        (
            "Their hour of polls and checks",
            everyone().map(|person| company.active_for(person, 59)).sum(),
        ),
        (
            "Idle checks, two a day",
            everyone().map(|person| idle_checks(person) * company.full_pass(person)).sum(),
        ),
        ("Details, once per item", company.items.iter().map(|item| item.detail_requests()).sum()),
    ];
    for (what, requests) in fewest {
        println!("  {what}: {requests}");
    }
    let fewest: u64 = fewest.iter().map(|(_, requests)| requests).sum();
    println!(
        "  Fewest {fewest}, sent {}: {:.3} times. 429s: {}.",
        tally.sent,
        tally.sent as f64 / fewest as f64,
        tally.limited
    );
    println!("  Details fetched more than once: {:?}", tally.repeats);
}

/// Half an hour in which an item is edited or created every ten seconds.
async fn steady(rig: &mut Rig, company: &Company, active: usize) {
    const MINUTES: u32 = 30;
    let users: Vec<_> = (0..active).map(company::user).collect();
    let users: Vec<_> = users.iter().map(String::as_str).collect();
    rig.live(MINUTE * 65, MINUTE, &[]).await;
    // People do not all arrive in one second.
    for arrived in 1..=active {
        rig.live(TICK * 9, TICK * 3, &users[..arrived]).await;
    }
    rig.live(MINUTE * 5, TICK, &users).await;
    rig.requests();

    let mut rng = Rng::with_seed(active as u64);
    let mut pending = Vec::new();
    let (mut all, mut rfis, mut fewest) = (Vec::new(), Vec::new(), 0);
    let mut tally = Tally::default();
    for tick in 0.. {
        let is_running = tick < MINUTES * 12;
        if is_running && tick % 2 == 0 {
            let person = rng.usize(..active);
            let seen: Vec<_> = company.seen_by(person).collect();
            let (item, title) = (seen[rng.usize(..seen.len())], format!("Edit {active}-{tick}"));
            let id = if rng.bool() { item.id.clone() } else { format!("new-{active}-{tick}") };
            let mut wire = item.wire();
            (wire["id"], wire["title"], wire["updatedAt"]) =
                (json!(id), json!(title), json!(format!("{:.3}", rig.clock.now())));
            rig.acc(json!({"op": "putItem", "project": company::project_id(item.project), "module": MODULES[item.module].0, "item": wire}));
            fewest += item.detail_requests();
            pending.push((users[person], id, title, item.module, rig.clock.now()));
        }
        rig.live(TICK, TICK, &users).await;
        if is_running {
            tally.add(rig.requests());
        } else if pending.is_empty() {
            break;
        }
        for (user, id, title, module, at) in std::mem::take(&mut pending) {
            // A later edit of the same item shows that this one has been passed.
            if rig
                .found(user)
                .await
                .get(&id)
                .is_some_and(|record| record.title == title || record.updated_at > Some(at))
            {
                all.push(since(rig, at));
                rfis.extend((module == 1).then(|| since(rig, at)));
            } else {
                pending.push((user, id, title, module, at));
            }
        }
    }
    fewest += (0..active).map(|person| company.active_for(person, MINUTES.into())).sum::<u64>();
    println!(
        "| {active} | {} | {} | {:?} | {:?} | {:?} | {} | {fewest} | {:.2} | {} |",
        active * company::PROJECTS_EACH,
        all.len(),
        percentile(&mut all, 50),
        percentile(&mut all, 95),
        percentile(&mut rfis, 95),
        tally.sent,
        tally.sent as f64 / fewest as f64,
        tally.limited,
    );
}

fn since(rig: &Rig, then: Timestamp) -> Duration {
    rig.clock.now().duration_since(then).unsigned_abs()
}

fn percentile(times: &mut [Duration], percent: usize) -> Duration {
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}
