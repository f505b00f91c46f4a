//! Reports the items of which ACC has sent different people different fields.

use std::collections::BTreeSet;

use omnisearch_store::Store;

use super::finding::{Finding, Verdict};
use crate::fault::Result;
use crate::ingest::watch;

const ADVICE: &str = "Everyone is shown the copy that was fetched last. If these fields must stay \
    apart, turn the module off. Please report this line.";

/// A warning for each module of a project in which two people were sent different fields for one
/// item and `updatedAt`.
pub async fn differences(store: &Store) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    for scope in store.scopes().await? {
        let cases = watch::cases(store, &scope).await?;
        let Some((id, surest)) = cases.iter().max_by_key(|(_, case)| case.is_confirmed) else {
            continue;
        };
        let fields: BTreeSet<_> =
            cases.values().flat_map(|case| &case.fields).map(String::as_str).collect();
        let caution = match surest.is_confirmed {
            true => ADVICE,
            false => {
                "It may be an edit that left updatedAt alone, and then this line goes once everyone has synced again."
            }
        };
        let text = format!(
            "Two people were sent different fields for the same item and updatedAt: {}, as in item {id}. {caution}",
            Vec::from_iter(fields).join(", ")
        );
        let about = format!("{} of {}", scope.module, store.project(scope.project).await?.id);
        findings.push(Finding::new(Verdict::Warning, about, text));
    }
    Ok(findings)
}
