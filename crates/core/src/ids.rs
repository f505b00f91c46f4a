use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

macro_rules! text_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(String);

        impl $name {
            /// Accepts a GUID in any case and with Autodesk's `b.` prefix. Other ids stay as typed.
            pub fn new(text: &str) -> Self {
                Self(canonical(text))
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

text_id! {
    /// An ACC account or a native organization.
    OrgId
}
text_id! {
    /// A project, unique within its organization.
    ProjectId
}
text_id! {
    /// The `id` of a result. It depends only on where the record came from, so it survives
    /// syncs, purges and rebuilds.
    RecordId
}

impl RecordId {
    pub fn of_native(org: &OrgId, source_id: &str) -> Self {
        Self::derive(org, &["native", source_id])
    }

    /// The record by which a project itself is found.
    pub fn of_project(org: &OrgId, project: &str) -> Self {
        Self::derive(org, &["project", project])
    }

    /// `origin` names the record within the organization, such as `[project, "rfi", its id]`.
    pub fn derive(org: &OrgId, origin: &[&str]) -> Self {
        let mut hash = Sha256::new();
        for piece in [org.as_str()].iter().chain(origin) {
            hash.update((piece.len() as u64).to_be_bytes());
            hash.update(piece);
        }
        let hex = hex::encode(&hash.finalize()[..16]);
        Self([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
    }
}

/// A record's dense number: its bit in a grant bitmap. Never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordKey(pub u32);

/// A project's dense number, unique across organizations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProjectKey(pub u32);

/// A person's row in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PersonId(pub i64);

/// Whether a new organization or project may have this id. An error is the remedy.
pub fn check_id(id: &str) -> Result<&str, &'static str> {
    let is_plain =
        !id.chars().any(|c| c.is_control() || c == '/') && !["", ".", ".."].contains(&id.trim());
    if is_plain && id.len() <= 200 {
        Ok(id)
    } else {
        Err("use 1 to 200 bytes, with no slash or control character")
    }
}

fn canonical(text: &str) -> String {
    let text = text.trim();
    let bare = text.strip_prefix("b.").or_else(|| text.strip_prefix("B.")).unwrap_or(text);
    if is_guid(bare) { bare.to_ascii_lowercase() } else { text.to_owned() }
}

fn is_guid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guid_has_one_spelling_and_other_ids_keep_theirs() {
        let guid = "0a1b2c3d-0000-4000-8000-00000000abcd";
        assert_eq!(OrgId::new(&format!("b.{guid}")).as_str(), guid);
        assert_eq!(OrgId::new(&format!("b.{guid}").to_uppercase()).as_str(), guid);
        assert_eq!(OrgId::new("b.Acme").as_str(), "b.Acme");
    }

    #[test]
    fn record_ids_never_change_and_keep_their_pieces_apart() {
        let org = OrgId::new("acme");
        assert_eq!(
            RecordId::derive(&org, &["p", "rfi", "1"]).as_str(),
            "12404fe4-4094-4742-c03c-0d2e686c5ca8"
        );
        assert_ne!(RecordId::derive(&org, &["ab", "c"]), RecordId::derive(&org, &["a", "bc"]));
    }
}
