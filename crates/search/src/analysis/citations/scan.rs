//! Decides, from the words around each number in a text, whether it cites something.

use super::Name;
use super::numbers::{self, Sheet, is_quantity};
use super::tokens::{Tokens, plain};
use super::words::{Role, role, word};

/// With fewer digits, a sheet's number is as likely a grid line or a tag.
const TELLING_DIGITS: usize = 3;
/// The most sheets that `A101 through A120` stands for.
const LONGEST_RANGE: u32 = 30;
/// The fewest pieces of a long sheet number such as `T1-A-101`.
const COMPOUND_PIECES: usize = 3;

/// Where a text stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    Prose,
    /// Here `A101` is likelier a room than a sheet.
    Location,
    /// A field whose label says what it holds.
    Field(Role),
}

/// What is said of a number before it comes.
#[derive(Clone, Copy, Default)]
struct Lead {
    role: Option<Role>,
    is_plural: bool,
    /// It was said of an earlier member of the same list.
    is_inherited: bool,
}

/// The number that was read last, which may be the start of a list.
struct Previous {
    lead: Lead,
    digits: usize,
    sheet: Option<Sheet>,
    end: usize,
}

struct Scan<'a> {
    tokens: &'a Tokens<'a>,
    setting: Setting,
    previous: Option<Previous>,
    names: &'a mut Vec<Name>,
}

pub(super) fn scan(text: &str, setting: Setting, names: &mut Vec<Name>) {
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return;
    }
    let text = plain(text);
    let tokens = &Tokens::new(&text);
    let mut scan = Scan { tokens, setting, previous: None, names };
    let mut at = 0;
    while at < tokens.len() {
        if tokens.gap(at) == "://" {
            let is_spaced = |at: &usize| tokens.gap(*at).contains(char::is_whitespace);
            at = (at..tokens.len()).find(is_spaced).unwrap_or(tokens.len());
            continue;
        }
        scan.compound(at);
        let end = match (tokens.digits(at), tokens.digits(at + 1)) {
            (0, 0) => None,
            (0, _) => scan.code(at),
            _ => scan.number(at),
        };
        at = end.unwrap_or(at + 1);
    }
}

