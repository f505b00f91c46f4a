//! The facts about a row that only its dates tell. The others are read from the record's parts.

use jiff::Timestamp;
use omnisearch_core::{Column as Fact, State};

use super::dates;
use super::fields::{Field, fact_in};
use super::layout::Column;
use super::row::Values;
use crate::cell::boolean;

/// For `meta.createdAt`. A log without such a column may still say when a row was raised or sent.
pub(super) fn created(values: &Values) -> Option<String> {
    let dated = values.cells.iter().filter_map(|(column, text)| {
        let column = (*column)?;
        let rank = match (column.field, fact(values, column)) {
            (Field::Created | Field::Updated, Some((Fact::Created, rank))) => rank,
            (Field::Created, _) => 0,
            _ => return None,
        };
        Some((rank, dates::read(text)?.in_order(column.date_order), *text))
    });
    dated.min().map(|(_, at, text)| spell(at, text))
}

/// What a log's closing dates or ticks say, if it has any such column.
pub(super) fn state(values: &Values) -> Option<State> {
    let closes = |column: &Column| {
        column.field == Field::Updated && matches!(fact(values, column), Some((Fact::Closed, _)))
    };
    let is_closed = values.cells.iter().any(|(column, text)| {
        let is_tick = boolean(text) == Some(true) || ["x", "X", "1", "✓", "✔"].contains(text);
        column.is_some_and(closes) && (is_tick || dates::read(text).is_some())
    });
    let state = if is_closed { State::Closed } else { State::Open };
    values.layout.columns.values().any(closes).then_some(state)
}

fn fact(values: &Values, column: &Column) -> Option<(Fact, usize)> {
    fact_in(&column.header, values.layout.target)
}

/// Without a zone, the log's own day is the right one for every reader.
fn spell(at: Timestamp, text: &str) -> String {
    let has_zone =
        text.split_once(':').is_some_and(|(_, time)| time.contains(['Z', 'z', '+', '-']));
    if has_zone { at.to_string() } else { at.strftime("%F").to_string() }
}
