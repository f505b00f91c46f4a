//! Reads a sheet's number and title from position, type size and labels.

use serde::{Deserialize, Serialize};

use super::layout::{Layout, Run};
use super::sheet_number::{is_sheet_number, number_and_title};
use super::title_words::{
    describes_sheet, is_address, is_in, mentions, names_project, without_date,
};
use crate::words::{mentions_any, trim_separators};

/// Bounds the comparisons on a crowded sheet.
const MAX_CANDIDATES: usize = 300;
const MAX_TITLES: usize = 6;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TitleBlock {
    pub(crate) number: String,
    /// Labelled or in large type, and near the lower right corner.
    pub(crate) is_prominent: bool,
    /// Possible titles with their weights, to be compared with those of the other sheets. One that
    /// wraps has a newline between its lines.
    pub(crate) titles: Vec<(String, f32)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Number,
    Title,
    Other,
}

/// A run that is not itself a label.
struct Field {
    run: Run,
    label: Option<Label>,
}

impl TitleBlock {
    pub(crate) fn find(layout: &Layout) -> Option<Self> {
        let fields = fields(layout);
        let body_size = layout.median_type_size();
        let (field, number, _) = fields
            .iter()
            .filter_map(|field| weigh_number(field, &fields, layout, body_size))
            .max_by(|(.., one), (.., other)| one.total_cmp(other))?;
        let stands_out = field.label == Some(Label::Number) || field.run.size >= 1.3 * body_size;
        Some(Self {
            is_prominent: stands_out
                && is_sheet_number(&number)
                && corner_distance(&field.run, layout) < 0.35,
            number,
            titles: titles(field, &fields, layout),
        })
    }
}

/// From the lower right corner, in page widths and heights.
fn corner_distance(run: &Run, layout: &Layout) -> f32 {
    let (x, y) = run.centre();
    (1.0 - x / layout.size.0).hypot(y / layout.size.1)
}

fn label_of(text: &str) -> Option<Label> {
    [
        ("number labels", Label::Number),
        ("title labels", Label::Title),
        ("other labels", Label::Other),
    ]
    .into_iter()
    .find_map(|(labels, label)| is_in(labels, text).then_some(label))
}

/// `SHEET NO. A101` or `TITLE: ROOF PLAN` in one run.
fn inline_label(text: &str) -> Option<(Label, &str)> {
    let breaks: Vec<usize> = text.match_indices([' ', ':']).map(|(at, _)| at).take(4).collect();
    breaks.into_iter().rev().find_map(|at| {
        let head = &text[..at];
        let value = trim_separators(&text[at..]);
        let label = label_of(head)?;
        let is_marked = head.ends_with([':', '.']) || text[at..].starts_with(':');
        (is_marked || is_sheet_number(value) || label == Label::Title && head.contains(' '))
            .then_some((label, value))
    })
}

/// The text along the right and bottom edges, where title blocks are, each with its label.
fn fields(layout: &Layout) -> Vec<Field> {
    let is_at_edge = |run: &&Run| {
        let (x, y) = run.centre();
        x > 0.68 * layout.size.0 || y < 0.25 * layout.size.1
    };
    let mut runs: Vec<&Run> = layout.runs.iter().filter(is_at_edge).collect();
    let obscurity = |run: &Run| corner_distance(run, layout) / run.size;
    runs.sort_by(|a, b| obscurity(a).total_cmp(&obscurity(b)));
    let mut labels = Vec::new();
    let mut fields = Vec::new();
    for run in runs.into_iter().take(MAX_CANDIDATES) {
        if let Some(label) = label_of(&run.text) {
            labels.push((run, label));
        } else if let Some((label, value)) = inline_label(&run.text) {
            let run = Run { text: value.to_owned(), ..run.clone() };
            fields.push(Field { run, label: Some(label) });
        } else {
            fields.push(Field { run: run.clone(), label: None });
        }
    }
    let mut pairs: Vec<(f32, usize, Label)> = labels
        .into_iter()
        .filter_map(|(caption, label)| {
            let reaches = fields
                .iter()
                .enumerate()
                .filter_map(|(at, field)| Some((reach(caption, &field.run)?, at, label)));
            reaches.min_by(|a, b| a.0.total_cmp(&b.0))
        })
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, at, label) in pairs {
        fields[at].label.get_or_insert(label);
    }
    fields
}

/// How far a value is from its label, if it is under or after it.
fn reach(label: &Run, value: &Run) -> Option<f32> {
    let (gap, drop) = (label.gap_along(value), label.drop_to(value));
    let size = label.size.max(value.size);
    let is_under = (0.5 * size..5.0 * size).contains(&drop) && gap < 3.0 * size;
    let is_after =
        drop.abs() <= 0.5 * size && value.start().0 > label.start().0 && gap < 6.0 * size;
    (label.turns == value.turns && value.size >= 0.8 * label.size && (is_under || is_after))
        .then_some(2.0 * gap + (drop - value.size).max(0.0))
}

