//! Reads the data sets in place. A record's index in its list is its id.

use std::collections::HashMap;
use std::path::Path;

use omnisearch_core::{Format, Kind, Part, Place, Record, RecordId, Source};
use omnisearch_search::is_same_text;
use serde_json::Value;

use crate::Result;

/// A query, and the records that are right for it.
pub(crate) type Judged = Vec<(String, Vec<usize>)>;

const LONGEST_QUERY: usize = 500;
const CUT_TITLES_FROM: usize = 60;

fn record(id: usize, title: &str) -> Record {
    Record::new(
        RecordId::new(&id.to_string()),
        Kind::Document,
        Source::Native,
        &id.to_string(),
        title,
    )
}

pub(crate) fn cranfield(folder: &Path) -> Result<(Vec<Record>, Judged)> {
    let read = |name: &str| std::fs::read_to_string(folder.join("cranfield").join(name));
    let rows = |name: &str| -> Result<Vec<Value>> {
        Ok(read(name)?.lines().map(serde_json::from_str).collect::<std::result::Result<_, _>>()?)
    };
    let text = |row: &Value, key: &str| row[key].as_str().unwrap_or_default().to_owned();
    let abstracts = (0..).zip(rows("corpus.jsonl")?).map(|(id, row)| Record {
        parts: vec![Part::new(Place::Description, text(&row, "text"))],
        ..record(id, &text(&row, "title"))
    });
    let mut judged: Judged =
        rows("queries.jsonl")?.iter().map(|row| (text(row, "text"), Vec::new())).collect();
    for line in read("qrels.tsv")?.lines().skip(1) {
        if let [query, document, "1", ..] = line.split('\t').collect::<Vec<_>>()[..] {
            judged[query.parse::<usize>()? - 1].1.push(document.parse::<usize>()? - 1);
        }
    }
    Ok((abstracts.collect(), judged))
}

/// The RFIs, the submittals and the later punch list, as one project.
pub(crate) fn project_logs(folder: &Path) -> Result<Vec<Record>> {
    let rfi = [
        ("Question", Place::Question),
        ("Suggestion", Place::SuggestedAnswer),
        ("Responses", Place::Answer),
        ("Drawing Ref", Place::Field),
        ("Spec Section", Place::Spec),
    ];
    let submittal = [
        ("Description", Place::Description),
        ("Type", Place::Field),
        ("Spec Section", Place::Spec),
    ];
    let punch = [("Location", Place::Location), ("To Organisation", Place::Assignee)];
    let logs = [
        ("rfis", Format::Rfi, "Subject", &rfi[..]),
        ("submittals", Format::Submittal, "Title", &submittal),
        ("punch_2023-03-01", Format::Issue, "Description", &punch),
    ];
    let mut records = Vec::new();
    for (name, format, title, columns) in logs {
        for (count, row) in (1..).zip(
            csv::Reader::from_path(folder.join(format!("project-logs/{name}.csv")))?.deserialize(),
        ) {
            let row: HashMap<String, String> = row?;
            let number = match format {
                Format::Rfi => row["Number"].clone(),
                Format::Submittal => format!("{}-{}", row["Spec Section"], row["Number"]),
                _ => count.to_string(),
            };
            let parts =
                columns.iter().map(|(column, place)| Part::new(*place, &row[*column])).collect();
            records.push(Record {
                format: Some(format),
                number: Some(number),
                parts,
                ..record(records.len(), &row[title])
            });
        }
    }
    Ok(records)
}

pub(crate) fn misspellings(folder: &Path) -> Result<(Vec<Record>, Judged)> {
    let (mut words, mut judged) = (Vec::new(), Vec::new());
    for line in std::fs::read_to_string(folder.join("misspellings/wikipedia.dat"))?
        .replace('_', " ")
        .lines()
    {
        match line.strip_prefix('$') {
            Some(word) => words.push(record(words.len(), word)),
            None => judged.push((line.to_owned(), vec![words.len() - 1])),
        }
    }
    Ok((words, judged))
}

/// Each description, with the rows that have the title that it describes.
pub(crate) fn paraphrases(shared: &Path, logs: &[Record]) -> Result<Judged> {
    let lines = std::fs::read_to_string(shared.join("cases/paraphrases.tsv"))?;
    let judge = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [_, _, title, query] => {
            // The file cuts long titles short.
            let is_right = |id: &usize| {
                is_same_text(&logs[*id].title, title)
                    || title.len() > CUT_TITLES_FROM && logs[*id].title.starts_with(title)
            };
            let right = Vec::from_iter((0..logs.len()).filter(is_right));
            if right.is_empty() {
                Err(format!("no row has the title of: {query}").into())
            } else {
                Ok((query.to_owned(), right))
            }
        }
        _ => Err("a paraphrase needs four columns".into()),
    };
    lines.lines().skip(1).map(judge).collect()
}

/// Every narrative without its title, and every fourth title as a query for its own narrative.
pub(crate) fn accidents(folder: &Path) -> Result<(Vec<Record>, Judged)> {
    let (mut narratives, mut judged) = (Vec::new(), Vec::new());
    for (id, row) in csv::Reader::from_path(folder.join("osha-accidents/accidents.csv"))?
        .deserialize()
        .enumerate()
    {
        let row: HashMap<String, String> = row?;
        let parts = vec![Part::new(Place::Description, &row["Summary2"])];
        narratives.push(Record { parts, ..record(id, "") });
        judged.push((row["title"].clone(), vec![id]));
    }
    Ok((narratives, judged.into_iter().step_by(4).collect()))
}

/// The RFIs' subjects alone, and as much of each question as a query may hold.
pub(crate) fn subjects_and_questions(logs: &[Record]) -> (Vec<Record>, Judged) {
    let rfis = Vec::from_iter(logs.iter().filter(|row| row.format == Some(Format::Rfi)));
    let subjects = Vec::from_iter(rfis.iter().enumerate().map(|(id, rfi)| record(id, &rfi.title)));
    let judge = |rfi: &&Record| {
        let question = String::from_iter(rfi.parts[0].text.trim().chars().take(LONGEST_QUERY));
        question
            .contains(char::is_alphanumeric)
            .then(|| (question, with_title(&subjects, &rfi.title)))
    };
    let judged = rfis.iter().filter_map(judge).collect();
    (subjects, judged)
}

fn with_title(records: &[Record], title: &str) -> Vec<usize> {
    (0..records.len())
        .filter(|id| records[*id].title.trim().eq_ignore_ascii_case(title.trim()))
        .collect()
}
