//! Tests on PDFs that are composed on the spot. Most read them in this process, with the helpers
//! below; `reader` tests the limits on the child.

mod extraction;
#[cfg(unix)]
mod reader;
mod sections;
mod sheets;

use crate::compose::compose;
use crate::document::Document;
use crate::error::Error;
use crate::page::extract::Extractor;

const LETTER: (f32, f32) = (612.0, 792.0);

fn read(bytes: Vec<u8>) -> Result<Document, Error> {
    let extractor = Extractor::open(bytes)?;
    Document::new((0..extractor.page_count).map(|index| extractor.page(index)).collect())
}

/// Letter pages, each given as its lines. A line that starts with `_` is the footer.
fn typed(pages: &[&[&str]]) -> Document {
    let pages: Vec<Vec<_>> = pages
        .iter()
        .map(|lines| {
            let placed = lines.iter().enumerate().map(|(at, line)| match line.strip_prefix('_') {
                Some(footer) => (72.0, 40.0, 10.0, footer),
                None => (72.0, 720.0 - 16.0 * at as f32, 10.0, *line),
            });
            placed.collect()
        })
        .collect();
    read(compose(&pages.iter().map(Vec::as_slice).collect::<Vec<_>>(), LETTER)).unwrap()
}
