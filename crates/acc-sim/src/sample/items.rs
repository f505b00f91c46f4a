//! Turns log entries into items in ACC's wire shapes.

use serde_json::{Value, json};

use super::account::{Account, PHASE, PHASES, TRADE};
use super::calendar::Calendar;
use super::locations::Location;
use super::log::Entry;
use super::records::{change_order, form, sheet};
use super::{
    ARCHITECT, ARCHITECTS_FIRM, EXECUTIVE, SUBCONTRACTOR, SUBCONTRACTORS_FIRM, SUPERINTENDENT,
};
use crate::time::{self, DAY, Micros};
use crate::world::{Attachment, Content, Item, Module, edit, stable_uuid};

const PRIORITIES: [&str; 5] = ["Normal", "High", "Normal", "Low", "Normal"];

pub(super) struct Site<'a> {
    pub account: &'a Account,
    pub name: &'a str,
    pub members: &'a [&'a str],
    pub calendar: Calendar,
}

/// An entry's place in its log.
#[derive(Clone, Copy)]
struct Place {
    number: usize,
    phase: &'static str,
    created: Micros,
    /// Whom it is assigned to.
    holder: &'static str,
    /// If it is open, how many open items its holder has earlier in the log.
    turn: Option<usize>,
}

impl Place {
    fn priority(self) -> &'static str {
        PRIORITIES[self.number % PRIORITIES.len()]
    }
}

impl Site<'_> {
    pub(super) fn items(&self, module: Module, entries: &[Entry]) -> Vec<Value> {
        let mut waiting_for = Vec::new();
        let expand = |(index, entry)| {
            let holder = self.holder(module, entry);
            let turn = is_open(module, entry).then(|| {
                waiting_for.push(holder);
                waiting_for.iter().filter(|earlier| **earlier == holder).count() - 1
            });
            let phase = PHASES[index * PHASES.len() / entries.len()];
            let created = self.calendar.created(index, entries.len());
            self.item(module, entry, Place { number: index + 1, phase, created, holder, turn })
        };
        entries.iter().enumerate().map(expand).collect()
    }

    fn holder(&self, module: Module, entry: &Entry) -> &'static str {
        let is_mechanical = &entry["audience"] == "mechanical";
        match module {
            Module::Issues if is_mechanical => SUBCONTRACTOR,
            Module::Issues if self.audience(entry).contains(&SUPERINTENDENT) => SUPERINTENDENT,
            Module::Rfis if &entry["status"] == "open" => ARCHITECT,
            Module::Submittals if &entry["status"] == "review" => ARCHITECT,
            Module::Submittals if is_mechanical => SUBCONTRACTOR,
            _ => EXECUTIVE,
        }
    }

    /// What is closed was given the usual number of days.
    fn due(&self, place: Place, usual_days: Micros) -> Micros {
        let usual = place.created + usual_days * DAY;
        place.turn.map_or(usual, |turn| self.calendar.due(place.created, turn))
    }

    fn item(&self, module: Module, entry: &Entry, place: Place) -> Value {
        let mut item = match module {
            Module::Issues => self.issue(entry, place),
            Module::Rfis => rfi(entry, place, self.due(place, 10)),
            Module::Submittals => self.submittal(entry, place),
            Module::Sheets => sheet(entry, self.name, self.calendar.started()),
            Module::Forms => form(entry, place.number),
            Module::Pco | Module::Rfq | Module::Rco | Module::Oco | Module::Sco => {
                change_order(entry, place.number)
            }
        };
        let id = stable_uuid(&format!("{} {} {}", self.name, module.name(), place.number));
        let audience = self.audience(entry);
        let in_the_field =
            matches!(module, Module::Issues | Module::Forms) && audience.contains(&SUPERINTENDENT);
        let pace = self.calendar.between_notes(place.created, entry.notes.len());
        let (history, last_note) = replay_notes(&id, module, entry, place.created, pace);
        let touched = place.turn.and_then(|turn| self.calendar.touched(turn));
        let updated = last_note.max(touched.unwrap_or_default());
        item["id"] = id.into();
        let title_key = if module == Module::Forms || module.is_cost() { "name" } else { "title" };
        item[title_key] = entry["title"].into();
        item["createdBy"] = if in_the_field { SUPERINTENDENT } else { EXECUTIVE }.into();
        item["createdAt"] = module.timestamp(place.created).into();
        item["updatedAt"] = module.timestamp(updated).into();
        for (counter, count) in history.fields {
            item[counter] = count;
        }
        item["_visibleTo"] = audience.into();
        item["_comments"] = history.comments.into();
        item["_attachments"] = history.attachments.iter().map(Attachment::to_scenario).collect();
        item["_responses"] = history.responses.into();
        item["_draftResponses"] = history.draft_responses.into();
        item
    }

    fn audience(&self, entry: &Entry) -> Vec<&str> {
        let people: &[&str] = match &entry["audience"] {
            "private" => &[EXECUTIVE],
            "internal" => &[EXECUTIVE, SUPERINTENDENT],
            "team" => &[EXECUTIVE, SUPERINTENDENT, ARCHITECT],
            "mechanical" | "everyone" => &[EXECUTIVE, SUPERINTENDENT, ARCHITECT, SUBCONTRACTOR],
            other => panic!("unknown audience {other:?}"),
        };
        people.iter().copied().filter(|person| self.members.contains(person)).collect()
    }

    fn issue(&self, entry: &Entry, place: Place) -> Value {
        let issue_type = self.account.type_of_subtype(&entry["type"]).expect("a known subtype");
        let (assignee, assignee_type) = match place.holder {
            SUBCONTRACTOR if place.number.is_multiple_of(2) => (SUBCONTRACTORS_FIRM, "company"),
            person => (person, "user"),
        };
        let location = Location::of(entry);
        json!({
            "displayId": place.number, "description": entry["description"],
            "status": entry["status"], "published": &entry["audience"] != "private",
            "issueTypeId": stable_uuid(issue_type), "issueSubtypeId": stable_uuid(&entry["type"]),
            "rootCauseId": stable_uuid(&entry["root cause"]),
            "locationId": location.id(), "locationDetails": location.details,
            "assignedTo": assignee, "assignedToType": assignee_type, "watchers": [],
            "dueDate": date(self.due(place, 14)), "commentCount": 0, "deleted": false,
            "customAttributes": [{
                "attributeDefinitionId": stable_uuid(TRADE), "title": TRADE, "type": "list",
                "value": stable_uuid(&entry["trade"]),
            }],
        })
    }

    fn submittal(&self, entry: &Entry, place: Place) -> Value {
        let (state, status, verdict) = match &entry["status"] {
            "draft" => ("draft", "6", None),
            "required" => ("sbc-1", "1", None),
            "review" => ("rev", "2", None),
            verdict => ("sbc-2", "3", Some(verdict)),
        };
        let (spec, number) = (&entry["spec"], format!("{:02}", place.number));
        let package = self.account.packages.get(&spec[..2]);
        let contractor = (&entry["audience"] == "mechanical").then_some(SUBCONTRACTORS_FIRM);
        let (person, company) = match place.turn.map(|_| place.holder) {
            Some(ARCHITECT) => (Some(ARCHITECT), Some(ARCHITECTS_FIRM)),
            Some(SUBCONTRACTOR) => (None, Some(SUBCONTRACTORS_FIRM)),
            person => (person, None),
        };
        json!({
            "identifier": place.number, "customIdentifier": number,
            "customIdentifierHumanReadable": format!("{}-{number}", spec.replace(' ', "")),
            "description": entry["description"], "stateId": state, "statusId": status,
            "specId": stable_uuid(spec), "specIdentifier": spec,
            "specTitle": self.account.specs[spec], "typeId": stable_uuid(&entry["type"]),
            "packageId": package.map(|title| stable_uuid(title)), "packageTitle": package,
            "responseId": verdict.map(stable_uuid), "responseComment": entry.note("answer"),
            "manager": EXECUTIVE, "managerType": "1",
            "subcontractor": contractor, "subcontractorType": contractor.map(|_| "2"),
            "ballInCourtUsers": Vec::from_iter(person),
            "ballInCourtCompanies": Vec::from_iter(company),
            "priority": place.priority(), "revision": 0, "dueDate": date(self.due(place, 21)),
        })
    }
}

