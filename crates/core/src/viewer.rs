use std::collections::BTreeMap;

use roaring::RoaringBitmap;
use sha2::{Digest, Sha256};

use crate::{OrgId, ProjectId, ProjectKey, RecordKey};

/// One caller in one organization, and all that decides what they may see there.
#[derive(Clone, Debug, PartialEq)]
pub struct Viewer {
    pub org: OrgId,
    pub projects: BTreeMap<ProjectKey, VisibleProject>,
    /// Keys of the ACC items that this person's own token listed recently enough.
    pub grants: RoaringBitmap,
    pub identity: Option<Identity>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct VisibleProject {
    pub id: ProjectId,
    pub name: String,
    /// Whether the viewer reads the narrow parts of every record they see here.
    pub reads_narrow_parts: bool,
}

/// What a record asks of a viewer, beyond seeing its project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    Membership,
    Grant,
}

/// How much of a record a viewer may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Nothing,
    WithoutNarrowParts,
    Whole,
}

/// A person's outside id, hashed to a number that the index can hold in a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(pub u64);

impl Identity {
    pub fn autodesk(id: &str) -> Self {
        let hash = Sha256::new().chain_update("autodesk:").chain_update(id).finalize();
        Self(hash[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}

impl Viewer {
    /// The one access rule. `insiders` is read only when it can change the answer.
    pub fn sight(
        &self,
        key: RecordKey,
        project: ProjectKey,
        gate: Gate,
        insiders: impl IntoIterator<Item = Identity>,
    ) -> Sight {
        let Some(project) = self.projects.get(&project) else { return Sight::Nothing };
        if gate == Gate::Grant && !self.grants.contains(key.0) {
            Sight::Nothing
        } else if project.reads_narrow_parts
            || insiders.into_iter().any(|insider| Some(insider) == self.identity)
        {
            Sight::Whole
        } else {
            Sight::WithoutNarrowParts
        }
    }

    pub fn project_key(&self, id: &ProjectId) -> Option<ProjectKey> {
        self.projects.iter().find(|(_, project)| project.id == *id).map(|(key, _)| *key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_needs_its_project_and_a_grant_and_narrow_parts_need_more() {
        let project = |reads_narrow_parts| VisibleProject {
            id: ProjectId::new("p"),
            name: "P".into(),
            reads_narrow_parts,
        };
        let viewer = Viewer {
            org: OrgId::new("o"),
            projects: [(ProjectKey(1), project(false)), (ProjectKey(2), project(true))].into(),
            grants: [10].into(),
            identity: Some(Identity::autodesk("ME")),
        };
        for (key, project, gate, insider, expected) in [
            (10, 1, Gate::Grant, "OTHER", Sight::WithoutNarrowParts),
            (10, 1, Gate::Grant, "ME", Sight::Whole),
            (10, 2, Gate::Grant, "OTHER", Sight::Whole),
            (11, 2, Gate::Grant, "ME", Sight::Nothing),
            (10, 3, Gate::Grant, "ME", Sight::Nothing),
            (11, 1, Gate::Membership, "OTHER", Sight::WithoutNarrowParts),
            (11, 3, Gate::Membership, "ME", Sight::Nothing),
        ] {
            let insiders = [Identity::autodesk(insider)];
            assert_eq!(viewer.sight(RecordKey(key), ProjectKey(project), gate, insiders), expected);
        }
    }
}
