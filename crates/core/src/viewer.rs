use std::collections::BTreeMap;

use roaring::RoaringBitmap;
use sha2::{Digest, Sha256};

use crate::email::Email;
use crate::ids::{OrgId, ProjectId, ProjectKey, RecordKey};
use crate::record::Record;

/// One caller in one organization, and all that decides what they may see there.
#[derive(Clone, Debug, PartialEq)]
pub struct Viewer {
    pub org: OrgId,
    pub projects: BTreeMap<ProjectKey, VisibleProject>,
    /// Keys of the ACC items that this person's own token listed recently enough.
    pub grants: RoaringBitmap,
    pub identities: Vec<Identity>,
    /// Sees every native record, and no more of ACC than anyone else.
    pub is_admin: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct VisibleProject {
    pub id: ProjectId,
    pub name: String,
    /// Whether the viewer reads the narrow parts of every record they see here.
    pub reads_narrow_parts: bool,
}

/// Declares [`Gate`] and its list together, so that the list cannot miss one.
macro_rules! gates {
    ($($(#[$about:meta])* $variant:ident,)*) => {
        /// What a record asks of a viewer, beyond seeing its project.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Gate { $($(#[$about])* $variant,)* }

        impl Gate {
            /// In the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }
    };
}

gates! {
    Membership,
    Grant,
    /// Being on its allow list.
    Named,
    /// A grant, and the right to read narrow parts.
    GrantedInsider,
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
        Self::hashed("autodesk:", id)
    }

    pub fn email(email: &Email) -> Self {
        Self::hashed("email:", email.as_str())
    }

    fn hashed(scheme: &str, id: &str) -> Self {
        let hash = Sha256::new().chain_update(scheme).chain_update(id).finalize();
        Self(hash[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}

impl Viewer {
    /// The one access rule. `named` is read only when it can change the answer.
    pub fn sight(
        &self,
        key: RecordKey,
        project: ProjectKey,
        gate: Gate,
        named: impl IntoIterator<Item = Identity>,
    ) -> Sight {
        let Some(project) = self.projects.get(&project) else { return Sight::Nothing };
        let is_named = || named.into_iter().any(|identity| self.identities.contains(&identity));
        match gate {
            Gate::Grant | Gate::GrantedInsider if !self.grants.contains(key.0) => Sight::Nothing,
            Gate::GrantedInsider => {
                if project.reads_narrow_parts || is_named() {
                    Sight::Whole
                } else {
                    Sight::Nothing
                }
            }
            Gate::Named => {
                if self.is_admin || is_named() {
                    Sight::Whole
                } else {
                    Sight::Nothing
                }
            }
            Gate::Membership | Gate::Grant => {
                if project.reads_narrow_parts || is_named() {
                    Sight::Whole
                } else {
                    Sight::WithoutNarrowParts
                }
            }
        }
    }

    /// A stored record as this viewer may read it, if at all.
    pub fn read(&self, key: RecordKey, project: ProjectKey, record: Record) -> Option<Record> {
        if record.has_editions() {
            let is_seen = |grant| self.sight(grant, project, Gate::Grant, []) != Sight::Nothing;
            return record.editions(is_seen).next();
        }
        match self.sight(record.granted_by(key), project, record.gate(), record.named_identities())
        {
            Sight::Nothing => None,
            Sight::WithoutNarrowParts => Some(record.without_narrow_parts()),
            Sight::Whole => Some(record),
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
            identities: vec![Identity::autodesk("ME")],
            is_admin: false,
        };
        for (key, project, gate, insider, expected) in [
            (10, 1, Gate::Grant, "OTHER", Sight::WithoutNarrowParts),
            (10, 1, Gate::Grant, "ME", Sight::Whole),
            (10, 2, Gate::Grant, "OTHER", Sight::Whole),
            (11, 2, Gate::Grant, "ME", Sight::Nothing),
            (10, 3, Gate::Grant, "ME", Sight::Nothing),
            (11, 1, Gate::Membership, "OTHER", Sight::WithoutNarrowParts),
            (11, 2, Gate::Named, "OTHER", Sight::Nothing),
            (11, 1, Gate::Named, "ME", Sight::Whole),
            (11, 3, Gate::Named, "ME", Sight::Nothing),
            (10, 1, Gate::GrantedInsider, "OTHER", Sight::Nothing),
            (10, 1, Gate::GrantedInsider, "ME", Sight::Whole),
            (11, 2, Gate::GrantedInsider, "ME", Sight::Nothing),
            (11, 3, Gate::Membership, "ME", Sight::Nothing),
        ] {
            let insiders = [Identity::autodesk(insider)];
            assert_eq!(viewer.sight(RecordKey(key), ProjectKey(project), gate, insiders), expected);
        }
    }
}
