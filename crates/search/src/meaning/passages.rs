//! What there is to embed in one record.

use omnisearch_core::Record;

use crate::analysis::passages::{self, Passage, Text};
use crate::index::schema::as_searched;

#[derive(Clone, Debug)]
pub struct Passages {
    texts: Vec<String>,
    outline: Outline,
}

/// Ties a record's vectors to the text that they were made from. It is stored with them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    whole_stamp: u32,
    broad_stamp: u32,
    /// This many of the vectors come first, and owe nothing to a narrow part.
    broad: u8,
}

impl Passages {
    /// Records that were embedded under another version must be embedded again.
    pub const VERSION: u32 = passages::VERSION;

    pub fn of(record: Record) -> Self {
        if !passages::has_meaning(record.kind) {
            return Self { texts: Vec::new(), outline: Outline::default() };
        }
        let Record { title, parts, .. } = as_searched(record);
        let texts = Vec::from_iter(parts.iter().map(Text::from));
        let (broad, narrow) = passages::cut(&title, &texts);
        let outline = Outline {
            whole_stamp: passages::stamp(&title, &parts),
            broad_stamp: passages::stamp(&title, parts.iter().filter(|part| !part.narrow)),
            broad: broad.len() as u8,
        };
        let text = |passage: &Passage| passage.text(&title, &texts);
        Self { texts: broad.iter().chain(&narrow).map(text).collect(), outline }
    }

    /// None for a project or a contact.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    pub fn outline(&self) -> Outline {
        self.outline
    }
}

impl Outline {
    pub fn to_bytes(self) -> Vec<u8> {
        [&self.whole_stamp.to_le_bytes()[..], &self.broad_stamp.to_le_bytes(), &[self.broad]]
            .concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (whole, rest) = bytes.split_first_chunk()?;
        let (broad, &[count]) = rest.split_first_chunk()? else { return None };
        Some(Self {
            whole_stamp: u32::from_le_bytes(*whole),
            broad_stamp: u32::from_le_bytes(*broad),
            broad: count,
        })
    }

    /// How many of `all` vectors stand for an indexed edition with this stamp. One that has been
    /// edited since has none, so words that were struck from a record never find it.
    #[inline]
    pub(super) fn usable(self, stamp: u32, all: usize) -> usize {
        // If the two stamps are ever alike, the narrow vectors are left out for everyone.
        if stamp == self.broad_stamp {
            usize::from(self.broad).min(all)
        } else if stamp == self.whole_stamp {
            all
        } else {
            0
        }
    }
}
