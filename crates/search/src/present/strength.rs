//! How surely a hit is the one that was meant. Scores cannot be compared between types, since each
//! type has its own word counts, and this can.

use omnisearch_core::Kind;

use super::Hit;
use crate::analysis::Atoms;
use crate::rank::{Match, Tier};

/// Of two equal hits, the thing itself goes before what is written about it.
const KINDS_BY_PREFERENCE: [Kind; 7] = [
    Kind::File,
    Kind::Report,
    Kind::Document,
    Kind::Spec,
    Kind::Drawing,
    Kind::Contact,
    Kind::Project,
];

/// Greater is surer. The fields decide in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strength {
    /// How closely its own number was typed, or 0.
    own_number: u32,
    is_whole_title: bool,
    tier: u8,
    /// Among partial matches and hits by meaning: how near it is to the query, in percent.
    likeness: u8,
    words_met: usize,
    wishes_met: u8,
    words_in_title: usize,
    percent_of_title: usize,
    preference: usize,
}

impl Strength {
    pub(crate) fn of(
        hit: &Hit,
        tier: Tier,
        found: Match,
        typed: &str,
        words_met: usize,
        cosine: Option<f32>,
    ) -> Self {
        let title = &hit.record.title;
        let marked: usize = hit.title_ranges.iter().map(|[start, end]| end - start).sum();
        let title_units: Vec<u16> = title.encode_utf16().collect();
        let words_in = |[start, end]: &[usize; 2]| {
            let text = String::from_utf16_lossy(title_units.get(*start..*end).unwrap_or_default());
            text.split_whitespace().count()
        };
        Self {
            own_number: if tier == Tier::OwnNumber { found.closeness_of_number() } else { 0 },
            is_whole_title: is_same_text(title, typed),
            tier: (Tier::Partial as u8).saturating_sub(tier as u8),
            likeness: cosine.map_or(0, |cosine| (100.0 * cosine) as u8),
            words_met,
            wishes_met: found.standing(),
            words_in_title: hit.title_ranges.iter().map(words_in).sum::<usize>().min(words_met),
            percent_of_title: 100 * marked / title_units.len().max(1),
            preference: KINDS_BY_PREFERENCE
                .iter()
                .position(|kind| *kind == hit.record.kind)
                .unwrap_or(0),
        }
    }

    /// Whether the query is the record's own number or its whole title.
    pub fn is_exact(&self) -> bool {
        self.own_number > 0 || self.is_whole_title
    }
}

/// Whether they differ only in case, accents, spacing and punctuation.
pub fn is_same_text(first: &str, second: &str) -> bool {
    let (first, second) = (Atoms::new(first), Atoms::new(second));
    first.len() == second.len() && (0..first.len()).all(|at| first.text(at) == second.text(at))
}
