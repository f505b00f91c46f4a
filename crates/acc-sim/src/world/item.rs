//! A record of any module: its JSON as given, and what lists need to know without reading it.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::extras::Extras;
use super::{Attachment, Module, Object, UserIndex, World};
use crate::switches::Switches;
use crate::time::{self, Micros};

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub id: String,
    pub position: usize,
    pub project: usize,
    pub module: Module,
    /// Write through [`Item::set`], which keeps the copies below in step.
    pub fields: Object,
    /// Sorted. `None` means every member of the project.
    pub visible_to: Option<Vec<UserIndex>>,
    pub comments: Vec<Value>,
    pub attachments: Vec<Attachment>,
    /// How many it has ever had, so that a removed attachment's id is not used again.
    pub attachments_made: usize,
    pub responses: Vec<Value>,
    pub draft_responses: Vec<Value>,
    pub extras: Extras,
    pub deleted: bool,
    pub void: bool,
    created_at: Option<Micros>,
    updated_at: Option<Micros>,
}

impl Item {
    pub(crate) fn new(id: String, position: usize, project: usize, module: Module) -> Self {
        Self {
            id,
            position,
            project,
            module,
            fields: Object::new(),
            visible_to: None,
            comments: Vec::new(),
            attachments: Vec::new(),
            attachments_made: 0,
            responses: Vec::new(),
            draft_responses: Vec::new(),
            extras: Extras::default(),
            deleted: false,
            void: false,
            created_at: None,
            updated_at: None,
        }
    }

    /// Takes wire fields as they are, and the simulator's own keys, which start with `_`.
    pub(crate) fn merge(&mut self, given: Object, world: &World) -> Result<(), String> {
        for (key, value) in given {
            match key.as_str() {
                "id" if value != self.id => return Err("an item's id cannot change".into()),
                "_visibleTo" => {
                    let users = world.find_users(&parse::<Vec<String>>(&key, value)?);
                    self.visible_to = Some(users.map_err(|cause| format!("{key}: {cause}"))?);
                }
                "_comments" => self.comments = parse(&key, value)?,
                "_attachments" => {
                    let rows = parse::<Vec<Object>>(&key, value)?.into_iter();
                    let parsed = rows.map(|row| Attachment::parse(row, self, world));
                    self.attachments = parsed
                        .collect::<Result<_, _>>()
                        .map_err(|cause| format!("{key}: {cause}"))?;
                    self.attachments_made += self.attachments.len();
                }
                "_responses" => self.responses = parse(&key, value)?,
                "_draftResponses" => self.draft_responses = parse(&key, value)?,
                "_pages" => self.extras.pages = parse(&key, value)?,
                "_privateMarkups" => self.extras.private_markups = parse(&key, value)?,
                "_exportFails" => self.extras.export_fails = parse(&key, value)?,
                "_nativeForm" => self.extras.native_form = parse(&key, value)?,
                "_reviews" => self.extras.reviews = parse(&key, value)?,
                _ if key.starts_with('_') => return Err(format!("unknown key {key:?}")),
                _ => self.set(&key, value),
            }
        }
        Ok(())
    }

    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        let value = value.into();
        match (self.module, key) {
            (_, "createdAt") => self.created_at = value.as_str().and_then(time::parse_timestamp),
            (_, "updatedAt") => self.updated_at = value.as_str().and_then(time::parse_timestamp),
            (Module::Issues | Module::Sheets, "deleted") => self.deleted = value == true,
            (Module::Rfis, "status") | (Module::Submittals, "stateId") => {
                self.void = value == "void";
            }
            _ => {}
        }
        self.fields.insert(key.to_owned(), value);
    }

    pub(crate) fn touch(&mut self, now: Micros) {
        self.set("updatedAt", self.module.timestamp(now));
    }

    pub(crate) fn field(&self, key: &str) -> &Value {
        self.fields.get(key).unwrap_or(&Value::Null)
    }

    pub(crate) fn time(&self, key: &str) -> Option<Micros> {
        match key {
            "updatedAt" => self.updated_at,
            "createdAt" => self.created_at,
            _ => {
                let text = self.field(key).as_str()?;
                time::parse_date(text).or_else(|| time::parse_timestamp(text))
            }
        }
    }

    pub(crate) fn is_visible_to(&self, user: UserIndex) -> bool {
        self.visible_to.as_ref().is_none_or(|users| users.binary_search(&user).is_ok())
    }

    /// False only for a sheet that a later version has replaced.
    pub(crate) fn is_current(&self) -> bool {
        self.module != Module::Sheets || self.field("isCurrent") != false
    }

    /// Whether asking for it by id is a 404.
    pub(crate) fn is_gone(&self, switches: Switches) -> bool {
        match self.module {
            Module::Issues => self.deleted && switches.deleted_issue_get_is_404,
            Module::Submittals => self.deleted || self.void && !switches.void_submittals_by_id,
            _ => self.deleted,
        }
    }

    pub(crate) fn attachment_rows(&self) -> impl Iterator<Item = &Value> {
        self.attachments.iter().map(|attachment| &attachment.row)
    }

    /// Whether a list without filters includes it.
    pub(crate) fn is_listed(&self, switches: Switches) -> bool {
        !self.deleted
            && self.is_current()
            && (!self.void || self.module == Module::Rfis && switches.void_rfis_listed)
    }

    /// Whether the user manages, reviews or has answered this RFI.
    pub(super) fn involves(&self, user_id: &str) -> bool {
        let reviewers = ["reviewers", "coReviewers"].map(|key| self.field(key).as_array());
        self.field("managerId") == user_id
            || reviewers.into_iter().flatten().flatten().any(|actor| actor["id"] == user_id)
            || self.responses.iter().any(|response| response["createdBy"] == user_id)
    }
}

fn parse<T: DeserializeOwned>(key: &str, value: Value) -> Result<T, String> {
    serde_json::from_value(value).map_err(|error| format!("{key}: {error}"))
}
