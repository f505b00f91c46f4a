//! What filters ask about a record.
//!
//! Facts are worked out from what a record already holds, each time it is indexed. So a better
//! reading here reaches every stored record through a rebuild of the index.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};

use super::{Assignee, Kind, Place, Record, Section, Source, State};

/// The key of `meta` that lists assignees with their identities. It is not shown.
const ASSIGNEES: &str = "_assignees";

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Facts {
    /// None if it has no status.
    pub state: Option<State>,
    pub assignees: Vec<Assignee>,
    pub due: Option<Moment>,
    pub created: Option<Moment>,
    pub priority: Option<String>,
    /// The digits of each spec section, or division, that it is filed under.
    pub sections: Vec<String>,
}

/// A day is the same day everywhere. Which day an instant falls on depends on the reader's zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Day(Date),
    Instant(Timestamp),
}

impl Moment {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let day = || text.parse::<DateTime>().ok().map(|time| Self::Day(time.date()));
        text.parse().map(Self::Instant).ok().or_else(day)
    }
}

impl Record {
    /// For a source that knows who its assignees are, and not only their names.
    pub fn add_assignee(&mut self, assignee: &Assignee) {
        let lines = self.meta.entry(ASSIGNEES.to_owned()).or_default();
        lines.extend([&assignee.to_line(), "\n"]);
    }

    /// Only a document has any.
    pub fn facts(&self) -> Facts {
        if self.kind != Kind::Document {
            return Facts::default();
        }
        let mut assignees = self.assignees();
        let mut seen = std::collections::HashSet::new();
        assignees.retain(|assignee| seen.insert(assignee.value.clone()));
        Facts {
            state: self
                .status
                .as_deref()
                .filter(|status| !status.trim().is_empty())
                .map(State::of_status),
            assignees,
            due: self.meta.get("dueDate").and_then(|text| Moment::parse(text)),
            created: self.meta.get("createdAt").and_then(|text| Moment::parse(text)),
            priority: self
                .shown("priority")
                .or_else(|| self.labelled("priority"))
                .map(str::to_owned),
            sections: self.sections(),
        }
    }

    /// Puts the facts where a result shows them, unless the source has said the same itself.
    pub fn show_facts(&mut self, facts: &Facts) {
        self.meta.remove(ASSIGNEES);
        let labels = Vec::from_iter(facts.assignees.iter().map(|assignee| assignee.label.as_str()));
        let section = facts.sections.first().map(|digits| {
            Section::parse(digits).map_or(digits.clone(), |section| section.to_string())
        });
        for (key, value) in [
            ("state", facts.state.map(|state| state.name().to_owned())),
            ("assignee", Some(labels.join("; ")).filter(|labels| !labels.is_empty())),
            ("priority", facts.priority.clone()),
            ("section", section),
        ] {
            if let Some(value) = value {
                self.meta.entry(key.to_owned()).or_insert(value);
            }
        }
    }

    fn shown(&self, key: &str) -> Option<&str> {
        self.meta.get(key).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    fn texts_in(&self, place: Place) -> impl Iterator<Item = &str> {
        self.parts
            .iter()
            .filter(move |part| part.place == place && !part.narrow)
            .map(|part| part.text.trim())
    }

    /// A column of a log that the importer kept as a plain field.
    fn labelled(&self, name: &str) -> Option<&str> {
        let has_label = |label: &str| label.trim().eq_ignore_ascii_case(name);
        let mut fields =
            self.parts.iter().filter(|part| part.place == Place::Field && !part.narrow);
        fields
            .find(|part| part.label.as_deref().is_some_and(has_label))
            .map(|part| part.text.trim())
    }

    fn assignees(&self) -> Vec<Assignee> {
        if self.source == Source::Acc || self.meta.contains_key(ASSIGNEES) {
            let lines = self.meta.get(ASSIGNEES).map_or("", String::as_str);
            return lines.lines().filter_map(Assignee::from_line).collect();
        }
        let texts = self
            .shown("assignee")
            .map_or_else(|| self.texts_in(Place::Assignee).collect(), |text| vec![text]);
        texts.into_iter().flat_map(names_in).filter_map(Assignee::written_as).collect()
    }

    fn sections(&self) -> Vec<String> {
        let texts = ["section", "specSection"].into_iter().filter_map(|key| self.shown(key));
        let texts =
            texts.chain(self.texts_in(Place::Spec)).flat_map(|text| text.split([',', ';', '\n']));
        let mut sections: Vec<_> = texts.filter_map(leading_section).collect();
        sections.dedup();
        sections
    }
}

/// A comma separates addresses, but may be part of a name, as in `Lee, Kim` or `Alder, Inc.`.
fn names_in(text: &str) -> Vec<&str> {
    let is_all_addresses = text.split([',', ';']).all(|name| name.contains('@'));
    text.split(|c| c == ';' || c == '\n' || c == ',' && is_all_addresses).collect()
}

/// The digits at the start of `09 68 13 Tile Carpeting`, `Section 096813` or `Division 9`.
fn leading_section(text: &str) -> Option<String> {
    let start = text.find(|c: char| c.is_ascii_digit())?;
    let lead = text[..start].trim().trim_end_matches(['.', ':']).to_lowercase();
    if !["", "section", "sec", "spec", "division", "div"].contains(&lead.as_str()) {
        return None;
    }
    let number = text[start..].chars().take_while(|c| c.is_ascii_digit() || " .-".contains(*c));
    let digits: String = number.filter(char::is_ascii_digit).take(8).collect();
    Some(if digits.len() == 1 { format!("0{digits}") } else { digits })
}
