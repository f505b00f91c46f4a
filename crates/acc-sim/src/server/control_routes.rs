//! The simulator's Rust API over HTTP.

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde_json::Value;

use super::simulator::Simulator;
use crate::control::later::AnyCommand;
use crate::control::log::LoggedRequest;

pub(super) fn router() -> Router<Simulator> {
    Router::new()
        .route("/_sim/commands", post(commands).layer(DefaultBodyLimit::disable()))
        .route("/_sim/requests", get(requests))
        .route("/_sim/visible/{user}", get(visible))
        .route("/_sim/files/{user}", get(files))
        .route("/_sim/tokens", get(tokens))
}

async fn commands(
    State(simulator): State<Simulator>,
    body: Bytes,
) -> Result<StatusCode, (StatusCode, String)> {
    let refuse = |cause: String| (StatusCode::BAD_REQUEST, cause);
    let commands: Vec<AnyCommand> =
        serde_json::from_slice(&body).map_err(|error| refuse(error.to_string()))?;
    // One lock for the batch, so that no request sees half of it.
    let mut state = simulator.state.lock();
    for (number, command) in commands.into_iter().enumerate() {
        state.apply_any(command).map_err(|error| refuse(format!("[{number}] {error}")))?;
    }
    Ok(StatusCode::NO_CONTENT)
}

async fn requests(State(simulator): State<Simulator>) -> Json<Vec<LoggedRequest>> {
    Json(simulator.take_requests())
}

async fn visible(State(simulator): State<Simulator>, Path(user): Path<String>) -> Json<Vec<Value>> {
    Json(simulator.visible(&user))
}

async fn files(State(simulator): State<Simulator>, Path(user): Path<String>) -> Json<Vec<Value>> {
    Json(simulator.visible_files(&user))
}

async fn tokens(State(simulator): State<Simulator>) -> Json<Vec<String>> {
    Json(simulator.state.lock().ledger.issued_tokens())
}
