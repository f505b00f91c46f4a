//! Where a sheet's header is, and what each column means.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{ControlFlow, RangeInclusive};

use super::fields::{self, Field};
use super::source::{RawRow, Scanned, Source, Visitor};
use super::{DateOrder, Mapping, TableError, TableOptions, TableReport, Target, Understood, infer};
use crate::access::Role;
use crate::cell::{one_line, shorten, squash};

pub(super) struct Layout {
    pub sheet: usize,
    sheet_name: Option<String>,
    pub header_line: u64,
    /// Whether every row has every column, so that a cell which is missing was left empty.
    pub is_grid: bool,
    /// Whether it has remarks, addresses or cells without a header, as a stray limit needs.
    pub may_have_strays: bool,
    /// The lines that share a cell, in each column that says who may see a row.
    pub merged: Vec<(usize, RangeInclusive<u64>)>,
    pub target: Target,
    /// By position. A column without a header has no entry.
    pub columns: BTreeMap<usize, Column>,
    /// How many digits a spec section has.
    pub section_width: usize,
}

pub(super) struct Column {
    pub header: String,
    pub field: Field,
    /// It is text only because another column took this field, without the user's say.
    pub rival_for: Option<Field>,
    pub date_order: DateOrder,
    /// How it bears on who may see a row.
    pub role: Option<Role>,
}

/// How like a header a row is: the number of known or mapped names in it.
pub(super) fn header_score(row: &RawRow, map: &[Mapping]) -> usize {
    let is_mapped = |text: &str| {
        map.iter().flat_map(Mapping::readings).any(|(column, _)| squash(column) == squash(text))
    };
    let known = row
        .texts()
        .take(200)
        .filter(|text| text.len() < 80 && (fields::is_known(text) || is_mapped(text)));
    known.collect::<BTreeSet<_>>().len()
}

/// A layout for each sheet that holds a table. Other sheets cost a warning, unless all are such.
pub(super) fn find_all(
    source: &mut Source,
    file_name: &str,
    options: &TableOptions,
    report: &mut TableReport,
) -> Result<Vec<Layout>, TableError> {
    let mut heads = Vec::new();
    for (sheet, name) in source.sheets().into_iter().enumerate() {
        heads.extend(Head::find(sheet, name, source.head(sheet)?, &options.map));
    }
    let is_lacking = |mapping: &&Mapping| heads.iter().all(|head| head.mapped(mapping).is_none());
    if let Some(mapping) = options.map.iter().find(is_lacking).filter(|_| !heads.is_empty()) {
        return Err(TableError::NoSuchColumn {
            column: mapping.readings().next().map_or("", |(column, _)| column).to_owned(),
            columns: heads.iter().map(Head::listing).collect::<Vec<_>>().join("; "),
        });
    }
    let mut layouts = Vec::new();
    let mut failure = None;
    for head in &heads {
        match head.layout(file_name, options, source.keys().is_none()) {
            Ok(layout) => layouts.push(layout),
            Err(error) => {
                report.warn(format!("sheet \"{}\" was left out: {error}", head.name()));
                failure.get_or_insert(error);
            }
        }
    }
    if layouts.is_empty() { Err(failure.unwrap_or(TableError::Empty)) } else { Ok(layouts) }
}

/// A sheet's header, and what stands above it.
struct Head {
    sheet: usize,
    sheet_name: Option<String>,
    titles: Vec<String>,
    header: RawRow,
}

impl Head {
    fn find(
        sheet: usize,
        sheet_name: Option<String>,
        mut rows: Vec<RawRow>,
        map: &[Mapping],
    ) -> Option<Self> {
        let widest = rows.iter().map(|row| row.cells.len()).max()?;
        let (at, _) = rows
            .iter()
            .map(|row| (header_score(row, map), row.cells.len()))
            .enumerate()
            .filter(|(_, (score, width))| *score >= 2 || width * 2 > widest)
            .min_by_key(|(_, (score, _))| Reverse(*score))?;
        // A log in blocks may gain a column in a later one. Its rows begin under the first.
        let is_earlier_form =
            |row: &RawRow| header_score(row, map) >= 2 && rows[at].cells.starts_with(&row.cells);
        let first = rows.iter().position(is_earlier_form).unwrap_or(at);
        rows[at].line = rows[first].line;
        let titles = rows[..first]
            .iter()
            .filter_map(|row| row.texts().next())
            .map(|text| shorten(text, 200))
            .collect();
        let mut header = rows.swap_remove(at);
        for (_, text) in &mut header.cells {
            *text = shorten(text, 200);
        }
        Some(Self { sheet, sheet_name, titles, header })
    }

    fn name(&self) -> &str {
        self.sheet_name.as_deref().unwrap_or("")
    }

    fn listing(&self) -> String {
        self.header.texts().take(100).map(|text| shorten(text, 60)).collect::<Vec<_>>().join(", ")
    }

