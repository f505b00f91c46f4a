//! Counts requests against the limits.

use std::collections::{HashMap, VecDeque};

use super::State;
use crate::config::Limits;
use crate::http::grant::{App, Grant};
use crate::time::{MINUTE, Micros, SECOND};
use crate::world::UserIndex;

/// Routes that share a limit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Budget {
    Issues,
    BimIssues,
    Rfis,
    Submittals,
    Forms,
    Sheets,
    SheetExports,
    SheetExportStatus,
    /// Each of its routes is counted apart.
    Files,
    Companies,
    Locations,
    Relationships,
    Oss,
    Hubs,
    Projects,
    Admin,
    Authorize,
    Token,
    Revoke,
    ServiceAccountToken,
    Unmetered,
}

/// Whose requests a limit counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spender {
    App(App),
    User(Option<UserIndex>),
}

impl Budget {
    /// Requests per minute for the app, and for each user.
    fn per_minute(self, limits: Limits, files: u32) -> [u32; 2] {
        let for_app = |limit| [limit, Limits::NONE];
        match self {
            Self::Issues | Self::BimIssues => [Limits::NONE, limits.issues],
            Self::Forms => [Limits::NONE, limits.forms],
            Self::Locations => [limits.admin, limits.forms.saturating_mul(2)],
            Self::Relationships => [Limits::NONE, limits.forms.saturating_add(limits.forms / 5)],
            Self::Rfis => for_app(limits.rfis),
            Self::Submittals => for_app(limits.submittals),
            Self::Sheets | Self::SheetExports | Self::SheetExportStatus | Self::Companies => {
                for_app(limits.forms)
            }
            Self::Files => for_app(files),
            Self::Oss => for_app(limits.oss),
            Self::Hubs | Self::Projects => for_app(limits.hubs),
            Self::Admin => for_app(limits.admin),
            Self::Authorize => for_app(limits.authorize),
            Self::Token => for_app(limits.token),
            Self::Revoke => for_app(limits.revoke),
            Self::ServiceAccountToken => for_app(limits.service_account_token),
            Self::Unmetered => for_app(Limits::NONE),
        }
    }
}

/// The times of recently admitted requests.
#[derive(Default)]
pub(crate) struct RateWindows(HashMap<(Budget, Option<&'static str>, Spender), VecDeque<Micros>>);

/// Admits a request, or says how many seconds to wait.
pub(crate) fn admit(
    state: &mut State,
    route: &'static str,
    budget: Budget,
    grant: &Grant,
) -> Result<(), u64> {
    let now = state.now();
    let route = (budget == Budget::Files).then_some(route);
    let is_fixed = state.switches.fixed_rate_window;
    let counts_until = |at: Micros| match is_fixed {
        true => at - at.rem_euclid(MINUTE) + MINUTE,
        false => at + MINUTE,
    };
    let spenders = [Spender::App(grant.app), Spender::User(grant.user)];
    let limits =
        spenders.into_iter().zip(budget.per_minute(state.config.limits, state.files_limit));
    let limits = limits.filter(|(_, limit)| *limit != Limits::NONE);
    for (spender, limit) in limits.clone() {
        let window = state.rates.0.entry((budget, route, spender)).or_default();
        while window.front().is_some_and(|&at| counts_until(at) <= now) {
            window.pop_front();
        }
        if window.len() >= limit as usize {
            let wait = counts_until(window.front().copied().unwrap_or(now)) - now;
            return Err(wait.unsigned_abs().div_ceil(SECOND.unsigned_abs()));
        }
    }
    for (spender, _) in limits {
        state.rates.0.entry((budget, route, spender)).or_default().push_back(now);
    }
    Ok(())
}
