//! Counts sync's requests at Autodesk's limits, on a virtual clock. docs/sync.md has the method.

mod company;
mod files;
mod first_sync;
mod other_modules;
#[path = "../../tests/sync/rig.rs"]
mod rig;
#[path = "../../tests/sync/robot.rs"]
mod robot;
mod steady;
mod tally;

use std::time::Duration;

use company::{Company, PEOPLE, PROJECTS};
use jiff::Timestamp;
use omnisearch_aps::ServiceAccount;
use rig::{Rig, Setup};
use steady::Load;

const TICK: Duration = Duration::from_secs(5);
const MINUTE: Duration = Duration::from_secs(60);
const BESIDES_RFIS: [&str; 2] = ["issues", "submittals"];
const PARTS: [&str; 3] = ["--files-only", "--other-modules-only", "--company-only"];
const OPTIONS: [&str; 2] = ["--rfis-only", "--no-service-account"];

fn is_given(flag: &str) -> bool {
    std::env::args().any(|argument| argument == flag)
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let flags = [&PARTS[..], &OPTIONS].concat();
    if let Some(unknown) = std::env::args().skip(1).find(|it| !flags.contains(&it.as_str())) {
        eprintln!("{unknown} is not one of {}", flags.join(", "));
        std::process::exit(2);
    }
    let runs = |part| is_given(part) || !PARTS.into_iter().any(is_given);
    if runs("--files-only") {
        files::measure().await;
    }
    if runs("--other-modules-only") {
        other_modules::compare(&Company::new(false)).await;
    }
    if runs("--company-only") {
        whole_company().await;
    }
}

async fn whole_company() {
    let mut company = Company::new(is_given("--rfis-only"));
    println!("{PEOPLE} people, {PROJECTS} projects, {} items", company.items.len());
    let (account, introduction) = robot::service_account();
    let mut setup = Setup::default();
    setup.settings.service_account = (!is_given("--no-service-account")).then(|| account.clone());
    if is_given("--rfis-only") {
        setup.settings.modules_off.extend(BESIDES_RFIS);
    }
    let mut rig = Rig::new(company.scenario(), setup).await;
    rig.acc(introduction);
    first_sync::measure(&mut rig, &company).await;

    let usual = |people| Load {
        name: "Usual",
        active: 0..people,
        searches_a_minute: 0,
        changes_only_rfis: false,
    };
    let mut measure = async |rig: &mut Rig, load: Load, account: Option<&ServiceAccount>| {
        rig.settings.service_account = account.cloned();
        // The next engine does not know what this one has just spent.
        rig.advance(MINUTE * 2);
        rig.restart();
        steady::measure(rig, &mut company, &load).await;
    };
    steady::print_header();
    measure(&mut rig, usual(20), None).await;
    measure(&mut rig, usual(150), None).await;

    // Only the RFIs' budget is ever short, so the rest is left out of the runs that look for the limit.
    rig.settings.modules_off.extend(BESIDES_RFIS);
    let searching = || Load { name: "15 searches a minute", searches_a_minute: 15, ..usual(150) };
    let changing =
        || Load { name: "6 RFI changes a minute", changes_only_rfis: true, ..usual(150) };
    for account in [None, Some(&account)] {
        let first = if account.is_some() { 150 } else { 75 };
        for load in [usual(first), searching(), changing(), usual(200)] {
            measure(&mut rig, load, account).await;
        }
    }
    for admin in 0..PROJECTS {
        rig.engine.disconnect(rig.people[&company::user(admin)]).await.unwrap();
    }
    for account in [None, Some(&account)] {
        let load = Load { name: "No admin signed in", active: PROJECTS..PEOPLE, ..usual(150) };
        measure(&mut rig, load, account).await;
    }
    drop(rig.folder);
}

fn since(rig: &Rig, then: Timestamp) -> Duration {
    rig.clock.now().duration_since(then).unsigned_abs()
}

fn percentile(times: &mut [Duration], percent: usize) -> Duration {
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}
