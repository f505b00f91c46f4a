//! The app's own token. It is kept in memory only, since the secret can always get another.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{Client, Error};
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Mutex;

use super::lifetime::usable_until;

/// A wrong secret is not tried again for every table of every project.
const COOL_DOWN: Duration = Duration::from_secs(7);

pub(crate) struct AppToken {
    client: Client,
    /// The last answer, and until when it stands.
    last: Mutex<Option<(Result<SecretString, Error>, Timestamp)>>,
}

impl AppToken {
    /// None for a public client, which can have no token of its own.
    pub(crate) fn of(client: Client) -> Option<Self> {
        client.config().client_secret.is_some().then(|| Self { client, last: Mutex::new(None) })
    }

    pub(crate) fn client_id(&self) -> &str {
        &self.client.config().client_id
    }

    /// A live token other than `rejected`.
    pub(crate) async fn access(
        &self,
        now: Timestamp,
        rejected: Option<SecretString>,
    ) -> Result<SecretString, Error> {
        let mut last = self.last.lock().await;
        let is_rejected = |answer: &Result<SecretString, Error>| {
            let both = answer.as_ref().ok().zip(rejected.as_ref());
            both.is_some_and(|(token, rejected)| token.expose_secret() == rejected.expose_secret())
        };
        if let Some((answer, until)) = &*last
            && now < *until
            && !is_rejected(answer)
        {
            return answer.clone();
        }
        let issued = self.client.app_token().await;
        let until = issued.as_ref().map_or(now + COOL_DOWN, |issued| usable_until(issued, now));
        let answer = issued.map(|issued| issued.access);
        *last = Some((answer.clone(), until));
        answer
    }
}
