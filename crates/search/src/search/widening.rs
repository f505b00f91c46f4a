//! What follows the complete matches of one kind.
//!
//! For a look-up that depends on the complete matches of every kind, asked for or not: beside an
//! RFI on the elevator pit, a contact at an elevator company is only noise. So the kinds of one
//! search keep a tally, and ask the model at most once between them.

use std::cell::OnceCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use omnisearch_core::Kind;

use super::Search;
use crate::analysis::passages::has_meaning;
use crate::error::{Error, Result};
use crate::meaning::fusion::Nearby;
use crate::meaning::{Meaning, Vector, gate};
use crate::rank::{FEW_WORDS, Ranking, Tier, is_look_up};

/// A look-up with this many complete matches has been answered.
const ANSWERED: usize = 10;
/// The most that are found by meaning, of each kind. Beside complete matches, it is `ANSWERED`.
const MOST_BY_MEANING: usize = 50;

#[derive(Default)]
pub(super) struct Tally {
    at_least: [AtomicUsize; Kind::ALL.len()],
    is_exact: [AtomicBool; Kind::ALL.len()],
    vector: OnceLock<Result<Option<Vector>>>,
}

impl Tally {
    pub(super) fn note_some(&self, kind: Kind, count: usize) {
        self.at_least[kind as usize].fetch_max(count, Ordering::SeqCst);
    }

    pub(super) fn note_all(&self, kind: Kind, count: usize) {
        self.note_some(kind, count);
        self.is_exact[kind as usize].store(true, Ordering::SeqCst);
    }

    fn sum(&self) -> usize {
        self.at_least.iter().map(|count| count.load(Ordering::SeqCst)).sum()
    }
}

/// Decided only when the complete matches leave room.
pub(super) struct Widening<'a> {
    search: &'a Search,
    pub ranking: &'a Ranking<'a>,
    cancelled: &'a AtomicBool,
    nearby: OnceCell<Option<Nearby<'a>>>,
}

impl<'a> Widening<'a> {
    pub(super) fn new(
        search: &'a Search,
        ranking: &'a Ranking<'a>,
        cancelled: &'a AtomicBool,
    ) -> Self {
        Self { search, ranking, cancelled, nearby: OnceCell::new() }
    }

    pub(super) fn has_partial(&self) -> Result<bool> {
        Ok(self.ranking.applies(Tier::Partial)
            && (self.ranking.query.wanted().count() > FEW_WORDS
                || !self.is_one_name() && !self.has_complete(1)?))
    }

    /// None if the query is not one for the model.
    pub(super) fn seek_nearby(&self) -> Result<Option<&Nearby<'a>>> {
        if self.nearby.get().is_none() {
            let nearby = self.search.meaning.as_ref().map(|meaning| self.find_nearby(meaning));
            let nearby = nearby.transpose()?.flatten();
            self.nearby.get_or_init(|| nearby);
        }
        Ok(self.nearby())
    }

    /// Half of `room 204`, or of a word without spaces, is no match for it.
    fn is_one_name(&self) -> bool {
        let typed = self.search.request.text.as_deref().unwrap_or_default().trim();
        let last = self.ranking.query.wanted().last();
        !typed.contains(char::is_whitespace)
            || last.is_some_and(|last| last.typed.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Whether it is a look-up that has found plenty, so that nothing slow is worth doing.
    pub(super) fn is_answered(&self) -> Result<bool> {
        Ok(is_look_up(self.ranking.query) && self.has_complete(ANSWERED)?)
    }

    /// None unless the model has been asked.
    pub(super) fn nearby(&self) -> Option<&Nearby<'a>> {
        self.nearby.get()?.as_ref()
    }

    fn find_nearby(&self, meaning: &'a Meaning) -> Result<Option<Nearby<'a>>> {
        let (search, ranking) = (self.search, self.ranking);
        if !has_meaning(ranking.kind)
            || ranking.is_empty()
            || search.filter.conditions.needs_every_word
            || !gate::is_prose(ranking.query)
            || self.is_answered()?
        {
            return Ok(None);
        }
        let embed = || {
            let query = (search.request.text.as_deref().unwrap_or_default(), ranking.query);
            let subject =
                gate::subject(query, &*meaning.embedder, &search.snapshot, &search.filter)?;
            // The words can still be answered.
            let failed = |error| tracing::error!(%error, "the model could not read a query");
            Ok(subject.and_then(|subject| meaning.embedder.embed(&subject).map_err(failed).ok()))
        };
        let vector = search.tally.vector.get_or_init(embed).as_ref().map_err(Error::clone)?;
        let Some(vector) = vector else { return Ok(None) };
        let most = if is_look_up(ranking.query) && self.has_complete(1)? {
            ANSWERED
        } else {
            MOST_BY_MEANING
        };
        Nearby::find(ranking, &meaning.vectors, vector, most).map(Some)
    }

    /// Whether all kinds together have this many. Those that have not been run yet are counted here.
    fn has_complete(&self, enough: usize) -> Result<bool> {
        let tally = &self.search.tally;
        for &kind in Kind::ALL {
            if tally.sum() < enough && !tally.is_exact[kind as usize].load(Ordering::SeqCst) {
                let ranking = self.search.ranking(kind, self.cancelled)?;
                let count = ranking.count_complete(enough)?;
                ranking.check()?;
                if count < enough {
                    tally.note_all(kind, count)
                } else {
                    tally.note_some(kind, count)
                }
            }
        }
        Ok(tally.sum() >= enough)
    }
}
