//! Synthetic vectors for `just bench --meaning`, since the model would take hours over a million
//! records. TEXTS is a JSON file of `anchors`, which the vectors are blends of, and `queries`.
//!
//! - `recall MODEL TEXTS COUNT` measures how many of the nearest records a search finds.
//! - `fill MODEL TEXTS DATA_FOLDER` gives every record of a stopped server its vectors.

mod blend;
mod recall;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use omnisearch_live::{Live, Options};
use omnisearch_model::Model;
use omnisearch_search::Index;
use omnisearch_store::{AccessPolicy, SecretKey, Store};

use blend::Blend;

#[derive(serde::Deserialize)]
struct Texts {
    anchors: Vec<String>,
    queries: Vec<String>,
}

#[tokio::main]
async fn main() -> Result<()> {
    let [_, command, model, texts, last] = &Vec::from_iter(std::env::args())[..] else {
        bail!("give a command, the model's folder, a file of texts, and a count or a data folder");
    };
    let texts: Texts = serde_json::from_slice(&std::fs::read(texts)?)?;
    let model = Model::load(model)?;
    let blend = Blend::of(&model, &texts.anchors)?;
    match command.as_str() {
        "recall" => recall::measure(&model, &blend, &texts.queries, last.parse()?),
        "fill" => fill(blend, last.as_ref()).await,
        _ => bail!("the command is recall or fill"),
    }
}

async fn fill(blend: Blend, folder: &Path) -> Result<()> {
    let key = std::fs::read_to_string(folder.join("secret.key"))?;
    let key = SecretKey::from_base64(&key.into()).context("secret.key is damaged")?;
    let store = Store::open(&Store::sqlite_url(&folder.join("omnisearch.db")), key).await?;
    let index = Index::open(&folder.join("index"), &store.id().await?, store.log_head().await?)?;
    let access = AccessPolicy { grant_ttl: Duration::ZERO, open_narrow_parts: false };
    let live = Live::new(store, index, Options::new("http://localhost".parse()?, access));
    let (blend, began) = (Arc::new(blend), Instant::now());
    live.use_embedder(blend.clone());
    tokio::spawn(live.clone().follow());
    while live.backlog().await?.meaning > 0 {
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    println!("| Synthetic vectors stored, s | {} | {} |", blend.made(), began.elapsed().as_secs());
    Ok(())
}
