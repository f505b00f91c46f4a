//! Follows the stored vectors into memory, whichever server made them.

use omnisearch_search::{Outline, Vector};
use omnisearch_store::{Embedding, EmbeddingProgress, JobKind, Store};
use tokio::task::spawn_blocking;

use super::Failure;
use super::session::{Memory, Session};

/// For many more, PostgreSQL would rather scan the passages than use their index.
const BATCH: u32 = 250;

pub(super) async fn catch_up(store: &Store, session: &Session) -> Result<(), Failure> {
    let progress = look(store, session).await?;
    session.backlog(&progress);
    if !session.is_chosen(&progress) {
        return Ok(());
    }
    while session.memory.lock().position < progress.embedded {
        let position = session.memory.lock().position;
        let embeddings = store.embeddings_after(position, BATCH).await?;
        let reached = embeddings.last().map_or(progress.embedded, |last| last.position);
        put(session, embeddings).await?;
        session.memory.lock().position = reached;
    }
    session.memory.lock().is_whole = true;
    session.backlog(&progress);
    Ok(())
}

/// Reads the database's state, and empties the memory if that is of another database or recipe.
async fn look(store: &Store, session: &Session) -> Result<EmbeddingProgress, Failure> {
    let seen = session.memory.lock().seen.clone();
    let mut progress = store.embedding_progress().await?;
    if seen.as_ref().is_some_and(|seen| progress.continues(seen)) {
        session.memory.lock().seen = Some(progress.clone());
        return Ok(progress);
    }
    // A server insists on its recipe only once, or two that differ would undo each other for ever.
    if !seen.is_some_and(|seen| progress.has_history_of(&seen)) {
        let mut tx = store.write().await?;
        tx.adopt_recipe(&session.recipe).await?;
        if !store.is_shared() {
            tx.end_leases(JobKind::Meaning).await?;
        }
        tx.commit().await?;
        progress = store.embedding_progress().await?;
    }
    if !session.is_chosen(&progress) {
        tracing::warn!(
            "a server of another version now embeds the records, so this one searches by words alone"
        );
    }
    let old = std::mem::replace(&mut *session.memory.lock(), Memory::empty_at(&progress));
    spawn_blocking(move || drop(old));
    Ok(progress)
}

async fn put(session: &Session, embeddings: Vec<Embedding>) -> Result<(), Failure> {
    let present = embeddings.iter().map(|each| (each.record.0, !each.vectors.is_empty()));
    let present = Vec::from_iter(present);
    let vectors = session.memory.lock().vectors.clone();
    let decoded = |Embedding { record, outline, vectors, .. }| {
        let vectors = vectors.iter().map_while(|bytes| Vector::from_bytes(bytes)).collect();
        (record, Outline::from_bytes(&outline).unwrap_or_default(), vectors)
    };
    spawn_blocking(move || vectors.put(embeddings.into_iter().map(decoded))).await?;
    let embedded = &mut session.memory.lock().embedded;
    for (record, is_present) in present {
        match is_present {
            true => embedded.insert(record),
            false => embedded.remove(record),
        };
    }
    Ok(())
}
