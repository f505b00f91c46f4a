//! Counts requests against the limits.

use std::collections::{HashMap, VecDeque};

use crate::time::{MINUTE, Micros, SECOND};
use crate::world::UserIndex;
use crate::{Config, Limits};

/// Routes that share a limit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Budget {
    Issues,
    Rfis,
    Submittals,
    Forms,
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

impl Budget {
    fn per_minute(self, limits: Limits) -> u32 {
        match self {
            Self::Issues => limits.issues,
            Self::Rfis => limits.rfis,
            Self::Submittals => limits.submittals,
            Self::Forms => limits.forms,
            Self::Oss => limits.oss,
            Self::Hubs | Self::Projects => limits.hubs,
            Self::Admin => limits.admin,
            Self::Authorize => limits.authorize,
            Self::Token => limits.token,
            Self::Revoke => limits.revoke,
            Self::ServiceAccountToken => limits.service_account_token,
            Self::Unmetered => Limits::NONE,
        }
    }
}

/// The times of recently admitted requests.
#[derive(Default)]
pub(crate) struct RateWindows(HashMap<(Budget, Option<UserIndex>), VecDeque<Micros>>);

impl RateWindows {
    /// Admits a request, or says how many seconds to wait.
    pub(super) fn admit(
        &mut self,
        budget: Budget,
        user: Option<UserIndex>,
        now: Micros,
        config: &Config,
    ) -> Result<(), u64> {
        let limit = budget.per_minute(config.limits);
        if limit == Limits::NONE {
            return Ok(());
        }
        let counts_until = |at: Micros| match config.switches.fixed_rate_window {
            true => at - at.rem_euclid(MINUTE) + MINUTE,
            false => at + MINUTE,
        };
        let per_user = matches!(budget, Budget::Issues | Budget::Forms);
        let window = self.0.entry((budget, user.filter(|_| per_user))).or_default();
        while window.front().is_some_and(|&at| counts_until(at) <= now) {
            window.pop_front();
        }
        if window.len() < limit as usize {
            window.push_back(now);
            return Ok(());
        }
        let wait = counts_until(window.front().copied().unwrap_or(now)) - now;
        Err(wait.unsigned_abs().div_ceil(SECOND.unsigned_abs()))
    }
}
