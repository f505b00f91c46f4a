//! Signing in with Autodesk, and out again.

use std::collections::HashMap;
use std::time::Duration;

use axum::extract::{RawQuery, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Redirect;
use jiff::Timestamp;
use omnisearch_aps::{Authorization, Error};
use omnisearch_core::{PersonId, printable};
use omnisearch_store::SignIn;
use omnisearch_sync::Engine;
use tower_sessions::session::Id;
use tower_sessions::{Expiry, Session};
use url::Url;

use super::caller::require_own_origin;
use super::cookies::{BROWSER, PERSON, lifetime};
use crate::app::App;
use crate::http::{Detour, Result};

/// Long enough to reset a password or find a phone.
const TIME_TO_SIGN_IN: Duration = Duration::from_secs(15 * 60);
const LONGEST_NEXT: usize = 4096;

type Outcome = std::result::Result<Redirect, Detour>;

#[utoipa::path(
    get, path = "/auth/login",
    summary = "Begin signing in with Autodesk",
    params(("next" = Option<String>, Query)),
    responses((status = 303)),
)]
pub(crate) async fn login(
    State(app): State<App>,
    session: Session,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Outcome {
    let engine = engine(&app)?;
    if is_under_another_local_name(&app, &headers) {
        let query = query.unwrap_or_default();
        return Ok(Redirect::to(&format!("{}/auth/login?{query}", app.config.origin())));
    }
    engine.client().check_scopes().await;
    let next = local_path(parameters(query).get("next").map_or("/", String::as_str));
    send_to_autodesk(&app, &session, engine.client().authorize(), next).await
}

async fn send_to_autodesk(
    app: &App,
    session: &Session,
    authorization: Authorization,
    next: String,
) -> Outcome {
    let browser = match session.get::<String>(BROWSER).await? {
        Some(browser) => browser,
        None => {
            let browser = Id::default().to_string();
            session.insert(BROWSER, &browser).await?;
            browser
        }
    };
    if session.get::<PersonId>(PERSON).await?.is_none() {
        session.set_expiry(TIME_TO_SIGN_IN.try_into().ok().map(Expiry::OnInactivity));
    }
    let sign_in = SignIn { verifier: authorization.verifier, next };
    let mut tx = app.store.write().await?;
    tx.begin_sign_in(&authorization.state, &browser, &sign_in, Timestamp::now() + TIME_TO_SIGN_IN)
        .await?;
    tx.commit().await?;
    Ok(Redirect::to(authorization.url.as_str()))
}

#[utoipa::path(
    get, path = "/auth/callback",
    summary = "Finish signing in",
    params(
        ("code" = Option<String>, Query),
        ("state" = Option<String>, Query),
        ("error" = Option<String>, Query),
    ),
    responses((status = 303)),
)]
pub(crate) async fn callback(
    State(app): State<App>,
    session: Session,
    RawQuery(query): RawQuery,
) -> Outcome {
    let engine = engine(&app)?;
    let parameters = parameters(query);
    let mut sign_in = None;
    if let Some((state, browser)) =
        parameters.get("state").zip(session.get::<String>(BROWSER).await?)
    {
        sign_in = app.store.finish_sign_in(state, &browser, Timestamp::now()).await?;
    }
    let next = sign_in.as_ref().map_or("/", |sign_in| &sign_in.next);
    let client = engine.client();
    let with_fewer_scopes =
        || client.authorize_with_less(parameters.get("state").filter(|_| sign_in.is_some())?);
    if let Some(error) = parameters.get("error") {
        return match with_fewer_scopes().filter(|_| error == "invalid_scope") {
            Some(again) => send_to_autodesk(&app, &session, again, next.to_owned()).await,
            None => Err(refused(error, next)),
        };
    }
    let (Some(SignIn { verifier, next }), Some(code)) = (&sign_in, parameters.get("code")) else {
        return Err(if session.get::<PersonId>(PERSON).await?.is_some() {
            Detour::go_home(
                StatusCode::BAD_REQUEST,
                "You are already signed in",
                "This sign-in link works only once.",
            )
        } else {
            let text = "It has expired, was already used, or was begun in another browser.";
            Detour::try_again(
                StatusCode::BAD_REQUEST,
                "This sign-in link no longer works",
                text,
                next,
            )
        });
    };

    let (profile, tokens) = match client.finish_sign_in(code, verifier).await {
        Ok(signed_in) => signed_in,
        // Autodesk may refuse a scope only when the code is exchanged.
        Err(Error::Rejected(400)) if let Some(again) = with_fewer_scopes() => {
            return send_to_autodesk(&app, &session, again, next.clone()).await;
        }
        Err(error) => return Err(failed(&error, next)),
    };
    if !engine.admits(&profile, &tokens).await.map_err(|error| failed(&error, next))? {
        tracing::info!(
            autodesk_id = printable(&profile.id),
            "someone who may not sign in was turned away"
        );
        let text = "Your Autodesk account is not one that may use it. Sign in with your work account, or ask this server's admin.";
        return Err(Detour::try_again(
            StatusCode::FORBIDDEN,
            "This server is not open to you",
            text,
            next,
        ));
    }
    let person = engine.connect(&profile, tokens).await?;
    // An id that someone else may have planted in this browser must not become a signed-in one.
    session.cycle_id().await?;
    session.insert(PERSON, person).await?;
    session.set_expiry(Some(lifetime()));
    tracing::info!(person = person.0, "signed in");
    Ok(Redirect::to(next))
}

