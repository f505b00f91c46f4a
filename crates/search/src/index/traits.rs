//! What filters test, packed into one column.
//!
//! Some of these bits decide access, so a type that outgrows its bits must not compile. Widening
//! them changes the layout of the index: raise `schema::VERSION` too.

use omnisearch_core::{Format, Gate, Record, Source};

const GATE: BitField = BitField { first: 0, width: 2 };
const EDITION: BitField = GATE.followed_by(2);
/// 0 is "none".
const FORMAT: BitField = EDITION.followed_by(4);
const SOURCE: BitField = FORMAT.followed_by(1);
const STATUS: BitField = SOURCE.followed_by(u32::BITS);

const _: () = {
    assert!(Gate::ALL.len() <= GATE.room(), "Traits has no room for another Gate");
    assert!(Format::ALL.len() < FORMAT.room(), "Traits has no room for another Format");
    assert!(Source::ALL.len() <= SOURCE.room(), "Traits has no room for another Source");
};

#[derive(Clone, Copy)]
struct BitField {
    first: u32,
    width: u32,
}

impl BitField {
    const fn followed_by(self, width: u32) -> Self {
        let first = self.first + self.width;
        assert!(first + width <= u64::BITS, "Traits has no room for another field");
        Self { first, width }
    }

    /// How many values it can tell apart.
    const fn room(self) -> usize {
        1 << self.width
    }

    const fn pack(self, value: u64) -> u64 {
        assert!(value >> self.width == 0, "a value is too large for its bits of Traits");
        value << self.first
    }

    const fn mask(self) -> u64 {
        ((1 << self.width) - 1) << self.first
    }
}

/// A record with narrow parts is indexed twice, and each viewer sees one edition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edition {
    Only,
    Whole,
    Narrowed,
}

impl Edition {
    /// Each is packed while compiling, which fails if it does not fit.
    fn packed(self) -> u64 {
        match self {
            Self::Only => const { EDITION.pack(0) },
            Self::Whole => const { EDITION.pack(1) },
            Self::Narrowed => const { EDITION.pack(2) },
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Traits(pub u64);

impl Traits {
    pub(crate) fn new(record: &Record, edition: Edition) -> Self {
        let format = record.format.map_or(0, |format| format as u64 + 1);
        let status = record.status.as_deref().map_or(0, status_hash);
        Self(
            GATE.pack(record.gate() as u64)
                | edition.packed()
                | FORMAT.pack(format)
                | SOURCE.pack(record.source as u64)
                | STATUS.pack(status.into()),
        )
    }

    pub(crate) fn gate(self) -> Gate {
        Gate::ALL[self.read(GATE) as usize]
    }

    pub(crate) fn is_from(self, source: Source) -> bool {
        self.read(SOURCE) == source as u64
    }

    pub(crate) fn edition(self) -> Edition {
        let is_own = |edition: &Edition| self.0 & EDITION.mask() == edition.packed();
        [Edition::Only, Edition::Narrowed].into_iter().find(is_own).unwrap_or(Edition::Whole)
    }

    pub(crate) fn has_format(self, format: Format) -> bool {
        self.read(FORMAT) == format as u64 + 1
    }

    pub(crate) fn format(self) -> Option<Format> {
        Format::ALL.get(self.read(FORMAT).checked_sub(1)? as usize).copied()
    }

    pub(crate) fn status(self) -> u32 {
        self.read(STATUS) as u32
    }

    fn read(self, field: BitField) -> u64 {
        (self.0 & field.mask()) >> field.first
    }
}

/// FNV-1a of the letters and digits, so that `In review` is `in_review`. Never 0, which is "none".
pub(crate) fn status_hash(status: &str) -> u32 {
    let letters = status.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
    letters.fold(0x811c_9dc5_u32, |hash, c| (hash ^ u32::from(c)).wrapping_mul(0x0100_0193)).max(1)
}

#[cfg(test)]
mod tests {
    use omnisearch_core::{Kind, Parent, RecordId};

    use super::*;

    #[test]
    fn the_bits_are_where_saved_indexes_have_them() {
        let mut record = Record::new(RecordId::new("a"), Kind::Document, Source::Acc, "a", "A");
        record.parent = Some(Parent { key: 1, narrow: true });
        record.format = Some(Format::SiteInstruction);
        let traits = Traits::new(&record, Edition::Narrowed);
        assert_eq!((traits.0, traits.gate()), (0b1001_1011, Gate::GrantedInsider));

        record.source = Source::Native;
        record.status = Some("open".to_owned());
        let expected = u64::from(status_hash("open")) << 9 | 0b1_1001_0100;
        assert_eq!(Traits::new(&record, Edition::Whole).0, expected);
    }
}
