//! Cuts a query into the things that were typed: words, codes, sizes and quoted phrases.

use std::ops::Range;

use omnisearch_core::Format;

use super::{OwnNumber, Pattern, Step, quotes, words};
use crate::analysis::notations::{self, Notation, counts};
use crate::analysis::{Atoms, Class, Link, Shorthand, codes, label_format, percent_decoded, sizes};

/// As many as fit in the longest query that the server takes. The rest is ignored.
const MOST_UNITS: usize = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Word,
    /// Holds a digit.
    Code,
    /// A code that begins with what it numbers: `RFI 12`, `division 3`.
    Labelled,
    Size,
    Ideographs,
    Emoji,
    Address,
    Quoted,
}

#[derive(Debug)]
pub(super) struct Unit {
    pub shape: Shape,
    pub atoms: Vec<String>,
    /// Terms for the whole of it, and then terms for less than the whole.
    pub whole: Vec<String>,
    pub loose: Vec<String>,
    /// Its atoms run together, as typed.
    pub compact: String,
    /// As it stands in the query.
    pub typed: String,
    /// Of its first atom, and of the atom after its last.
    pub position: u32,
    pub end: u32,
    /// It ends the query, so it may be unfinished.
    pub is_last: bool,
}

impl Unit {
    /// Its text if it is a word, and otherwise nothing.
    pub(super) fn word(&self) -> &str {
        if self.shape == Shape::Word { &self.compact } else { "" }
    }
}

pub(super) struct Reading {
    pub units: Vec<Unit>,
    pub numbers: Vec<OwnNumber>,
    /// Their atoms are counted from the start of the query.
    pub notations: Vec<Notation>,
}

pub(super) fn read(text: &str, shorthand: &Shorthand) -> Reading {
    let text: Vec<_> = text.split_whitespace().map(percent_decoded).collect();
    let text = text.join(" ");
    let mut reader = Reader { shorthand, units: Vec::new(), numbers: Vec::new(), position: 0 };
    let mut notations = Vec::new();
    for (stretch, quoted) in quotes::stretches(&text) {
        let atoms = Atoms::new(stretch);
        let mut at = 0;
        while at < atoms.len() {
            at = if quoted {
                reader.push(Shape::Quoted, &atoms, 0..atoms.len(), Vec::new())
            } else {
                reader.unit(&atoms, at)
            };
        }
        if !quoted {
            notations.extend(notations::in_query(&atoms, reader.position as usize));
        }
        reader.position += atoms.len() as u32;
    }
    reader.units.truncate(MOST_UNITS);
    if let Some(last) = reader.units.last_mut() {
        last.is_last = last.shape != Shape::Quoted;
    }
    reader.whole_number(&Atoms::new(&text));
    Reading { units: reader.units, numbers: reader.numbers, notations }
}

struct Reader<'a> {
    shorthand: &'a Shorthand,
    units: Vec<Unit>,
    numbers: Vec<OwnNumber>,
    position: u32,
}

