//! The key by which a row is known again in a later export.

use std::collections::{HashMap, HashSet};

use jiff::Timestamp;
use sha2::{Digest, Sha256};

use super::fields::Field;
use super::row::Values;
use super::{TableReport, Target, section};
use crate::cell::{is_digits, one_line, shorten, whole};

/// A row's claim to a key. Claims sort by seniority, so that when a later export adds a revision,
/// the row that was imported first keeps the plain key.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct KeyClaim {
    key: String,
    /// Length first, so that 2 comes before 10.
    revision: (usize, String),
    created: Option<Timestamp>,
    stable_content: u64,
    all_content: u64,
    place: (usize, u64),
}

#[derive(Default)]
pub(super) struct KeyClaims(Vec<KeyClaim>);

pub(super) struct Keys {
    /// What is added to the keys that repeat, by sheet and line.
    suffixes: HashMap<(usize, u64), String>,
    repeated: HashSet<String>,
}

impl KeyClaims {
    pub(super) fn add(&mut self, values: &Values) {
        let revision = revision(values);
        self.0.push(KeyClaim {
            key: plain_key(values),
            revision: (revision.len(), revision),
            created: values.date(Field::Created),
            stable_content: stable_content(values),
            all_content: digest(values.cells.iter().map(|(_, text)| text)),
            place: (values.layout.sheet, values.line),
        });
    }

    pub(super) fn settle(mut self, report: &mut TableReport) -> Keys {
        self.0.sort_unstable();
        let mut suffixes = HashMap::new();
        let mut example = None;
        let mut repeated = HashSet::new();
        for rivals in self.0.chunk_by(|a, b| a.key == b.key).filter(|rivals| rivals.len() > 1) {
            repeated.insert(rivals[0].key.clone());
            let mut uses = HashMap::new();
            for (senior, claim) in rivals.iter().zip(&rivals[1..]) {
                example.get_or_insert((&claim.key, senior.place.1, claim.place.1));
                let mut suffix = String::new();
                if claim.revision != rivals[0].revision {
                    suffix += &format!("@{}", claim.revision.1);
                }
                if claim.revision == senior.revision {
                    suffix += &format!("~{:016x}", claim.stable_content);
                }
                let count = uses.entry(suffix.clone()).and_modify(|n| *n += 1).or_insert(1_u64);
                if *count > 1 {
                    suffix += &format!("~{count}");
                }
                suffixes.insert(claim.place, suffix);
            }
        }
        if let Some((key, one, other)) = example {
            report.warn(format!(
                "keys repeat in {} of the rows, such as {key} on lines {one} and {other}; all are \
                 kept, told apart by revision or content. If another column is the number, name \
                 it with --map COLUMN=number",
                suffixes.len()
            ));
        }
        Keys { suffixes, repeated }
    }
}

impl Keys {
    pub(super) fn of(&self, values: &Values) -> String {
        plain_key(values) + self.suffix(values).unwrap_or("")
    }

    /// The plain key, if another row has it.
    pub(super) fn senior_of(&self, values: &Values) -> Option<String> {
        self.suffix(values).map(|_| plain_key(values))
    }

    /// The keys that a row which has no rival here would have had beside one.
    pub(super) fn as_junior(&self, values: &Values) -> Vec<String> {
        let plain = plain_key(values);
        if self.repeated.contains(&plain) {
            return Vec::new();
        }
        let (revision, content) = (revision(values), stable_content(values));
        vec![
            format!("{plain}@{revision}"),
            format!("{plain}@{revision}~{content:016x}"),
            format!("{plain}~{content:016x}"),
        ]
    }

    /// For a row that was seen before the keys were settled.
    pub(super) fn settled(&self, plain: String, place: (usize, u64)) -> String {
        plain + self.suffixes.get(&place).map_or("", String::as_str)
    }

    fn suffix(&self, values: &Values) -> Option<&str> {
        self.suffixes.get(&(values.layout.sheet, values.line)).map(String::as_str)
    }
}

fn revision(values: &Values) -> String {
    let revision = shorten(whole(values.get(Field::Revision).unwrap_or("")), 20);
    match revision.parse::<u32>() {
        Ok(count) if is_digits(&revision) => count.to_string(),
        _ => revision,
    }
}

pub(super) fn plain_key(values: &Values) -> String {
    let target = values.layout.target;
    let email =
        || values.get(Field::Email).filter(|text| target == Target::Contact && text.contains('@'));
    let name =
        values.number_for_key().or_else(|| email().map(|text| shorten(&text.to_lowercase(), 200)));
    match name {
        // Escaped, so that no number can pass for another one with a suffix.
        Some(name) if target == Target::Contact => format!("{target}:{}", name.replace('~', "~~")),
        Some(name) => format!("{target}:{}", name.replace('~', "~~").replace('@', "@@")),
        None => format!("{target}:~{:016x}", stable_content(values)),
    }
}

/// A digest of what stays the same while an item is worked on.
fn stable_content(values: &Values) -> u64 {
    let opaque_number = values.get(Field::Number).filter(|_| values.number().is_none());
    if let Some(id) = values.get(Field::Id).or(opaque_number) {
        return digest([whole(id).to_lowercase()]);
    }
    let text = |field| values.get(field).map(str::to_owned);
    // Reports share their titles, and are told apart by their day.
    let reported =
        || values.date(Field::Updated).filter(|_| values.layout.target == Target::Report);
    let content = [
        values.title().map(|(_, title)| title),
        text(Field::Location),
        text(Field::Company),
        values.get(Field::Spec).and_then(|text| section::code(text, 6)),
        values.date(Field::Created).or_else(reported).map(|at| at.strftime("%F").to_string()),
    ];
    digest(content.map(|text| one_line(&text.unwrap_or_default()).to_lowercase()))
}

fn digest(texts: impl IntoIterator<Item = impl AsRef<str>>) -> u64 {
    let mut hasher = Sha256::new();
    for text in texts {
        hasher.update(text.as_ref());
        hasher.update([0]);
    }
    hasher.finalize().iter().take(8).fold(0, |number, byte| number << 8 | u64::from(*byte))
}
