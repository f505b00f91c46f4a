//! A row's values as a record.

use omnisearch_core::{
    Column as Fact, Format, Part, Place, Record, RecordId, Source, html_to_text,
};

use super::fields::{Field, fact_in};
use super::layout::Column;
use super::row::Values;
use super::{Target, dates, facts, section};
use crate::cell::{amount, boolean, is_opaque, is_user_id, one_line, shorten, whole};

const MAX_TITLE_CHARS: usize = 160;

pub(super) fn build(values: &Values, key: &str) -> Record {
    let target = values.layout.target;
    let number = values.number();
    let (title_field, full_title) = values
        .title()
        .unwrap_or_else(|| (Field::Title, number.clone().unwrap_or_else(|| "Untitled".into())));
    // Cut first, a tag could be left half in the title.
    let title = shorten(&html_to_text(&full_title), MAX_TITLE_CHARS);
    let mut record = Record::new(RecordId::new(""), target.kind(), Source::Native, key, &title);
    record.number = number;
    record.status = values.get(Field::Status).map(one_line);
    record.url = values.get(Field::Url).filter(|text| is_web_address(text)).map(str::to_owned);
    record.updated_at = values.date(Field::Updated).max(values.date(Field::Created));
    if let Target::Document(format) = target {
        record.format = Some(format);
        let state = facts::state(values).filter(|_| record.status.is_none());
        record.meta.extend(state.map(|state| ("state".to_owned(), state.name().to_owned())));
        record.meta.extend(facts::created(values).map(|day| ("createdAt".to_owned(), day)));
    }
    for (name, field) in shown_fields(target) {
        record.meta.extend(values.get(*field).map(|text| ((*name).to_owned(), one_line(text))));
    }
    if let Some(due) = values.date(Field::Due) {
        record.meta.insert("dueDate".into(), due.strftime("%F").to_string());
    }

    if title_field == Field::Title && title.ends_with('…') && title != full_title {
        record.parts.push(Part::new(Place::Description, full_title));
    }
    for (column, text) in &values.cells {
        let is_title = column.is_some_and(|column| column.field == Field::Description)
            && one_line(text) == title;
        if !is_title {
            record.parts.extend(part(values, *column, text));
        }
    }
    record
}

/// The keys of `meta`, and the fields that fill them.
fn shown_fields(target: Target) -> &'static [(&'static str, Field)] {
    match target {
        Target::Document(_) => &[("type", Field::Type)],
        Target::Report => &[("reportType", Field::Type)],
        Target::Contact => &[
            ("email", Field::Email),
            ("phone", Field::Phone),
            ("title", Field::JobTitle),
            ("company", Field::Company),
        ],
        Target::Drawing | Target::Spec | Target::File => &[],
    }
}

fn part(values: &Values, column: Option<&Column>, text: &str) -> Option<Part> {
    let labelled = |text: &str| {
        let label = column.map(|column| column.header.clone());
        Some(Part { label, ..Part::new(Place::Field, text) })
    };
    let is_submittal = values.layout.target == Target::Document(Format::Submittal);
    let place = match column.map_or(Field::Text, |column| column.field) {
        Field::Number
        | Field::Title
        | Field::Status
        | Field::Deleted
        | Field::Allow
        | Field::Ignore => {
            return None;
        }
        Field::FirstName | Field::LastName if values.get(Field::Title).is_none() => return None,
        Field::Url if is_web_address(text) => return None,
        Field::Created | Field::Updated | Field::Due | Field::Planned
            if dates::read(text).is_some() =>
        {
            return None;
        }
        Field::Description => Place::Description,
        Field::Question => Place::Question,
        Field::Suggestion => Place::SuggestedAnswer,
        Field::Answer if is_submittal => Place::Response,
        Field::Answer => Place::Answer,
        Field::Spec => {
            return Some(Part::new(
                Place::Spec,
                section::restore(text, values.layout.section_width),
            ));
        }
        Field::Phone | Field::Revision => return labelled(whole(text)),
        _ if boolean(text).is_some() || is_opaque(text) => return None,
        Field::Comment => Place::Comment,
        Field::Location => Place::Location,
        // Its header tells who has the ball from who was only written to.
        Field::Assignee => {
            return labelled(whole(text)).map(|part| Part { place: Place::Assignee, ..part });
        }
        Field::Priority if !column.is_some_and(|column| names_a_priority(values, column)) => {
            return Some(Part { label: Some("Priority".into()), ..labelled(whole(text))? });
        }
        Field::Attachment => Place::Attachment,
        Field::Amount => return labelled(amount(whole(text))),
        _ if column.is_some_and(|column| is_user_id(&column.header, text)) => return None,
        _ if is_bare_date(text) => return None,
        _ => return labelled(whole(text)),
    };
    Some(Part::new(place, whole(text)))
}

/// One that `--map` chose may be called anything.
fn names_a_priority(values: &Values, column: &Column) -> bool {
    matches!(fact_in(&column.header, values.layout.target), Some((Fact::Priority, _)))
}

/// `1.2.10` is likelier a clause than a day.
fn is_bare_date(text: &str) -> bool {
    (text.len() >= 8 || !text.contains('.')) && dates::spelled(text).is_some()
}

fn is_web_address(text: &str) -> bool {
    let is_web = |scheme: &str| matches!(scheme.to_ascii_lowercase().as_str(), "http" | "https");
    text.split_once("://")
        .is_some_and(|(scheme, rest)| is_web(scheme) && !rest.is_empty() && !rest.contains('\n'))
}
