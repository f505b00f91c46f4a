//! A passage's meaning, at one byte for each dimension.

/// Only its direction counts, so it is scaled to fill the range of a byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vector([i8; Self::DIMENSIONS]);

/// One bit for each dimension of a vector.
pub(super) type Signs = [u64; Vector::DIMENSIONS / 64];

impl Vector {
    pub const DIMENSIONS: usize = 384;

    pub fn new(values: &[f32; Self::DIMENSIONS]) -> Self {
        let largest = values.iter().fold(f32::MIN_POSITIVE, |most, value| most.max(value.abs()));
        Self(values.map(|value| (value / largest * 127.0).round() as i8))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.map(i8::cast_unsigned).to_vec()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Some(Self(<[u8; Self::DIMENSIONS]>::try_from(bytes).ok()?.map(u8::cast_signed)))
    }

    /// From -1 to 1, for the same meaning.
    #[inline(always)]
    pub fn cosine(&self, other: &Self) -> f32 {
        let lengths = (self.dot(self) as f32 * other.dot(other) as f32).sqrt();
        self.dot(other) as f32 / lengths.max(1.0)
    }

    /// Reads a byte of each of its cache lines. Many such reads can wait for memory at once, which
    /// the long sums of a cosine cannot.
    #[inline(always)]
    pub(super) fn fetch(&self) {
        std::hint::black_box(self.0.iter().step_by(64).fold(0, |all, value| all ^ value));
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> i32 {
        self.0.iter().zip(&other.0).map(|(own, other)| i32::from(*own) * i32::from(*other)).sum()
    }

    pub(super) fn bits_where(&self, holds: impl Fn(i8) -> bool) -> Signs {
        let word = |values: &[i8]| {
            values.iter().fold(0, |word, value| word << 1 | u64::from(holds(*value)))
        };
        std::array::from_fn(|at| word(&self.0[64 * at..][..64]))
    }

    pub(super) fn signs(&self) -> Signs {
        self.bits_where(|value| value > 0)
    }
}
