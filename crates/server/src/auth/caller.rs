use std::sync::Arc;
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use jiff::Timestamp;
use omnisearch_core::{Code, PersonId, RecordId};
use omnisearch_live::{Reader, Rows, SearchRequest, Searching, View};
use omnisearch_store::{ConnectionState, LogEnd, Person, Subject};
use omnisearch_sync::{Engine, Fault};
use tower_sessions::Session;

use super::cookies::PERSON;
use crate::app::App;
use crate::http::{ApiError, MCP_PATH, Result, SEARCH_PATH};

/// How finely a person's last activity is recorded.
const ACTIVITY_GRAIN: Duration = Duration::from_secs(60);

/// Someone who has proved who they are.
pub(crate) struct Caller {
    pub person: Person,
    pub is_admin: bool,
    proof: Proof,
    log_end: LogEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Proof {
    Cookie,
    KeyOrJwt,
    /// From our OAuth server. It only reads, whoever it stands for.
    Token,
}

impl Caller {
    pub(crate) fn require_browser(&self) -> Result<()> {
        let refusal = "This needs a sign-in in the browser. A key or a token cannot do it.";
        if self.proof == Proof::Cookie {
            Ok(())
        } else {
            Err(Code::Forbidden.because(refusal).into())
        }
    }

    pub(crate) fn require_admin(&self) -> Result<()> {
        let refusal = "This needs an admin: someone named in the admins setting, or a key from `omnisearch token create --admin`.";
        if self.is_admin && self.proof != Proof::Token {
            Ok(())
        } else {
            Err(Code::Forbidden.because(refusal).into())
        }
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader::new(&self.person, self.is_admin).read_at(&self.log_end)
    }

    pub(crate) async fn view(&self, app: &App) -> Result<Arc<View>> {
        Ok(app.live.view(self.reader()).await?)
    }

    /// Counts against the caller's limit on searches, whichever route asked.
    pub(crate) async fn search(&self, app: &App, request: SearchRequest) -> Result<Searching> {
        app.searches.charge(self.person.id)?;
        let searching = app.live.search(self.reader(), request).await?;
        if self.person.connection == ConnectionState::Connected {
            let person = self.person.id;
            tell_sync(app, |engine| async move { engine.note_search(person).await });
        }
        Ok(searching)
    }

    /// Has sync fetch what a record still lacks. Call it once the caller has been shown the record.
    pub(crate) fn note_opening(&self, app: &App, id: &str) {
        let id = RecordId::new(id);
        tell_sync(app, |engine| async move { engine.note_opening(&id).await });
    }

    pub(crate) async fn export(
        &self,
        app: &App,
        request: SearchRequest,
        most: usize,
    ) -> Result<Rows> {
        app.searches.charge(self.person.id)?;
        Ok(app.live.export(self.reader(), request, most).await?)
    }
}

impl FromRequestParts<App> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        // A bad bearer token never falls back on the cookie beside it.
        let (person, proof) = match request.headers.get(header::AUTHORIZATION) {
            Some(value) => by_token(app, value).await?,
            None => (person(app, by_cookie(app, request).await?).await?, Proof::Cookie),
        };
        let (person, log_end) = person.ok_or_else(|| match proof {
            Proof::Cookie => Code::Unauthenticated
                .because("Sign in at /auth/login, or send an API key as a bearer token.")
                .into(),
            _ => ApiError::from(
                Code::Unauthenticated
                    .because("The bearer token is unknown, expired or revoked. Get a new one."),
            )
            .challenge(r#"error="invalid_token""#),
        })?;
        if proof == Proof::Token
            && !request.method.is_safe()
            && request.uri.path().trim_end_matches('/') != MCP_PATH
        {
            let refusal = Code::InsufficientScope
                .because("This token only reads. Use an API key or a browser sign-in.");
            return Err(ApiError::from(refusal).challenge(r#"error="insufficient_scope""#));
        }
        if request.uri.path() != SEARCH_PATH {
            app.requests.charge(person.id)?;
        }
        note_activity(app, &person);
        let is_named =
            person.verified_email.as_ref().is_some_and(|email| app.config.admins.contains(email));
        Ok(Self {
            is_admin: is_named || person.subject == Some(Subject::Admin),
            proof,
            person,
            log_end,
        })
    }
}

async fn person(app: &App, id: Option<PersonId>) -> Result<Option<(Person, LogEnd)>> {
    let Some(id) = id else { return Ok(None) };
    Ok(app.store.person_with_log_end(id).await?)
}

async fn by_token(
    app: &App,
    authorization: &HeaderValue,
) -> Result<(Option<(Person, LogEnd)>, Proof)> {
    let parts = authorization.to_str().ok().and_then(|value| value.split_once(' '));
    let token = parts
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map_or("", |(_, token)| token.trim());
    if let Some(holder) = app.store.key_holder_with_log_end(token).await? {
        return Ok((Some(holder), Proof::KeyOrJwt));
    }
    let consent = app.store.consent_for(token, Timestamp::now()).await?;
    if let Some(consent) = consent.filter(|consent| consent.resource == app.config.oauth_resource())
    {
        return Ok((person(app, app.store.resolve(&consent.subject).await?).await?, Proof::Token));
    }
    Ok((person(app, by_jwt(app, token).await?).await?, Proof::KeyOrJwt))
}

async fn by_jwt(app: &App, token: &str) -> Result<Option<PersonId>> {
    let Some(verified) = app.issuers.verify(token).await else { return Ok(None) };
    if let Some(scope) = verified.missing_scope {
        let refusal = ApiError::from(Code::InsufficientScope.because(format!(
            "The token lacks the scope {scope}. Ask its issuer for one that has it."
        )));
        return Err(refusal.challenge(&format!(r#"error="insufficient_scope", scope="{scope}""#)));
    }
    if let Some(known) = app.store.resolve(&verified.subject).await? {
        return Ok(Some(known));
    }
    let mut tx = app.store.write().await?;
    let new = tx.provide_for(&verified.subject).await?;
    tx.commit().await?;
    Ok(Some(new))
}

async fn by_cookie(app: &App, request: &Parts) -> Result<Option<PersonId>> {
    let Some(session) = request.extensions.get::<Session>() else { return Ok(None) };
    let person = session.get(PERSON).await?;
    if person.is_some() && !request.method.is_safe() {
        require_own_origin(app, &request.headers)?;
    }
    Ok(person)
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

/// Off the request's path too.
fn tell_sync<F>(app: &App, note: impl FnOnce(Engine) -> F)
where
    F: Future<Output = std::result::Result<(), Fault>> + Send + 'static,
{
    let Some(noting) = app.engine.clone().map(note) else { return };
    tokio::spawn(async move {
        if let Err(error) = noting.await {
            tracing::warn!(%error, "sync was not told that someone is waiting");
        }
    });
}
