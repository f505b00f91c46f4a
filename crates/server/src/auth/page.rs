//! What a person sees when a sign-in does not go through.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, html};

use crate::error::ApiError;

pub(crate) struct Detour {
    status: StatusCode,
    title: &'static str,
    text: String,
    way_on: (&'static str, String),
}

impl Detour {
    pub(super) fn try_again(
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

    pub(super) fn go_home(
        status: StatusCode,
        title: &'static str,
        text: impl Into<String>,
    ) -> Self {
        Self { status, title, text: text.into(), way_on: ("Go to search", "/".to_owned()) }
    }
}

impl<E: Into<ApiError>> From<E> for Detour {
    fn from(error: E) -> Self {
        Self::try_again(
            StatusCode::SERVICE_UNAVAILABLE,
            "We could not sign you in",
            error.into().error.message,
            "/",
        )
    }
}

impl IntoResponse for Detour {
    fn into_response(self) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · omnisearch" }
                    link rel="icon" href="/icon.svg";
                    link rel="stylesheet" href="/site.css";
                }
                body {
                    main.card {
                        h1 { (self.title) }
                        p { (self.text) }
                        a.button href=(self.way_on.1) { (self.way_on.0) }
                    }
                }
            }
        };
        (self.status, Html(page.into_string())).into_response()
    }
}
