//! What each tool is given.

use std::sync::Arc;

use crate::app::App;
use crate::auth::Caller;

/// How a model knows the places that a refusal or a notice can point to.
pub(super) const TOOL_NAMES: [&str; 3] = ["organizations_list", "projects_list", "sync_status"];

#[derive(Clone)]
pub(super) struct Session {
    pub app: App,
    pub caller: Arc<Caller>,
}
