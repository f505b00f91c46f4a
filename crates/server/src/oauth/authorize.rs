//! Asking a person whether a client may read as them.

use std::time::Duration;

use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use jiff::Timestamp;
use maud::html;
use omnisearch_core::Code;
use omnisearch_store::{Consent, OAuthClient, Subject, TokenKind};
use secrecy::ExposeSecret;
use tower_sessions::Session;
use tower_sessions::session::Id;
use url::Url;

use super::{Fields, is_our_resource, redirects};
use crate::app::App;
use crate::auth::Caller;
use crate::http::{ApiError, Detour, card, read_body};

const CODE_LIFETIME: Duration = Duration::from_secs(120);
/// The session's list of consent pages that are open: a secret ticket, and the request it answers.
const OPEN_PAGES: &str = "consents";
const MOST_OPEN_PAGES: usize = 5;
const LONGEST_REQUEST: usize = 2500;
/// Without `form-action`, which browsers also apply to the redirect back to the client.
const CONTENT_POLICY: &str =
    "default-src 'self'; base-uri 'none'; object-src 'none'; frame-ancestors 'none'";

type OpenPages = Vec<(String, i64, String)>;

/// A request whose client and redirect are sound, so that it can be answered.
struct Asked {
    client: OAuthClient,
    redirect_uri: String,
    fields: Fields,
}

impl Asked {
    async fn read(app: &App, query: &str) -> Result<Self, Detour> {
        let fields = Fields::parse(query.as_bytes()).filter(|_| query.len() <= LONGEST_REQUEST);
        let fields =
            fields.ok_or_else(|| stop("Its request is too long or repeats a parameter."))?;
        let client = app.store.oauth_client(fields.get("client_id").unwrap_or_default()).await?;
        let client = client.ok_or_else(|| {
            stop("It is not registered here. Remove this server from it, and add it again.")
        })?;
        let redirect_uri = match (fields.get("redirect_uri"), &client.redirect_uris[..]) {
            (Some(asked), registered)
                if registered.iter().any(|registered| redirects::matches(registered, asked)) =>
            {
                asked.to_owned()
            }
            (None, [only]) => only.clone(),
            _ => {
                return Err(stop(
                    "It asked to be answered at an address that it has not registered.",
                ));
            }
        };
        Ok(Self { client, redirect_uri, fields })
    }

