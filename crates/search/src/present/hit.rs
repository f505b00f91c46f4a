//! What a search gives back.

use omnisearch_core::{Place, ProjectKey, Record};

#[derive(Clone, Debug, Default)]
pub struct Page {
    pub hits: Vec<Hit>,
    pub more: bool,
}

#[derive(Clone, Debug)]
pub struct Hit {
    /// Without its parts.
    pub record: Record,
    pub project: ProjectKey,
    /// None when browsing.
    pub matched: Option<Matched>,
    pub snippet: Option<Snippet>,
    /// The matches in the title, like a snippet's ranges.
    pub title_ranges: Vec<[usize; 2]>,
}

/// Where a record matched best.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matched {
    pub place: Place,
    pub page: Option<u32>,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snippet {
    pub text: String,
    pub place: Place,
    /// `[start, end)` of each match, in UTF-16 units.
    pub ranges: Vec<[usize; 2]>,
    /// Whether text was left out before it, and after it.
    pub cut: [bool; 2],
}

/// A page, with what is known about all of the matches.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Found {
    pub page: Page,
    /// One for each hit of the page.
    pub captions: Vec<super::Caption>,
    /// How many results paging would give, if counts were asked for.
    pub total: Option<u64>,
    /// For documents, if counts were asked for.
    pub facets: Option<super::Facets>,
    /// Of the page's first hit. None when browsing.
    pub strength: Option<super::Strength>,
    /// Whether vectors were consulted, so that more of them could change it.
    pub used_meaning: bool,
}

impl Hit {
    /// With nothing to say about why it was found.
    pub(crate) fn plain(record: Record, project: ProjectKey) -> Self {
        Self { record, project, matched: None, snippet: None, title_ranges: Vec::new() }
    }
}
