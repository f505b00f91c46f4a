//! The registered webhooks, and the events waiting to be sent.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use serde_json::{Value, json};
use tokio::sync::Notify;
use url::Url;

use crate::world::{Event, Item, Module, ProjectType, UserIndex, World, stable_uuid};

pub(crate) const SYSTEM: &str = "autodesk.construction.issues";
const FAILURES_TO_DEACTIVATE: u32 = 5;

impl Event {
    fn name(&self) -> &'static str {
        match self {
            Self::Created => "issue.created-1.0",
            Self::Updated(_) => "issue.updated-1.0",
            Self::Deleted => "issue.deleted-1.0",
            Self::Restored => "issue.restored-1.0",
            Self::Commented(_) => "comment.created-1.0",
            Self::Attached(_) => "attachment.created-1.0",
            Self::Detached(_) => "attachment.deleted-1.0",
        }
    }

    fn payload(&self, issue: &Item, project_id: &str) -> Value {
        // Autodesk has not published these payloads.
        if let Self::Commented(id) | Self::Attached(id) | Self::Detached(id) = self {
            return json!({"projectId": project_id, "issueId": issue.id, "id": id});
        }
        let mut payload = json!({"projectId": project_id});
        let fields = "id status updatedAt issueTypeId issueSubtypeId assignedTo assignedToType dueDate watchers";
        for field in fields.split(' ') {
            payload[field] = issue.field(field).clone();
        }
        if let Self::Updated(fields) = self {
            payload["changedAttributes"] = fields.iter().map(|name| snake_case(name)).collect();
        }
        payload
    }
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

pub(crate) struct Hook {
    pub id: String,
    pub event: String,
    pub project: usize,
    pub region: String,
    pub owner: UserIndex,
    pub callback: Url,
    /// Overrides its owner's secret.
    pub secret: Option<String>,
    pub attribute: Option<Value>,
    pub auto_reactivate: bool,
    pub active: bool,
    pub failures: u32,
}

impl Hook {
    pub(crate) fn path(&self) -> String {
        format!("/systems/{SYSTEM}/events/{}/hooks/{}", self.event, self.id)
    }

    pub(crate) fn to_json(&self, world: &World) -> Value {
        let project = &world.projects[self.project].id;
        json!({
            "hookId": self.id, "tenant": project, "scope": {"project": project},
            "system": SYSTEM, "event": self.event, "callbackUrl": self.callback.as_str(),
            "createdBy": world.users[self.owner].id, "creatorType": "O2User",
            "status": if self.active { "active" } else { "inactive" },
            "autoReactivateHook": self.auto_reactivate, "hookAttribute": self.attribute,
            "urn": format!("urn:adsk.webhooks:events.hook:{}", self.id), "__self__": self.path(),
        })
    }
}

pub(crate) struct Delivery {
    pub id: String,
    pub hook_id: String,
    pub callback: Url,
    pub secret: Option<String>,
    pub body: String,
}

#[derive(Default)]
pub(crate) struct Hooks {
    pub registered: Vec<Hook>,
    /// A secret belongs to the user whose token set it, and signs only their hooks.
    pub secrets: HashMap<Option<UserIndex>, String>,
    pub outbox: VecDeque<Delivery>,
    pub outbox_filled: Arc<Notify>,
    pub ids_issued: u64,
}

impl Hooks {
    /// Queues a delivery to each hook that wants this event.
    pub(crate) fn announce(&mut self, world: &World, item: usize, event: &Event) {
        let item = &world.items[item];
        let project = &world.projects[item.project];
        let hooks = self.registered.iter().filter(|hook| {
            hook.active
                && item.module == Module::Issues
                && project.kind == ProjectType::Acc
                && hook.project == item.project
                && hook.event == event.name()
                && hook.region == world.hubs[project.hub].region
        });
        for hook in hooks {
            let body = json!({
                "version": "1.0",
                "resourceUrn": format!("urn:adsk.issues:issues.issue:{}", item.id),
                "hook": hook.to_json(world),
                "payload": event.payload(item, &project.id),
            });
            self.ids_issued += 1;
            self.outbox.push_back(Delivery {
                id: stable_uuid(&format!("delivery {}", self.ids_issued)),
                hook_id: hook.id.clone(),
                callback: hook.callback.clone(),
                secret: hook
                    .secret
                    .clone()
                    .or_else(|| self.secrets.get(&Some(hook.owner)).cloned()),
                body: body.to_string(),
            });
            self.outbox_filled.notify_one();
        }
    }

    pub(crate) fn record_outcome(&mut self, hook_id: &str, delivered: bool) {
        if let Some(hook) = self.registered.iter_mut().find(|hook| hook.id == hook_id) {
            hook.failures = if delivered { 0 } else { hook.failures + 1 };
            hook.active &= hook.failures < FAILURES_TO_DEACTIVATE;
        }
    }
}
