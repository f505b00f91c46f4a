//! Jobs that turn sheets into a PDF.

use std::collections::HashMap;

use crate::world::UserIndex;

pub(crate) struct Export {
    pub project: String,
    /// `None` if the app started it for itself.
    pub user: Option<UserIndex>,
    /// `None` if the job fails.
    pub pdf: Option<Vec<u8>>,
    pub was_polled: bool,
}

/// By id.
pub(crate) type Exports = HashMap<String, Export>;