impl Reader<'_> {
    /// Gives the atom after the unit.
    fn push(
        &mut self,
        shape: Shape,
        atoms: &Atoms,
        range: Range<usize>,
        whole: Vec<String>,
    ) -> usize {
        self.units.push(Unit {
            shape,
            atoms: range.clone().map(|at| atoms.term(at).into_owned()).collect(),
            compact: codes::compact(atoms, range.clone()),
            typed: atoms.typed(range.clone()).to_owned(),
            position: self.position + range.start as u32,
            end: self.position + range.end as u32,
            loose: Vec::new(),
            is_last: false,
            whole,
        });
        range.end
    }

    fn unit(&mut self, atoms: &Atoms, at: usize) -> usize {
        if let Some(end) = address_end(atoms, at) {
            return self.push(Shape::Address, atoms, at..end, Vec::new());
        }
        match atoms[at].class {
            Class::Emoji => self.push(Shape::Emoji, atoms, at..at + 1, Vec::new()),
            Class::Ideograph => {
                // Where its words end is unknown, so each neighbouring pair is sought.
                let end = (at + 1..)
                    .find(|&next| {
                        !(atoms.is(next, Class::Ideograph) && atoms.link(next) == Link::Glued)
                    })
                    .unwrap_or(at);
                for start in at..(end - 1).max(at + 1) {
                    self.push(Shape::Ideographs, atoms, start..end.min(start + 2), Vec::new());
                }
                end
            }
            Class::Number => {
                self.size(atoms, at).unwrap_or_else(|| self.code(atoms, at, code_end(atoms, at)))
            }
            Class::Word => self.labelled(atoms, at).unwrap_or_else(|| self.word(atoms, at)),
        }
    }

    fn word(&mut self, atoms: &Atoms, at: usize) -> usize {
        if let Some((word, end)) = atoms.initialism(at) {
            return self.word_as(word, atoms, at..end);
        }
        if atoms.text(at) == "w" && atoms.after(at).starts_with('/') {
            return self.word_as("with".to_owned(), atoms, at..at + 1);
        }
        // `A 716` is a sheet, but "is there a 716" and `rm 101` are two words.
        let word = atoms.text(at);
        let is_prefix = word.len() <= 2
            && !self.shorthand.knows(word)
            && (!words::is_filler(word, true) || atoms.is_capitals(at) || word == "a" && at == 0)
            && !words::means_number(word);
        let before_number = atoms.link(at + 1) == Link::Space && atoms.is(at + 1, Class::Number);
        let stands_alone = |at| sizes::at(atoms, at).is_some() || counts::is_ordinal(atoms, at);
        let end = match before_number {
            true if is_prefix && !stands_alone(at + 1) => code_end(atoms, at + 1),
            true => at + 1,
            false => code_end(atoms, at),
        };
        if (at..end).any(|at| atoms.is(at, Class::Number)) {
            self.code(atoms, at, end)
        } else {
            let respelled = Vec::from_iter(atoms.without_umlauts(at));
            self.push(Shape::Word, atoms, at..at + 1, respelled)
        }
    }

    /// Atoms that stand for one `word`, as in `A/C`.
    fn word_as(&mut self, word: String, atoms: &Atoms, range: Range<usize>) -> usize {
        let end = self.push(Shape::Word, atoms, range, Vec::new());
        if let Some(unit) = self.units.last_mut() {
            unit.compact = word;
        }
        end
    }

    fn code(&mut self, atoms: &Atoms, start: usize, end: usize) -> usize {
        // A country code is not part of how most people write their number.
        let is_country = atoms.before(start).ends_with('+')
            && end == start + 1
            && atoms.text(start).len() <= 3
            && atoms.is(end, Class::Number);
        if is_country {
            return end;
        }
        let whole = codes::spellings(atoms, start..end);
        self.push(Shape::Code, atoms, start..end, whole);
        if let Some(unit) = self.units.last_mut() {
            if end == start + 1 && atoms.before(start).trim_end().ends_with('#') {
                unit.loose =
                    std::mem::replace(&mut unit.whole, vec![format!("#{}", unit.atoms[0])]);
            }
            if unit.compact.len() > 10 && unit.compact.bytes().all(|byte| byte.is_ascii_digit()) {
                unit.loose.push(
                    codes::without_zeros(&unit.compact[unit.compact.len() - 10..]).to_owned(),
                );
            }
        }
        end
    }

    fn size(&mut self, atoms: &Atoms, at: usize) -> Option<usize> {
        let mut size = sizes::at(atoms, at)?;
        let loose = size.terms.split_off(1);
        self.push(Shape::Size, atoms, at..size.amount_end, size.terms);
        self.units.last_mut()?.loose = loose;
        Some(size.end)
    }

    /// `RFI 12`, `rfi-012`, `RFI no. 12`, `change order 3`, `division 3`.
    fn labelled(&mut self, atoms: &Atoms, at: usize) -> Option<usize> {
        let word = |at| atoms.word(at);
        let pair = label_format(&format!("{}{}", word(at), word(at + 1)))
            .filter(|_| !word(at + 1).is_empty());
        let format = pair.or(label_format(word(at)));
        let label_end = at + 1 + usize::from(pair.is_some());
        let start = label_end + usize::from(words::means_number(word(label_end)));
        if format.is_none() && !words::means_division(word(at))
            || start >= atoms.len()
            || words::is_formula(atoms.typed(at..start + 1))
            || atoms.is(start, Class::Number) && sizes::at(atoms, start).is_some()
        {
            return None;
        }
        let end = code_end(atoms, start);
        if format.is_some() {
            self.own_number(format, atoms, start..end);
        }
        // A longer code may be a reference instead, as in "submittal 03 30 00".
        if !atoms.is(start, Class::Number) || codes::compact(atoms, start..end).len() > 5 {
            return None;
        }
        let joined = codes::spellings(atoms, start..end)
            .into_iter()
            .map(|number| format!("{}{number}", word(at)));
        self.push(Shape::Labelled, atoms, at..end, joined.collect());
        self.units.last_mut()?.atoms.drain(label_end - at..start - at);
        Some(end)
    }

    fn own_number(&mut self, format: Option<Format>, atoms: &Atoms, range: Range<usize>) {
        let terms = codes::own_number(atoms, range.clone());
        let Some(loosest) = terms.iter().find(|term| !term.starts_with("=!")) else { return };
        let is_unfinished = format.is_some() && range.end == atoms.len();
        let beginning = is_unfinished.then(|| Step::new(Pattern::longer_code(loosest)));
        let typed = codes::compact(atoms, range);
        let spellings = terms.iter().map(|term| Step::new(Pattern::code(term, &typed))).collect();
        self.numbers.push(OwnNumber { format, spellings, beginning });
    }

    /// The whole query may be a number, however it is spaced.
    fn whole_number(&mut self, atoms: &Atoms) {
        let leads = |at: &usize| {
            words::introduces_number(atoms.text(*at)) || words::means_number(atoms.text(*at))
        };
        let start = (0..atoms.len()).take_while(leads).count();
        if self
            .units
            .iter()
            .all(|unit| unit.shape != Shape::Size && !words::is_formula(&unit.typed))
        {
            self.own_number(None, atoms, start..atoms.len());
        }
        if atoms.len() > 2
            && let Some(format) = label_format(atoms.text(0))
        {
            self.own_number(Some(format), atoms, 1..atoms.len());
        }
    }
}

