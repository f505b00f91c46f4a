//! What the holder of each of the relationship service's tokens has been told so far.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::world::UserIndex;

/// Relationships by id.
pub(crate) type Told = BTreeMap<String, Value>;

#[derive(Default)]
pub(crate) struct SyncTokens(Vec<(String, UserIndex, Told)>);

impl SyncTokens {
    pub(crate) fn issue(&mut self, project: String, user: UserIndex, told: Told) -> String {
        let entry = (project, user, told);
        let position = self.0.iter().rposition(|known| *known == entry).unwrap_or_else(|| {
            self.0.push(entry);
            self.0.len() - 1
        });
        format!("sync-{position}")
    }

    /// Autodesk does not say whether another person can use a token, so here they cannot.
    pub(crate) fn told(&self, token: &str, project: &str, user: UserIndex) -> Option<&Told> {
        let position: usize = token.strip_prefix("sync-")?.parse().ok()?;
        let (of_project, of_user, told) = self.0.get(position)?;
        (of_project == project && *of_user == user).then_some(told)
    }
}