fn weigh_number<'a>(
    field: &'a Field,
    fields: &[Field],
    layout: &Layout,
    body_size: f32,
) -> Option<(&'a Field, String, f32)> {
    let run = &field.run;
    let is_labelled = field.label == Some(Label::Number);
    let unspaced = run.text.replace(' ', "");
    let (number, likeness) = if is_sheet_number(&unspaced) {
        let has_one_digit = unspaced.bytes().filter(u8::is_ascii_digit).count() == 1;
        (unspaced, if has_one_digit { 0.6 } else { 1.0 })
    } else if let Some((number, _)) = leading_number(&run.text) {
        (number.to_owned(), 0.6)
    } else if is_labelled && is_free_form_number(&run.text) {
        (unspaced, 0.3)
    } else {
        return None;
    };
    let distance = corner_distance(run, layout);
    let is_listed = is_listed(run, fields);
    let could_be_callout = !is_labelled && run.size < 1.2 * body_size;
    if (is_listed || could_be_callout) && distance > 0.2 {
        return None;
    }
    let context = match field.label {
        _ if is_listed => 0.3,
        Some(Label::Number) => 2.5,
        Some(Label::Other) => 0.5,
        _ => 1.0,
    };
    Some((field, number, run.size * likeness * context / (0.2 + distance)))
}

fn leading_number(text: &str) -> Option<(&str, &str)> {
    number_and_title(text).filter(|(number, _)| text.starts_with(number))
}

/// Under a label, `12` and `2207-ARC-0101` are sheet numbers too.
fn is_free_form_number(text: &str) -> bool {
    text.len() <= 40
        && text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c))
}

/// Sheet numbers stacked in a column are an index or a schedule.
fn is_listed(run: &Run, fields: &[Field]) -> bool {
    let is_in_column = |other: &&Field| {
        run.has_size_of(&other.run)
            && run.gap_along(&other.run) == 0.0
            && run.drop_to(&other.run).abs() < 6.0 * run.size
            && leading_number(&other.run.text).is_some()
    };
    fields.iter().filter(is_in_column).count() >= 3
}

fn titles(number: &Field, fields: &[Field], layout: &Layout) -> Vec<(String, f32)> {
    let index: Vec<&Run> = fields
        .iter()
        .map(|field| &field.run)
        .filter(|run| leading_number(&run.text).is_some() && is_listed(run, fields))
        .collect();
    let is_in_index = |run: &Run| {
        index
            .iter()
            .any(|entry| entry.has_size_of(run) && entry.drop_to(run).abs() < 0.3 * run.size)
    };
    let lines: Vec<&Field> = fields
        .iter()
        .filter(|field| !std::ptr::eq(*field, number) && could_be_title(field))
        .filter(|field| !is_in_index(&field.run))
        .collect();
    let mut titles: Vec<(String, f32)> = lines
        .iter()
        .map(|field| {
            let text = wrapped_text(field, &lines);
            let label = if field.label == Some(Label::Title) { 8.0 } else { 1.0 };
            let subject = match mentions("subjects", &text) {
                true => 2.5,
                false if is_of_the_project(field, &lines) => 0.2,
                false => 1.0,
            };
            let distance = distance_between(&number.run, &field.run) / layout.size.0;
            (text, field.run.size.sqrt() * label * subject / (0.03 + distance))
        })
        .collect();
    if let Some((_, title)) = leading_number(&number.run.text).filter(|(_, title)| title.len() > 3)
    {
        titles.push((title.to_owned(), f32::MAX));
    }
    // JSON cannot carry an infinite weight to the parent.
    titles.retain(|(_, weight)| weight.is_finite());
    titles.sort_by(|a, b| b.1.total_cmp(&a.1));
    titles.truncate(MAX_TITLES);
    titles
}

fn could_be_title(field: &Field) -> bool {
    let text = &field.run.text;
    let is_wordy = text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let counts_sheets = text.starts_with("SHEET ") && mentions_any(text, &["OF"]);
    text.len() <= 120
        && is_wordy
        && !counts_sheets
        && !is_sheet_number(text)
        && !mentions("not titles", text)
        && (field.label != Some(Label::Other) || mentions("subjects", text))
}

/// From the middle of the number to the nearest point of a line.
fn distance_between(number: &Run, line: &Run) -> f32 {
    let ((along, up), start) = (line.sees(number.centre()), line.start());
    (along - along.clamp(start.0, start.0 + line.length)).hypot(up - start.1)
}

/// A line together with those that it wraps from and onto, a line each. The project's name and
/// address are often stacked on the title in the same type, and are left out.
fn wrapped_text(field: &Field, lines: &[&Field]) -> String {
    let joins = |upper: &Field, lower: &Field| {
        let is_dated = without_date(&upper.run.text) != upper.run.text;
        is_stacked(upper, lower)
            && !is_dated
            && ![upper, lower].iter().any(|line| is_of_the_project(line, lines))
    };
    let mut block = vec![field];
    while let Some(upper) = lines.iter().find(|upper| block.len() < 4 && joins(upper, block[0])) {
        block.insert(0, upper);
    }
    while let Some(lower) =
        lines.iter().find(|lower| block.len() < 4 && joins(block[block.len() - 1], lower))
    {
        block.push(lower);
    }
    Vec::from_iter(block.iter().map(|line| without_date(&line.run.text))).join("\n")
}

fn is_stacked(upper: &Field, lower: &Field) -> bool {
    let (above, below) = (&upper.run, &lower.run);
    lower.label.is_none()
        && above.turns == below.turns
        && above.has_size_of(below)
        && above.gap_along(below) == 0.0
        && (0.5 * above.size..1.6 * above.size).contains(&above.drop_to(below))
}

/// Whatever stands directly on an address, and describes no sheet, is the name of what is there.
fn is_of_the_project(field: &Field, lines: &[&Field]) -> bool {
    let text = &field.run.text;
    let is_on_address =
        || lines.iter().any(|lower| is_stacked(field, lower) && is_address(&lower.run.text));
    field.label != Some(Label::Title)
        && (is_address(text) || names_project(text) || !describes_sheet(text) && is_on_address())
}
