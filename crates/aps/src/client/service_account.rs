//! Secure service accounts: a signed assertion in exchange for a three-legged token.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use secrecy::{ExposeSecret, SecretString};
use serde_json::json;

use super::oauth::{TokenSet, UNATTENDED_SCOPES as SCOPES};
use super::service_key::{self, KeyError};
use super::{Client, Config};
use crate::error::Error;

/// Autodesk allows five minutes. The rest is room for a fast clock.
const ASSERTION_LIFETIME: Duration = Duration::from_secs(180);

#[derive(Clone)]
pub struct ServiceAccount {
    pub id: String,
    key_id: String,
    key: Arc<EncodingKey>,
    /// The client id and secret of the app that owns it, unless that is the one that signs people in.
    owner: Option<(String, SecretString)>,
}

impl ServiceAccount {
    /// [`Self::from_pem`] without the reason for a refusal.
    pub fn new(id: &str, key_id: &str, pem: &SecretString) -> Option<Self> {
        Self::from_pem(id, key_id, pem).ok()
    }

    /// `pem` must hold an RSA private key that can sign.
    pub fn from_pem(id: &str, key_id: &str, pem: &SecretString) -> Result<Self, KeyError> {
        let key = Arc::new(service_key::read(pem.expose_secret())?);
        let account = Self { id: id.to_owned(), key_id: key_id.to_owned(), key, owner: None };
        account.sign(&json!({})).map(|_| account).ok_or(KeyError::Damaged)
    }

    /// At Autodesk only a server-to-server app can own one, and that type signs no one in.
    pub fn owned_by(self, client_id: &str, client_secret: SecretString) -> Self {
        Self { owner: Some((client_id.to_owned(), client_secret)), ..self }
    }

    fn sign(&self, claims: &serde_json::Value) -> Option<String> {
        let mut header = Header::new(Algorithm::RS256);
        header.kid = Some(self.key_id.clone());
        jsonwebtoken::encode(&header, claims, &self.key).ok()
    }
}

impl fmt::Debug for ServiceAccount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ServiceAccount({})", self.id)
    }
}

impl Client {
    /// This client as the app that owns `account`.
    pub fn as_owner_of(&self, account: &ServiceAccount) -> Self {
        let Some((client_id, secret)) = account.owner.clone() else { return self.clone() };
        let config =
            Config { client_id, client_secret: Some(secret), ..Config::clone(&self.config) };
        Self { config: Arc::new(config), ..self.clone() }
    }

    pub async fn service_token(
        &self,
        account: &ServiceAccount,
        now: Timestamp,
    ) -> Result<TokenSet, Error> {
        let app = self.as_owner_of(account);
        let claims = json!({
            "iss": app.config.client_id,
            "sub": account.id,
            "aud": self.auth_url("token").as_str(),
            "exp": (now + ASSERTION_LIFETIME).as_second(),
            "scope": SCOPES,
        });
        let assertion = account.sign(&claims).ok_or(Error::InvalidServiceAccount)?;
        let grant = "urn:ietf:params:oauth:grant-type:jwt-bearer";
        let form = [("grant_type", grant), ("assertion", &assertion), ("scope", &SCOPES.join(" "))];
        app.grant(&form).await.map_err(|error| match error {
            Error::InvalidGrant | Error::InvalidClient | Error::Rejected(_) => {
                Error::InvalidServiceAccount
            }
            other => other,
        })
    }
}
