/// A set of documents in one segment.
#[derive(Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn from_fn(documents: usize, is_member: impl Fn(u32) -> bool) -> Self {
        let mut bits = Self::default();
        bits.make_room(documents);
        (0..documents as u32).filter(|doc| is_member(*doc)).for_each(|doc| bits.insert(doc));
        bits
    }

    pub(crate) fn make_room(&mut self, documents: usize) {
        self.0.resize(self.0.len().max(documents.div_ceil(64)), 0);
    }

    #[inline]
    pub(crate) fn contains(&self, doc: u32) -> bool {
        self.0[doc as usize / 64] >> (doc % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, doc: u32) {
        self.0[doc as usize / 64] |= 1 << (doc % 64);
    }

    /// Visits the members below `documents` in order, and removes them.
    pub(crate) fn drain(&mut self, documents: usize, mut visit: impl FnMut(u32)) {
        for (at, word) in self.0[..documents.div_ceil(64)].iter_mut().enumerate() {
            while *word != 0 {
                visit(at as u32 * 64 + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
    }
}
