//! A segment's documents, sorted by what they ask of a viewer.
//!
//! Documents of one project, gate and edition differ only in whether the viewer has their grant and
//! is named on them. So `Viewer::sight` is asked about each of those four cases, not each document.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use omnisearch_core::{Gate, Identity, ProjectKey, RecordKey, Sight, Viewer};
use tantivy::DocId;
use tantivy::columnar::{Column, ColumnValues};

use super::grants::Grants;
use crate::index::bits::Bits;
use crate::index::traits::{Edition, Traits};

/// The columns that decide access.
pub(in crate::index) struct AccessColumns<'a> {
    pub size: usize,
    pub project: &'a dyn ColumnValues,
    pub traits: &'a dyn ColumnValues,
    pub granted_by: &'a dyn ColumnValues,
    pub named: &'a Column,
}

pub(super) struct Cohorts {
    by_project: HashMap<ProjectKey, Vec<Cohort>>,
    size: usize,
    /// Every key whose grant could show a document is in this range.
    keys: RangeInclusive<u32>,
}

struct Cohort {
    gate: Gate,
    edition: Edition,
    /// Each document, with the key whose grant shows it.
    docs: Vec<(DocId, RecordKey)>,
    /// The places in `docs` of those that name each person.
    naming: HashMap<Identity, Vec<u32>>,
}

/// Whether a document is shown, with and without its grant.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Verdict {
    if_granted: bool,
    otherwise: bool,
}

impl Verdict {
    const HIDDEN: Self = Self { if_granted: false, otherwise: false };

    fn turns_on_grant(self) -> bool {
        self.if_granted != self.otherwise
    }
}

/// A verdict on some documents of a cohort. A later ruling overrides an earlier one.
struct Ruling<'a> {
    docs: &'a [(DocId, RecordKey)],
    /// None means all of them.
    places: Option<&'a [u32]>,
    verdict: Verdict,
}

impl Cohorts {
    pub(super) fn of(columns: AccessColumns) -> Self {
        let AccessColumns { size, project, traits, granted_by, named } = columns;
        let mut by_project = HashMap::<ProjectKey, Vec<Cohort>>::new();
        for doc in 0..size as DocId {
            let traits = Traits(traits.get_val(doc));
            let (gate, edition) = (traits.gate(), traits.edition());
            let cohorts = by_project.entry(ProjectKey(project.get_val(doc) as u32)).or_default();
            let known = cohorts.iter().position(|own| own.gate == gate && own.edition == edition);
            let at = known.unwrap_or_else(|| {
                cohorts.push(Cohort { gate, edition, docs: Vec::new(), naming: HashMap::new() });
                cohorts.len() - 1
            });
            let Cohort { docs, naming, .. } = &mut cohorts[at];
            for identity in named.values_for_doc(doc).map(Identity) {
                naming.entry(identity).or_default().push(docs.len() as u32);
            }
            docs.push((doc, RecordKey(granted_by.get_val(doc) as u32)));
        }
        for cohort in by_project.values_mut().flatten() {
            cohort.docs.shrink_to_fit();
            cohort.naming.values_mut().for_each(Vec::shrink_to_fit);
        }
        let keys = granted_by.min_value() as u32..=granted_by.max_value() as u32;
        Self { by_project, size, keys }
    }

    /// None if they see every document. The number says how much work it was.
    pub(super) fn seen_by(&self, viewer: &Viewer) -> (Option<Bits>, usize) {
        let rulings = self.rulings(viewer);
        let by_grant = rulings.iter().filter(|ruling| ruling.verdict.turns_on_grant());
        let questions = by_grant.map(Ruling::len).sum();
        let grants = Grants::of(viewer, self.keys.clone(), questions);
        let mut bits = Bits::none(self.size);
        rulings.iter().for_each(|ruling| ruling.apply(&mut bits, &grants));
        let cost = self.size / 64 + questions + rulings.iter().map(Ruling::len).sum::<usize>();
        ((!bits.has_all(self.size)).then_some(bits), cost)
    }

    fn rulings(&self, viewer: &Viewer) -> Vec<Ruling<'_>> {
        // Any one key that they hold, and any that they lack, stands for all such keys.
        let granted = viewer.grants.min().map(RecordKey);
        let ungranted =
            (0..=u32::MAX).rev().find(|key| !viewer.grants.contains(*key)).map(RecordKey);
        let mut rulings = Vec::new();
        for &project in viewer.projects.keys() {
            for cohort in self.by_project.get(&project).into_iter().flatten() {
                let verdict = |named: Option<Identity>| {
                    let shows = |key| cohort.shows(viewer.sight(key, project, cohort.gate, named));
                    let otherwise = ungranted.is_some_and(shows);
                    Verdict { if_granted: granted.map_or(otherwise, shows), otherwise }
                };
                let (docs, unnamed) = (&cohort.docs[..], verdict(None));
                if unnamed != Verdict::HIDDEN {
                    rulings.push(Ruling { docs, places: None, verdict: unnamed });
                }
                for identity in &viewer.identities {
                    let Some(places) = cohort.naming.get(identity) else { continue };
                    let verdict = verdict(Some(*identity));
                    if verdict != unnamed {
                        rulings.push(Ruling { docs, places: Some(&places[..]), verdict });
                    }
                }
            }
        }
        rulings
    }
}

impl Cohort {
    fn shows(&self, sight: Sight) -> bool {
        match sight {
            Sight::Nothing => false,
            Sight::WithoutNarrowParts => self.edition != Edition::Whole,
            Sight::Whole => self.edition != Edition::Narrowed,
        }
    }
}

impl Ruling<'_> {
    fn len(&self) -> usize {
        self.places.map_or(self.docs.len(), <[u32]>::len)
    }

    fn apply(&self, bits: &mut Bits, grants: &Grants) {
        let Verdict { if_granted, otherwise } = self.verdict;
        if self.verdict.turns_on_grant() {
            self.set_each(bits, |key| if grants.contains(key) { if_granted } else { otherwise });
        } else {
            self.set_each(bits, |_| otherwise);
        }
    }

    #[inline]
    fn set_each(&self, bits: &mut Bits, is_shown: impl Fn(RecordKey) -> bool) {
        let set = |&(doc, key): &(DocId, RecordKey)| bits.set(doc, is_shown(key));
        match self.places {
            Some(places) => places.iter().map(|place| &self.docs[*place as usize]).for_each(set),
            None => self.docs.iter().for_each(set),
        }
    }
}
