//! What only a whole column can tell: its date order, its edition of spec sections, its use.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::dates::{self, ParsedDate};
use super::fields::Field;
use super::layout::Layout;
use super::row::Values;
use super::section::Edition;
use super::source::Source;
use super::{DateOrder, TableError, TableReport};
use crate::access::{Role, has_address};
use crate::cell::{is_placeholder, shorten};

/// The orders that some value has proved.
#[derive(Clone, Copy, Default)]
struct Proof {
    dmy: bool,
    mdy: bool,
}

impl Proof {
    fn with(self, other: Self) -> Self {
        Self { dmy: self.dmy || other.dmy, mdy: self.mdy || other.mdy }
    }

    fn order(self) -> Option<DateOrder> {
        (self.dmy != self.mdy).then_some(if self.dmy { DateOrder::Dmy } else { DateOrder::Mdy })
    }
}

#[derive(Default)]
struct ColumnFacts {
    filled: u64,
    has_addresses: bool,
    proof: Proof,
    ambiguous: Option<(u64, String)>,
    unreadable: Option<(u64, String)>,
}

impl ColumnFacts {
    fn see_date(&mut self, line: u64, text: &str) {
        match dates::read(text) {
            Some(ParsedDate::Proves(DateOrder::Dmy, _)) => self.proof.dmy = true,
            Some(ParsedDate::Proves(DateOrder::Mdy, _)) => self.proof.mdy = true,
            Some(ParsedDate::Ambiguous { .. }) if self.ambiguous.is_none() => {
                self.ambiguous = Some((line, text.to_owned()));
            }
            None if self.unreadable.is_none() && text.contains(|c: char| c.is_ascii_digit()) => {
                self.unreadable = Some((line, shorten(text, 40)));
            }
            _ => {}
        }
    }
}

type SheetFacts = BTreeMap<usize, ColumnFacts>;

pub(super) fn settle(
    source: &mut Source,
    layouts: &mut [Layout],
    chosen: Option<DateOrder>,
    report: &mut TableReport,
) -> Result<(), TableError> {
    let mut sheets = Vec::new();
    for layout in layouts.iter_mut() {
        sheets.push(survey(source, layout, report)?);
    }
    let columns = sheets.iter().flat_map(BTreeMap::values);
    let in_file = columns.fold(Proof::default(), |proof, facts| proof.with(facts.proof));
    for (layout, facts) in layouts.iter_mut().zip(&sheets) {
        prefer_fuller_status(layout, facts);
        settle_doubtful_lists(layout, facts);
        let lists = layout.columns.iter().filter(|(_, column)| column.field == Field::Allow);
        layout.merged = source.merged(layout.sheet, &Vec::from_iter(lists.map(|(at, _)| *at)))?;
        for warning in settle_dates(layout, facts, chosen, in_file) {
            report.warn(layout.on_sheet(&warning));
        }
    }
    Ok(())
}

fn survey(
    source: &mut Source,
    layout: &mut Layout,
    report: &mut TableReport,
) -> Result<SheetFacts, TableError> {
    let mut sheet = SheetFacts::new();
    let mut edition = Edition::default();
    let mut overlong = None;
    let last = layout.columns.keys().next_back().copied().unwrap_or(0);
    let mut has_other_rows = false;
    let mut is_first = true;
    let mut row_count = 0;
    let _ = layout.scan(source, &mut |row| {
        // A header may go on in a second row.
        has_other_rows |=
            std::mem::take(&mut is_first) && row.texts().any(|text| Role::of(text).is_some());
        if Values::read(layout, &row).is_err() {
            has_other_rows = true;
            return ControlFlow::Continue(());
        }
        row_count += 1;
        for (position, text) in row.cells.iter().filter(|(_, text)| !is_placeholder(text)) {
            if *position > last {
                overlong.get_or_insert(row.line);
            }
            let Some(column) = layout.columns.get(position) else {
                has_other_rows = true;
                continue;
            };
            let facts = sheet.entry(*position).or_default();
            facts.filled += 1;
            facts.has_addresses = facts.has_addresses || has_address(text);
            if column.field.is_date() || column.field == Field::Planned {
                facts.see_date(row.line, text);
            } else if layout.holds_sections(column.field) {
                edition.see(text);
            }
        }
        ControlFlow::Continue(())
    })?;
    layout.row_count = row_count;
    layout.section_width = edition.width();
    layout.may_have_strays |= has_other_rows || sheet.values().any(|facts| facts.has_addresses);
    if let Some(line) = overlong {
        report.warn(layout.on_sheet(&format!(
            "line {line} has more cells than the header; they are kept as text, but check that \
             its columns have not shifted"
        )));
    }
    Ok(sheet)
}

/// "Access" may be the way to a site. One address in the column shows that it is not.
fn settle_doubtful_lists(layout: &mut Layout, facts: &SheetFacts) {
    for (position, column) in &mut layout.columns {
        let has_addresses = facts.get(position).is_some_and(|facts| facts.has_addresses);
        if column.role == Some(Role::Doubtful) && has_addresses {
            column.role = Some(Role::List);
            column.field = Field::Allow;
        }
    }
}

/// Some logs have both State and Status, and keep only one of them up.
fn prefer_fuller_status(layout: &mut Layout, facts: &SheetFacts) {
    let mut rivals: Vec<_> = (layout.columns.iter_mut())
        .filter(|(_, column)| {
            column.field == Field::Status || column.rival_for == Some(Field::Status)
        })
        .map(|(position, column)| (facts.get(position).map_or(0, |facts| facts.filled), column))
        .collect();
    rivals.sort_by_key(|(filled, column)| (*filled, column.field == Field::Status));
    for (place, (_, column)) in rivals.into_iter().rev().enumerate() {
        column.field = if place == 0 { Field::Status } else { Field::Text };
    }
}

fn settle_dates(
    layout: &mut Layout,
    sheet: &SheetFacts,
    chosen: Option<DateOrder>,
    in_file: Proof,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let (mut guess, is_foreign) = (None, layout.is_foreign);
    for (position, column) in layout.columns.iter_mut().filter(|(_, c)| c.field.is_date()) {
        let Some(facts) = sheet.get(position) else { continue };
        let header = &column.header;
        if let Some((line, text)) = &facts.unreadable {
            warnings.push(format!(
                "line {line}: \"{text}\" under \"{header}\" is not a date, and is kept as text"
            ));
        }
        if chosen.zip(facts.proof.order()).is_some_and(|(chosen, proved)| chosen != proved) {
            warnings.push(format!(
                "some dates under \"{header}\" do not fit --date-order, and are read the other way"
            ));
        }
        if let Some(order) = chosen.or(facts.proof.order()).or(in_file.order()) {
            column.date_order = order;
        } else if let Some((line, text)) = &facts.ambiguous {
            column.date_order = *guess.get_or_insert_with(|| {
                let (order, first) = if text.contains(['/', '-']) && !is_foreign {
                    (DateOrder::Mdy, "month")
                } else {
                    (DateOrder::Dmy, "day")
                };
                warnings.push(format!(
                    "line {line}: \"{text}\" under \"{header}\" could be day first or month first, \
                     and was read {first} first; settle it with --date-order dmy or mdy"
                ));
                order
            });
        }
    }
    warnings
}
