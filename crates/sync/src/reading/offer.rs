//! What passes through the database between the server that syncs and one that reads for it.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::document::{Outcome, Terms};
use crate::fault::Fault;

#[derive(Serialize, Deserialize)]
pub(crate) struct Offer {
    /// ACC's reply, with a link that works once and needs no token.
    pub signed: Value,
    /// The base URL that gave it. Only a simulator's links may lead to loopback.
    pub autodesk: String,
    pub terms: Terms,
}

/// How an attempt at a document ended, wherever it was made.
#[derive(Serialize, Deserialize)]
pub(crate) enum Attempt {
    Ended { outcome: Outcome, took: Duration },
    Failed { reason: String, is_transient: bool },
}

impl Attempt {
    pub(crate) fn failed(fault: &Fault) -> Self {
        let is_transient = !matches!(fault, Fault::Autodesk(error) if !error.is_transient());
        Self::Failed { reason: fault.to_string(), is_transient }
    }

    /// For an offer or an attempt that does not parse.
    pub(crate) fn of_another_version() -> Self {
        let reason = "it was passed between servers of different versions. Run one version on all";
        Self::Failed { reason: reason.to_owned(), is_transient: true }
    }
}
