//! Finds the tabs of a working book that only report on its log, such as "Open" or "By trade".

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use super::fields::Field;
use super::layout::Layout;
use super::row::Values;
use super::source::Source;
use super::{TableError, TableReport, Target, audience};
use crate::access::Audience;
use crate::cell::squash;

struct Item {
    line: u64,
    target: Target,
    number: Option<String>,
    title: Option<String>,
    revision: Option<String>,
    location: Option<String>,
    /// None if it is unclear.
    audience: Option<Audience>,
    /// It is a name and figures, as a row of a pivot table is.
    is_tally: bool,
}

impl Item {
    fn repeats(&self, first: &Self) -> bool {
        let agree = |own: &Option<String>, its: &Option<String>| {
            own.is_none() || its.is_none() || own == its
        };
        let is_named_alike = match (&self.title, &first.title) {
            // A report may cut a title short.
            (Some(own), Some(its)) if self.number.is_some() && own.len() >= 20 => {
                its.starts_with(own)
            }
            (Some(own), Some(its)) => own == its,
            _ => self.target == first.target && self.number == first.number,
        };
        // A row that is left out must take no limit with it.
        let adds_no_limit = self.audience.as_ref().is_some_and(|own| !own.is_limited())
            || self.audience.is_some() && self.audience == first.audience;
        is_named_alike
            && adds_no_limit
            && agree(&self.number, &first.number)
            && agree(&self.revision, &first.revision)
            && agree(&self.location, &first.location)
    }

    /// A row with a number is looked for by that, and any other by its title.
    fn names(&self) -> impl Iterator<Item = &String> {
        self.number.iter().chain(&self.title)
    }
}

/// The sheet with the most rows, and then the most columns, is the log. On a sheet of which at least
/// half repeats such a sheet, those rows are left out.
pub(super) fn mark(
    source: &mut Source,
    layouts: &mut [Layout],
    report: &mut TableReport,
) -> Result<(), TableError> {
    /// Many rows may share a title.
    const MOST_RIVALS: usize = 50;
    if layouts.len() < 2 {
        return Ok(());
    }
    let mut by_size = Vec::from_iter(layouts.iter_mut());
    by_size.sort_by_key(|layout| Reverse((layout.row_count, layout.columns.len())));
    let (mut kept, mut by_name) = (Vec::<Item>::new(), HashMap::<String, Vec<usize>>::new());
    for layout in by_size {
        let items = items_of(source, layout)?;
        let only_counts = !kept.is_empty() && items.iter().all(|item| item.is_tally);
        let is_repeat = |item: &&Item| {
            let lists = item.names().filter_map(|name| by_name.get(name));
            only_counts
                || lists
                    .flat_map(|list| list.iter().take(MOST_RIVALS))
                    .any(|at| item.repeats(&kept[*at]))
        };
        let repeats = HashSet::from_iter(items.iter().filter(is_repeat).map(|item| item.line));
        // A tab named "Open issues" may report on RFIs, but one such row may be chance.
        let fewest = if kept.iter().any(|item| item.target == layout.target) { 1 } else { 2 };
        if repeats.len() >= fewest && 2 * repeats.len() >= items.len() {
            let note = format!(
                "{} of its rows repeat or count those of another sheet, and add nothing",
                repeats.len()
            );
            report.warn(layout.on_sheet(&note));
            report.skipped_count += repeats.len() as u64;
            layout.repeats = repeats;
        }
        for item in items.into_iter().filter(|item| !layout.repeats.contains(&item.line)) {
            item.names().for_each(|name| by_name.entry(name.clone()).or_default().push(kept.len()));
            kept.push(item);
        }
    }
    Ok(())
}

fn is_tally(values: &Values) -> bool {
    let is_figure = |(_, text): &(_, &str)| text.trim_end_matches('%').parse::<f64>().is_ok();
    let [(Some(column), name), figures @ ..] = values.cells.as_slice() else { return false };
    let is_name = column.field != Field::Number && name.contains(char::is_alphabetic);
    let are_counts =
        figures.iter().all(|(column, _)| column.is_none_or(|it| it.field != Field::Location));
    is_name && !figures.is_empty() && are_counts && figures.iter().all(is_figure)
}

fn items_of(source: &mut Source, layout: &Layout) -> Result<Vec<Item>, TableError> {
    let mut items = Vec::new();
    let _ = layout.scan(source, &mut |raw| {
        let values = Values::read(layout, &raw).ok().filter(|values| !values.is_deleted());
        items.extend(values.map(|values| Item {
            line: raw.line,
            target: layout.target,
            number: values.number_for_key(),
            title: values.title().map(|(_, title)| squash(&title)),
            revision: values.get(Field::Revision).map(squash),
            location: values.get(Field::Location).map(squash),
            is_tally: is_tally(&values),
            audience: audience::of_row(layout, &raw).ok(),
        }));
        ControlFlow::Continue(())
    })?;
    Ok(items)
}
