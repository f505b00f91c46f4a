//! How an alternative relates to what was typed, and what that is worth.

use crate::index::schema::Zone;

/// Closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Exact,
    Stem,
    /// Spaced or punctuated differently.
    Variant,
    /// Another name for it, or a variant that is inflected too.
    Shorthand,
    Prefix,
    /// Part of what was typed, such as a size without its unit.
    Loose,
    Typo,
}

impl Form {
    /// The loosest form that is still the word itself, and the loosest that is no guess.
    pub(crate) const SAME_WORD: Self = Self::Stem;
    pub(crate) const SURE: Self = Self::Loose;
    pub(crate) const LOOSEST: Self = Self::Typo;

    pub(crate) fn is_close(self) -> bool {
        self < Self::Loose
    }

    /// A match that needs a guess ranks below every full match that needs none.
    pub(crate) fn is_guess(self) -> bool {
        self > Self::SURE
    }

    /// In a look-up, and in a description. In a look-up the gaps are wider than counts and lengths
    /// can make up for, and a match in the head counts three times.
    pub(crate) fn weights(self, _zone: Zone) -> (f32, f32) {
        match self {
            Self::Exact => (1.0, 1.0),
            Self::Stem => (0.6, 0.95),
            Self::Variant => (0.58, 0.9),
            Self::Shorthand => (0.24, 0.6),
            Self::Prefix => (0.22, 0.4),
            Self::Loose => (0.18, 0.3),
            Self::Typo => (0.12, 0.2),
        }
    }
}
