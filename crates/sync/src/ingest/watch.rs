//! One copy of an item serves everyone, which is safe only if ACC sends everyone the same fields.
//! Autodesk does not promise that, so sync watches for it and `doctor` reports it.
//!
//! An edit that leaves `updatedAt` alone looks the same at first. So a case stays open until the
//! others who hold the item have been sent it again: the new values close the case, and the old
//! ones confirm it for good.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use omnisearch_core::PersonId;
use omnisearch_store::{Item, Scope, Store, Tx};
use serde::{Deserialize, Serialize};

use super::copy::{SIGNS_OF_DETAILS, changed_fields};
use crate::fault::Result;

/// For each module of each project. A few examples show the fault as well as all would.
const MOST_CASES: usize = 20;

/// One version of one item, of which people were sent different copies.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    updated_at: Timestamp,
    noticed_at: Timestamp,
    /// Names only, so that no content outlives its item here.
    pub fields: BTreeSet<String>,
    /// Those who had the item before the other values came, and have not been sent it since.
    awaited: BTreeSet<PersonId>,
    pub is_confirmed: bool,
}

/// The cases of one scope, by ACC's id, during one transaction.
pub(crate) struct Watch<'a> {
    scope: &'a Scope,
    live_since: Timestamp,
    stored: BTreeMap<String, Case>,
    cases: BTreeMap<String, Case>,
}

/// A row as one person was sent it.
pub(crate) struct Sent<'a> {
    pub to: PersonId,
    pub at: Timestamp,
    pub updated_at: Timestamp,
    pub copy: &'a str,
}

fn fact_name(scope: &Scope) -> String {
    format!("differences in {} of project {}", scope.module, scope.project.0)
}

fn parse(fact: Option<String>) -> BTreeMap<String, Case> {
    fact.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}

impl<'a> Watch<'a> {
    pub(crate) async fn open(tx: &mut Tx, scope: &'a Scope, live_since: Timestamp) -> Result<Self> {
        let stored = parse(tx.fact(&fact_name(scope)).await?);
        let mut cases = stored.clone();
        // Whoever has not been sent the item for a grant's whole life no longer holds it.
        cases.retain(|_, case| case.is_confirmed || case.noticed_at > live_since);
        Ok(Self { scope, live_since, stored, cases })
    }

    pub(crate) async fn compare(&mut self, tx: &mut Tx, old: &Item, sent: Sent<'_>) -> Result<()> {
        let is_same_version = sent.updated_at == old.updated_at;
        let mut fields = if is_same_version && old.item != sent.copy {
            changed_fields(&old.item, sent.copy)
        } else {
            Vec::new()
        };
        fields.retain(|name| !SIGNS_OF_DETAILS.contains(&name.as_str()));

        if let Some(case) = self.cases.get_mut(&old.acc_id) {
            // A reply that was asked for before the case opened says nothing about what came after.
            if case.updated_at == sent.updated_at
                && sent.at >= case.noticed_at
                && case.awaited.remove(&sent.to)
            {
                case.is_confirmed |= fields.iter().any(|name| case.fields.contains(name));
            }
            if !case.is_confirmed && (case.awaited.is_empty() || sent.updated_at > case.updated_at)
            {
                self.cases.remove(&old.acc_id);
            }
        } else if !fields.is_empty() && self.cases.len() < MOST_CASES {
            let holders = tx.holders(self.scope, self.live_since).await?.into_iter();
            let others = holders
                .filter(|holder| holder.person != sent.to && holder.keys.contains(old.key.0));
            let mut awaited: BTreeSet<_> = others.map(|holder| holder.person).collect();
            if !awaited.is_empty() {
                // A reply that was overtaken is not stored, so its reader is the one to ask again.
                if sent.at < old.fetched_at {
                    awaited = BTreeSet::from([sent.to]);
                }
                let (updated_at, noticed_at) = (sent.updated_at, sent.at.max(old.fetched_at));
                let case = Case {
                    updated_at,
                    noticed_at,
                    fields: fields.into_iter().collect(),
                    awaited,
                    is_confirmed: false,
                };
                self.cases.insert(old.acc_id.clone(), case);
            }
        }
        Ok(())
    }

    pub(crate) async fn close(self, tx: &mut Tx) -> Result<()> {
        if self.cases != self.stored {
            tx.set_fact(&fact_name(self.scope), &serde_json::json!(self.cases).to_string()).await?;
        }
        Ok(())
    }
}

/// The open and the confirmed cases of one scope, by ACC's id.
pub(crate) async fn cases(store: &Store, scope: &Scope) -> Result<BTreeMap<String, Case>> {
    Ok(parse(store.fact(&fact_name(scope)).await?))
}