fn is_open(module: Module, entry: &Entry) -> bool {
    match module {
        Module::Issues => !matches!(&entry["status"], "closed" | "completed"),
        Module::Rfis => !matches!(&entry["status"], "closed" | "answered"),
        Module::Submittals => matches!(&entry["status"], "draft" | "required" | "review"),
        _ => false,
    }
}

fn rfi(entry: &Entry, place: Place, due: Micros) -> Value {
    let answer = entry.note("answer");
    let under_review = !matches!(&entry["status"], "draft" | "submitted");
    let reviewers = Vec::from_iter(under_review.then(|| json!({"id": ARCHITECT, "type": "user"})));
    json!({
        "customIdentifier": place.number.to_string(), "question": entry["question"],
        "status": entry["status"], "workflowType": "US", "reference": entry["reference"],
        "suggestedAnswer": entry.note("suggest"), "officialResponse": answer,
        "officialResponseStatus": if answer.is_some() { "answered" } else { "unanswered" },
        "discipline": [entry["discipline"]], "priority": place.priority(), "commentsCount": 0,
        "managerId": EXECUTIVE, "reviewers": reviewers,
        "assignedTo": [{"id": place.holder, "type": "user"}],
        "dueDate": Module::Rfis.timestamp(due),
        "customAttributes": [{"id": stable_uuid(PHASE), "values": [stable_uuid(place.phase)]}],
    })
}

/// Plays an entry's notes onto a blank item, `pace` apart, and gives the time of the last.
fn replay_notes(
    id: &str,
    module: Module,
    entry: &Entry,
    created: Micros,
    pace: Micros,
) -> (Item, Micros) {
    let mut item = Item::new(id.to_owned(), 0, 0, module);
    let mut at = created;
    let events = entry.notes.iter().enumerate().filter(|(_, note)| note.0 != "page");
    for (position, &(kind, text)) in events {
        at += pace;
        let outcome = match (kind, text.split_once(": ")) {
            ("suggest" | "answer", _) => continue,
            ("file", _) => {
                let content = leading_pages(&entry.notes[position + 1..]);
                edit::attach(&mut item, text, None, content, at, false)
            }
            ("comment", Some((by, body))) => edit::comment(&mut item, body, by, at, false),
            ("response" | "draft", Some((by, body))) => {
                edit::respond(&mut item, body, by, kind == "draft", at, false)
            }
            _ => Err(format!("unknown note {kind:?}")),
        };
        outcome.expect("each note suits its module");
    }
    (item, at)
}

fn leading_pages(notes: &[(&str, &str)]) -> Content {
    let pages = notes.iter().take_while(|note| note.0 == "page");
    let pages: Vec<String> = pages.map(|note| note.1.to_owned()).collect();
    Content { pages: (!pages.is_empty()).then_some(pages), ..Content::default() }
}

pub(super) fn date(at: Micros) -> String {
    time::format(at, 0)[.."YYYY-MM-DD".len()].to_owned()
}