#[utoipa::path(
    post, path = "/auth/logout",
    summary = "Sign this browser out",
    responses((status = 204)),
)]
pub(crate) async fn logout(
    State(app): State<App>,
    session: Session,
    headers: HeaderMap,
) -> Result<StatusCode> {
    if session.id().is_some() {
        require_own_origin(&app, &headers)?;
        session.flush().await?;
    }
    Ok(StatusCode::NO_CONTENT)
}

fn engine(app: &App) -> std::result::Result<&Engine, Detour> {
    let text = "This server has no Autodesk app yet. Its admin needs to set APS_CLIENT_ID.";
    app.engine
        .as_ref()
        .ok_or_else(|| Detour::go_home(StatusCode::NOT_FOUND, "Sign-in is not set up", text))
}

fn parameters(query: Option<String>) -> HashMap<String, String> {
    url::form_urlencoded::parse(query.unwrap_or_default().as_bytes()).into_owned().collect()
}

/// Anyone can write the callback's `error`, so only a plain code is repeated.
fn refused(error: &str, next: &str) -> Detour {
    let is_code =
        error.len() <= 40 && error.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let text = match error {
        "access_denied" => "omnisearch needs your permission to read what you can see in ACC. It changes nothing there.".to_owned(),
        _ if is_code => format!("Autodesk reported \"{error}\". If it happens again, tell this server's admin."),
        _ => "Autodesk reported a problem.".to_owned(),
    };
    Detour::try_again(StatusCode::BAD_REQUEST, "You were not signed in", text, next)
}

fn failed(error: &Error, next: &str) -> Detour {
    tracing::warn!(%error, "a sign-in failed");
    match error {
        Error::InvalidGrant => {
            let text = "Autodesk's sign-in code is good for one use within five minutes.";
            Detour::try_again(StatusCode::BAD_REQUEST, "This sign-in has expired", text, next)
        }
        _ => Detour::try_again(
            StatusCode::BAD_GATEWAY,
            "We could not sign you in",
            format!("{error}."),
            next,
        ),
    }
}

/// `localhost` and `127.0.0.1` keep separate cookies, so a browser must begin under the name that
/// Autodesk will send it back to.
fn is_under_another_local_name(app: &App, headers: &HeaderMap) -> bool {
    let is_local = |url: &Url| matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]"));
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
    let here = host.and_then(|host| Url::parse(&format!("http://{host}")).ok());
    let public = &app.config.public_url;
    headers.get("sec-fetch-mode").is_some_and(|mode| mode == "navigate")
        && is_local(public)
        && here.is_some_and(|here| {
            is_local(&here) && here.host() != public.host() && here.port() == public.port()
        })
}

/// `next` as a browser would resolve it, if that stays on this site, and otherwise `/`.
fn local_path(next: &str) -> String {
    let resolve = || {
        let site = Url::parse("http://site.invalid").ok()?;
        let url = site.join(next).ok().filter(|url| url.origin() == site.origin())?;
        let path = &url[url::Position::BeforePath..];
        let is_plain = !next.contains('\\') && !next.chars().any(char::is_control);
        let is_rooted =
            [next, path].iter().all(|path| path.starts_with('/') && !path.starts_with("//"));
        (is_plain && is_rooted && path.len() <= LONGEST_NEXT).then(|| path.to_owned())
    };
    resolve().unwrap_or_else(|| "/".to_owned())
}

#[cfg(test)]
mod tests {
    use super::local_path;

    #[test]
    fn next_never_leaves_the_site() {
        assert_eq!(local_path("/?q=béton 1/2#top"), "/?q=b%C3%A9ton%201/2#top");
        for next in [
            "",
            "x",
            "//x.example",
            "/\\x.example",
            "https://x.example/",
            "/\t/x.example",
            "/.//x.example",
            "/a/..//x.example",
            "/a\r\nSet-Cookie: a=b",
            "javascript:1",
        ] {
            assert_eq!(local_path(next), "/", "{next:?}");
        }
    }
}