    /// OAuth's code for what is wrong, and a description.
    fn fault(&self, app: &App) -> Option<(&'static str, &'static str)> {
        let is_challenge = |text: &str| {
            text.len() == 43
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        Some(if self.fields.get("response_type") != Some("code") {
            ("unsupported_response_type", "response_type must be code")
        } else if self.fields.get("code_challenge_method") != Some("S256")
            || !self.fields.get("code_challenge").is_some_and(is_challenge)
        {
            ("invalid_request", "PKCE with S256 is required")
        } else if !is_our_resource(&app.config, self.fields.get("resource")) {
            ("invalid_target", "resource must be this server's MCP URL")
        } else {
            return None;
        })
    }

    fn answer(&self, app: &App, pairs: &[(&str, &str)]) -> Result<Response, Detour> {
        let mut url = Url::parse(&self.redirect_uri).map_err(ApiError::internal)?;
        let state = self.fields.get("state").map(|state| ("state", state));
        url.query_pairs_mut()
            .extend_pairs(pairs)
            .extend_pairs(state)
            .append_pair("iss", &app.config.origin());
        Ok(Redirect::to(url.as_str()).into_response())
    }
}

fn stop(text: &str) -> Detour {
    Detour::go_home(StatusCode::BAD_REQUEST, "This client cannot be connected", text)
}

#[utoipa::path(
    get, path = "/oauth/authorize",
    summary = "Ask a person for consent",
    params(
        ("response_type" = Option<String>, Query),
        ("client_id" = Option<String>, Query),
        ("redirect_uri" = Option<String>, Query),
        ("state" = Option<String>, Query),
        ("code_challenge" = Option<String>, Query),
        ("code_challenge_method" = Option<String>, Query),
        ("resource" = Option<String>, Query),
    ),
    responses((status = 200, body = String, content_type = "text/html")),
)]
pub(crate) async fn ask(
    State(app): State<App>,
    caller: Result<Caller, ApiError>,
    session: Session,
    RawQuery(query): RawQuery,
) -> Result<Response, Detour> {
    let query = query.unwrap_or_default();
    let asked = Asked::read(&app, &query).await?;
    if let Some((code, description)) = asked.fault(&app) {
        // Anyone can register any address, so a link here must not lead a stranger on to it.
        if caller.is_ok_and(|caller| caller.require_browser().is_ok()) {
            return asked.answer(&app, &[("error", code), ("error_description", description)]);
        }
        return Err(stop(&format!("Its request is not valid: {description} ({code}).")));
    }
    let caller = match caller {
        Err(refusal) if refusal.error.code == Code::Unauthenticated => {
            let next: String = url::form_urlencoded::byte_serialize(
                format!("/oauth/authorize?{query}").as_bytes(),
            )
            .collect();
            return Ok(Redirect::to(&format!("/auth/login?next={next}")).into_response());
        }
        caller => caller?,
    };
    caller.require_browser()?;
    let ticket = Id::default().to_string();
    let mut open: OpenPages = session.get(OPEN_PAGES).await?.unwrap_or_default();
    open.insert(0, (ticket.clone(), caller.person.id.0, query));
    open.truncate(MOST_OPEN_PAGES);
    session.insert(OPEN_PAGES, open).await?;

    let page = card(
        &format!("Connect {}?", asked.client.name),
        html! {
            p { "It will search and read everything that you, " (caller.person.name) ", can find in omnisearch. It can change nothing." }
            p { "Your answer goes to " code { (redirects::describe(&asked.redirect_uri)) } ". A client chooses its own name, so go on only if you have just asked to connect it." }
            form method="post" action="/oauth/consent" {
                input type="hidden" name="ticket" value=(ticket);
                button.button name="decision" value="allow" { "Allow" }
                button.button.quiet name="decision" value="deny" { "Deny" }
            }
        },
    );
    Ok(([(header::CONTENT_SECURITY_POLICY, CONTENT_POLICY)], page).into_response())
}

/// The ticket was shown only to this person in this browser, and works once.
#[utoipa::path(
    post, path = "/oauth/consent",
    summary = "Answer the consent page",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 303)),
)]
pub(crate) async fn decide(
    State(app): State<App>,
    caller: Caller,
    session: Session,
    body: Body,
) -> Result<Response, Detour> {
    let stale = || {
        Detour::go_home(
            StatusCode::FORBIDDEN,
            "This page has expired",
            "Connect again from your AI client.",
        )
    };
    let form = Fields::parse(&read_body(body, 4096, "This form may have at most 4 KiB.").await?)
        .ok_or_else(stale)?;
    caller.require_browser().map_err(|_| stale())?;
    let mut open: OpenPages = session.get(OPEN_PAGES).await?.unwrap_or_default();
    let at = open.iter().position(|(ticket, person, _)| {
        Some(ticket.as_str()) == form.get("ticket") && *person == caller.person.id.0
    });
    let (.., query) = open.remove(at.ok_or_else(stale)?);
    session.insert(OPEN_PAGES, open).await?;

    let asked = Asked::read(&app, &query).await?;
    if form.get("decision") != Some("allow") {
        return asked.answer(&app, &[("error", "access_denied")]);
    }
    let now = Timestamp::now();
    let consent = Consent {
        id: String::new(),
        client: asked.client.id.clone(),
        subject: Subject::Person(caller.person.id),
        resource: app.config.oauth_resource(),
        redirect_uri: asked.redirect_uri.clone(),
        challenge: asked.fields.get("code_challenge").unwrap_or_default().to_owned(),
        created_at: now,
        used_at: None,
    };
    let mut tx = app.store.write().await?;
    let id = tx.add_consent(&consent).await?;
    tx.audit(Some(caller.person.id), "consent.give", &format!("{id} to {}", asked.client.name))
        .await?;
    let code = tx.issue_token(&id, TokenKind::Code, now, now + CODE_LIFETIME).await?;
    tx.commit().await?;
    asked.answer(&app, &[("code", code.expose_secret())])
}
