//! Shows why a record matched: the same patterns are run over its text again.

use std::ops::Range;

use omnisearch_core::Place;

use super::Snippet;
use crate::analysis::{Atoms, Class, sizes, terms, terms_without_notations};
use crate::query::{Alternative, Boost, Form, Need, Query};

/// About two lines.
const WINDOW_BYTES: usize = 220;
const LEAD_BYTES: usize = 50;

/// Marks a query's matches in any text.
pub struct Marker(pub(crate) Query);

impl Marker {
    /// `[start, end)` in UTF-16 units.
    pub fn ranges(&self, text: &str) -> Vec<[usize; 2]> {
        let slots = self
            .0
            .slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.need != Need::Optional || slot.boost == Some(Boost::Text));
        let alternatives: Vec<_> = slots
            .flat_map(|(at, slot)| slot.alternatives.iter().map(move |other| (at, other)))
            .collect();
        let mut marked = Marked::new(Place::Description, None, text, &alternatives);
        marked.keep_closest(&marked.forms(&self.0));
        marked.ranges(0..text.len())
    }
}

struct Mark {
    span: Range<usize>,
    slot: usize,
    form: Form,
}

/// One text of a record, and what matched in it.
pub(crate) struct Marked<'a> {
    pub place: Place,
    pub page: Option<u32>,
    pub text: &'a str,
    marks: Vec<Mark>,
}

struct Token {
    text: Range<usize>,
    atoms: Range<usize>,
}

impl<'a> Marked<'a> {
    /// `alternatives` are those worth trying, each with its slot.
    pub(crate) fn new(
        place: Place,
        page: Option<u32>,
        text: &'a str,
        alternatives: &[(usize, &Alternative)],
    ) -> Self {
        let atoms = Atoms::new(text);
        let mut texts = String::new();
        let mut tokens = Vec::new();
        let keep = |term: &str, covered| {
            tokens.push(Token { text: texts.len()..texts.len() + term.len(), atoms: covered });
            texts.push_str(term);
        };
        let mut steps = alternatives.iter().flat_map(|(_, alternative)| &*alternative.steps);
        if steps.any(|step| step.pattern.may_match_notation()) {
            terms(&atoms, keep);
        } else {
            terms_without_notations(&atoms, keep);
        }
        let mut marks = Vec::new();
        for (slot, alternative) in alternatives {
            let fits = |step: usize, token: &Token| {
                alternative.steps[step].pattern.closeness(&texts[token.text.clone()]).is_some()
            };
            for (at, first) in tokens.iter().enumerate().filter(|(_, token)| fits(0, token)) {
                let follow = |from: usize, step: usize| {
                    let later = (from..).zip(&tokens[from..]);
                    let mut there = later
                        .skip_while(|(_, token)| token.atoms.start < first.atoms.start + step)
                        .take_while(|(_, token)| token.atoms.start == first.atoms.start + step);
                    there.find(|(_, token)| fits(step, token)).map(|(at, _)| at)
                };
                let Some(last) = (1..alternative.steps.len()).try_fold(at, follow) else {
                    continue;
                };
                let last = &tokens[last];
                let is_size = texts[last.text.clone()].ends_with(['"', '\''])
                    && atoms.is(last.atoms.end - 1, Class::Number);
                let unit_mark =
                    if is_size { sizes::mark_length(&atoms, last.atoms.end - 1) } else { 0 };
                marks.push(Mark {
                    span: atoms.span(first.atoms.start..last.atoms.end, unit_mark),
                    slot: *slot,
                    form: alternative.form,
                });
            }
        }
        marks.sort_by_key(|mark| mark.span.start);
        Self { place, page, text, marks }
    }

    /// A record's number, marked from end to end.
    pub(crate) fn whole(place: Place, text: &'a str) -> Self {
        let marks = Vec::from_iter((!text.is_empty()).then_some(Mark {
            span: 0..text.len(),
            slot: 0,
            form: Form::Exact,
        }));
        Self { place, page: None, text, marks }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// The closest form in which each slot is filled here.
    pub(crate) fn forms(&self, query: &Query) -> Vec<Option<Form>> {
        let closest =
            |slot| self.marks.iter().filter(|mark| mark.slot == slot).map(|mark| mark.form).min();
        (0..query.slots.len()).map(closest).collect()
    }

    /// Drops near misses of slots that the record fills better: `group` beside `grout`.
    pub(crate) fn keep_closest(&mut self, best: &[Option<Form>]) {
        self.marks.retain(|mark| mark.form.is_close() || best[mark.slot] == Some(mark.form));
    }

    /// Greater shows more of the query: slots in one window, how closely, then how often.
    pub(crate) fn merit(&self, query: &Query) -> (usize, usize, usize) {
        let forms = self.forms(query);
        let filled = query
            .slots
            .iter()
            .zip(forms)
            .filter_map(|(slot, form)| form.filter(|_| slot.need != Need::Optional));
        let closeness = filled.map(|form| 16 - form as usize).sum();
        (closeness, self.densest().1, self.marks.len())
    }

    /// The mark that begins the window with the most slots, and how many.
    fn densest(&self) -> (usize, usize) {
        let slots_from = |at: usize| {
            let near = self.marks[at..].iter().take_while(|mark| {
                mark.span.end <= self.marks[at].span.start + WINDOW_BYTES - LEAD_BYTES
            });
            near.fold(0_u64, |slots, mark| slots | 1 << (mark.slot % 64)).count_ones() as usize
        };
        (0..self.marks.len())
            .rev()
            .map(|at| (at, slots_from(at)))
            .max_by_key(|(_, slots)| *slots)
            .unwrap_or_default()
    }

    pub(crate) fn snippet(&self) -> Snippet {
        let text = self.text;
        let anchor = self.marks.get(self.densest().0).map_or(0..0, |mark| mark.span.clone());
        let mut start = text.floor_char_boundary(
            anchor.start.saturating_sub(LEAD_BYTES).min(text.len().saturating_sub(WINDOW_BYTES)),
        );
        let mut end = text.ceil_char_boundary(
            (start + WINDOW_BYTES).max(anchor.end.min(start + 4 * WINDOW_BYTES)),
        );
        if start > 0 {
            start += text[start..anchor.start].find([' ', '\n']).map_or(0, |space| space + 1);
        }
        if end < text.len() && anchor.end < end {
            end = text[anchor.end..end].rfind([' ', '\n']).map_or(end, |space| anchor.end + space);
        }
        Snippet {
            text: text[start..end].to_owned(),
            place: self.place,
            ranges: self.ranges(start..end),
            cut: [start > 0, end < text.len()],
        }
    }

    /// The marks inside `window`, merged, in UTF-16 units from its start.
    pub(crate) fn ranges(&self, window: Range<usize>) -> Vec<[usize; 2]> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for mark in self.marks.iter().filter(|mark| window.contains(&mark.span.start)) {
            let end = mark.span.end.min(window.end);
            match spans.last_mut().filter(|last| mark.span.start <= last.end) {
                Some(last) => last.end = last.end.max(end),
                None => spans.push(mark.span.start..end),
            }
        }
        let mut counted = window.start;
        let mut units = 0;
        let mut in_units = |offset: usize| {
            units +=
                self.text[std::mem::replace(&mut counted, offset)..offset].encode_utf16().count();
            units
        };
        spans.into_iter().map(|span| [in_units(span.start), in_units(span.end)]).collect()
    }
}
