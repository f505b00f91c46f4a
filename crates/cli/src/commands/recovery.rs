//! `backup`, `restore` and `reindex`.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use omnisearch_search::Index;

use crate::data_folder::DataFolder;
use crate::output::say;
use crate::settings::Settings;

pub(crate) async fn backup(settings: Settings, path: &Path) -> Result<()> {
    let store = DataFolder::open(&settings.data_dir()?)?.store(&settings).await?;
    // The name appears only once the file is whole, so a failure cannot spoil an older backup.
    let unwritable = || format!("cannot write {}", path.display());
    let folder = std::path::absolute(path)?.parent().with_context(unwritable)?.to_owned();
    let mut file = tempfile::NamedTempFile::new_in(folder).with_context(unwritable)?;
    store.back_up(&mut file).await.with_context(unwritable)?;
    file.as_file().sync_all()?;
    file.persist(path).with_context(unwritable)?;
    say(format_args!("Backed up to {}.", path.display()));
    say(
        "The secret key is not in it. Keep OMNISEARCH_SECRET_KEY or secret.key apart; without it, records restore and people sign in again.",
    );
    Ok(())
}

pub(crate) async fn restore(settings: Settings, path: &Path, force: bool) -> Result<()> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let _alone = folder.lock()?;
    let store = folder.store(&settings).await?;
    ensure!(
        force || !store.is_in_use().await?,
        "the database already holds data. Add --force to replace all of it"
    );
    store
        .restore(file)
        .await
        .with_context(|| format!("nothing was restored from {}", path.display()))?;
    store.audit(None, "restore", "").await?;
    say("Restored. The index is rebuilt when the server starts.");
    Ok(())
}

/// Renaming the log makes every server's index another log's, so each rebuilds its own.
pub(crate) async fn reindex(settings: Settings) -> Result<()> {
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let store = folder.store(&settings).await?;
    let mut tx = store.write().await?;
    tx.renew_log_id().await?;
    tx.commit().await?;
    while Index::saved_position(&folder.index(), &store.id().await?).is_none() {
        if let Ok(_alone) = folder.lock() {
            let index = Index::open(&folder.index(), &store.id().await?, store.log_head().await?)?;
            omnisearch_server::catch_up(store.clone(), index)
                .await
                .map_err(anyhow::Error::from_boxed)?;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    say("The index has been rebuilt.");
    Ok(())
}
