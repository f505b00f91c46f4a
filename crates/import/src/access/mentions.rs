//! Finds where running text of any syntax says who may see it, as in `"allow": […]`,
//! `private: true` or `Visible to: kim@example.com`.

use std::collections::HashMap;

use super::{Role, address, is_closed};
use crate::cell::{boolean, shorten};

const SEPARATORS: &str = ":=,;|\t\r\n\"{}[]<>";
const CELL_ENDS: [&str; 3] = ["/th", "/td", "/data"];
/// Enough for a label and an address. The rest of a phrase is not held.
const LONGEST_PHRASE: usize = 400;
const MOST_REMEMBERED_NAMES: usize = 10_000;

/// The text between separators, and the separators that follow it.
#[derive(Default)]
struct Phrase {
    text: String,
    gap: String,
}

/// Takes a text in pieces, so that none is too large.
#[derive(Default)]
pub(crate) struct Mentions {
    /// The last two phrases, and the one being read.
    phrases: [Phrase; 3],
    roles: HashMap<String, Option<Role>>,
    /// A list that heads a column of a table in HTML or XML, and so is far from its addresses.
    column: Option<String>,
    found: Option<String>,
}

/// The first label in `text` that limits who may see it.
pub(crate) fn mention_in(text: &str) -> Option<String> {
    let mut mentions = Mentions::default();
    mentions.feed(text);
    mentions.finish()
}

impl Mentions {
    pub(crate) fn feed(&mut self, text: &str) {
        for c in text.chars() {
            let is_separator = SEPARATORS.contains(c);
            if !is_separator && !c.is_whitespace() && !self.phrases[2].gap.is_empty() {
                self.end_phrase();
            }
            let Phrase { text, gap } = &mut self.phrases[2];
            let open = if is_separator { gap } else { text };
            if open.len() < LONGEST_PHRASE {
                open.push(c);
            }
        }
    }

    pub(crate) fn finish(mut self) -> Option<String> {
        // The second judges a key that nothing follows.
        self.end_phrase();
        self.end_phrase();
        self.found
    }

    fn end_phrase(&mut self) {
        if self.found.is_none() {
            self.found = self.limiting_label().map(|label| shorten(&label, 60));
        }
        self.phrases.rotate_left(1);
        self.phrases[2].text.clear();
        self.phrases[2].gap.clear();
    }

    fn limiting_label(&mut self) -> Option<String> {
        let Self { phrases: [earlier, label, value], roles, column, .. } = self;
        let mut role = |name: &str| {
            if let Some(known) = roles.get(name) {
                return *known;
            }
            if roles.len() == MOST_REMEMBERED_NAMES {
                roles.clear();
            }
            *roles.entry(name.to_owned()).or_insert(Role::of(name))
        };
        let text = value.text.trim().trim_start_matches(['-', '*', ' ']);

        let is_json_key = label.gap.starts_with("\":");
        if is_json_key && let Some(role) = role(&label.text) {
            let text = match &label.gap {
                gap if gap.contains("[]") => "[]",
                gap if gap.contains([',', '}']) || text == "null" => "",
                _ => text,
            };
            if role.read(text).is_limited() {
                return Some(label.text.clone());
            }
        }
        let is_cell = label.gap.starts_with('<')
            && CELL_ENDS.iter().any(|end| end.eq_ignore_ascii_case(text));
        if is_cell && role(&label.text) == Some(Role::List) {
            *column = Some(label.text.clone());
        }
        let is_short = text.len() < 20;
        if is_short && label.gap.starts_with([':', '=']) && !label.gap.contains('\n') {
            let is_mark = boolean(text) == Some(true) || is_closed(text);
            if is_mark && role(&label.text) == Some(Role::Private) {
                return Some(label.text.clone());
            }
        }

        let at = text.find('@')?;
        let lead = text[..at].rsplit_once(' ').map_or("", |(lead, _)| lead);
        address(text[lead.len()..].split_whitespace().next()?)?;
        if column.is_some() {
            return column.clone();
        }
        let is_list = |role| matches!(role, Some(Role::List | Role::Deny));
        // One word may be a verb, as in "Allow kim@example.com on site".
        if lead.contains(' ') && is_list(role(lead)) {
            return Some(lead.to_owned());
        }
        // A name, a tag or an inner key may stand between a label and its address.
        let is_inner = label.gap.contains(['<', '>']) || earlier.gap.contains('{');
        let labels = [Some(label), is_inner.then_some(earlier)];
        labels.into_iter().flatten().find_map(|label| {
            let (role, is_key) = (role(&label.text), label.gap.starts_with("\":"));
            let is_mark = role == Some(Role::Private) && label.gap.starts_with([':', '=']);
            (is_list(role) || is_mark || is_key && role.is_some()).then(|| label.text.clone())
        })
    }
}
