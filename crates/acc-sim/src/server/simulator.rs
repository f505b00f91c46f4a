//! The handle that serves, steers and inspects a simulation.

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;

use axum::Router;
use axum::serve::ListenerExt;
use parking_lot::Mutex;
use serde_json::Value;
use tokio::net::TcpListener;

use super::{control_routes, transport};
use crate::config::Config;
use crate::control::command::{Command, CommandError};
use crate::control::log::LoggedRequest;
use crate::scenario::Scenario;
use crate::state::State;
use crate::{switches, webhooks};

/// A simulated ACC. Clones share it.
#[derive(Clone)]
pub struct Simulator {
    pub(super) state: Arc<Mutex<State>>,
}

impl Simulator {
    pub fn new(scenario: Scenario, config: Config) -> Self {
        Self { state: Arc::new(Mutex::new(State::new(scenario.world, config))) }
    }

    /// Answers as Autodesk, and delivers webhooks, until the future is dropped.
    pub async fn serve(&self, listener: TcpListener) -> io::Result<()> {
        self.run(listener, Router::new()).await
    }

    /// Like [`serve`](Self::serve), plus unauthenticated routes under `/_sim` for tests that run in
    /// another process.
    pub async fn serve_with_control(&self, listener: TcpListener) -> io::Result<()> {
        self.run(listener, control_routes::router()).await
    }

    async fn run(&self, listener: TcpListener, routes: Router<Self>) -> io::Result<()> {
        let app = routes.fallback(transport::handle).with_state(self.clone());
        let listener = listener.tap_io(|stream| {
            // Fails only if the peer has already gone.
            let _ = stream.set_nodelay(true);
        });
        tokio::select! {
            result = axum::serve(listener, app).into_future() => result,
            error = webhooks::deliver(&self.state) => Err(error),
        }
    }

    /// A command that fails changes nothing.
    pub fn apply(&self, command: Command) -> Result<(), CommandError> {
        self.state.lock().apply(command)
    }

    /// Like [`apply`](Self::apply), but also takes the commands that [`Command`] lacks.
    pub fn apply_json(&self, command: Value) -> Result<(), String> {
        let command = serde_json::from_value(command).map_err(|error| error.to_string())?;
        self.state.lock().apply_any(command).map_err(|error| error.to_string())
    }

    /// The names, for `setSwitches`, of the switches on files, BIM 360, sheet exports, form answers
    /// and submittal reviews.
    pub fn later_switches() -> &'static [&'static str] {
        switches::LATER
    }

    /// Every file that the user may view, as `{project, id, name, folder, version, description,
    /// attributes, canDownload, pages}`. `folder` is the path from the user's own top folder.
    pub fn visible_files(&self, user: &str) -> Vec<Value> {
        let state = self.state.lock();
        let user = state.world.find_user(user);
        user.map(|user| state.world.visible_files(user, state.switches)).unwrap_or_default()
    }

    /// What a correct sync must end up with: `{hub, project, module, item}` for each item in the
    /// user's default lists. An item carries its `_comments`, its `_attachments` with their
    /// hidden keys, and the `_responses` that this user may read. Sheets come from all collections.
    /// The project users that this user may list are bare wire rows in module `members`.
    pub fn visible(&self, user: &str) -> Vec<Value> {
        let state = self.state.lock();
        let user = state.world.find_user(user);
        user.map(|user| state.world.visible(user, state.switches)).unwrap_or_default()
    }

    /// The id of every item and project member that has been in a reply to the user.
    pub fn shown(&self, user: &str) -> BTreeSet<String> {
        let state = self.state.lock();
        let Ok(user) = state.world.find_user(user) else { return BTreeSet::new() };
        let items = state.log.shown(user).map(|item| &state.world.items[item].id);
        items.chain(state.log.shown_members(user)).cloned().collect()
    }

    /// The requests since the last call, oldest first. Only the latest 200,000 are kept.
    pub fn take_requests(&self) -> Vec<LoggedRequest> {
        self.state.lock().log.take_requests()
    }
}
