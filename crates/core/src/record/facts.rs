//! What filters ask about a record.
//!
//! Facts are worked out from what a record already holds, each time it is indexed. So a better
//! reading here reaches every stored record through a rebuild of the index.

use super::column::means_nobody;
use super::{Assignee, Column, Format, Kind, Moment, Place, Record, Section, Source, State};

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

/// The value of a column that holds a fact.
struct Cell<'a> {
    column: Column,
    rank: usize,
    text: &'a str,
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
        let columns = self.columns();
        let mut assignees = self.assignees(&columns);
        let mut seen = std::collections::HashSet::new();
        assignees.retain(|assignee| seen.insert(assignee.value.clone()));
        let status = self.status.as_deref().filter(|status| !status.trim().is_empty());
        let status = status.or_else(|| best(&columns, Column::Status).next());
        let priority = self.shown("priority").or_else(|| best(&columns, Column::Priority).next());
        Facts {
            state: status.or_else(|| self.shown("state")).map(State::of_status),
            assignees,
            due: self.shown("dueDate").and_then(Moment::parse),
            created: self.shown("createdAt").and_then(Moment::parse),
            priority: priority.map(level_of),
            sections: self.sections(&columns),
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
            ("unreadDates", self.unread_dates()),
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

    /// The keys of `meta` whose dates no filter can use.
    fn unread_dates(&self) -> Option<String> {
        let is_unread =
            |key: &&str| self.shown(key).is_some_and(|day| Moment::parse(day).is_none());
        let keys = Vec::from_iter(["dueDate", "createdAt"].into_iter().filter(is_unread));
        (self.kind == Kind::Document && !keys.is_empty()).then(|| keys.join(", "))
    }

    /// The columns of a log, and the custom fields, that hold a fact.
    fn columns(&self) -> Vec<Cell<'_>> {
        let parts = self.parts.iter().filter(|part| !part.narrow);
        let cells = parts.filter_map(|part| {
            let named = |label| Column::named(label, self.format);
            let (column, rank) = match (part.place, part.label.as_deref()?) {
                (Place::Field, label) => named(label)?,
                // Someone said outright that this is the assignee's column.
                (Place::Assignee, label) => named(label)
                    .filter(|(column, _)| *column == Column::Assignee)
                    .unwrap_or((Column::Assignee, 0)),
                _ => return None,
            };
            let text = part.text.trim();
            let is_empty = column == Column::Assignee && means_nobody(text);
            (!is_empty).then_some(Cell { column, rank, text })
        });
        cells.collect()
    }

    fn assignees(&self, columns: &[Cell]) -> Vec<Assignee> {
        if self.source == Source::Acc || self.meta.contains_key(ASSIGNEES) {
            let lines = self.meta.get(ASSIGNEES).map_or("", String::as_str);
            return lines.lines().filter_map(Assignee::from_line).collect();
        }
        if let Some(text) = self.shown("assignee") {
            return Assignee::all_in(text);
        }
        // The first release kept no header with these, so any of them may have the ball.
        let unlabelled = self
            .parts
            .iter()
            .filter(|part| part.place == Place::Assignee && part.label.is_none() && !part.narrow);
        let texts = unlabelled.map(|part| part.text.as_str());
        texts.chain(best(columns, Column::Assignee)).flat_map(Assignee::all_in).collect()
    }

    fn sections(&self, columns: &[Cell]) -> Vec<String> {
        let stated = ["section", "specSection"].into_iter().filter_map(|key| self.shown(key));
        let mut sections = sections_in(stated.chain(self.texts_in(Place::Spec)));
        if sections.is_empty() {
            sections = sections_in(best(columns, Column::Section));
        }
        let number = self.number.as_deref().filter(|_| self.format == Some(Format::Submittal));
        match number.and_then(section_in_number) {
            Some(own) if sections.iter().all(|wider| own.starts_with(wider)) => vec![own],
            _ => sections,
        }
    }
}

/// The values of the columns that have the best claim to a fact.
fn best<'a>(cells: &[Cell<'a>], column: Column) -> impl Iterator<Item = &'a str> {
    let rivals = cells.iter().filter(move |cell| cell.column == column);
    let rank = rivals.clone().map(|cell| cell.rank).min();
    rivals.filter(move |cell| Some(cell.rank) == rank).map(|cell| cell.text)
}

/// `High` for `1 - High` and for `High Priority`.
fn level_of(priority: &str) -> String {
    let is_level =
        |word: &&str| word.contains(char::is_alphabetic) && !word.eq_ignore_ascii_case("priority");
    let words = Vec::from_iter(priority.split([' ', '-']).filter(is_level));
    if let [level] = words[..] { level } else { priority }.to_owned()
}

fn sections_in<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let texts = texts.flat_map(|text| text.split([',', ';', '\n']));
    let mut sections: Vec<_> = texts.filter_map(leading_section).collect();
    sections.dedup();
    sections
}

/// `096813` for `09 68 13-001` or `096813.2`. Six digits alone may be a mere count.
fn section_in_number(number: &str) -> Option<String> {
    let (start, _) = number.split_once(['-', '.', '/', '_'])?;
    let is_known = Section::parse(start)?.division_title().is_some();
    let digits = start.replace(' ', "");
    (is_known && digits.len() <= 6).then_some(digits)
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

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::{Record, State};

    fn stored(meta: Value, parts: Value) -> Record {
        let record = json!({
            "id": "1", "kind": "document", "source": "native", "sourceId": "rfi:1", "title": "Slab",
            "format": "rfi", "status": "Forwarded", "updatedAt": "2024-01-09T00:00:00Z",
            "meta": meta, "parts": parts,
        });
        serde_json::from_value(record).unwrap()
    }

    #[test]
    fn a_row_that_the_first_release_stored_gives_what_it_still_holds() {
        let parts = json!([
            {"place": "spec", "text": "033000"},
            {"place": "assignee", "text": "Kim Lee"},
            {"place": "field", "label": "To Organization", "text": "Alder, Inc."},
            {"place": "field", "label": "From Organization", "text": "Birch"},
            {"place": "field", "label": "Priority", "text": "High"},
        ]);
        let facts = stored(json!({"dueDate": "2024-02-01"}), parts).facts();
        let labels = Vec::from_iter(facts.assignees.iter().map(|assignee| &assignee.label));
        assert_eq!(labels, ["Kim Lee", "Alder, Inc."]);
        assert_eq!((facts.state, facts.priority.as_deref()), (Some(State::Open), Some("High")));
        assert_eq!(facts.sections, ["033000"]);
        assert!(facts.due.is_some() && facts.created.is_none());
    }

    #[test]
    fn a_date_that_cannot_be_read_is_shown_and_named() {
        let meta = json!({"dueDate": "03/04/2026", "createdAt": "March 4, 2026"});
        let mut record = stored(meta, json!([]));
        record.show_facts(&record.facts());
        assert_eq!(record.meta["dueDate"], "03/04/2026");
        assert_eq!(record.meta["unreadDates"], "dueDate");
    }
}
