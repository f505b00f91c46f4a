//! Which scopes people are asked for.
//!
//! The current profile API needs a `profapi:` scope that an app may not be allowed to ask for,
//! and a sign-in that asks for a forbidden scope fails as a whole. So Autodesk is asked first.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::Client;
use super::oauth::Authorization;

/// `account:read` turns assignee ids into names. The last three are for the profile: one for its
/// older API and two for the current one.
const USUAL: [&str; 5] =
    ["data:read", "account:read", "user-profile:read", "openid", "profapi:core-std-profile:read"];
/// Autodesk's reference asks for the first and its tutorial for the second.
const FOR_WEBHOOKS: [&str; 2] = ["data:write", "data:create"];
const FOR_EXPORTS: &str = "data:write";
const OPTIONAL_PREFIX: &str = "profapi:";
/// Ends the `state` of a sign-in that left the optional scopes out, so that it is not tried again.
const LEFT_OUT_MARK: &str = ".basic";
const VERDICT_LIFETIME: Duration = Duration::from_secs(3600);
/// Anyone can begin a sign-in, so even a check that settled nothing is not repeated at once.
const RETRY_AFTER: Duration = Duration::from_secs(60);
/// A person is waiting, and a refusal that is missed here is still noticed at the callback.
const CHECK_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(crate) struct Scopes {
    names: Vec<String>,
    verdict: Mutex<Verdict>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Verdict {
    optional_are_refused: bool,
    good_until: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Optional {
    Asked,
    LeftOut,
}

impl Default for Scopes {
    fn default() -> Self {
        Self { names: USUAL.map(str::to_owned).into(), verdict: Mutex::default() }
    }
}

impl Optional {
    pub(crate) fn state_mark(self) -> &'static str {
        if self == Self::LeftOut { LEFT_OUT_MARK } else { "" }
    }
}

impl Client {
    /// Asks people for these instead of the usual scopes. Those for webhooks are still added.
    pub fn with_scopes(self, names: Vec<String>) -> Self {
        Self { scopes: Arc::new(Scopes { names, verdict: Mutex::default() }), ..self }
    }

    /// Also asks people for the scope that exporting a sheet needs.
    pub fn with_export_scope(self) -> Self {
        let mut names = self.scopes.names.clone();
        if !names.iter().any(|name| name == FOR_EXPORTS) {
            names.push(FOR_EXPORTS.to_owned());
        }
        self.with_scopes(names)
    }

    /// Begins a sign-in with the scopes that Autodesk was last seen to allow.
    pub fn authorize(&self) -> Authorization {
        let is_refused = self.scopes.verdict.lock().optional_are_refused;
        self.authorize_with(if is_refused { Optional::LeftOut } else { Optional::Asked })
    }

    /// Begins a sign-in again without the optional scopes, unless the one with this `state` had
    /// none. It changes nothing for other people, since anyone can make up a refusal.
    pub fn authorize_with_less(&self, state: &str) -> Option<Authorization> {
        (self.has_optional_scopes() && !state.ends_with(LEFT_OUT_MARK))
            .then(|| self.authorize_with(Optional::LeftOut))
    }

    /// Gives whether Autodesk refuses this app the optional scopes, asking it at most hourly.
    pub async fn check_scopes(&self) -> bool {
        let now = Instant::now();
        let known = {
            let mut verdict = self.scopes.verdict.lock();
            if !self.has_optional_scopes() || verdict.good_until.is_some_and(|until| now < until) {
                return verdict.optional_are_refused;
            }
            verdict.good_until = Some(now + RETRY_AFTER);
            verdict.optional_are_refused
        };
        let offers =
            async |optional| self.try_url(self.authorize_with(optional).url, CHECK_PATIENCE).await;
        let is_refused = match offers(Optional::Asked).await {
            Ok(()) => false,
            Err(error) if !error.is_transient() && offers(Optional::LeftOut).await.is_ok() => true,
            Err(_) => return known,
        };
        *self.scopes.verdict.lock() =
            Verdict { optional_are_refused: is_refused, good_until: Some(now + VERDICT_LIFETIME) };
        is_refused
    }

    pub(crate) fn scope_names(&self, optional: Optional) -> Vec<&str> {
        let mut names: Vec<_> = self.scopes.names.iter().map(String::as_str).collect();
        names.retain(|name| optional == Optional::Asked || !name.starts_with(OPTIONAL_PREFIX));
        for name in FOR_WEBHOOKS {
            if self.config.webhooks && !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn has_optional_scopes(&self) -> bool {
        self.scopes.names.iter().any(|name| name.starts_with(OPTIONAL_PREFIX))
    }
}
