//! Turns a match into a hit: picks the part of the record that shows the most of the query.

use omnisearch_core::{Place, Record};

use super::snippet::Marked;
use super::{Matched, Snippet};
use crate::analysis::part_position;
use crate::error::Result;
use crate::index::schema::Zone;
use crate::index::stored::{self, StoredPart};
use crate::query::Need;
use crate::rank::{Match, Ranking, Tier, positions_in};

/// Beyond this much text, the index's positions say which parts are worth reading.
const READ_ALL_BYTES: usize = 4 << 10;
const SHORTLIST: usize = 2;

#[derive(Default)]
pub(crate) struct Explanation {
    pub matched: Option<Matched>,
    pub snippet: Option<Snippet>,
    pub title_ranges: Vec<[usize; 2]>,
    /// The words of the query that a partial match lacks, as typed.
    pub missing: Vec<String>,
}

/// For a hit by meaning: its nearest passage, with any of the query's words that it has.
pub(crate) fn explain_passage(
    ranking: &Ranking,
    found: Match,
    passage: usize,
    record: &Record,
    parts: &[StoredPart],
) -> Explanation {
    let alternatives = ranking.alternatives_in(found.segment, Tier::Meaning);
    let title = Marked::new(Place::Title, None, &record.title, &alternatives);
    let (matched, snippet) = match stored::passage(&record.title, parts, passage) {
        Some((part, bytes)) => {
            let text = &part.text()[bytes.clone()];
            let (matched, mut snippet) =
                show(&Marked::new(part.place, part.page, text, &alternatives));
            snippet.cut[0] |= bytes.start > 0;
            snippet.cut[1] |= bytes.end < part.bytes.len();
            (matched, snippet)
        }
        None => show(&title),
    };
    let title_ranges = title.ranges(0..record.title.len());
    Explanation {
        matched: Some(matched),
        snippet: Some(snippet),
        title_ranges,
        missing: Vec::new(),
    }
}

pub(crate) fn explain(
    ranking: &Ranking,
    tier: Tier,
    found: Match,
    record: &Record,
    parts: &[StoredPart],
) -> Result<Explanation> {
    let query = ranking.query;
    let alternatives = ranking.alternatives_in(found.segment, tier);
    let number = record.number.as_deref().unwrap_or_default();
    let mut texts = vec![
        match tier {
            Tier::OwnNumber | Tier::NumberBegun => Marked::whole(Place::Number, number),
            _ => Marked::new(Place::Number, None, number, &alternatives),
        },
        Marked::new(Place::Title, None, &record.title, &alternatives),
    ];
    let closest = |texts: &[Marked]| {
        let forms: Vec<_> = texts.iter().map(|text| text.forms(query)).collect();
        Vec::from_iter(
            (0..query.slots.len()).map(|slot| forms.iter().filter_map(|forms| forms[slot]).min()),
        )
    };
    let in_head = closest(&texts);
    let is_settled = query.slots.iter().zip(&in_head).all(|(slot, form)| {
        slot.need == Need::Optional || form.is_some_and(|form| form.is_close())
    });
    let by_number = matches!(tier, Tier::OwnNumber | Tier::NumberBegun);

    if !is_settled && !by_number {
        let (order, enough) = reading_order(ranking, tier, found, parts)?;
        for (read, part) in order.into_iter().map(|at| &parts[at]).enumerate() {
            if read >= enough && texts.iter().any(|text| !text.is_empty()) {
                break;
            }
            texts.push(Marked::new(part.place, part.page, part.text(), &alternatives));
        }
    }
    let best = closest(&texts);
    texts.iter_mut().for_each(|text| text.keep_closest(&best));

    // The title is shown anyway, so a part is chosen if it adds anything to it.
    let adds = |text: &&Marked| {
        text.forms(query).iter().zip(&in_head).zip(&query.slots).any(|((own, head), slot)| {
            slot.need != Need::Optional
                && own.is_some()
                && head.is_none_or(|head| !head.is_close() && *own < Some(head))
        })
    };
    let best_of = |texts: &mut dyn DoubleEndedIterator<Item = &Marked>| {
        texts.rev().filter(|text| !text.is_empty()).max_by_key(|text| text.merit(query)).map(show)
    };
    let shown = match by_number {
        true => Some(show(&texts[0])),
        false => {
            best_of(&mut texts[2..].iter().filter(adds)).or_else(|| best_of(&mut texts.iter()))
        }
    };
    let (matched, snippet) = shown.unzip();
    let mut missing = Vec::<String>::new();
    if tier == Tier::Partial {
        let has_read_all = texts.len() == 2 + parts.len();
        for (slot, _) in query.slots.iter().zip(&best).filter(|(_, form)| form.is_none()) {
            let is_new = !missing.iter().any(|word| word.eq_ignore_ascii_case(&slot.typed));
            let is_certain = has_read_all && slot.boost.is_none();
            if slot.need != Need::Optional
                && is_new
                && (is_certain || !ranking.meets(found, slot, true)?)
            {
                missing.push(slot.typed.clone());
            }
        }
    }
    let title_ranges = texts[1].ranges(0..record.title.len());
    Ok(Explanation { matched, snippet, title_ranges, missing })
}

fn show(text: &Marked) -> (Matched, Snippet) {
    let snippet = text.snippet();
    let is_name = matches!(text.place, Place::Number | Place::Title | Place::Attachment);
    (
        Matched {
            place: text.place,
            page: text.page,
            text: if is_name { text.text.to_owned() } else { snippet.text.clone() },
        },
        snippet,
    )
}

/// What the index's positions say of one part. The fields are compared in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    slots: usize,
    /// Neighbouring slots that also stand together in the part.
    near_pairs: usize,
    matches: usize,
}

/// The parts, most promising first, and how many of them to read at least.
fn reading_order(
    ranking: &Ranking,
    tier: Tier,
    found: Match,
    parts: &[StoredPart],
) -> Result<(Vec<usize>, usize)> {
    let mut order: Vec<_> = (0..parts.len()).collect();
    let mut bytes = 0;
    let starts: Vec<_> = parts
        .iter()
        .enumerate()
        .map(|(at, part)| {
            bytes += part.bytes.len();
            part_position(at, bytes - part.bytes.len()) as u32
        })
        .collect();
    if bytes <= READ_ALL_BYTES {
        return Ok((order, parts.len()));
    }
    let mut evidence = vec![Evidence::default(); parts.len()];
    let mut previous = Vec::new();
    for slot in ranking.query.slots.iter().filter(|slot| slot.is_text()) {
        let places = positions_in(ranking, slot, found.segment, &[found.doc], &[Zone::Body], tier)?;
        let part_of =
            |position: u32| starts.partition_point(|start| *start <= position).saturating_sub(1);
        for within in places.chunk_by(|a, b| part_of(a.1) == part_of(b.1)) {
            let is_near = |place: &(u32, u32)| {
                previous
                    .get(previous.partition_point(|other: &(u32, u32)| other.1 + 4 < place.1))
                    .is_some_and(|other| other.1 <= place.1 + 4)
            };
            let part = &mut evidence[part_of(within[0].1)];
            part.slots += 1;
            part.near_pairs += usize::from(within.iter().any(is_near));
            part.matches += within.len();
        }
        previous = places;
    }
    order.sort_by_key(|at| std::cmp::Reverse(evidence[*at]));
    Ok((order, SHORTLIST))
}
