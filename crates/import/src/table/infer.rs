//! What a table's rows are, when the user does not say.

use omnisearch_core::Format;

use super::Target;
use super::fields::{Field, nouns, recognise};
use super::vocabulary::{self, canonical, plain_words};

const ISSUE: Target = Target::Document(Format::Issue);

/// A markup list has a subject, comments and at least two more of its editor's columns.
pub(super) fn lists_markups(headers: &[&str]) -> bool {
    let names = Vec::from_iter(headers.iter().map(|header| canonical(header)));
    let has = |wanted: &[&str]| names.iter().any(|name| wanted.contains(&name.as_str()));
    let signs = names.iter().filter(|name| vocabulary::has("signs of markups", name)).count();
    has(&["subject"])
        && has(&["comments", "comment", "contents"])
        && has(&["pagelabel", "pageindex", "page"])
        && signs >= 2
}

/// `captions` are the sheet's name, the title rows and the file's name, most telling first.
pub(super) fn target(headers: &[&str], captions: &[&str]) -> Option<Target> {
    let names: Vec<String> = headers.iter().map(|header| canonical(header)).collect();
    let has = |name: &str| names.iter().any(|header| header == name);
    let named_with = |endings: &[&str], target: Target| {
        let is_with = |noun, end| has(&format!("{noun}{end}")) || has(&format!("{end}{noun}"));
        nouns(target).any(|noun| endings.iter().any(|end| is_with(noun, end)))
    };
    // A log cites other things by number too, so only its leading column says what it is.
    let leading = |target: &Target| {
        let first = names.first().map_or("", String::as_str);
        let rest = |noun| first.strip_prefix(noun).or(first.strip_suffix(noun));
        nouns(*target).filter_map(rest).any(|rest| matches!(rest, "" | "number" | "id"))
    };
    let is_document = |target: &Target| matches!(target, Target::Document(_));
    let documents = || Target::all().filter(is_document);
    let has_sign = |target: &Target| vocabulary::names(&format!("signs of {target}")).any(has);

    // Data Connector names its lookup tables after the items they serve: `issues_root_causes`.
    let item_columns = ["displayid", "customidentifier", "identifier", "natsortname"];
    if has("bim360accountid") && !item_columns.into_iter().any(has) {
        return None;
    }
    only(documents().filter(leading))
        .or_else(|| lists_markups(headers).then(|| said(captions).unwrap_or(ISSUE)))
        .or_else(|| captions.iter().find_map(|caption| in_caption(caption)))
        .or_else(|| documents().chain([Target::Drawing]).find(has_sign))
        .or_else(|| only([Target::Report].into_iter().filter(leading).filter(has_sign)))
        .or_else(|| Some(Target::Contact).filter(has_sign))
        .or_else(|| only(documents().filter(|target| named_with(&["number", "type"], *target))))
        .or_else(|| Some(Target::Drawing).filter(leading))
        .or_else(|| only(Target::all().filter(|target| named_with(&["title", "name"], *target))))
        .or_else(|| only(Target::all().filter(leading)))
        .or_else(|| {
            let is_called = |noun| captions.iter().any(|text| mentions(text, noun));
            Some(Target::Report).filter(|report| has_sign(report) || nouns(*report).any(is_called))
        })
        .or_else(|| by_fields(headers))
}

/// Where nothing names the kind, what a table keeps track of may still tell it.
fn by_fields(headers: &[&str]) -> Option<Target> {
    let fields = Vec::from_iter(headers.iter().map(|header| recognise(header, ISSUE).0));
    let has = |wanted: &[Field]| wanted.iter().all(|field| fields.contains(field));
    let is_titled = has(&[Field::Title]) || has(&[Field::Description]);
    if is_titled && has(&[Field::Spec, Field::Status]) {
        Some(Target::Document(Format::Submittal))
    } else if is_titled && has(&[Field::Number, Field::Answer]) {
        Some(Target::Document(Format::Rfi))
    } else if is_titled && has(&[Field::Location, Field::Status]) {
        Some(ISSUE)
    } else {
        has(&[Field::Number, Field::Revision]).then_some(Target::Drawing)
    }
}

/// Markups are made on drawings, and their file is often named after those.
fn said(captions: &[&str]) -> Option<Target> {
    captions.iter().find_map(|it| in_caption(it)).filter(|it| matches!(it, Target::Document(_)))
}

fn in_caption(caption: &str) -> Option<Target> {
    let is_telling = |noun: &&str| !vocabulary::has("nouns that name any export", noun);
    let mut found: Vec<Target> = Target::all()
        .filter(|target| nouns(*target).filter(is_telling).any(|noun| mentions(caption, noun)))
        .collect();
    if found.contains(&Target::Document(Format::SiteInstruction)) {
        found.retain(|target| *target != Target::Document(Format::Instruction));
    }
    only(found.into_iter())
}

fn mentions(caption: &str, noun: &str) -> bool {
    let words = plain_words(caption);
    (1..=3).flat_map(|length| words.windows(length)).any(|run| {
        let run = run.concat();
        let run = run.trim_end_matches(|c: char| c.is_ascii_digit());
        matches!(run.strip_prefix(noun), Some("" | "s" | "log" | "list"))
    })
}

fn only(mut targets: impl Iterator<Item = Target>) -> Option<Target> {
    targets.next().filter(|_| targets.next().is_none())
}
