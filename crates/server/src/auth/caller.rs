use std::sync::Arc;
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use jiff::Timestamp;
use omnisearch_core::{Code, PersonId};
use omnisearch_store::Person;
use tower_sessions::Session;

use super::View;
use super::cookies::PERSON;
use crate::app::App;
use crate::error::{ApiError, Result};

/// How finely a person's last activity is recorded.
const ACTIVITY_GRAIN: Duration = Duration::from_secs(60);

/// Someone who has proved who they are.
pub(crate) struct Caller {
    pub person: Person,
}

impl Caller {
    pub(crate) async fn view(&self, app: &App) -> Result<Arc<View>> {
        app.viewers.of(app, &self.person).await
    }
}

impl FromRequestParts<App> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        // A bad bearer token never falls back on the cookie beside it.
        if request.headers.contains_key(header::AUTHORIZATION) {
            return Err(Code::Unauthenticated
                .because("The bearer token is not valid here. Sign in at /auth/login.")
                .into());
        }
        let id: Option<PersonId> = match request.extensions.get::<Session>() {
            Some(session) => session.get(PERSON).await?,
            None => None,
        };
        let person = match id {
            Some(id) => app.store.person(id).await?,
            None => None,
        };
        let person =
            person.ok_or_else(|| Code::Unauthenticated.because("Sign in at /auth/login first."))?;
        if !request.method.is_safe() {
            require_own_origin(app, &request.headers)?;
        }
        note_activity(app, &person);
        Ok(Self { person })
    }
}

/// A browser attaches its cookie to requests that other sites make too.
pub(super) fn require_own_origin(app: &App, headers: &HeaderMap) -> Result<()> {
    let origin = app.config.origin();
    if headers.get(header::ORIGIN).is_some_and(|sent| *sent == origin) {
        return Ok(());
    }
    Err(Code::ForeignOrigin
        .because(format!("A change made with a cookie must carry the header Origin: {origin}"))
        .into())
}

/// Off the request's path: a search never waits for a write.
fn note_activity(app: &App, person: &Person) {
    let now = Timestamp::now();
    if now < person.active_at + ACTIVITY_GRAIN {
        return;
    }
    let (store, id) = (app.store.clone(), person.id);
    tokio::spawn(async move {
        let mut tx = store.write().await?;
        tx.mark_active(id, now).await?;
        tx.commit().await
    });
}
