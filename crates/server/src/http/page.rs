//! The pages that the server draws itself.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

use super::error::ApiError;

/// What a person sees when a sign-in does not go through.
pub(crate) struct Detour {
    status: StatusCode,
    title: &'static str,
    text: String,
    way_on: (&'static str, String),
}

impl Detour {
    pub(crate) fn try_again(
        status: StatusCode,
        title: &'static str,
        text: impl Into<String>,
        next: &str,
    ) -> Self {
        let next: String = url::form_urlencoded::byte_serialize(next.as_bytes()).collect();
        Self {
            status,
            title,
            text: text.into(),
            way_on: ("Sign in with Autodesk", format!("/auth/login?next={next}")),
        }
    }

    pub(crate) fn go_home(
        status: StatusCode,
        title: &'static str,
        text: impl Into<String>,
    ) -> Self {
        Self { status, title, text: text.into(), way_on: ("Go to search", "/".to_owned()) }
    }
}

impl<E: Into<ApiError>> From<E> for Detour {
    fn from(error: E) -> Self {
        let error = error.into().error;
        let status =
            StatusCode::from_u16(error.code.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        Self::try_again(status, "We could not sign you in", error.message, "/")
    }
}

impl IntoResponse for Detour {
    fn into_response(self) -> Response {
        let content = html! { p { (self.text) } a.button href=(self.way_on.1) { (self.way_on.0) } };
        (self.status, card(self.title, content)).into_response()
    }
}

pub(crate) fn card(title: &str, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · omnisearch" }
                link rel="icon" href="/icon.svg";
                link rel="stylesheet" href="/site.css";
            }
            body { main.card { h1 { (title) } (content) } }
        }
    };
    Html(page.into_string())
}
