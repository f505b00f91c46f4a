//! Failures that wait for a matching request.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::command::Command;
use super::later::AnyCommand;
use super::log::LoggedRequest;
use crate::world::without_prefix;

/// Which requests go wrong, and how. Conditions that are left out match everything.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Fault {
    route: Option<String>,
    user: Option<String>,
    project: Option<String>,
    offset: Option<u64>,
    by_id: Option<bool>,
    #[serde(default)]
    skip: u64,
    #[serde(default = "once")]
    times: u64,
    #[serde(rename = "kind")]
    effect: Effect,
}

/// A [`FaultKind`], with the commands of a `run` kept beside it, since it cannot hold later ones.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Map<String, Value>")]
pub(crate) struct Effect {
    pub kind: FaultKind,
    pub commands: Vec<AnyCommand>,
}

impl TryFrom<Map<String, Value>> for Effect {
    type Error = serde_json::Error;

    fn try_from(mut kind: Map<String, Value>) -> Result<Self, Self::Error> {
        let commands = kind.get_mut("commands").and_then(Value::as_array_mut).map(std::mem::take);
        Ok(Self {
            kind: serde_json::from_value(kind.into())?,
            commands: serde_json::from_value(commands.unwrap_or_default().into())?,
        })
    }
}

fn once() -> u64 {
    1
}

/// What happens to a request that a [`Fault`] matches.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[serde(deny_unknown_fields)]
pub enum FaultKind {
    /// This status, instead of handling the request.
    Status { status: u16, retry_after: Option<u64> },
    /// The request takes effect; the connection drops halfway through the body.
    CutOff,
    /// No effect and no reply.
    Hang,
    /// The request takes effect at once; the reply is late.
    Delay { ms: u64 },
    /// A 200 with this body, instead of handling the request.
    Body { json: Value },
    /// The first row of the page is repeated at its end.
    DuplicateRow,
    /// These keys are overwritten in the reply's copy of one row.
    MangleRow { id: String, set: Map<String, Value> },
    /// These commands are applied just before the request is handled.
    Run { commands: Vec<Command> },
}

impl Fault {
    fn matches(&self, request: &LoggedRequest) -> bool {
        let project = self.project.as_deref().map(without_prefix);
        self.route.as_ref().is_none_or(|route| *route == request.route)
            && (self.user.is_none() || self.user == request.user)
            && (project.is_none() || project == request.project.as_deref())
            && self.offset.is_none_or(|offset| offset == request.offset)
            && self.by_id.is_none_or(|by_id| by_id == request.by_id)
    }
}

#[derive(Default)]
pub(crate) struct Faults(Vec<Fault>);

impl Faults {
    pub(crate) fn add(
        &mut self,
        fault: Fault,
        is_route_name: fn(&str) -> bool,
    ) -> Result<(), String> {
        // A misspelt route would never fire, and its test would pass for the wrong reason.
        if let Some(route) = &fault.route
            && !is_route_name(route)
        {
            return Err(format!("unknown route {route:?}"));
        }
        if let FaultKind::Status { status, .. } = fault.effect.kind
            && !(200..600).contains(&status)
        {
            return Err(format!("status {status} is not between 200 and 599"));
        }
        if fault.times > 0 {
            self.0.push(fault);
        }
        Ok(())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Fires the oldest fault that is due for this request.
    pub(crate) fn fire(&mut self, request: &LoggedRequest) -> Option<Effect> {
        let mut fired = None;
        for fault in self.0.iter_mut().filter(|fault| fault.matches(request)) {
            if fault.skip > 0 {
                fault.skip -= 1;
            } else if fired.is_none() {
                fault.times -= 1;
                fired = Some(fault.effect.clone());
            }
        }
        self.0.retain(|fault| fault.times > 0);
        fired
    }
}
