//! Work that is done once, when a server begins to sync.

use omnisearch_store::{FILES_MODULE, Origin, Tx};
use serde_json::{Value, json};

use crate::context::Context;
use crate::fault::Result;
use crate::ingest::Ingest;
use crate::modules::{MAPPING_VERSION, MODULES, Module};

const MAPPING_FACT: &str = "mapping";
const ADMISSION_FACT: &str = "admission";

/// Brings what is stored into line with the settings and the code that we have started with.
pub(crate) async fn follow_settings(context: &Context) -> Result<()> {
    let Context { store, settings, .. } = context;
    let mut tx = store.write().await?;
    for module in MODULES.iter().filter(|module| settings.modules_off.contains(&module.group)) {
        tx.drop_module(module.name).await?;
    }
    if settings.modules_off.contains(&FILES_MODULE) {
        tx.drop_module(FILES_MODULE).await?;
    }
    follow_file_settings(context, &mut tx).await?;
    let admission = json!(context.admission).to_string();
    if !context.admission.is_open() && tx.fact(ADMISSION_FACT).await?.as_ref() != Some(&admission) {
        // Those whom the new rules leave out stop being synced now, and not at their next check.
        tx.rediscover_everyone().await?;
    }
    tx.set_fact(ADMISSION_FACT, &admission).await?;
    let person = tx
        .set_service_account(settings.service_account.as_ref().map(|account| account.id.as_str()))
        .await?;
    tx.commit().await?;
    if let Some(account) = &settings.service_account {
        context.keyring.set_service_account(person, account.clone()).await;
    }

    for project in store.projects().await? {
        let is_synced = matches!(project.origin, Origin::Acc | Origin::Bim360);
        if is_synced && !settings.covers(&project.org, &project.id) {
            let mut tx = store.write().await?;
            tx.drop_memberships(None, Some(project.key)).await?;
            tx.commit().await?;
        }
    }

    let mapping = json!([
        MAPPING_VERSION,
        settings.links.0,
        settings.pdfs.is_some(),
        context.files().sheet_text
    ])
    .to_string();
    if store.fact(MAPPING_FACT).await?.as_ref() == Some(&mapping) {
        return Ok(());
    }
    for scope in store.scopes().await? {
        let project = store.project(scope.project).await?;
        let Some(module) = Module::of_project(&project, &scope.module) else { continue };
        let mut tx = store.write().await?;
        Ingest::new(context, &project, module).remake_all(&mut tx).await?;
        tx.commit().await?;
    }
    let mut tx = store.write().await?;
    tx.set_fact(MAPPING_FACT, &mapping).await?;
    Ok(tx.commit().await?)
}

async fn follow_file_settings(context: &Context, tx: &mut Tx) -> Result<()> {
    let files = context.files();
    let modules = json!(Vec::from_iter(context.settings.module_names()));
    match replace(tx, "modules", &modules).await? {
        // Earlier releases kept neither BIM 360's containers nor references to files.
        None => {
            tx.rediscover_everyone().await?;
            tx.restart_links().await?;
        }
        // Discovery adds the listings of a module that has been turned on.
        Some(before) if before != modules => tx.rediscover_everyone().await?,
        Some(_) => {}
    }
    let excluded = json!(files.excluded);
    if replace(tx, "excluded folders", &excluded).await?.is_some_and(|before| before != excluded) {
        tx.place_all_folders().await?;
    }
    let limits = json!([files.largest, files.types, files.reads_text, files.reader.is_some()]);
    if replace(tx, "limits on files", &limits).await?.is_some_and(|before| before != limits) {
        tx.reconsider_unread_files().await?;
    }
    let largest = context.settings.largest_attachment;
    let before = replace(tx, "largest attachment", &json!(largest)).await?;
    if before.and_then(|before| before.as_u64()).is_some_and(|before| before < largest) {
        tx.reconsider_unread_attachments().await?;
    }
    Ok(())
}

/// Stores a fact, and gives what it was before.
async fn replace(tx: &mut Tx, name: &str, value: &Value) -> Result<Option<Value>> {
    let before = tx.fact(name).await?.and_then(|json| serde_json::from_str(&json).ok());
    tx.set_fact(name, &value.to_string()).await?;
    Ok(before)
}
