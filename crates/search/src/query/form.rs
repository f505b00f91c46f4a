//! How an alternative relates to what was typed, and what that is worth.

use crate::index::schema::Zone;

/// Closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Exact,
    /// Its plural, or its singular.
    Plural,
    Stem,
    /// Spelled, spaced or punctuated differently.
    Variant,
    /// Another name for it, or a variant that is inflected too.
    Shorthand,
    Prefix,
    /// Part of what was typed, such as a size without its unit.
    Loose,
    /// What was typed is only a piece of it: `rail` of `handrail`, or `side` of `siding`.
    Fragment,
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
    pub(crate) fn weights(self, zone: Zone) -> (f32, f32) {
        match self {
            Self::Exact => (1.0, 1.0),
            Self::Plural if zone == Zone::Head => (0.6, 0.95),
            Self::Plural => (0.8, 0.95),
            // Three times this is less than the typed word is worth in a body.
            Self::Stem if zone == Zone::Head => (0.245, 0.95),
            Self::Stem => (0.5, 0.95),
            Self::Variant => (0.58, 0.9),
            Self::Shorthand => (0.24, 0.6),
            Self::Prefix => (0.22, 0.4),
            Self::Loose => (0.18, 0.3),
            Self::Fragment => (0.14, 0.2),
            Self::Typo => (0.12, 0.2),
        }
    }
}
