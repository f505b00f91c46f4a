//! Everything that changes while the simulator runs. One lock guards it all.
//!
//! Beside the world, [`State`] holds what Autodesk's services remember between requests: the
//! `ledger` of tokens, `hooks`, signed `links`, `exports`, `sync_tokens` and `rate` windows. Every
//! handler is given the state, and the state imports no handler.

pub(crate) mod exports;
pub(crate) mod hooks;
pub(crate) mod ledger;
pub(crate) mod links;
pub(crate) mod rate;
pub(crate) mod sync_tokens;

use exports::Exports;
use hooks::Hooks;
use ledger::Ledger;
use links::SignedLinks;
use rate::RateWindows;
use sync_tokens::SyncTokens;

use crate::config::Config;
use crate::control::fault::Faults;
use crate::control::log::Log;
use crate::switches::Switches;
use crate::time::Micros;
use crate::world::World;

pub(crate) struct State {
    pub config: Config,
    pub switches: Switches,
    pub world: World,
    pub ledger: Ledger,
    pub hooks: Hooks,
    pub links: SignedLinks,
    pub exports: Exports,
    /// Requests per minute on each route of Files, for which `Limits` has no field.
    pub files_limit: u32,
    pub rates: RateWindows,
    pub sync_tokens: SyncTokens,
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
            files_limit: config.limits.files(),
            config,
            world,
            ledger: Ledger::default(),
            hooks: Hooks::default(),
            links: SignedLinks::default(),
            exports: Exports::default(),
            rates: RateWindows::default(),
            sync_tokens: SyncTokens::default(),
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
