//! Measures relevance on real data, beside stock tantivy and SQLite FTS5. docs/search.md has
//! the method. Usage: `relevance SHARED_FOLDER MODEL_FOLDER [NAME]`, where NAME picks the measures
//! that have it in their name.

mod data;
mod embedding;
mod engines;
mod measures;

use std::path::PathBuf;
use std::sync::Arc;

use embedding::Cached;
use engines::{Engine, Fts5, Ours, Stock};
use measures::{Floor, Measure};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let mut folder =
        || arguments.next().map(PathBuf::from).ok_or("name the shared and model folders");
    let (shared, model) = (folder()?, Arc::new(Cached::load(&folder()?)?));
    let (wanted, folder) = (arguments.next().unwrap_or_default(), shared.join("data"));

    let (abstracts, judged) = data::cranfield(&folder)?;
    let logs = data::project_logs(&folder)?;
    let (narratives, headlines) = data::accidents(&folder)?;
    let (subjects, questions) = data::subjects_and_questions(&logs);
    let (words, misspelt) = data::misspellings(&folder)?;
    let suites = [
        (&abstracts, vec![measures::judgments(judged)]),
        (
            &logs,
            vec![
                measures::paraphrases(data::paraphrases(&shared, &logs)?),
                measures::own_numbers(&logs),
                measures::references(&logs),
                measures::rare_words(&logs),
                measures::keystrokes(&logs),
            ],
        ),
        (
            &narratives,
            vec![measures::known_item(
                "An accident's title finds its narrative, nDCG@10",
                headlines,
            )],
        ),
        (
            &subjects,
            vec![measures::known_item("An RFI's question finds its subject, nDCG@10", questions)],
        ),
        (&words, vec![measures::misspellings(misspelt)]),
    ];

    println!("| Measure | Cases | By words | With meaning | Stock tantivy | SQLite FTS5 |");
    println!("|---|---|---|---|---|---|");
    let mut missed = Vec::new();
    for (records, mut measures) in suites {
        measures.retain(|measure| measure.name.contains(&wanted));
        if measures.is_empty() {
            continue;
        }
        let by_words = Ours::new(records)?;
        let with_meaning = by_words.with_meaning(model.meaning_of(records)?);
        let mut engines: [Box<dyn Engine>; 4] = [
            Box::new(by_words),
            Box::new(with_meaning),
            Box::new(Stock::new(records)?),
            Box::new(Fts5::new(records)?),
        ];
        for measure in measures {
            let mut means = [0.0; 4];
            for (mean, engine) in means.iter_mut().zip(&mut engines) {
                *mean = measure.mean(&mut **engine)?;
            }
            let shown = means.map(|mean| measure.shown(mean)).join(" | ");
            println!("| {} | {} | {shown} |", measure.name, measure.cases.len());
            missed.extend((!holds(&measure, means)).then_some(measure.name));
        }
    }
    model.save()?;
    if missed.is_empty() {
        Ok(())
    } else {
        Err(format!("relevance has dropped: {missed:?}").into())
    }
}

fn holds(measure: &Measure, [by_words, with_meaning, _, fts5]: [f64; 4]) -> bool {
    let (least_by_words, least_with_meaning) = match measure.floor {
        Floor::Both(floor) => (floor, floor),
        Floor::Each(by_words, with_meaning) => (by_words, with_meaning),
        Floor::Fts5 => (fts5, fts5),
    };
    by_words + 1e-9 >= least_by_words && with_meaning + 1e-9 >= least_with_meaning
}
