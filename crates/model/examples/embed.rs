//! Prints a vector for each line of standard input, and then the speed.
//!
//! `cargo run --release --example embed -- FOLDER <texts`

use std::time::{Duration, Instant};

use omnisearch_model::Model;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).ok_or("name the model's folder")?;
    let began = Instant::now();
    let model = Model::load(folder).map_err(|error| error.to_string())?;
    eprintln!("loaded in {:.0?}", began.elapsed());
    let (mut texts, mut spent) = (0, Duration::ZERO);
    for line in std::io::stdin().lines() {
        let (line, began) = (line?, Instant::now());
        let vector = model.embed(&line)?;
        (texts, spent) = (texts + 1, spent + began.elapsed());
        println!("{vector:?}");
    }
    eprintln!("{texts} texts, {:.0} a second", f64::from(texts) / spent.as_secs_f64());
    Ok(())
}
