//! Who may see one row.

use super::fields::Field;
use super::layout::Layout;
use super::source::RawRow;
use crate::access::{Audience, mention_in};

/// An error is why the row's limit cannot be honoured.
pub(super) fn of_row(layout: &Layout, row: &RawRow) -> Result<Audience, String> {
    let mut said = Vec::new();
    for (position, column) in &layout.columns {
        let Some(role) = column.role else { continue };
        let before = said.len();
        let cells = row.cells.iter().filter(|(at, _)| at == position);
        said.extend(cells.map(|(_, text)| (role, column.header.as_str(), text.as_str())));
        if said.len() == before && layout.is_grid {
            if layout.merged.iter().any(|(at, lines)| at == position && lines.contains(&row.line)) {
                return Err(format!(
                    "its cell under \"{}\" is merged with another row's; give each row its own",
                    column.header
                ));
            }
            said.push((role, &column.header, ""));
        }
    }
    let audience = Audience::of_all(said)?;
    if has_shifted(layout, row) {
        return Err("it has more cells than the header, so it is unclear which says who may see \
                    it; put quotes around a cell with commas"
            .to_owned());
    }
    if matches!(audience, Audience::Only(_)) {
        return Ok(audience);
    }
    let mut with_addresses = row.texts().filter(|text| text.contains('@'));
    match with_addresses.find_map(mention_in) {
        Some(label) => Err(format!(
            "\"{label}\" within a cell says who may see it; list their addresses under \"Allow\""
        )),
        None => Ok(audience),
    }
}

fn has_shifted(layout: &Layout, row: &RawRow) -> bool {
    let last = layout.columns.keys().next_back();
    row.cells.last().map(|(position, _)| position) > last
        && layout.columns.values().any(|column| column.field == Field::Allow)
}
