//! Browser cookies, whose state lives in the store.

use async_trait::async_trait;
use jiff::Timestamp;
use omnisearch_store::Store;
use tower_sessions::cookie::SameSite;
use tower_sessions::cookie::time::{Duration, OffsetDateTime};
use tower_sessions::session::{Id, Record};
use tower_sessions::session_store::{Error, Result};
use tower_sessions::{Expiry, SessionManagerLayer, SessionStore};

use crate::app::App;
use crate::http::ApiError;

/// Who has signed in. The store reads this key too, to end a removed person's sign-ins.
pub(super) const PERSON: &str = "person";
/// A secret that ties a sign-in to the browser that began it.
pub(super) const BROWSER: &str = "browser";

pub(super) fn lifetime() -> Expiry {
    Expiry::OnInactivity(Duration::days(30))
}

pub(crate) fn layer(app: &App) -> SessionManagerLayer<Sessions> {
    SessionManagerLayer::new(Sessions(app.store.clone()))
        .with_name("omnisearch")
        .with_http_only(true)
        // Strict would drop the cookie on the way back from Autodesk.
        .with_same_site(SameSite::Lax)
        .with_secure(app.config.is_https())
        .with_expiry(lifetime())
}

#[derive(Clone, Debug)]
pub(crate) struct Sessions(Store);

#[async_trait]
impl SessionStore for Sessions {
    async fn create(&self, record: &mut Record) -> Result<()> {
        let (data, until) = encode(record)?;
        let mut tx = self.0.write().await.map_err(backend)?;
        while !tx.create_session(&record.id.to_string(), &data, until).await.map_err(backend)? {
            record.id = Id::default();
        }
        tx.commit().await.map_err(backend)
    }

    async fn save(&self, record: &Record) -> Result<()> {
        let (data, until) = encode(record)?;
        let mut tx = self.0.write().await.map_err(backend)?;
        tx.update_session(&record.id.to_string(), &data, until).await.map_err(backend)?;
        tx.commit().await.map_err(backend)
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let stored = self.0.session(&id.to_string(), Timestamp::now()).await.map_err(backend)?;
        Ok(stored.and_then(|(data, until)| {
            let expiry_date = OffsetDateTime::from_unix_timestamp(until.as_second()).ok()?;
            Some(Record { id: *id, data: serde_json::from_str(&data).ok()?, expiry_date })
        }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        // Anyone can sign out, and must not hold up writers with made-up cookies.
        if self.0.session(&id.to_string(), Timestamp::now()).await.map_err(backend)?.is_none() {
            return Ok(());
        }
        let mut tx = self.0.write().await.map_err(backend)?;
        tx.delete_session(&id.to_string()).await.map_err(backend)?;
        tx.commit().await.map_err(backend)
    }
}

fn encode(record: &Record) -> Result<(String, Timestamp)> {
    let data =
        serde_json::to_string(&record.data).map_err(|error| Error::Encode(error.to_string()))?;
    let until = Timestamp::from_second(record.expiry_date.unix_timestamp());
    Ok((data, until.map_err(|error| Error::Encode(error.to_string()))?))
}

fn backend(error: omnisearch_store::Error) -> Error {
    Error::Backend(ApiError::from(error).error.message)
}
