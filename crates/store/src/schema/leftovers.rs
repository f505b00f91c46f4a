//! Finishes withdrawals that reached one record of a kept file and not the others, as they did in
//! databases and backups that lack the fact named here.

use omnisearch_core::{Kind, Record, RecordId};

use crate::db::Tx;
use crate::db::sql::sql;
use crate::error::{Error, Result};

pub(crate) const ARE_CLEARED: &str = "SELECT COUNT(*) FROM facts WHERE name = 'leftovers_cleared'";

pub(crate) async fn clear(tx: &mut Tx) -> Result<()> {
    if sql!(ARE_CLEARED).number(tx.db()).await? > 0 {
        return Ok(());
    }
    let query = "SELECT DISTINCT made_from FROM records WHERE original IS NOT NULL AND made_from IS NOT NULL";
    let files: Vec<(String,)> = sql!(query).all(tx.db()).await?;
    for (file,) in files {
        match clear_file(tx, &RecordId::new(&file)).await {
            // One damaged record must not keep the database from opening.
            Err(error @ Error::Damaged(_)) if !error.is_corruption() => {
                tracing::error!(%error, file, "a file was not checked")
            }
            outcome => outcome?,
        }
    }
    tx.set_fact("leftovers_cleared", "1").await
}

async fn clear_file(tx: &mut Tx, id: &RecordId) -> Result<()> {
    let Some((_, project, mut file)) = tx.record(id).await? else {
        return tx.withdraw_pieces(id).await.map(drop);
    };
    if file.made_from.is_none() {
        // A line was put over it, perhaps to restrict or move it.
        let pieces = tx.records_made_from(id).await?;
        file.owners = pieces.iter().filter_map(|(_, piece)| as_owner(piece)).collect();
        file.made_from = Some(id.clone());
        tx.put_record(project, &file).await?;
        return tx.bring_pieces_to(project, &file).await;
    }
    let pieces = Vec::from_iter(file.owners.iter().map(|(.., piece)| piece));
    let standings = tx.standings(&pieces).await?;
    for piece in pieces {
        if standings.get(piece).is_some_and(|standing| standing.made_from.is_some()) {
            continue;
        }
        match tx.record(piece).await? {
            Some((_, place, line)) if place == project && line.allow.is_none() => {
                tx.put_record(project, &Record { made_from: Some(id.clone()), ..line }).await?;
            }
            _ => tx.withdraw_pages(id, piece).await?,
        }
    }
    Ok(())
}

fn as_owner(piece: &Record) -> Option<(u32, u32, RecordId)> {
    let first = piece.meta.get("pageNumber")?.parse().ok()?;
    let last = piece.parts.iter().filter_map(|part| part.page).max().unwrap_or(first);
    matches!(piece.kind, Kind::Spec | Kind::Drawing).then(|| (first, last, piece.id.clone()))
}
