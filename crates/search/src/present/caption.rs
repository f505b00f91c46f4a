//! What the second line of a row can say beside the snippet.

use omnisearch_core::Place;

use super::Snippet;
use crate::index::stored::StoredPart;

const EXCERPT_BYTES: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caption {
    /// The name of the field that the snippet is from.
    pub label: Option<String>,
    /// The start of its question or description, unless the snippet shows some of its text.
    pub excerpt: Option<String>,
    /// The words of the query that a partial match lacks, as typed.
    pub missing: Vec<String>,
    pub is_by_meaning: bool,
}

impl Caption {
    /// `parts` are those of the edition that the viewer may read.
    pub(crate) fn of(snippet: Option<&Snippet>, parts: &[StoredPart]) -> Self {
        match snippet.filter(|snippet| !matches!(snippet.place, Place::Number | Place::Title)) {
            Some(snippet) => Self { label: label(snippet, parts), ..Self::default() },
            None => Self { excerpt: excerpt(parts), ..Self::default() },
        }
    }
}

fn label(snippet: &Snippet, parts: &[StoredPart]) -> Option<String> {
    let is_source = |part: &&StoredPart| match snippet.cut {
        [false, false] => part.text() == snippet.text,
        _ => part.text().contains(&snippet.text),
    };
    let mut labelled =
        parts.iter().filter(|part| part.place == snippet.place && !part.label.is_empty());
    labelled.find(is_source).map(|part| String::from_utf8_lossy(part.label).into_owned())
}

fn excerpt(parts: &[StoredPart]) -> Option<String> {
    let opening =
        parts.iter().find(|part| matches!(part.place, Place::Question | Place::Description));
    let mut excerpt = String::new();
    for word in opening?.text().split_whitespace() {
        let room = EXCERPT_BYTES.saturating_sub(excerpt.len());
        if word.len() > room {
            // Text without spaces, as in Chinese, is cut within its one long word.
            let start =
                if excerpt.is_empty() { &word[..word.floor_char_boundary(room)] } else { "" };
            return Some(format!("{}{start}…", excerpt.trim_end()));
        }
        excerpt.extend([word, " "]);
    }
    excerpt.pop().map(|_| excerpt)
}