/// Numbers that only spaces join are one code if they look like a spec section or a phone number.
fn code_end(atoms: &Atoms, start: usize) -> usize {
    let end = (start + 1..)
        .find(|&at| !codes::continues(atoms, start, at) || is_size_of_its_own(atoms, at))
        .unwrap_or(start);
    let Some(space) = (start + 1..end)
        .find(|&at| atoms.link(at) == Link::Space && atoms.is(at - 1, Class::Number))
    else {
        return end;
    };
    let lengths: Vec<_> = (start..end).map(|at| atoms.text(at).len()).collect();
    match lengths[..] {
        [2, 2, 2, ..]
        | [2, 4, ..]
        | [4, 2]
        | [6, 2]
        | [3, 4]
        | [3, 3, 4]
        | [3, 7]
        | [2..=4, 3..=4, 3..=4, 3..=4] => end,
        _ => space,
    }
}

fn is_size_of_its_own(atoms: &Atoms, at: usize) -> bool {
    let is_detached =
        atoms.link(at) == Link::Space || atoms.link(at) == Link::Glued && atoms.text(at - 1) == "x";
    is_detached
        && atoms.is(at, Class::Number)
        && sizes::at(atoms, at).is_some_and(|size| size.has_unit)
}

/// The atom after the e-mail address that begins at `start`.
fn address_end(atoms: &Atoms, start: usize) -> Option<usize> {
    let joined = |at: &usize| matches!(atoms.before(*at), "" | "." | "-" | "_" | "+" | "@");
    let end = start + 1 + (start + 1..atoms.len()).take_while(joined).count();
    (start + 1..end).any(|at| atoms.before(at) == "@").then_some(end)
}
