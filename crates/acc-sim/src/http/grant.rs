//! Who a token acts for, and what it may do.

use super::Refusal;
use crate::world::UserIndex;

const SCOPES: &str = "openid user:read user:write user-profile:read viewables:read data:read \
    data:write data:create data:search bucket:create bucket:read bucket:update bucket:delete \
    code:all account:read account:write profapi:core-std-profile:read";
pub(crate) const PROFILE_SCOPE: &str = "profapi:core-std-profile:read";

/// Each app has limits of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum App {
    #[default]
    SignIn,
    /// It owns the service accounts, and signs no one in.
    ServerToServer,
}

#[derive(Clone, Default)]
pub(crate) struct Grant {
    /// `None` for the app's own, two-legged token.
    pub user: Option<UserIndex>,
    pub scopes: Vec<String>,
    pub app: App,
}

impl Grant {
    pub(crate) fn has(&self, scope: &str) -> bool {
        self.scopes.iter().any(|own| own == scope)
    }

    pub(crate) fn require_user(&self) -> Result<UserIndex, Refusal> {
        self.user.ok_or_else(|| Refusal::coded(403, "AUTH-010", "a three-legged token is required"))
    }

    pub(crate) fn require_any(&self, scopes: &[&str]) -> Result<(), Refusal> {
        if scopes.iter().any(|scope| self.has(scope)) {
            return Ok(());
        }
        Err(Refusal::coded(403, "AUTH-010", format!("the token lacks {}", scopes.join(" or "))))
    }

    /// The same grant, limited to `scope` if that is given.
    pub(crate) fn narrowed(mut self, scope: Option<&str>) -> Result<Self, Refusal> {
        if let Some(scope) = scope {
            let scopes = parse_scopes(scope).ok_or_else(invalid_scope)?;
            if !scopes.iter().all(|scope| self.scopes.contains(scope)) {
                return Err(invalid_scope());
            }
            self.scopes = scopes;
        }
        Ok(self)
    }
}

/// `None` if the list is empty or names a scope that Autodesk does not have.
pub(crate) fn parse_scopes(list: &str) -> Option<Vec<String>> {
    let scopes: Vec<String> = list.split_whitespace().map(str::to_owned).collect();
    let known = |scope: &String| SCOPES.split_whitespace().any(|known| known == scope);
    (!scopes.is_empty() && scopes.iter().all(known)).then_some(scopes)
}

pub(crate) fn invalid_scope() -> Refusal {
    Refusal::coded(400, "invalid_scope", "the scope is missing, unknown or wider than granted")
}

pub(crate) fn invalid_grant(cause: impl Into<String>) -> Refusal {
    Refusal::coded(400, "invalid_grant", cause)
}
