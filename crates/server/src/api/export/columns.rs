//! The columns of each type's export, and each result's cells in them.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Kind, Moment};
use omnisearch_live::{Rows, SearchResult};

pub(super) enum Cell {
    Text(String),
    Day(Date),
}

#[derive(Clone, Copy)]
enum Value {
    Id,
    Project,
    Title,
    Subtitle,
    /// A key of `meta`.
    Text(&'static str),
    /// A key of `meta` that holds a day or an instant.
    Day(&'static str),
}

pub(super) struct Column {
    pub heading: &'static str,
    /// In characters.
    pub width: u8,
    value: Value,
}

fn columns(kind: Kind) -> Vec<Column> {
    use Value::{Day, Id, Project, Subtitle, Text, Title};
    let own: &[_] = match kind {
        Kind::Document => &[
            ("Module", 10, Text("format")),
            ("Number", 14, Text("documentId")),
            ("Title", 60, Title),
            ("Type", 18, Text("type")),
            ("Status", 14, Text("status")),
            ("State", 8, Text("state")),
            ("Assignee", 24, Text("assignee")),
            ("Priority", 10, Text("priority")),
            ("Section", 10, Text("section")),
            ("Due", 12, Day("dueDate")),
            ("Created", 12, Day("createdAt")),
        ],
        Kind::Project => &[("Archived", 10, Text("archived")), ("Created", 12, Day("createdAt"))],
        Kind::Contact => &[
            ("Name", 30, Title),
            ("Job title", 24, Text("title")),
            ("Company", 24, Text("company")),
            ("Email", 30, Text("email")),
            ("Phone", 18, Text("phone")),
        ],
        Kind::Drawing => &[("Number", 14, Text("drawingNumber")), ("Title", 60, Title)],
        Kind::Spec => &[
            ("Section", 14, Subtitle),
            ("Title", 60, Title),
            ("Division", 30, Text("divisionTitle")),
        ],
        Kind::Report => &[("Title", 60, Title), ("Type", 24, Text("reportType"))],
        Kind::File => &[("Name", 60, Title), ("Class", 10, Text("fileClass"))],
    };
    let last = [("Updated", 12, Day("updatedAt")), ("Link", 30, Text("url")), ("Id", 38, Id)];
    let all = [&[("Project", 24, Project)], own, &last].concat();
    all.into_iter().map(|(heading, width, value)| Column { heading, width, value }).collect()
}

/// Gives one row of cells for each result. Taking one blocks.
pub(super) struct Table {
    pub columns: Vec<Column>,
    zone: TimeZone,
    rows: Rows,
}

impl Table {
    pub(super) fn new(kind: Kind, zone: TimeZone, rows: Rows) -> Self {
        Self { columns: columns(kind), zone, rows }
    }

    fn cell(&self, result: &SearchResult, value: Value) -> Cell {
        let meta = |key| result.meta.get(key).and_then(Option::as_deref);
        let text = match value {
            Value::Id => Some(result.id.as_str()),
            Value::Project => result.project_name.as_deref(),
            Value::Title => Some(result.title.as_str()),
            Value::Subtitle => result.subtitle.as_deref(),
            Value::Text(key) => meta(key),
            Value::Day(key) => match meta(key).and_then(Moment::parse) {
                Some(Moment::Day(day)) => return Cell::Day(day),
                Some(Moment::Instant(at)) => return Cell::Day(self.zone.to_datetime(at).date()),
                None => meta(key),
            },
        };
        Cell::Text(text.unwrap_or_default().to_owned())
    }
}

impl Iterator for Table {
    type Item = Result<Vec<Cell>, omnisearch_live::Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.rows.next()?.map(|result| {
            self.columns.iter().map(|column| self.cell(&result, column.value)).collect()
        }))
    }
}
