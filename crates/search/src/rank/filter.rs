//! What a match must pass before it can take a place: the viewer's sight and the request's filters.

use std::sync::{Arc, OnceLock};

use omnisearch_core::{Format, Kind, ProjectKey, Source, Viewer};
use tantivy::DocId;

use crate::Request;
use crate::bits::Bits;
use crate::schema::status_hash;
use crate::segment::Segment;

pub(crate) struct Filter {
    viewer: Arc<Viewer>,
    visible: Vec<OnceLock<Arc<Bits>>>,
    project: Option<ProjectKey>,
    format: Option<Format>,
    source: Option<Source>,
    statuses: Vec<u32>,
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
        }
    }

    pub(super) fn test<'a>(
        &'a self,
        segments: &'a [Segment],
        at: u32,
        kind: Kind,
    ) -> impl Fn(DocId) -> bool + Copy + 'a {
        let segment = &segments[at as usize];
        let visible: &Bits =
            self.visible[at as usize].get_or_init(|| segment.columns.visible_to(&self.viewer));
        let alive = segment.reader.alive_bitset();
        let format = self.format.filter(|_| kind == Kind::Document);
        let narrows = self.project.is_some()
            || format.is_some()
            || self.source.is_some()
            || !self.statuses.is_empty();
        let is_asked_for = move |doc| {
            let traits = segment.columns.traits(doc);
            self.project.is_none_or(|project| project == segment.columns.project(doc))
                && format.is_none_or(|format| traits.has_format(format))
                && self.source.is_none_or(|source| traits.is_from(source))
                && (self.statuses.is_empty() || self.statuses.contains(&traits.status()))
        };
        move |doc| {
            visible.contains(doc)
                && alive.is_none_or(|alive| alive.is_alive(doc))
                && (!narrows || is_asked_for(doc))
        }
    }
}