    fn mapped(&self, mapping: &Mapping) -> Option<(usize, Field)> {
        mapping.readings().find_map(|(column, field)| {
            let cells = || self.header.cells.iter();
            let exact = cells().find(|(_, header)| *header == one_line(column));
            let found =
                exact.or_else(|| cells().find(|(_, header)| squash(header) == squash(column)));
            found.map(|(position, _)| (*position, field))
        })
    }

    fn layout(
        &self,
        file_name: &str,
        options: &TableOptions,
        is_grid: bool,
    ) -> Result<Layout, TableError> {
        let mut captions = vec![self.name()];
        captions.extend(self.titles.iter().map(String::as_str));
        captions.extend(file_name.rsplit(['/', '\\']).next());
        let headers: Vec<&str> = self.header.texts().collect();
        let target = options.target.or_else(|| infer::target(&headers, &captions));
        let target = target.ok_or(TableError::UnknownTarget)?;

        let mapped: BTreeMap<_, _> = options.map.iter().filter_map(|m| self.mapped(m)).collect();
        let role_of = |header: &str| Role::in_kind(target.kind(), header);
        let mut claims: Vec<_> = (self.header.cells.iter())
            .map(|(position, header)| {
                let (field, rank) = fields::recognise(header, target);
                match mapped.get(position) {
                    // No mapping may turn a limit into text that every member sees.
                    _ if role_of(header).is_some_and(|role| role != Role::Doubtful) => {
                        (None, *position, Field::Allow, header)
                    }
                    Some(field) => (None, *position, *field, header),
                    None => (Some(rank), *position, field, header),
                }
            })
            .collect();
        claims.sort();
        let mut taken = BTreeSet::new();
        let mut columns = BTreeMap::new();
        for (_, position, field, header) in claims {
            let has_lost = !taken.insert(field) && field.is_single();
            let is_open = has_lost && !mapped.values().any(|chosen| *chosen == field);
            let column = Column {
                header: header.clone(),
                field: if has_lost { field.runner_up() } else { field },
                rival_for: is_open.then_some(field),
                date_order: DateOrder::Mdy,
                role: match mapped.get(&position) {
                    Some(Field::Allow) if role_of(header) != Some(Role::Deny) => Some(Role::List),
                    _ => role_of(header),
                },
            };
            columns.insert(position, column);
        }
        let titling = [
            Field::Title,
            Field::Description,
            Field::Question,
            Field::FirstName,
            Field::LastName,
            Field::Email,
        ];
        if !titling.iter().any(|field| taken.contains(field)) {
            return Err(TableError::NoTitle(self.listing()));
        }
        let mut layout = Layout {
            sheet: self.sheet,
            sheet_name: self.sheet_name.clone(),
            header_line: self.header.line,
            is_grid,
            merged: Vec::new(),
            may_have_strays: !self.titles.is_empty(),
            target,
            columns,
            section_width: 6,
        };
        if !taken.contains(&Field::Number) {
            layout.find_number();
        }
        Ok(layout)
    }
}

impl Layout {
    /// Headers that mean the number only where nothing says so more plainly.
    fn find_number(&mut self) {
        let is_drawing = self.target == Target::Drawing;
        if self.target == Target::Contact {
            return;
        }
        let first = self.columns.keys().next().copied();
        let found = self.columns.iter_mut().find(|(position, column)| {
            match (column.field, fields::canonical(&column.header).as_str()) {
                (Field::Text, "item" | "reference") => Some(**position) == first,
                // A Data Connector sheet has its number in `name`, beside a `title`.
                (Field::Text, "name") => is_drawing && column.rival_for.is_some(),
                _ => false,
            }
        });
        if let Some((_, column)) = found {
            column.field = Field::Number;
        } else if let Some(column) = self.columns.values_mut().find(|c| c.field == Field::Id) {
            column.field = Field::Number;
        }
    }

    /// Visits the rows below the header.
    pub(super) fn scan(&self, source: &mut Source, each: Visitor) -> Scanned {
        source.scan(self.sheet, &mut |row| {
            if row.line > self.header_line { each(row) } else { ControlFlow::Continue(()) }
        })
    }

    pub(super) fn holds_sections(&self, field: Field) -> bool {
        field == Field::Spec || (field == Field::Number && self.target == Target::Spec)
    }

    pub(super) fn on_sheet(&self, message: &str) -> String {
        match &self.sheet_name {
            Some(name) => format!("sheet \"{name}\": {message}"),
            None => message.to_owned(),
        }
    }

    pub(super) fn understood(&self, rows: u64) -> Understood {
        let describe = |column: &Column| (column.header.clone(), column.field.name().to_owned());
        Understood {
            sheet: self.sheet_name.clone(),
            target: self.target.to_string(),
            header_line: self.header_line,
            rows,
            columns: self.columns.values().map(describe).collect(),
        }
    }
}
