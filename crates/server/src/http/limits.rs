//! How often one caller may ask.

use std::num::NonZeroU32;

use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use omnisearch_core::{Code, PersonId};

use super::error::{ApiError, Result};

pub(crate) struct Limit {
    what: &'static str,
    limiter: Option<DefaultKeyedRateLimiter<PersonId>>,
}

impl Limit {
    /// 0 means no limit.
    pub(crate) fn per_minute(count: u32, what: &'static str) -> Self {
        let limiter = NonZeroU32::new(count).map(Quota::per_minute).map(RateLimiter::keyed);
        Self { what, limiter }
    }

    pub(crate) fn charge(&self, person: PersonId) -> Result<()> {
        let Some(limiter) = &self.limiter else { return Ok(()) };
        limiter.check_key(&person).map_err(|refusal| {
            let message = format!("Too many {}. Wait for as long as Retry-After says.", self.what);
            ApiError::from(Code::RateLimited.because(message))
                .retry_after(refusal.wait_time_from(limiter.clock().now()))
        })
    }

    pub(crate) fn forget_idle_callers(&self) {
        self.limiter.as_ref().inspect(|limiter| limiter.retain_recent());
    }
}
