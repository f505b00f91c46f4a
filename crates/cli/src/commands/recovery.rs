//! `backup`, `restore` and `reindex`.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use omnisearch_core::printable;
use omnisearch_search::Index;
use omnisearch_store::{Store, Subject, WaysIn};

use crate::data_folder::DataFolder;
use crate::output::say;
use crate::settings::Settings;

const LEAD_PATIENCE: Duration = Duration::from_secs(5);

pub(crate) async fn backup(settings: Settings, path: &Path) -> Result<()> {
    let folder = DataFolder::in_use(&settings).await?;
    ensure!(!folder.needs(path), "{} is the server's own file. Name another", path.display());
    let store = folder.store(&settings).await?;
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
    let mut revived = Vec::new();
    let fill = async |store: &Store| {
        store
            .restore(file)
            .await
            .with_context(|| format!("nothing was restored from {}", path.display()))?;
        store.audit(None, "restore", "").await?;
        revived = what_works_again(store).await?;
        Ok(())
    };
    if force && settings.database_url.is_none() {
        if let Some(aside) = folder.replace_database(&settings, fill).await? {
            say(format_args!(
                "The old database is in {}; delete it once all is well.",
                aside.display()
            ));
        }
    } else {
        let store = folder.store(&settings).await?;
        ensure!(
            force || !store.is_in_use().await?,
            "the database already holds data. Add --force to replace all of it"
        );
        let lead = tokio::time::timeout(LEAD_PATIENCE, store.lead()).await;
        let _alone = lead
            .ok()
            .context("a server is syncing into this database. Stop every server first")??;
        fill(&store).await?;
    }
    say("Restored. The index is rebuilt when the server starts.");
    revived.into_iter().for_each(say);
    Ok(())
}

/// A backup knows nothing of later revocations, so only the admin can tell which to repeat.
async fn what_works_again(store: &Store) -> Result<Vec<String>> {
    let mut lines = vec![
        "Whatever was revoked or removed after the backup was made is back: keys, sign-ins, consents, people, members, projects and records.".to_owned(),
    ];
    let keys = store.keys().await?;
    lines.push(match keys.is_empty() {
        true => "The backup has no API keys.".to_owned(),
        false => "These API keys work now, even if they had been revoked. End one with `omnisearch token revoke ID`:".to_owned(),
    });
    for mut key in keys {
        if let Subject::Person(id) = key.subject
            && let Some(email) = store.person(id).await?.and_then(|person| person.verified_email)
        {
            // An address tells the admin more than a number does.
            key.subject = Subject::Email(email);
        }
        lines.push(format!("  {}", super::token::described(&key)));
    }
    let people = store.ways_in(Timestamp::now()).await?;
    if !people.is_empty() {
        lines.push("These people have access without a key. End all of someone's with `omnisearch person remove EMAIL`:".to_owned());
    }
    for WaysIn { who, sign_ins, consents, has_autodesk_tokens, .. } in people {
        let tokens = if has_autodesk_tokens { ", Autodesk tokens" } else { "" };
        let who = printable(&who);
        lines.push(format!(
            "  {who}  {sign_ins} browser sign-in(s), {consents} OAuth consent(s){tokens}"
        ));
    }
    Ok(lines)
}

/// Renaming the log makes every server's index another log's, so each rebuilds its own.
pub(crate) async fn reindex(settings: Settings) -> Result<()> {
    let folder = DataFolder::in_use(&settings).await?;
    let store = folder.store(&settings).await?;
    let mut tx = store.write().await?;
    tx.renew_log_id().await?;
    tx.commit().await?;
    if folder.is_served() {
        say("Waiting for the running server to rebuild it. If this never ends, its log says why.");
    }
    while Index::saved_position(&folder.index(), &store.id().await?).is_none() {
        if let Ok(_alone) = folder.lock() {
            let index = Index::open(&folder.index(), &store.id().await?, store.log_head().await?)?;
            omnisearch_live::catch_up(store.clone(), index)
                .await
                .map_err(anyhow::Error::from_boxed)?;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    say("The index has been rebuilt.");
    Ok(())
}
