//! Which queries are put to the model. Any text has some nearest vector, so nonsense and made-up
//! tags must be turned away here, and a look-up should not wait for what cannot help it.

use super::Embedder;
use super::numbers::is_number;
use crate::error::Result;
use crate::index::Snapshot;
use crate::query::{Form, Need, Query};
use crate::rank::{Filter, is_look_up, is_seen};

/// With fewer words beside it, a number or a tag is what is being looked up.
const WORDS_BESIDE_A_NUMBER: usize = 3;
/// The model's vocabulary has most shorter runs of letters.
const SHORTEST_UNSEEN: usize = 3;

/// What the shape of the query alone allows.
pub(crate) fn is_prose(query: &Query) -> bool {
    let text = || query.slots.iter().filter(|slot| slot.is_text() && slot.boost.is_none());
    let words = text().filter(|slot| !is_number(slot)).count();
    let least = if text().any(is_number) { WORDS_BESIDE_A_NUMBER } else { 1 };
    words >= least && text().all(|slot| slot.need != Need::Quoted)
}

/// The text to embed. None if the words are mostly nonsense, or if they are a look-up that is still
/// being typed or is misspelt.
pub(crate) fn subject(
    (typed, query): (&str, &Query),
    embedder: &dyn Embedder,
    snapshot: &Snapshot,
    filter: &Filter,
) -> Result<Option<String>> {
    let (mut words, mut real) = (0, 0);
    for (at, slot) in query.slots.iter().enumerate() {
        if !slot.is_text() || is_number(slot) {
            continue;
        }
        let is_had = is_seen(slot, ..Form::Prefix, snapshot, filter)?;
        let is_known = slot.typed.len() >= SHORTEST_UNSEEN && embedder.knows(&slot.typed);
        let may_be_unfinished = at + 1 == query.slots.len();
        if is_look_up(query) && !is_had {
            let loosest = if is_known { Form::SURE } else { Form::LOOSEST };
            if (may_be_unfinished || !is_known) && is_seen(slot, ..=loosest, snapshot, filter)? {
                return Ok(None);
            }
        }
        // `concret` is the stem of `concrete`, so the records have it, yet it is only half typed.
        if is_look_up(query)
            && may_be_unfinished
            && !embedder.knows_whole(&slot.typed)
            && !is_seen(slot, ..=Form::Plural, snapshot, filter)?
            && is_seen(slot, Form::Prefix..=Form::Prefix, snapshot, filter)?
        {
            return Ok(None);
        }
        words += 1;
        real += usize::from(is_had || is_known);
    }
    // A format or a project says where to look, and nothing about the subject.
    let is_aside = |word: &&str| {
        let bare = word.trim_matches(|c: char| !c.is_alphanumeric());
        let asides = query.slots.iter().filter(|slot| slot.need == Need::Optional);
        asides.filter(|slot| slot.boost.is_some()).any(|slot| slot.typed == bare)
    };
    let subject = Vec::from_iter(typed.split_whitespace().filter(|word| !is_aside(word))).join(" ");
    Ok((real > 0 && 2 * real >= words).then_some(subject))
}
