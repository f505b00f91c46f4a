//! Everything that changes while the simulator runs. One lock guards it all.

use crate::Config;
use crate::api::oss::SignedLinks;
use crate::auth::Ledger;
use crate::control::fault::Faults;
use crate::control::log::Log;
use crate::http::RateWindows;
use crate::switches::Switches;
use crate::time::Micros;
use crate::webhooks::Hooks;
use crate::world::World;

pub(crate) struct State {
    pub config: Config,
    pub switches: Switches,
    pub world: World,
    pub ledger: Ledger,
    pub hooks: Hooks,
    pub links: SignedLinks,
    pub rates: RateWindows,
    pub faults: Faults,
    pub log: Log,
    pub down: bool,
    /// Seeded, so that a failing test repeats.
    pub tie_breaker: fastrand::Rng,
}

impl State {
    pub(crate) fn new(world: World, config: Config) -> Self {
        Self {
            switches: config.switches.with_later_defaults(),
            config,
            world,
            ledger: Ledger::default(),
            hooks: Hooks::default(),
            links: SignedLinks::default(),
            rates: RateWindows::default(),
            faults: Faults::default(),
            log: Log::default(),
            down: false,
            tie_breaker: fastrand::Rng::with_seed(1),
        }
    }

    pub(crate) fn now(&self) -> Micros {
        (self.config.clock)().as_microsecond()
    }
}
