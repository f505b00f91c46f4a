const BATCH_WORDS: usize = 256;

/// A set of documents in one segment.
#[derive(Clone)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn none(documents: usize) -> Self {
        Self(vec![0; documents.div_ceil(64)])
    }

    #[inline]
    pub(crate) fn contains(&self, doc: u32) -> bool {
        self.0[doc as usize / 64] >> (doc % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, doc: u32) {
        self.0[doc as usize / 64] |= 1 << (doc % 64);
    }

    #[inline]
    pub(crate) fn set(&mut self, doc: u32, is_member: bool) {
        let word = &mut self.0[doc as usize / 64];
        *word = *word & !(1 << (doc % 64)) | u64::from(is_member) << (doc % 64);
    }

    /// Whether it has each of the first `documents`.
    pub(crate) fn has_all(&self, documents: usize) -> bool {
        let whole_words = documents / 64;
        self.0[..whole_words].iter().all(|word| *word == u64::MAX)
            && (whole_words * 64..documents).all(|doc| self.contains(doc as u32))
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= other);
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn members(&self) -> Vec<u32> {
        members_of(&self.0, 0)
    }

    /// In order. No batch is empty.
    pub(crate) fn members_in_batches(&self) -> impl Iterator<Item = Vec<u32>> {
        let batches = (0..).step_by(64 * BATCH_WORDS).zip(self.0.chunks(BATCH_WORDS));
        batches.map(|(first, words)| members_of(words, first)).filter(|batch| !batch.is_empty())
    }

    /// How many members are below `doc` in its word of 64.
    #[inline]
    pub(crate) fn just_below(&self, doc: u32) -> u32 {
        (self.0[doc as usize / 64] & ((1 << (doc % 64)) - 1)).count_ones()
    }
}

/// `first` is the document that the first bit stands for.
fn members_of(words: &[u64], first: u32) -> Vec<u32> {
    let mut members = Vec::new();
    for (first, words) in (first..).step_by(64 * 64).zip(words.chunks(64)) {
        // Most sets are sparse, and whether a word is empty is a branch that cannot be predicted.
        let mut occupied: u64 =
            words.iter().rev().fold(0, |bits, word| bits << 1 | u64::from(*word != 0));
        while occupied != 0 {
            let at = occupied.trailing_zeros();
            occupied &= occupied - 1;
            let mut word = words[at as usize];
            while word != 0 {
                members.push(first + 64 * at + word.trailing_zeros());
                word &= word - 1;
            }
        }
    }
    members
}
