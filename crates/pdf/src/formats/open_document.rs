//! OpenDocument text and spreadsheets.
//!
//! calamine reads ODS too, but gives neither merged cells nor the text that a cell shows.

use std::collections::HashSet;

use super::archive::{Archive, Budget};
use super::grid::{Grid, Grids};
use super::xml::{self, Tag, Token, tokens};
use crate::error::Fault;

const MAX_COLUMNS: u32 = 16_384;
/// Otherwise a few bytes could be a million records.
const MOST_FILLED_REPEATS: u32 = 10_000;

pub(super) fn text(archive: &mut Archive, budget: &mut Budget) -> Result<String, Fault> {
    let mut text = Text::default();
    for token in tokens(&content(archive, budget)?) {
        text.see(&token?);
    }
    Ok(text.shown)
}

pub(super) fn read_sheets(
    archive: &mut Archive,
    budget: &mut Budget,
    grids: &mut Grids,
) -> Result<(), Fault> {
    let (mut style, mut hidden_styles) = (String::new(), HashSet::new());
    let mut row = Row::default();
    let mut cell: Option<(Tag, Text)> = None;
    for token in tokens(&content(archive, budget)?) {
        match (token?, &mut cell) {
            (Token::Close(name), Some(_)) if is_cell(&name) => {
                cell.take().into_iter().for_each(|(tag, text)| row.add(&tag, text.shown, grids));
            }
            (token, Some((_, text))) => text.see(&token),
            (Token::Open(tag), None) => match tag.name.as_str() {
                "style" => style = tag.get("name").unwrap_or_default().to_owned(),
                "table-properties" if tag.get("display") == Some("false") => {
                    hidden_styles.insert(style.clone());
                }
                "table" => {
                    let name = tag.get("name").unwrap_or_default().to_owned();
                    let is_hidden =
                        tag.get("style-name").is_some_and(|it| hidden_styles.contains(it));
                    grids.all.push(Grid { name, is_hidden, ..Grid::default() });
                    row = Row::default();
                }
                "table-row" => row.repeats = count(&tag, "number-rows-repeated"),
                name if is_cell(name) => cell = Some((tag, Text::default())),
                _ => {}
            },
            (Token::Close(name), None) if name == "table-row" => row.finish(grids)?,
            _ => {}
        }
    }
    Ok(())
}

fn content(archive: &mut Archive, budget: &mut Budget) -> Result<String, Fault> {
    let manifest = archive.read("META-INF/manifest.xml", budget).unwrap_or_default();
    if String::from_utf8_lossy(&manifest).contains("encryption-data") {
        return Err(Fault::Encrypted);
    }
    Ok(xml::decode(&archive.read("content.xml", budget)?))
}

fn is_cell(name: &str) -> bool {
    matches!(name, "table-cell" | "covered-table-cell")
}

fn count(tag: &Tag, attribute: &str) -> u32 {
    tag.get(attribute).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

#[derive(Default)]
struct Row {
    index: u32,
    repeats: u32,
    width: u32,
    /// The first column of each filled run, the column after its last, and its text.
    runs: Vec<(u32, u32, String)>,
}

impl Row {
    fn add(&mut self, tag: &Tag, shown: String, grids: &mut Grids) {
        let first = self.width;
        self.width = first.saturating_add(count(tag, "number-columns-repeated")).min(MAX_COLUMNS);
        let (down, across) =
            (count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned"));
        if let Some(grid) = grids.all.last_mut().filter(|_| down > 1 || across > 1) {
            let last = (self.index.saturating_add(down - 1), first.saturating_add(across - 1));
            grid.merged.push(((self.index, first), last));
        }
        // What a date shows could be day first or month first.
        let exact = tag.get("date-value").or(tag.get("boolean-value")).map(str::to_owned);
        let shown = Some(shown.trim().to_owned()).filter(|shown| !shown.is_empty());
        let text = exact.or(shown).or(tag.get("value").map(str::to_owned));
        self.runs.extend(text.filter(|_| first < self.width).map(|text| (first, self.width, text)));
    }

    fn finish(&mut self, grids: &mut Grids) -> Result<(), Fault> {
        let next = self.index.saturating_add(self.repeats);
        if self.repeats > MOST_FILLED_REPEATS && !self.runs.is_empty() {
            let limit = format!(
                "one of its rows repeats more than the limit of {MOST_FILLED_REPEATS} times"
            );
            return Err(Fault::PastLimit(limit));
        }
        let filled: u64 = self.runs.iter().map(|(first, end, _)| u64::from(end - first)).sum();
        grids.check_room(filled * u64::from(self.repeats))?;
        for row in (self.index..next).take_while(|_| !self.runs.is_empty()) {
            for (first, end, text) in &self.runs {
                (*first..*end).try_for_each(|column| grids.add((row, column), text.clone()))?;
            }
        }
        *self = Self { index: next, ..Self::default() };
        Ok(())
    }
}

/// The paragraphs within an element, without remarks in the margin or text that was deleted.
#[derive(Default)]
struct Text {
    shown: String,
    open_paragraphs: u32,
    open_asides: u32,
}

impl Text {
    fn see(&mut self, token: &Token) {
        let is_aside = |name: &str| matches!(name, "annotation" | "tracked-changes");
        match token {
            Token::Open(tag) if is_aside(&tag.name) => self.open_asides += 1,
            Token::Close(name) if is_aside(name) => {
                self.open_asides = self.open_asides.saturating_sub(1);
            }
            _ if self.open_asides > 0 => {}
            Token::Open(tag) => match tag.name.as_str() {
                "p" | "h" => self.open_paragraphs += 1,
                "s" | "tab" => self.shown.push(' '),
                "line-break" => self.shown.push('\n'),
                _ => {}
            },
            Token::Close(name) if name == "p" || name == "h" => {
                self.open_paragraphs = self.open_paragraphs.saturating_sub(1);
                self.shown.push('\n');
            }
            Token::Text(text) if self.open_paragraphs > 0 => self.shown += text,
            _ => {}
        }
    }
}
