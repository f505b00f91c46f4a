//! Bearer JWTs from the identity providers that the settings name.

use std::time::{Duration, Instant};

use jsonwebtoken::jwk::{Jwk, PublicKeyUse};
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use omnisearch_core::{Email, printable};
use omnisearch_store::Subject;
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::Value;
use url::Url;

const KEYS_STAY_FRESH: Duration = Duration::from_secs(600);
/// While the issuer cannot be reached, its last keys serve for this long.
const KEYS_STAY_USABLE: Duration = Duration::from_secs(6 * 3600);
/// Anyone can name an unknown key, so that may make us ask only this often.
const SHORTEST_FETCH_GAP: Duration = Duration::from_secs(1);
const FETCH_TIMEOUT: Duration = Duration::from_secs(5);
const LARGEST_DOCUMENT: usize = 1 << 20;
const CLOCK_SKEW_SECONDS: u64 = 5;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Issuer {
    pub issuer: String,
    pub audience: String,
    /// None: found through the issuer's discovery document.
    pub jwks_url: Option<String>,
    /// Whether an address that it has verified may stand for the person with that address.
    #[serde(default)]
    pub trust_email: bool,
    /// A scope that its tokens must carry.
    pub scope: Option<String>,
}

pub(crate) struct Issuers(Vec<Trusted>);

struct Trusted {
    settings: Issuer,
    keys: Mutex<Option<(Instant, Vec<Jwk>)>>,
    /// When a fetch last began. Held during one.
    fetching: tokio::sync::Mutex<Option<Instant>>,
}

pub(crate) struct Verified {
    pub subject: Subject,
    /// The required scope that it lacks.
    pub missing_scope: Option<String>,
}

impl Issuers {
    pub(crate) fn new(issuers: &[Issuer]) -> Self {
        Self(
            issuers
                .iter()
                .map(|settings| Trusted {
                    settings: settings.clone(),
                    keys: Mutex::new(None),
                    fetching: Default::default(),
                })
                .collect(),
        )
    }

    pub(crate) async fn verify(&self, token: &str) -> Option<Verified> {
        let header = jsonwebtoken::decode_header(token).ok()?;
        // A shared-secret algorithm would let a public key serve as the secret.
        if matches!(header.alg, Algorithm::HS256 | Algorithm::HS384 | Algorithm::HS512) {
            return None;
        }
        let claimed = jsonwebtoken::dangerous::insecure_decode::<Value>(token).ok()?.claims;
        for trusted in self.0.iter().filter(|trusted| claimed["iss"] == trusted.settings.issuer) {
            let mut rules = Validation::new(header.alg);
            rules.set_issuer(&[&trusted.settings.issuer]);
            rules.set_audience(&[&trusted.settings.audience]);
            rules.set_required_spec_claims(&["exp", "iss", "aud", "sub"]);
            (rules.leeway, rules.validate_nbf) = (CLOCK_SKEW_SECONDS, true);
            let suits = |key: &&Jwk| {
                key.common.key_algorithm.is_none_or(|own| own.to_string().parse() == Ok(header.alg))
                    && key.common.public_key_use != Some(PublicKeyUse::Encryption)
            };
            let keys = trusted.keys(header.kid.as_deref()).await;
            let decode = |key| {
                jsonwebtoken::decode::<Value>(token, &DecodingKey::from_jwk(key).ok()?, &rules).ok()
            };
            if let Some(verified) = keys.iter().filter(suits).find_map(decode) {
                return trusted.identify(&verified.claims);
            }
        }
        None
    }
}

impl Trusted {
    fn identify(&self, claims: &Value) -> Option<Verified> {
        let is_vouched_for = self.settings.trust_email
            && (claims["email_verified"] == true || claims["email_verified"] == "true");
        let subject = match claims["email"].as_str().filter(|_| is_vouched_for).and_then(Email::new)
        {
            Some(email) => Subject::Email(email),
            None => {
                Subject::Outsider(format!("{} {}", self.settings.issuer, claims["sub"].as_str()?))
            }
        };
        let scopes = [&claims["scope"], &claims["scp"]]
            .into_iter()
            .flat_map(|claim| claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice));
        let has = |wanted: &str| {
            scopes
                .clone()
                .filter_map(Value::as_str)
                .flat_map(str::split_whitespace)
                .any(|scope| scope == wanted)
        };
        Some(Verified {
            subject,
            missing_scope: self.settings.scope.clone().filter(|scope| !has(scope)),
        })
    }

    fn cached(&self, id: Option<&str>, age: Duration) -> Vec<Jwk> {
        let keys = self.keys.lock();
        let keys = keys.iter().filter(|(at, _)| at.elapsed() < age).flat_map(|(_, keys)| keys);
        keys.filter(|key| id.is_none() || key.common.key_id.as_deref() == id).cloned().collect()
    }

    /// An unknown id means that the issuer may have rotated its keys.
    async fn keys(&self, id: Option<&str>) -> Vec<Jwk> {
        let fresh = self.cached(id, KEYS_STAY_FRESH);
        if !fresh.is_empty() {
            return fresh;
        }
        let asked = Instant::now();
        let usable = self.cached(id, KEYS_STAY_USABLE);
        let mut began = match self.fetching.try_lock() {
            Err(_) if !usable.is_empty() => return usable,
            Err(_) => self.fetching.lock().await,
            Ok(began) => began,
        };
        let wait = began
            .map_or(Duration::ZERO, |began| SHORTEST_FETCH_GAP.saturating_sub(began.elapsed()));
        if began.is_none_or(|began| began < asked) && (wait.is_zero() || usable.is_empty()) {
            tokio::time::sleep(wait).await;
            *began = Some(Instant::now());
            match self.fetch().await {
                Ok(keys) => *self.keys.lock() = Some((Instant::now(), keys)),
                Err(error) => tracing::warn!(
                    issuer = self.settings.issuer,
                    error = printable(&error.to_string()),
                    "an issuer's keys were not fetched"
                ),
            }
        }
        self.cached(id, KEYS_STAY_USABLE)
    }

    async fn fetch(&self) -> Result<Vec<Jwk>, Box<dyn std::error::Error + Send + Sync>> {
        let get = async |url: &str| -> Result<Value, Box<dyn std::error::Error + Send + Sync>> {
            let url = Some(Url::parse(url)?)
                .filter(omnisearch_aps::is_private_channel)
                .ok_or("keys must come over https")?;
            let mut response = omnisearch_aps::http_client(&[&url], FETCH_TIMEOUT)?
                .get(url)
                .send()
                .await?
                .error_for_status()?;
            let mut body = Vec::new();
            while let Some(chunk) =
                response.chunk().await?.filter(|_| body.len() < LARGEST_DOCUMENT)
            {
                body.extend(chunk);
            }
            Ok(serde_json::from_slice(&body)?)
        };
        let url = match &self.settings.jwks_url {
            Some(url) => url.clone(),
            None => {
                let discovery = get(&format!(
                    "{}/.well-known/openid-configuration",
                    self.settings.issuer.trim_end_matches('/')
                ))
                .await?;
                discovery["jwks_uri"]
                    .as_str()
                    .ok_or("its discovery document has no jwks_uri")?
                    .to_owned()
            }
        };
        let set = get(&url).await?;
        // One key of a kind that we do not know must not cost the others.
        Ok(set["keys"]
            .as_array()
            .ok_or("that is no key set")?
            .iter()
            .filter_map(|key| Jwk::deserialize(key).ok())
            .collect())
    }
}
