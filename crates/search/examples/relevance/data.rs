//! Reads the data sets in place. A record's index in its list is its id.

use std::collections::HashMap;
use std::path::Path;

use omnisearch_core::{Format, Kind, Part, Place, Record, RecordId, Source};
use serde_json::Value;

use crate::Result;

/// A query, and the records that are right for it.
pub(crate) type Judged = Vec<(String, Vec<usize>)>;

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
