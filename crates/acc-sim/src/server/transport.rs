//! Takes a request off the connection and puts the reply on it, late or cut off if a fault says so.

use std::io;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::header::CONTENT_LENGTH;
use axum::http::request::Parts;
use axum::response::Response;
use futures_util::{StreamExt, stream};

use super::gateway;
use super::simulator::Simulator;
use crate::control::fault::FaultKind;
use crate::http::Request;

pub(super) async fn handle(
    State(simulator): State<Simulator>,
    head: Parts,
    body: Bytes,
) -> Response {
    let mut request = Request::new(head, body);
    let (reply, fault) = gateway::answer(&mut simulator.state.lock(), &mut request);
    let response = reply.into_http();
    match fault {
        Some(FaultKind::Hang) => std::future::pending().await,
        Some(FaultKind::CutOff) => return cut_off(response),
        Some(FaultKind::Delay { ms }) => tokio::time::sleep(Duration::from_millis(ms)).await,
        _ => {}
    }
    response.map(Body::from)
}

fn cut_off(response: Response<Vec<u8>>) -> Response {
    let (mut head, mut body) = response.into_parts();
    head.headers.insert(CONTENT_LENGTH, body.len().max(1).into());
    body.truncate(body.len() / 2);
    let failure = stream::once(async {
        // Lets the server flush the first half before it sees the error.
        tokio::task::yield_now().await;
        Err(io::Error::from(io::ErrorKind::ConnectionAborted))
    });
    Response::from_parts(head, Body::from_stream(stream::iter([Ok(body)]).chain(failure)))
}
