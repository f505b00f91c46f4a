//! What a table's rows are, when the user does not say.

use omnisearch_core::Format;

use super::Target;
use super::fields::{canonical, nouns};
use crate::cell::words;

const RFI: Target = Target::Document(Format::Rfi);
const SUBMITTAL: Target = Target::Document(Format::Submittal);
const ISSUE: Target = Target::Document(Format::Issue);

/// Headers that only one kind of table is likely to have.
const TELLTALES: &[(Target, &[&str])] = &[
    (RFI, &["question", "suggestedanswer", "officialresponse"]),
    (SUBMITTAL, &["specidentifier", "leadtime", "leaddays", "submitby", "submittalmanager"]),
    (ISSUE, &["rootcause", "rootcauseid", "deficiency", "defect", "topackage"]),
    (Target::Drawing, &["natsortname"]),
    (Target::Contact, &["email", "emailaddress", "phone", "phonenumber", "firstname", "jobtitle"]),
];

/// `captions` are the sheet's name, the title rows and the file's name, most telling first.
pub(super) fn target(headers: &[&str], captions: &[&str]) -> Option<Target> {
    let names: Vec<String> = headers.iter().map(|header| canonical(header)).collect();
    let has = |name: &str| names.iter().any(|header| header == name);
    let named_with = |endings: &[&str], target: Target| {
        nouns(target).iter().any(|noun| endings.iter().any(|end| has(&format!("{noun}{end}"))))
    };
    // A log cites other things by number too, so only its leading column says what it is.
    let leading = |target: &Target| {
        let first = names.first().map_or("", String::as_str);
        let mut endings = nouns(*target).iter().filter_map(|noun| first.strip_prefix(noun));
        endings.any(|end| matches!(end, "" | "number" | "id"))
    };
    let is_document = |target: &Target| matches!(target, Target::Document(_));
    let documents = || Target::all().filter(is_document);
    let telltale = |(_, signs): &&(Target, &[&str])| signs.iter().any(|sign| has(sign));

    // Data Connector names its lookup tables after the items they serve: `issues_root_causes`.
    let item_columns = ["displayid", "customidentifier", "identifier", "natsortname"];
    if has("bim360accountid") && !item_columns.into_iter().any(has) {
        return None;
    }
    only(documents().filter(leading))
        .or_else(|| captions.iter().find_map(|caption| in_caption(caption)))
        .or_else(|| TELLTALES.iter().find(telltale).map(|(target, _)| *target))
        .or_else(|| only(documents().filter(|target| named_with(&["number", "type"], *target))))
        .or_else(|| only(Target::all().filter(|target| named_with(&["title", "name"], *target))))
        .or_else(|| only(Target::all().filter(leading)))
        .or_else(|| captions.iter().any(|text| mentions(text, "report")).then_some(Target::Report))
}

fn in_caption(caption: &str) -> Option<Target> {
    // Any export may be called a report, a file or a sheet.
    let is_telling =
        |noun: &&&str| !matches!(**noun, "report" | "file" | "sheet" | "section" | "co");
    let mut found: Vec<Target> = Target::all()
        .filter(|target| {
            nouns(*target).iter().filter(is_telling).any(|noun| mentions(caption, noun))
        })
        .collect();
    if found.contains(&Target::Document(Format::SiteInstruction)) {
        found.retain(|target| *target != Target::Document(Format::Instruction));
    }
    only(found.into_iter())
}

fn mentions(caption: &str, noun: &str) -> bool {
    let words = words(caption);
    (1..=3).flat_map(|length| words.windows(length)).any(|run| {
        let run = run.concat();
        let run = run.trim_end_matches(|c: char| c.is_ascii_digit());
        matches!(run.strip_prefix(noun), Some("" | "s" | "log" | "list"))
    })
}

fn only(mut targets: impl Iterator<Item = Target>) -> Option<Target> {
    targets.next().filter(|_| targets.next().is_none())
}
