//! The stored records, put through one person's access.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use omnisearch_core::{Kind, ProjectKey, Record, RecordKey, Sight};
use omnisearch_store::OrgAccess;

pub(crate) struct Look<'a> {
    pub orgs: Vec<OrgAccess>,
    pub records: &'a HashMap<RecordKey, (ProjectKey, Arc<Record>)>,
}

impl Look<'_> {
    /// The items that the access rule lets the person find, as they may read them, by ACC's id.
    pub(crate) fn items(&self) -> BTreeMap<String, Arc<Record>> {
        let mut found = BTreeMap::new();
        for org in &self.orgs {
            for key in org.viewer.grants.iter().map(RecordKey) {
                let Some((project, record)) =
                    self.records.get(&key).filter(|(_, record)| record.kind != Kind::Project)
                else {
                    continue;
                };
                let shown =
                    match org.viewer.sight(key, *project, record.gate(), record.named_identities())
                    {
                        Sight::Nothing => continue,
                        Sight::WithoutNarrowParts if record.has_narrow_parts() => {
                            record.without_narrow_parts().into()
                        }
                        _ => record.clone(),
                    };
                found.insert(record.source_id.clone(), shown);
            }
        }
        found
    }

    /// Each with its item's id.
    #[allow(dead_code, reason = "the benchmark shares this file")]
    pub(crate) fn attachments(&self) -> Vec<(String, Arc<Record>)> {
        let file = |(project, record): &(ProjectKey, Arc<Record>)| {
            let key = RecordKey(record.parent.as_ref()?.key);
            let parent = self.records.get(&key);
            let sight = |org: &OrgAccess| {
                org.viewer.sight(key, *project, record.gate(), record.named_identities())
            };
            let is_seen = self.orgs.iter().any(|org| !matches!(sight(org), Sight::Nothing));
            is_seen.then(|| {
                (parent.expect("a file outlived its parent").1.source_id.clone(), record.clone())
            })
        };
        self.records.values().filter_map(file).collect()
    }

    /// The files in folders, and their sections and sheets, by source id.
    pub(crate) fn in_folders(&self) -> BTreeMap<String, Record> {
        let mut found = BTreeMap::new();
        for org in &self.orgs {
            for (key, (project, record)) in
                self.records.iter().filter(|(_, it)| it.1.has_editions())
            {
                let held = record.editions(|key| org.viewer.grants.contains(key.0)).count();
                assert!(held <= 1, "someone holds {held} editions of {}", record.source_id);
                let shown = org.viewer.read(*key, *project, Record::clone(record));
                found.extend(shown.map(|shown| (shown.source_id.clone(), shown)));
            }
        }
        found
    }
}
