//! Signed links to attachments, files and exports. Each works once.

use std::collections::HashMap;

use crate::time::Micros;
use crate::world::UserIndex;

pub(crate) struct Link {
    pub user: Option<UserIndex>,
    pub expires: Micros,
    pub bytes: Vec<u8>,
}

/// The links that have not been used yet.
#[derive(Default)]
pub(crate) struct SignedLinks(HashMap<String, Link>);

impl SignedLinks {
    /// Also forgets the links that have expired, since each holds a whole file.
    pub(crate) fn add(&mut self, id: String, link: Link, now: Micros) {
        self.0.retain(|_, link| now < link.expires);
        self.0.insert(id, link);
    }

    /// Spends the link. `None` if it is unknown, used or expired.
    pub(crate) fn redeem(&mut self, id: &str, now: Micros) -> Option<Link> {
        self.0.remove(id).filter(|link| now < link.expires)
    }

    /// Who asked for this link.
    pub(crate) fn holder(&self, id: &str) -> Option<UserIndex> {
        self.0.get(id)?.user
    }
}
