//! Who may sign in. Anyone can get an Autodesk account, and whatever is synced for them draws on
//! this app's budgets.

use omnisearch_aps::hubs::{self, Accounts};
use omnisearch_aps::{Client, Error, Profile, TokenSet};
use omnisearch_core::{Email, OrgId};
use serde::Serialize;

use super::keyring::revoke;

/// Someone is admitted by any one rule. With no rule, everyone is.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Admission {
    /// Of a verified address, in lower case. A subdomain is another domain.
    pub domains: Vec<String>,
    /// Verified addresses.
    pub addresses: Vec<Email>,
    /// ACC accounts, by id, since anyone can give an account of their own any name.
    pub accounts: Vec<OrgId>,
    /// They are never locked out, but naming them closes nothing.
    pub admins: Vec<Email>,
}

impl Admission {
    pub fn is_open(&self) -> bool {
        self.domains.is_empty() && self.addresses.is_empty() && self.accounts.is_empty()
    }

    pub(crate) fn admits_address(&self, verified: Option<&Email>) -> bool {
        let is_listed = |email: &Email| {
            let domain = email.as_str().rsplit('@').next().unwrap_or_default();
            self.domains.iter().any(|listed| listed == domain)
                || self.addresses.contains(email)
                || self.admins.contains(email)
        };
        self.is_open() || verified.is_some_and(is_listed)
    }

    pub(crate) fn admits_member_of(&self, accounts: &[hubs::Account]) -> bool {
        accounts.iter().any(|account| self.accounts.contains(&account.id))
    }

    /// Revokes the tokens of someone who is not admitted.
    pub(crate) async fn admits(
        &self,
        client: &Client,
        profile: &Profile,
        tokens: &TokenSet,
    ) -> Result<bool, Error> {
        let verified =
            profile.email.as_deref().filter(|_| profile.email_verified).and_then(Email::new);
        if self.admits_address(verified.as_ref()) {
            return Ok(true);
        }
        if !self.accounts.is_empty() {
            let accounts = match client.send(&hubs::accounts(), &tokens.access).await {
                Err(Error::Denied(_)) => Vec::new(),
                reply => Accounts::from_reply(&reply?)?.accounts,
            };
            if self.admits_member_of(&accounts) {
                return Ok(true);
            }
        }
        revoke(client, tokens.refresh.as_ref(), &tokens.access).await;
        Ok(false)
    }
}
