//! Secure service accounts: a signed assertion in exchange for a three-legged token.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use secrecy::{ExposeSecret, SecretString};
use serde_json::json;

use crate::{Client, Error, TokenSet};

const SCOPES: [&str; 2] = ["data:read", "account:read"];
/// Autodesk allows five minutes. The rest is room for a fast clock.
const ASSERTION_LIFETIME: Duration = Duration::from_secs(180);

#[derive(Clone)]
pub struct ServiceAccount {
    pub id: String,
    key_id: String,
    key: Arc<EncodingKey>,
}

impl ServiceAccount {
    /// None unless `pem` is an RSA private key that can sign. Autodesk hands the key out inside
    /// JSON, so it is often saved with quotes and a literal `\n`.
    pub fn new(id: &str, key_id: &str, pem: &SecretString) -> Option<Self> {
        let pem = pem.expose_secret().replace("\\r", "").replace("\\n", "\n");
        let key = EncodingKey::from_rsa_pem(pem.trim().trim_matches('"').as_bytes()).ok()?;
        let account = Self { id: id.to_owned(), key_id: key_id.to_owned(), key: Arc::new(key) };
        account.sign(&json!({})).is_some().then_some(account)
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
    pub async fn service_token(
        &self,
        account: &ServiceAccount,
        now: Timestamp,
    ) -> Result<TokenSet, Error> {
        let claims = json!({
            "iss": self.config.client_id,
            "sub": account.id,
            "aud": self.auth_url("token").as_str(),
            "exp": (now + ASSERTION_LIFETIME).as_second(),
            "scope": SCOPES,
        });
        let assertion = account.sign(&claims).ok_or(Error::InvalidServiceAccount)?;
        let grant = "urn:ietf:params:oauth:grant-type:jwt-bearer";
        let form = [("grant_type", grant), ("assertion", &assertion), ("scope", &SCOPES.join(" "))];
        self.grant(&form).await.map_err(|error| match error {
            Error::InvalidGrant | Error::Rejected(_) => Error::InvalidServiceAccount,
            other => other,
        })
    }
}
