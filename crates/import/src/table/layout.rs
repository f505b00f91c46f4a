//! What each column of a sheet means.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::{ControlFlow, RangeInclusive};

use super::fields::{self, Field};
use super::head::Head;
use super::source::{RawRow, Scanned, Source, Visitor};
use super::vocabulary::{self, canonical};
use super::{DateOrder, Mapping, TableError, TableOptions, TableReport, Target, Understood, infer};
use crate::access::Role;
use crate::cell::{one_line, squash};

pub(super) struct Layout {
    pub sheet: usize,
    pub sheet_name: Option<String>,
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
    /// No column is a title, or the one that is may be empty, as in a log of forms or of markups.
    pub is_titled_by_type: bool,
    /// It has no column for a number or a title, and some other one stands in.
    is_makeshift: bool,
    /// Its headers are not English.
    pub is_foreign: bool,
    pub row_count: usize,
    /// The lines that only repeat a row of another sheet.
    pub repeats: HashSet<u64>,
}

pub(super) struct Column {
    pub header: String,
    pub field: Field,
    /// It is text only because another column took this field, without the user's say.
    pub rival_for: Option<Field>,
    pub is_mapped: bool,
    pub date_order: DateOrder,
    /// How it bears on who may see a row.
    pub role: Option<Role>,
}

/// A layout for each sheet that holds a table. Other sheets cost a warning, unless all are such.
pub(super) fn find_all(
    source: &mut Source,
    file_name: &str,
    options: &TableOptions,
    may_be_prose: bool,
    report: &mut TableReport,
) -> Result<Vec<Layout>, TableError> {
    let mut heads = Vec::new();
    for (sheet, name) in source.sheets().into_iter().enumerate() {
        heads.extend(Head::find(sheet, name, source.head(sheet)?, &options.map));
    }
    heads.retain(|head| !may_be_prose || head.is_regular());
    let is_lacking = |mapping: &&Mapping| heads.iter().all(|head| head.mapped(mapping).is_none());
    if let Some(mapping) = options.map.iter().find(is_lacking).filter(|_| !heads.is_empty()) {
        return Err(TableError::NoSuchColumn {
            column: mapping.readings().next().map_or("", |(column, _)| column).to_owned(),
            columns: heads.iter().map(Head::listing).collect::<Vec<_>>().join("; "),
        });
    }
    let mut layouts = Vec::<Layout>::new();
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
    // Beside a proper log, a sheet with neither numbers nor titles holds its lists of choices.
    if layouts.iter().any(|layout| !layout.is_makeshift) {
        for layout in layouts.extract_if(.., |layout| layout.is_makeshift) {
            report.warn(layout.on_sheet("it was left out: no column holds a number or a title"));
        }
    }
    if layouts.is_empty() { Err(failure.unwrap_or(TableError::Empty)) } else { Ok(layouts) }
}

impl Head {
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
        let lists_markups = infer::lists_markups(&headers);
        let role_of = |header: &str| Role::in_kind(target.kind(), header);
        let mut claims: Vec<_> = (self.header.cells.iter())
            .map(|(position, header)| {
                let (field, rank) = match in_markups(header).filter(|_| lists_markups) {
                    Some(field) => (field, 0),
                    None => fields::recognise(header, target),
                };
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
                is_mapped: mapped.contains_key(&position),
                date_order: DateOrder::Mdy,
                role: match mapped.get(&position) {
                    Some(Field::Allow) if role_of(header) != Some(Role::Deny) => Some(Role::List),
                    _ => role_of(header),
                },
            };
            columns.insert(position, column);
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
            is_titled_by_type: lists_markups,
            is_foreign: fields::are_foreign(self.header.texts()),
            is_makeshift: false,
            row_count: 0,
            repeats: HashSet::new(),
        };
        layout.find_number(&self.rows);
        layout.is_makeshift = !layout.is_titled() && !layout.has(Field::Number);
        match layout.find_title(&self.rows) {
            true => Ok(layout),
            false => Err(TableError::NoTitle(self.listing())),
        }
    }
}

fn in_markups(header: &str) -> Option<Field> {
    let mut rules =
        vocabulary::entries("markups").iter().filter_map(|it| it.written.split_once('='));
    Field::named(rules.find(|(column, _)| canonical(column) == canonical(header))?.1)
}

impl Layout {
    pub(super) fn has(&self, field: Field) -> bool {
        self.columns.values().any(|column| column.field == field)
    }

    /// Visits the rows below the header. A row that has its number and its title only from cells
    /// that are merged with those above is more of that item.
    pub(super) fn scan(&self, source: &mut Source, each: Visitor) -> Scanned {
        let mut held: Option<RawRow> = None;
        let flow = source.scan(self.sheet, &mut |row| match &mut held {
            _ if row.line <= self.header_line || self.repeats.contains(&row.line) => {
                ControlFlow::Continue(())
            }
            Some(item) if self.goes_on(&row) => {
                item.absorb(row);
                ControlFlow::Continue(())
            }
            _ => held.replace(row).map_or(ControlFlow::Continue(()), &mut *each),
        })?;
        Ok(held.filter(|_| flow.is_continue()).map_or(flow, each))
    }

    fn goes_on(&self, row: &RawRow) -> bool {
        if row.inherited.is_empty() {
            return false;
        }
        let are_inherited = |field: Field| {
            let is_of = |(at, _): &&(usize, String)| {
                self.columns.get(at).is_some_and(|it| it.field == field)
            };
            let (at, _) = row.cells.iter().find(is_of)?;
            Some(row.inherited.contains(at))
        };
        let title =
            [Field::Title, Field::Description, Field::Question].into_iter().find_map(are_inherited);
        let naming = [are_inherited(Field::Number), are_inherited(Field::Revision), title];
        naming.contains(&Some(true)) && !naming.contains(&Some(false))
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