impl Scan<'_> {
    fn lead(&self, at: usize) -> Lead {
        let listed = || {
            let previous = self.previous.as_ref().filter(|previous| self.is_next(previous, at))?;
            Some(Lead { is_inherited: true, ..previous.lead })
        };
        let labelled = || match self.setting {
            Setting::Field(Role::Series(_)) if at > 0 => Lead::default(),
            Setting::Field(role) => Lead { role: Some(role), is_plural: true, is_inherited: false },
            _ => Lead::default(),
        };
        self.word_before(at).or_else(listed).unwrap_or_else(labelled)
    }

    fn word_before(&self, at: usize) -> Option<Lead> {
        let tokens = self.tokens;
        let before = at.checked_sub(1)?;
        let (text, gap) = (tokens.text(before), tokens.gap(at));
        let known = word(text)?;
        let is_series = matches!(known.role, Role::Series(_));
        let joins = |c| match c {
            ' ' | '#' | ':' | '_' => true,
            '.' => known.is_abbreviation,
            '-' => gap == "-" || is_series,
            '(' => known.role != Role::Other && !is_series,
            _ => false,
        };
        if !gap.chars().all(joins) {
            return None;
        }
        if known.role == Role::Filler {
            let is_repeated = before > 0 && role(tokens.text(before - 1)) == Some(Role::Filler);
            return if is_repeated { None } else { self.word_before(before) };
        }
        let earlier = before.checked_sub(1).map_or("", |at| tokens.text(at));
        if text.eq_ignore_ascii_case("order") && earlier.eq_ignore_ascii_case("change") {
            return Some(Lead { role: Some(Role::Series("changeOrder")), ..Lead::default() });
        }
        let is_everyday = known.needs_capitals && !tokens.is_capitals(before)
            || is_series && role(earlier) == Some(Role::Auxiliary);
        let counts = known.role.leads() && (!is_everyday || gap == "-" || gap.contains('#'));
        let is_plural = text.ends_with(['s', 'S']);
        counts.then_some(Lead { role: Some(known.role), is_plural, is_inherited: false })
    }

    /// Whether only a comma, `and` or the like stands between `previous` and the token.
    fn is_next(&self, previous: &Previous, at: usize) -> bool {
        let tokens = self.tokens;
        let is_light = |at| tokens.gap(at).chars().all(|c| " ,&/#+".contains(c));
        let is_joiner =
            || matches!(role(tokens.text(previous.end)), Some(Role::And | Role::Through));
        is_light(previous.end)
            && (at == previous.end && !tokens.gap(at).trim().is_empty()
                || at == previous.end + 1 && is_joiner() && is_light(at))
    }

    /// Letters and then digits.
    fn code(&mut self, at: usize) -> Option<usize> {
        let tokens = self.tokens;
        let own_role = role(tokens.text(at));
        let is_spaced = tokens.gap(at + 1) == " ";
        // `SI-101` may be a sheet as well as a site instruction.
        let is_word = own_role.is_some() && tokens.text(at).len() > 2;
        if tokens.is_glued(at) || is_word || is_spaced && !tokens.is_capitals(at) {
            return None;
        }
        let mut lead = self.lead(at);
        if let (Some(Role::Series(series)), false, None) = (lead.role, is_spaced, own_role) {
            let document = numbers::document(tokens, at);
            self.names.extend(document.map(|document| Name::Document(series, document.name)));
        }
        let sheet = numbers::sheet(tokens, at)?;
        let (end, digits) = (sheet.end, sheet.number.bytes().filter(u8::is_ascii_digit).count());
        let is_unlike = self.previous.as_ref().is_some_and(|previous| previous.digits != digits);
        if lead.is_inherited && is_unlike && lead.role == Some(Role::Other) {
            lead = Lead::default();
        }
        if lead.role != Some(Role::Other) {
            if !self.is_sheet(at, &sheet, digits, lead) {
                return None;
            }
            self.fill_range(at, &sheet);
            self.names.push(Name::Sheet(sheet.name()));
        }
        if own_role.is_some() {
            return None;
        }
        self.previous = Some(Previous { lead, digits, sheet: Some(sheet), end });
        Some(end)
    }

    fn is_sheet(&self, at: usize, sheet: &Sheet, digits: usize, lead: Lead) -> bool {
        let tokens = self.tokens;
        let (mark, is_long) = (tokens.gap(at + 1), digits >= TELLING_DIGITS);
        let is_detail = tokens.gap(sheet.end) == "/" && numbers::sheet(tokens, sheet.end).is_some();
        if is_detail && !is_long || mark == " " && is_quantity(tokens, sheet.end) {
            return false;
        }
        if lead.role == Some(Role::Sheet) {
            return mark != " " || numbers::section(tokens, at + 1).is_none();
        }
        let ends_a_tag = at > 0 && tokens.gap(at) == "-" && tokens.is_capitals(at - 1);
        let is_one_letter = sheet.prefix.len() == 1;
        let is_pointed_at = lead.role == Some(Role::Pointer);
        let follows_detail = at > 0 && tokens.gap(at) == "/" && tokens.digits(at - 1) > 0;
        if ends_a_tag && !matches!(lead.role, Some(Role::Series(_))) {
            false
        } else if self.setting == Setting::Location {
            is_long && mark != " " && (!is_one_letter || is_pointed_at || follows_detail)
        } else if mark == " " {
            is_long && (!is_one_letter || is_pointed_at || follows_detail)
        } else {
            is_long
                || sheet.number.contains('.')
                || mark == "-" && (is_pointed_at || follows_detail)
        }
    }

    /// Cites the sheets between the ends of `A101 through A105`.
    fn fill_range(&mut self, at: usize, last: &Sheet) {
        let is_range = |previous: &&Previous| {
            at == previous.end + 1 && role(self.tokens.text(previous.end)) == Some(Role::Through)
        };
        let first = self.previous.as_ref().filter(is_range).and_then(|one| one.sheet.as_ref());
        let Some(first) = first.filter(|first| first.prefix == last.prefix) else { return };
        if let (Ok(from), Ok(to)) = (first.number.parse::<u32>(), last.number.parse::<u32>())
            && to.saturating_sub(from) <= LONGEST_RANGE
        {
            let (prefix, width) = (&last.prefix, last.number.len());
            let between = (from + 1..to).map(|number| format!("{prefix}{number:0width$}"));
            self.names.extend(between.map(Name::Sheet));
        }
    }

    /// A long sheet number such as `B2-DR-A-1001`, which is cited only whole.
    fn compound(&mut self, at: usize) {
        let tokens = self.tokens;
        let continues =
            |at| at > 0 && at < tokens.len() && ["", "-", "."].contains(&tokens.gap(at));
        if !continues(at + 1) || continues(at) {
            return;
        }
        let end = (at + 1..).find(|at| !continues(*at)).unwrap_or(at);
        let is_code = end - at >= COMPOUND_PIECES
            && (at..end).any(|at| tokens.is_word(at))
            && (at..end).all(|at| !tokens.is_word(at) || tokens.is_capitals(at))
            && (at..end).map(|at| tokens.digits(at)).sum::<usize>() >= TELLING_DIGITS
            && numbers::sheet(tokens, at).is_none_or(|sheet| sheet.end < end);
        if is_code && self.lead(at).role != Some(Role::Other) {
            self.names.push(Name::Sheet(tokens.joined(at..end)));
        }
    }

    /// Digits with no letters before them, unless those are a series' as in `RFI12`.
    fn number(&mut self, at: usize) -> Option<usize> {
        let lead = self.lead(at);
        let end = match lead.role {
            Some(Role::Other) => None,
            Some(Role::Series(series)) => {
                self.section(at, lead).or_else(|| self.document(at, series, lead))
            }
            Some(Role::Sheet) => self.section(at, lead).or_else(|| self.bare_sheet(at, lead)),
            _ => self.section(at, lead),
        }?;
        let sheet = self.previous.take().filter(|_| lead.is_inherited).and_then(|one| one.sheet);
        self.previous = Some(Previous { lead, digits: self.tokens.digits(at), sheet, end });
        Some(end)
    }

    fn document(&mut self, at: usize, series: &'static str, lead: Lead) -> Option<usize> {
        let tokens = self.tokens;
        let document = numbers::document(tokens, at)?;
        let is_marked = tokens.gap(at).contains('#');
        let digits = tokens.digits(at);
        let is_alike = self.previous.as_ref().is_some_and(|previous| previous.digits == digits);
        let is_listed = !lead.is_inherited || lead.is_plural || is_alike && digits > 1;
        let is_fraction = digits == 1 && tokens.is_number_after(document.end, &["/"]);
        if !is_marked && (!is_listed || is_fraction || is_quantity(tokens, document.end)) {
            return None;
        }
        // An RFI's follow-up is numbered after it. Elsewhere `1.5` is likelier a paragraph.
        let original = document.original.filter(|_| series == "rfi");
        let names = original.into_iter().chain([document.name]);
        self.names.extend(names.map(|name| Name::Document(series, name)));
        Some(document.end)
    }

    /// A section, or a submittal that is numbered after one.
    fn section(&mut self, at: usize, lead: Lead) -> Option<usize> {
        let tokens = self.tokens;
        let section = numbers::section(tokens, at)?;
        let is_announced = lead.role == Some(Role::Section);
        let is_submittal = lead.role == Some(Role::Series("submittal"));
        if !is_announced {
            let gap = tokens.gap(at);
            let is_within = at > 0 && tokens.digits(at - 1) > 0 && ["-", ".", ":"].contains(&gap);
            let is_in_doubt = !section.is_plain
                || is_within
                || tokens.is_glued(section.end)
                || is_quantity(tokens, section.end)
                || !is_submittal && (tokens.is_glued(at) || gap.trim_end().ends_with(['$', '#']));
            let is_of_a_series = matches!(lead.role, Some(Role::Series(_))) && !lead.is_inherited;
            if is_in_doubt || is_of_a_series && !is_submittal && tokens.gap(at + 1) != " " {
                return None;
            }
            let has_count = tokens.is_number_after(section.end, &["-"])
                || is_submittal && tokens.is_number_after(section.end, &[" - "]);
            // `033000-2.1` is a paragraph, unless it is called a submittal.
            if has_count && (is_submittal || !tokens.is_number_after(section.end + 1, &["."])) {
                let document = numbers::document(tokens, at)?;
                let names = document.original.into_iter().chain([document.name]);
                self.names.extend(names.map(|name| Name::Document("submittal", name)));
                return Some(document.end);
            }
        }
        self.names.push(Name::Section(section.digits));
        Some(section.end)
    }

    /// The `102` of `sheets A101 and 102`, or of `sheet 102`.
    fn bare_sheet(&mut self, at: usize, lead: Lead) -> Option<usize> {
        let tokens = self.tokens;
        let is_whole = !tokens.is_glued(at) && !tokens.is_glued(at + 1);
        if tokens.digits(at) < TELLING_DIGITS || !is_whole || is_quantity(tokens, at + 1) {
            return None;
        }
        let previous = self.previous.as_ref().filter(|_| lead.is_inherited);
        let prefix = previous.and_then(|one| one.sheet.as_ref()).map_or("", |sheet| &sheet.prefix);
        self.names.push(Name::Sheet([prefix, tokens.text(at)].concat()));
        Some(at + 1)
    }
}
