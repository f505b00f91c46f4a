//! Work that is done once, when a server begins to sync.

use omnisearch_store::Origin;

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
    let admission = serde_json::json!(context.admission).to_string();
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

    let mapping =
        serde_json::json!([MAPPING_VERSION, settings.links.0, settings.pdfs.is_some()]).to_string();
    if store.fact(MAPPING_FACT).await?.as_ref() == Some(&mapping) {
        return Ok(());
    }
    for scope in store.scopes().await? {
        let Some(module) = Module::named(&scope.module) else { continue };
        let project = store.project(scope.project).await?;
        let mut tx = store.write().await?;
        Ingest::new(context, &project, module).remake_all(&mut tx).await?;
        tx.commit().await?;
    }
    let mut tx = store.write().await?;
    tx.set_fact(MAPPING_FACT, &mapping).await?;
    Ok(tx.commit().await?)
}
