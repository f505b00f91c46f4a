//! The tables in HTML, and in the XML of Excel 2003. Many web applications export those as `.xls`.

use std::collections::HashMap;

use omnisearch_core::html_to_text;

use super::grid::{Grid, Grids};
use super::xml::{Tag, Token, tokens};
use crate::error::Fault;

const MAX_COLUMNS: u32 = 16_384;

#[derive(Default)]
struct Cursor {
    row: u32,
    column: u32,
    /// By column: the last row that a cell above reaches.
    covered: HashMap<u32, u32>,
    /// The place and the text so far of the cell that is open.
    cell: Option<((u32, u32), String)>,
}

pub(super) fn read(markup: &str, grids: &mut Grids) -> Result<(), Fault> {
    let mut at = Cursor::default();
    for token in tokens(markup) {
        match token? {
            Token::Open(tag) => match tag.name.to_lowercase().as_str() {
                // A page's tables follow one another, since its header often is one of its own.
                name @ ("worksheet" | "table") if name == "worksheet" || grids.all.is_empty() => {
                    let name = tag.get("Name").unwrap_or("Table").to_owned();
                    grids.all.push(Grid { name, ..Grid::default() });
                    at = Cursor::default();
                }
                "tr" | "row" => {
                    at.close_cell(grids)?;
                    at.row = number(&tag, "Index").unwrap_or(0).max(at.row.saturating_add(1));
                    at.column = 0;
                }
                "td" | "th" | "cell" => at.open_cell(&tag, grids)?,
                "br" | "p" | "div" | "li" => at.add("\n"),
                _ => {}
            },
            Token::Text(text) => at.add(&text),
            Token::Close(name) => match name.to_lowercase().as_str() {
                "td" | "th" | "cell" | "tr" | "table" => at.close_cell(grids)?,
                _ => {}
            },
        }
    }
    match grids.all.is_empty() {
        true => Err(Fault::damaged("it is HTML or XML with no table in it")),
        false => at.close_cell(grids),
    }
}

fn number(tag: &Tag, attribute: &str) -> Option<u32> {
    tag.get(attribute)?.parse().ok()
}

impl Cursor {
    fn open_cell(&mut self, tag: &Tag, grids: &mut Grids) -> Result<(), Fault> {
        self.close_cell(grids)?;
        let row = self.row.saturating_sub(1);
        self.column = number(tag, "Index").map_or(self.column, |index| index.saturating_sub(1));
        while self.covered.get(&self.column).is_some_and(|last| *last >= row) {
            self.column += 1;
        }
        let more = |html, excel| {
            number(tag, html).map(|span| span.saturating_sub(1)).or(number(tag, excel)).unwrap_or(0)
        };
        let first = (row, self.column.min(MAX_COLUMNS));
        let across = more("colspan", "MergeAcross").min(MAX_COLUMNS - first.1);
        let last = (row.saturating_add(more("rowspan", "MergeDown")), first.1 + across);
        if let Some(grid) = grids.all.last_mut().filter(|_| last.0 > row) {
            grid.merged.push((first, last));
            self.covered.extend((first.1..=last.1).map(|column| (column, last.0)));
        }
        self.column = last.1 + 1;
        self.cell = Some((first, String::new()));
        Ok(())
    }

    fn add(&mut self, more: &str) {
        self.cell.iter_mut().for_each(|(_, text)| *text += more);
    }

    fn close_cell(&mut self, grids: &mut Grids) -> Result<(), Fault> {
        // XML knows only a few of HTML's entities.
        self.cell
            .take()
            .map_or(Ok(()), |(place, text)| grids.add(place, html_to_text(&text).into_owned()))
    }
}
