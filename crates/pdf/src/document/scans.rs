//! The pages whose words may be drawn and not written: scans, and text plotted as outlines.

use super::Document;
use crate::page::{Page, SMALL_SHEET};
use crate::picture::canvas::Ink;
use crate::picture::word::Recognition;

/// A stamp or a title block is often the only text layer of such a page, so one that has some text
/// still counts, up to this many words.
const MOST_WORDS_ON_A_SHEET: usize = 500;
const MOST_WORDS_ON_A_PAGE: usize = 150;
/// About five words' worth of outlines.
const FEWEST_SEGMENTS: usize = 300;
/// Of the page. A letterhead covers less.
const SMALLEST_IMAGE_SHARE: f64 = 0.25;

impl Document {
    pub(crate) fn of_picture(sizes: Vec<(f32, f32)>) -> Self {
        let pages = Vec::from_iter(sizes.into_iter().map(|size| Page { size, ..Page::default() }));
        let scans = (1..=pages.len() as u32).collect();
        Self { pages, unread_pages: Vec::new(), scans, is_picture: true }
    }

    /// Whether it was read from a PNG, JPEG or TIFF.
    pub fn is_picture(&self) -> bool {
        self.is_picture
    }

    /// The pages that OCR has yet to read, counted from 1.
    pub fn scans(&self) -> &[u32] {
        &self.scans
    }

    /// Adds what OCR read on a page, counted from 1.
    pub fn add_recognition(&mut self, number: u32, recognition: &Recognition) {
        self.scans.retain(|scan| *scan != number);
        let index = (number as usize).checked_sub(1);
        let Some(page) = index.and_then(|index| self.pages.get_mut(index)) else { return };
        let Some(seen) = recognition.page() else { return };
        if page.text.is_empty() {
            *page = seen;
            return;
        }
        page.text = format!("{}\n{}", page.text, seen.text);
        let is_prominent = |page: &Page| page.title_block.as_ref().map(|block| block.is_prominent);
        if is_prominent(&seen) > is_prominent(page) {
            page.title_block = seen.title_block;
        }
        if page.marks.headings.is_empty() && page.marks.running.is_none() {
            let (had_structure, was_correspondence) =
                (page.marks.has_spec_structure, page.marks.is_correspondence);
            page.marks = seen.marks;
            page.marks.has_spec_structure |= had_structure;
            page.marks.is_correspondence |= was_correspondence;
        }
    }

    pub(crate) fn has_sparse_pages(&self) -> bool {
        self.pages.iter().any(is_sparse)
    }

    /// Without `inks`, any page with no text may be a scan.
    pub(crate) fn find_scans(&mut self, inks: Option<Vec<Ink>>) {
        let is_scan = |(index, page): &(usize, &Page)| match inks.as_ref() {
            Some(inks) => is_sparse(page) && inks.get(*index).is_some_and(could_be_words),
            None => page.text.is_empty(),
        };
        let scans = self.pages.iter().enumerate().filter(is_scan).map(|(at, _)| at as u32 + 1);
        self.scans = scans.filter(|scan| !self.unread_pages.contains(scan)).collect();
    }
}

fn is_sparse(page: &Page) -> bool {
    let is_sheet = page.size.0.max(page.size.1) >= SMALL_SHEET;
    let most = if is_sheet { MOST_WORDS_ON_A_SHEET } else { MOST_WORDS_ON_A_PAGE };
    page.text.split_whitespace().nth(most).is_none()
}

fn could_be_words(ink: &Ink) -> bool {
    ink.segments >= FEWEST_SEGMENTS || ink.image_share >= SMALLEST_IMAGE_SHARE
}
