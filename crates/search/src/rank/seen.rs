//! Whether a word stands in anything that the viewer may see. The index's own counts would tell
//! more quickly, but then a hidden record could change what is found.

use std::ops::RangeBounds;

use omnisearch_core::Kind;
use tantivy::schema::IndexRecordOption;

use super::{FEW_WORDS, Filter};
use crate::error::Result;
use crate::index::Snapshot;
use crate::index::schema::Zone;
use crate::query::{Form, Need, Query, Slot, Step};

/// In a query of more words, quotation marks are those of a pasted text.
const LONGEST_WITH_PHRASES: usize = 8;

/// Beyond a few words, partial matches catch a slip anyway, and guessing at every word would be slow
/// and mostly wrong. So only those that the viewer has nowhere are guessed at.
pub(crate) fn settle_long_query(
    query: &mut Query,
    snapshot: &Snapshot,
    filter: &Filter,
) -> Result<()> {
    if query.wanted().count() <= FEW_WORDS {
        return Ok(());
    }
    let is_pasted = query.wanted().count() > LONGEST_WITH_PHRASES;
    for slot in &mut query.slots {
        if is_pasted && slot.need == Need::Quoted {
            slot.need = Need::Wanted;
        }
        if is_seen(slot, ..=Form::SAME_WORD, snapshot, filter)? {
            slot.alternatives.retain(|alternative| !alternative.form.is_guess());
        }
    }
    Ok(())
}

/// In one of `forms`, as a single term, in a record of any kind.
pub(crate) fn is_seen(
    slot: &Slot,
    forms: impl RangeBounds<Form>,
    snapshot: &Snapshot,
    filter: &Filter,
) -> Result<bool> {
    for alternative in slot.alternatives.iter().filter(|other| forms.contains(&other.form)) {
        let [step] = &alternative.steps[..] else { continue };
        for kind in Kind::ALL {
            for zone in [Zone::Head, Zone::Body] {
                if is_seen_in(step, (*kind, zone), snapshot, filter)? {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}

fn is_seen_in(
    step: &Step,
    place: (Kind, Zone),
    snapshot: &Snapshot,
    filter: &Filter,
) -> Result<bool> {
    for (at, segment) in snapshot.segments.iter().enumerate() {
        for entry in step.expansion.entries(&step.pattern, &snapshot.segments, at, place)? {
            let postings = &segment.postings;
            let mut blocks = postings
                .read_block_postings_from_terminfo(&entry.info, IndexRecordOption::Basic)?;
            while !blocks.docs().is_empty() {
                let mut docs = blocks.docs().to_vec();
                filter.keep_readable(segment, &mut docs);
                if !docs.is_empty() {
                    return Ok(true);
                }
                blocks.advance();
            }
        }
    }
    Ok(false)
}
