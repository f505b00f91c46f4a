//! Turns log entries into items in ACC's wire shapes.

use serde_json::{Value, json};

use super::account::{Account, PHASE, PHASES, TRADE};
use super::locations::Location;
use super::log::Entry;
use super::records::{change_order, form, sheet};
use super::{
    ARCHITECT, ARCHITECTS_FIRM, EXECUTIVE, SUBCONTRACTOR, SUBCONTRACTORS_FIRM, SUPERINTENDENT,
};
use crate::time::{self, DAY, HOUR, MINUTE, Micros};
use crate::world::{Attachment, Content, Item, Module, edit, stable_uuid};

/// Each log is spread over this long, in the order it is written.
const DURATION_IN_DAYS: usize = 300;

pub(super) struct Site<'a> {
    pub account: &'a Account,
    pub name: &'a str,
    pub members: &'a [&'a str],
    pub started: Micros,
}

/// An entry's place in its log.
#[derive(Clone, Copy)]
struct Place {
    number: usize,
    day: usize,
    created: Micros,
}

impl Site<'_> {
    pub(super) fn items(&self, module: Module, entries: &[Entry]) -> Vec<Value> {
        let expand = |(index, entry)| {
            let day = index * DURATION_IN_DAYS / entries.len();
            let time_of_day = 14 * HOUR + (index * 97 % 420) as Micros * MINUTE;
            let created = self.started + day as Micros * DAY + time_of_day;
            self.item(module, entry, Place { number: index + 1, day, created })
        };
        entries.iter().enumerate().map(expand).collect()
    }

    fn item(&self, module: Module, entry: &Entry, place: Place) -> Value {
        let mut item = match module {
            Module::Issues => self.issue(entry, place),
            Module::Rfis => rfi(entry, place),
            Module::Submittals => self.submittal(entry, place),
            Module::Sheets => sheet(entry, self.name, self.started),
            Module::Forms => form(entry, place.number),
            Module::Pco | Module::Rfq | Module::Rco | Module::Oco | Module::Sco => {
                change_order(entry, place.number)
            }
        };
        let id = stable_uuid(&format!("{} {} {}", self.name, module.name(), place.number));
        let audience = self.audience(entry);
        let in_the_field =
            matches!(module, Module::Issues | Module::Forms) && audience.contains(&SUPERINTENDENT);
        let (history, updated) = replay_notes(&id, module, entry, place.created);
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
        let (assignee, assignee_type) = match &entry["audience"] {
            "mechanical" if place.number.is_multiple_of(2) => (SUBCONTRACTORS_FIRM, "company"),
            "mechanical" => (SUBCONTRACTOR, "user"),
            _ if self.audience(entry).contains(&SUPERINTENDENT) => (SUPERINTENDENT, "user"),
            _ => (EXECUTIVE, "user"),
        };
        let location = Location::of(entry);
        json!({
            "displayId": place.number, "description": entry["description"],
            "status": entry["status"], "published": &entry["audience"] != "private",
            "issueTypeId": stable_uuid(issue_type), "issueSubtypeId": stable_uuid(&entry["type"]),
            "rootCauseId": stable_uuid(&entry["root cause"]),
            "locationId": location.id(), "locationDetails": location.details,
            "assignedTo": assignee, "assignedToType": assignee_type, "watchers": [],
            "dueDate": date(place.created + 14 * DAY), "commentCount": 0, "deleted": false,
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
            "ballInCourtUsers": Vec::from_iter((state == "rev").then_some(ARCHITECT)),
            "ballInCourtCompanies": Vec::from_iter((state == "rev").then_some(ARCHITECTS_FIRM)),
            "priority": "Normal", "revision": 0, "dueDate": date(place.created + 21 * DAY),
        })
    }
}

fn rfi(entry: &Entry, place: Place) -> Value {
    let answer = entry.note("answer");
    let under_review = !matches!(&entry["status"], "draft" | "submitted");
    let reviewers = Vec::from_iter(under_review.then(|| json!({"id": ARCHITECT, "type": "user"})));
    let assignee = if &entry["status"] == "open" { ARCHITECT } else { EXECUTIVE };
    let phase = PHASES[place.day * PHASES.len() / DURATION_IN_DAYS];
    json!({
        "customIdentifier": place.number.to_string(), "question": entry["question"],
        "status": entry["status"], "workflowType": "US", "reference": entry["reference"],
        "suggestedAnswer": entry.note("suggest"), "officialResponse": answer,
        "officialResponseStatus": if answer.is_some() { "answered" } else { "unanswered" },
        "discipline": [entry["discipline"]], "priority": "Normal", "commentsCount": 0,
        "managerId": EXECUTIVE, "reviewers": reviewers,
        "assignedTo": [{"id": assignee, "type": "user"}],
        "dueDate": Module::Rfis.timestamp(place.created + 10 * DAY),
        "customAttributes": [{"id": stable_uuid(PHASE), "values": [stable_uuid(phase)]}],
    })
}

/// Plays an entry's notes onto a blank item, a day or so apart, and gives the time of the last.
fn replay_notes(id: &str, module: Module, entry: &Entry, created: Micros) -> (Item, Micros) {
    let mut item = Item::new(id.to_owned(), 0, 0, module);
    let mut at = created;
    let events = entry.notes.iter().enumerate().filter(|(_, note)| note.0 != "page");
    for (position, &(kind, text)) in events {
        at += 25 * HOUR;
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
    Content { pages: (!pages.is_empty()).then_some(pages), base64: None }
}

pub(super) fn date(at: Micros) -> String {
    time::format(at, 0)[.."YYYY-MM-DD".len()].to_owned()
}
