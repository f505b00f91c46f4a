//! `GET /search`: a query string in, and server-sent events out.

use std::convert::Infallible;
use std::time::Instant;

use axum::body::Body;
use axum::extract::{RawQuery, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, stream};
use omnisearch_core::Kind;
use omnisearch_live::{
    Answer, Best, Facets, Outcome, SearchRequest, SearchResult, Understood, read_parameters,
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::App;
use crate::auth::Caller;
use crate::http::{ROUTE_NAMES, Result, SEARCH_PATH, query_pairs, with_pointer};
use crate::openapi::{Event, QueryOf};

/// The data of every event but `done`.
#[derive(Serialize, ToSchema)]
pub(crate) struct Results<'a> {
    results: &'a [SearchResult],
    /// Whether the caller's own cache served it.
    cached: bool,
    /// Whether another page exists.
    more: bool,
    /// How many results paging would give. Only with `counts=true`.
    #[serde(skip_serializing_if = "Option::is_none")]
    total: Option<u64>,
    /// Only for documents, with `counts=true`.
    #[serde(skip_serializing_if = "Option::is_none")]
    facets: Option<&'a Facets>,
}

/// The data of the last event.
#[derive(Serialize, ToSchema)]
pub(crate) struct Done {
    /// In milliseconds.
    elapsed: u64,
    /// The events that are empty because they failed.
    errors: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<String>,
    understood: Vec<Understood>,
    best: Option<Best>,
}

#[utoipa::path(
    get, path = SEARCH_PATH,
    summary = "Stream Results, then Done, as server-sent events",
    params(QueryOf<SearchRequest>),
    responses((status = 200, body = Event, content_type = "text/event-stream")),
)]
pub(crate) async fn stream(
    State(app): State<App>,
    caller: Caller,
    RawQuery(query): RawQuery,
) -> Result<Response> {
    let began = Instant::now();
    let request: SearchRequest = read_parameters(query_pairs(query))?;
    let searching = caller.search(&app, request).await?;
    let headers = [
        (header::CONTENT_TYPE, "text/event-stream"),
        (header::CACHE_CONTROL, "no-cache, no-store, no-transform"),
        (header::HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    let frames = frames(searching.answers, began, searching.outcome).map(Ok::<_, Infallible>);
    Ok((headers, Body::from_stream(frames)).into_response())
}

fn frames(
    answers: impl Stream<Item = (Kind, Option<Answer>)> + Send + Unpin,
    began: Instant,
    outcome: Outcome,
) -> impl Stream<Item = String> + Send {
    let events = stream::unfold(Some((answers, outcome, Vec::new())), move |state| async move {
        let (mut answers, mut outcome, mut errors) = state?;
        let Some((kind, answer)) = answers.next().await else {
            metrics::histogram!("omnisearch_search_seconds").record(began.elapsed());
            let done = Done {
                elapsed: began.elapsed().as_millis() as u64,
                errors,
                notice: outcome
                    .notice
                    .map(|notice| with_pointer(notice.text, notice.see, ROUTE_NAMES)),
                best: outcome.best(),
                understood: outcome.understood,
            };
            return Some((frame("done", &done), None));
        };
        errors.extend(answer.is_none().then_some(kind.plural()));
        let answer = answer.unwrap_or_default();
        outcome.consider(kind, &answer);
        let Answer { results, cached, more, total, facets, .. } = answer;
        let data = Results { results: &results, cached, more, total, facets: facets.as_deref() };
        Some((frame(kind.plural(), &data), Some((answers, outcome, errors))))
    });
    stream::iter([":ok\n\n".to_owned()]).chain(events)
}

fn frame(event: &str, data: &impl Serialize) -> String {
    let mut json = serde_json::to_string(data).expect("an event has only text for keys");
    // JSON leaves these unescaped, and some clients split lines on them.
    for line_break in ['\u{85}', '\u{2028}', '\u{2029}'] {
        if json.contains(line_break) {
            json = json.replace(line_break, &format!("\\u{:04x}", u32::from(line_break)));
        }
    }
    format!("event: {event}\ndata: {json}\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn types_that_fail_are_empty_and_named() {
        let mut answer = Answer::default();
        answer.more = true;
        let answers = stream::iter([
            (Kind::Contact, None),
            (Kind::Project, Some(answer)),
            (Kind::Spec, None),
        ]);
        let frames: Vec<_> = frames(answers, Instant::now(), Outcome::default()).collect().await;
        let empty = |name| {
            format!("event: {name}\ndata: {{\"results\":[],\"cached\":false,\"more\":false}}\n\n")
        };
        let projects = "event: projects\ndata: {\"results\":[],\"cached\":false,\"more\":true}\n\n";
        assert_eq!(frames[..4], [":ok\n\n", &empty("contacts"), projects, &empty("specs")]);
        assert!(frames[4].contains("\"errors\":[\"contacts\",\"specs\"]"), "{frames:?}");
    }

    #[test]
    fn data_stays_on_one_line() {
        assert_eq!(
            frame("projects", &["a\u{2028}b"]),
            "event: projects\ndata: [\"a\\u2028b\"]\n\n"
        );
    }
}
