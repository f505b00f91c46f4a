use omnisearch_core::{Format, ProjectKey, Source};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// None browses, newest first.
    pub text: Option<String>,
    pub project: Option<ProjectKey>,
    /// Narrows documents and leaves the other kinds alone.
    pub format: Option<Format>,
    /// Any of these, in any case. Empty means every status.
    pub statuses: Vec<String>,
    pub source: Option<Source>,
    pub offset: usize,
    pub limit: usize,
}
