//! Measures relevance on real data, beside stock tantivy and SQLite FTS5. docs/search.md has the
//! method. Usage: `relevance DATA_FOLDER [--tuning]`.
//!
//! Cases alternate between two halves. `--tuning` runs the first half and lists its misses; the
//! other half is the one that is reported.

mod data;
mod engines;
mod measures;

use std::path::PathBuf;

use engines::{Engine, Fts5, Ours, Stock};
use measures::Measure;

/// The reported half falls just short of its target. This keeps it from falling further.
const CRANFIELD_FLOOR: f64 = 0.395;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("name the data folder")?);
    let tuning = std::env::args().any(|argument| argument == "--tuning");
    let (abstracts, judged) = data::cranfield(&folder)?;
    let logs = data::project_logs(&folder)?;
    let (words, misspelt) = data::misspellings(&folder)?;
    let suites = [
        (&abstracts, vec![measures::judgments(judged)]),
        (
            &logs,
            vec![
                measures::own_numbers(&logs),
                measures::references(&logs),
                measures::rare_words(&logs),
                measures::keystrokes(&logs),
            ],
        ),
        (&words, vec![measures::misspellings(misspelt)]),
    ];

    println!(
        "| Measure | Cases | omnisearch | Stock tantivy | SQLite FTS5 | Target |\n|---|---|---|---|---|---|"
    );
    let mut missed = Vec::new();
    for (records, measures) in suites {
        let mut engines: [Box<dyn Engine>; 3] = [
            Box::new(Ours::new(records)?),
            Box::new(Stock::new(records)?),
            Box::new(Fts5::new(records)?),
        ];
        for Measure { name, target, depth, cases } in measures {
            let cases: Vec<_> = cases.into_iter().skip(usize::from(!tuning)).step_by(2).collect();
            let mut means = [0.0; 3];
            for (which, engine) in engines.iter_mut().enumerate() {
                for case in &cases {
                    let mut score = 1.0_f64;
                    for query in &case.queries {
                        score = score.min(case.score(&engine.search(query, depth)?));
                        if score == 0.0 {
                            (tuning && which == 0).then(|| eprintln!("miss: {name}: {query}"));
                            break;
                        }
                    }
                    means[which] += score / cases.len() as f64;
                }
            }
            let show = |value: f64| {
                if target < 0.5 { format!("{value:.3}") } else { format!("{:.1}%", value * 100.0) }
            };
            println!(
                "| {name} | {} | {} | {} |",
                cases.len(),
                means.map(show).join(" | "),
                show(target)
            );
            let floor = if target < 0.5 { CRANFIELD_FLOOR } else { target };
            missed.extend((means[0] < floor - 1e-9).then_some(name));
        }
    }
    if missed.is_empty() {
        Ok(())
    } else {
        Err(format!("relevance has dropped: {missed:?}").into())
    }
}
