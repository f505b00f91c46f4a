//! Who a token belongs to. Autodesk has two generations of the profile API, on two hosts, and
//! says some of it in the ID token too.

use std::sync::Arc;

use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use super::oauth::TokenSet;
use super::{Client, json_reply};
use crate::error::Error;
use crate::wire::{self, Flag, Text};

/// The current profile API, and the older one.
pub const USERINFO_URLS: [&str; 2] =
    ["https://api.aps.autodesk.com/userinfo", "https://api.userprofile.autodesk.com/userinfo"];

/// Who a token belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pub id: String,
    pub name: String,
    pub email: Option<String>,
    pub email_verified: bool,
}

/// What one source says about a person.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Account {
    sub: Text,
    name: Text,
    email: Text,
    email_verified: Flag,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct IdClaims {
    userid: Text,
    user_email: Text,
    email_verified: Flag,
    first_name: Text,
    last_name: Text,
}

impl Account {
    /// The token came straight from the token endpoint, so its signature would prove nothing more.
    fn in_id_token(token: &SecretString) -> Option<Self> {
        let claims: Value =
            jsonwebtoken::dangerous::insecure_decode(token.expose_secret()).ok()?.claims;
        let claims = wire::read::<IdClaims>(&claims).value;
        let names = [claims.first_name.get(), claims.last_name.get()];
        let name = Vec::from_iter(names.into_iter().flatten()).join(" ");
        Some(Self {
            sub: Text(Some(claims.userid.0?)),
            name: Text(Some(name).filter(|name| !name.is_empty())),
            email: claims.user_email,
            email_verified: claims.email_verified,
        })
    }

    /// An address and its verification always come from one source.
    fn filled_from(mut self, other: Option<Self>) -> Self {
        let Some(other) = other.filter(|other| other.sub == self.sub) else { return self };
        self.name.0 = self.name.0.or(other.name.0);
        if self.email.0.is_none() {
            self.email = other.email;
            self.email_verified = other.email_verified;
        }
        self
    }

    fn into_profile(self) -> Profile {
        let id = self.sub.0.unwrap_or_default();
        let name = self.name.0.or_else(|| self.email.0.clone()).unwrap_or_else(|| id.clone());
        Profile { id, name, email: self.email.0, email_verified: self.email_verified.is_set() }
    }
}

impl Client {
    /// Asks `url` too, whenever the configured profile API gives no address.
    pub fn with_second_userinfo_url(self, url: Url) -> Self {
        Self { second_userinfo_url: Some(Arc::new(url)), ..self }
    }

    /// Exchanges a callback's code, and finds out whose it is.
    pub async fn finish_sign_in(
        &self,
        code: &str,
        verifier: &SecretString,
    ) -> Result<(Profile, TokenSet), Error> {
        let (tokens, id_token) = self.exchange_with_id_token(code, verifier).await?;
        let claimed = id_token.as_ref().and_then(Account::in_id_token);
        let account = match self.account(&tokens.access).await {
            Ok(account) => account.filled_from(claimed),
            // Signing in on the ID token alone would cost the person their verified address.
            Err(error) if error.is_transient() => return Err(error),
            Err(error) => claimed.ok_or(error)?,
        };
        Ok((account.into_profile(), tokens))
    }

    pub async fn profile(&self, token: &SecretString) -> Result<Profile, Error> {
        self.account(token).await.map(Account::into_profile)
    }

    async fn account(&self, token: &SecretString) -> Result<Account, Error> {
        let first = self.userinfo(&self.config.userinfo_url, token).await;
        let is_whole = first.as_ref().is_ok_and(|account| account.email.0.is_some());
        let Some(url) = self.second_userinfo_url.as_ref().filter(|_| !is_whole) else {
            return first;
        };
        match (first, self.userinfo(url, token).await) {
            (Ok(first), second) => Ok(first.filled_from(second.ok())),
            (Err(error), second) => second.or(Err(error)),
        }
    }

    async fn userinfo(&self, url: &Url, token: &SecretString) -> Result<Account, Error> {
        let account =
            wire::read::<Account>(&json_reply(self.http.get(url.clone()), token).await?).value;
        if account.sub.0.is_none() {
            return Err(Error::Unreadable("the profile names no user"));
        }
        Ok(account)
    }
}
