//! Tells search which company a person works for, from the members that sync has stored.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use omnisearch_core::{PersonId, ProjectKey};
use omnisearch_live::Companies;
use omnisearch_store::{Person, Result, Store};
use parking_lot::Mutex;

/// Each answer costs a project's tables of names, and people seldom change company.
const REMEMBERED_FOR: Duration = Duration::from_secs(60);

pub(crate) struct MemberCompanies {
    store: Store,
    recent: Mutex<Recent>,
}

struct Recent {
    since: Instant,
    /// An unknown company is left out, so that it counts as soon as a first sync has brought it.
    names: HashMap<(PersonId, ProjectKey), String>,
}

impl Recent {
    fn new() -> Self {
        Self { since: Instant::now(), names: HashMap::new() }
    }
}

impl MemberCompanies {
    pub(crate) fn new(store: Store) -> Self {
        Self { store, recent: Mutex::new(Recent::new()) }
    }

    fn remembered(&self, key: (PersonId, ProjectKey)) -> Option<String> {
        let mut recent = self.recent.lock();
        if recent.since.elapsed() > REMEMBERED_FOR {
            *recent = Recent::new();
        }
        recent.names.get(&key).cloned()
    }

    async fn in_project(&self, person: &Person, project: ProjectKey) -> Result<Option<String>> {
        let Some(autodesk_id) = &person.autodesk_id else { return Ok(None) };
        let key = (person.id, project);
        if let Some(name) = self.remembered(key) {
            return Ok(Some(name));
        }
        let name = omnisearch_sync::company_of(&self.store, project, autodesk_id).await?;
        self.recent.lock().names.extend(name.clone().map(|name| (key, name)));
        Ok(name)
    }
}

impl Companies for MemberCompanies {
    fn of<'a>(
        &'a self,
        person: &'a Person,
        projects: Vec<ProjectKey>,
    ) -> BoxFuture<'a, Result<Vec<(ProjectKey, String)>>> {
        Box::pin(async move {
            let mut companies = Vec::new();
            for project in projects {
                let name = self.in_project(person, project).await?;
                companies.extend(name.map(|name| (project, name)));
            }
            Ok(companies)
        })
    }
}
