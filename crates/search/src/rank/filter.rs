//! What a match must pass before it can take a place: the viewer's sight and the request's filters.

use std::sync::{Arc, OnceLock};

use omnisearch_core::{Format, Kind, ProjectKey, RecordKey, Source, Viewer};
use tantivy::DocId;

use super::facts::{Counts, keep_where};
use super::{Ranking, postings};
use crate::conditions::Conditions;
use crate::error::Result;
use crate::index::bits::Bits;
use crate::index::segment::Segment;
use crate::index::traits::{Traits, status_hash};
use crate::index::visibility::Visible;
use crate::query::lexicon::Entry;
use crate::request::Request;

type KeyTest = Box<dyn Fn(RecordKey) -> bool + Send + Sync>;

pub(crate) struct Filter {
    viewer: Arc<Viewer>,
    visible: Vec<OnceLock<Visible>>,
    project: Option<ProjectKey>,
    pub(super) format: Option<Format>,
    source: Option<Source>,
    statuses: Vec<u32>,
    pub key_tests: Vec<KeyTest>,
    pub conditions: Conditions,
    /// For each segment, which of its teams have the assignee that was asked for.
    pub(super) assigned_teams: Vec<OnceLock<Vec<Counts>>>,
}

impl Filter {
    pub(crate) fn new(viewer: Arc<Viewer>, request: &Request, segments: usize) -> Self {
        Self {
            viewer,
            visible: (0..segments).map(|_| OnceLock::new()).collect(),
            project: request.project,
            format: request.format,
            source: request.source,
            statuses: request.statuses.iter().map(|status| status_hash(status)).collect(),
            key_tests: Vec::new(),
            conditions: Conditions::default(),
            assigned_teams: (0..segments).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Keeps what the viewer may see, whatever the request asks for.
    pub(crate) fn keep_readable(&self, segment: &Segment, docs: &mut Vec<DocId>) {
        if docs.is_empty() {
            return;
        }
        if let Some(visible) = self.visible_in(segment) {
            docs.retain(|doc| visible.contains(*doc));
        }
        self.keep_current(segment, docs);
    }

    /// It is held for the whole search, whatever the segment forgets meanwhile.
    fn visible_in(&self, segment: &Segment) -> Option<&Bits> {
        let find = || segment.columns.visible_to(&self.viewer);
        self.visible[segment.place].get_or_init(find).as_deref()
    }

    fn keep_current(&self, segment: &Segment, docs: &mut Vec<DocId>) {
        if let Some(alive) = segment.reader.alive_bitset() {
            docs.retain(|doc| alive.is_alive(*doc));
        }
        for admits in &self.key_tests {
            docs.retain(|doc| admits(segment.columns.key(*doc)));
        }
    }
}

impl Ranking<'_> {
    /// Those of `docs` that pass, in order.
    pub(super) fn passing(&self, docs: Bits, segment: u32) -> Vec<DocId> {
        let mut docs = self.only_visible(docs, segment).members();
        self.keep_asked_for(&mut docs, segment);
        docs
    }

    /// The same, a batch at a time.
    pub(super) fn passing_in_batches(
        &self,
        docs: Bits,
        segment: u32,
        mut visit: impl FnMut(&[DocId]),
    ) -> Result<()> {
        for mut docs in self.only_visible(docs, segment).members_in_batches() {
            self.check()?;
            self.keep_asked_for(&mut docs, segment);
            visit(&docs);
        }
        Ok(())
    }

    pub(super) fn only_visible(&self, mut docs: Bits, segment: u32) -> Bits {
        if let Some(visible) = self.visible(segment) {
            docs.intersect(visible);
        }
        docs
    }

    /// The documents that pass the filter and have one of the terms, in order.
    pub(super) fn passing_with_any(&self, entries: &[Entry], segment: u32) -> Result<Vec<DocId>> {
        let here = &self.segments[segment as usize];
        let mut docs = Vec::new();
        if entries.len() > 1 && postings::length(entries) > here.size() / 1024 {
            let mut bits = Bits::none(here.size());
            for entry in entries {
                self.check()?;
                postings::each(here, entry, |doc| bits.insert(doc))?;
            }
            return Ok(self.passing(bits, segment));
        }
        for entry in entries {
            postings::each(here, entry, |doc| docs.push(doc))?;
        }
        docs.sort();
        docs.dedup();
        self.keep_passing(&mut docs, segment);
        Ok(docs)
    }

    pub(super) fn keep_passing(&self, docs: &mut Vec<DocId>, segment: u32) {
        if let Some(visible) = self.visible(segment) {
            docs.retain(|doc| visible.contains(*doc));
        }
        self.keep_asked_for(docs, segment);
    }

    /// None if the viewer sees the whole segment.
    pub(super) fn visible(&self, segment: u32) -> Option<&Bits> {
        self.filter.visible_in(&self.segments[segment as usize])
    }

    pub(super) fn keep_asked_for(&self, docs: &mut Vec<DocId>, place: u32) {
        let (segment, filter) = (&self.segments[place as usize], self.filter);
        filter.keep_current(segment, docs);
        if let Some(project) = filter.project {
            keep_where(docs, &*segment.columns.project, |own| own == u64::from(project.0));
        }
        let format = filter.format.filter(|_| self.kind == Kind::Document);
        if format.is_some() || filter.source.is_some() || !filter.statuses.is_empty() {
            keep_where(docs, &*segment.columns.traits, |traits| {
                let traits = Traits(traits);
                format.is_none_or(|format| traits.has_format(format))
                    && filter.source.is_none_or(|source| traits.is_from(source))
                    && (filter.statuses.is_empty() || filter.statuses.contains(&traits.status()))
            });
        }
        if let Err(error) = self.keep_with_facts(docs, place) {
            docs.clear();
            self.fault.get_or_init(|| error);
        }
    }
}
