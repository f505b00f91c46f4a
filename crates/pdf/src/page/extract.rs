//! The one place that calls pdf_oxide.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pdf_oxide::PdfDocument;
use pdf_oxide::converters::ConversionOptions;
use pdf_oxide::layout::TextSpan;
use pdf_oxide::object::Object;

use crate::error::{Error, MAX_PAGES};
use crate::page::layout::{Layout, Run, turn_clockwise};
use crate::page::section_marks::SectionMarks;
use crate::page::title_block::TitleBlock;
use crate::page::{Page, SMALL_SHEET};
use crate::words::one_line;

const LETTER_BOX: (f32, f32, f32, f32) = (0.0, 0.0, 612.0, 792.0);

/// Whether a file starts as a PDF does. Viewers accept the header anywhere in the first kilobyte.
pub fn is_pdf(first_kilobyte: &[u8]) -> bool {
    first_kilobyte.windows(5).take(1024).any(|bytes| bytes == b"%PDF-")
}

pub(crate) struct Extractor {
    pdf: PdfDocument,
    pub(crate) page_count: usize,
}

impl Extractor {
    pub(crate) fn open(bytes: Vec<u8>) -> Result<Self, Error> {
        if !is_pdf(&bytes) {
            return Err(Error::NotPdf);
        }
        catch_unwind(|| {
            let pdf = PdfDocument::from_bytes(bytes).map_err(explain)?;
            if !pdf.is_authenticated() && !pdf.authenticate(b"").unwrap_or(false) {
                return Err(Error::Encrypted);
            }
            match pdf.page_count().map_err(explain)? {
                page_count @ ..=MAX_PAGES => Ok(Self { pdf, page_count }),
                _ => Err(Error::TooManyPages),
            }
        })
        .unwrap_or_else(|_| Err(Error::Damaged("its structure cannot be parsed".to_owned())))
    }

    /// `None` if the page is damaged. pdf_oxide panics on some damage.
    pub(crate) fn page(&self, index: usize) -> Option<Page> {
        catch_unwind(AssertUnwindSafe(|| self.read_page(index).ok())).ok().flatten()
    }

    fn read_page(&self, index: usize) -> Result<Page, pdf_oxide::Error> {
        self.check_content(index)?;
        let layout = self.layout(index)?;
        Ok(Page {
            text: self.text(index, &layout)?,
            size: layout.size,
            marks: SectionMarks::find(&layout),
            title_block: TitleBlock::find(&layout),
        })
    }

    /// Text extraction passes off broken or missing content as a blank page.
    fn check_content(&self, index: usize) -> Result<(), pdf_oxide::Error> {
        if !self.pdf.get_page_content_data(index)?.is_empty() {
            return Ok(());
        }
        let page = self.pdf.get_page(index)?;
        match page.as_dict().and_then(|page| page.get("Contents")?.as_reference()) {
            Some(contents) if matches!(self.pdf.load_object(contents)?, Object::Null) => {
                Err(pdf_oxide::Error::InvalidPdf("the page's content is missing".to_owned()))
            }
            _ => Ok(()),
        }
    }

    fn text(&self, index: usize, layout: &Layout) -> Result<String, pdf_oxide::Error> {
        // pdf_oxide follows columns of prose well, but runs words together on turned pages
        // and among the scattered labels of a drawing.
        let text = if layout.is_turned || layout.size.0 >= SMALL_SHEET {
            layout.text()
        } else {
            // Looking for tables means tracing every line of a drawing.
            let options = ConversionOptions { extract_tables: false, ..Default::default() };
            self.pdf.extract_text_with_options(index, &options)?
        };
        let lines = text.lines().map(one_line).filter(|line| !line.is_empty());
        Ok(lines.collect::<Vec<_>>().join("\n"))
    }

    fn layout(&self, index: usize) -> Result<Layout, pdf_oxide::Error> {
        let (x0, y0, x1, y1) = self.pdf.get_page_media_box(index).unwrap_or(LETTER_BOX);
        let corner = (x0.min(x1), y0.min(y1));
        let size = ((x1 - x0).abs(), (y1 - y0).abs());
        let size = if (size.0 * size.1).is_normal() { size } else { (LETTER_BOX.2, LETTER_BOX.3) };
        let turns = quarter_turns(self.pdf.get_page_rotation(index).unwrap_or(0) as f32);
        let spans = self.pdf.extract_spans(index)?;
        let runs = spans.into_iter().filter_map(|span| unturned_run(span, corner, size)).collect();
        Ok(Layout::new(runs, size, turns))
    }
}

/// pdf_oxide applies the page's rotation to some spans and not to others, so it is undone here.
fn unturned_run(span: TextSpan, corner: (f32, f32), size: (f32, f32)) -> Option<Run> {
    let applied = quarter_turns(span.page_rotation_applied as f32);
    let shown_size = if applied % 2 == 1 { (size.1, size.0) } else { size };
    let (x, y) = (span.bbox.x - corner.0, span.bbox.y - corner.1);
    let [a, b] = [(x, y), (x + span.bbox.width, y + span.bbox.height)]
        .map(|point| turn_clockwise(point, 4 - applied, shown_size));
    let run = Run {
        origin: (a.0.min(b.0), a.1.min(b.1)),
        length: (a.0 - b.0).abs(),
        size: span.font_size.abs(),
        turns: quarter_turns(span.rotation_degrees),
        text: span.text,
    };
    (run.origin.0 + run.origin.1 + run.length + run.size).is_finite().then_some(run)
}

fn quarter_turns(degrees: f32) -> u8 {
    (degrees / 90.0).round().rem_euclid(4.0) as u8
}

fn explain(error: pdf_oxide::Error) -> Error {
    match error {
        pdf_oxide::Error::EncryptedPdf => Error::Encrypted,
        // The message can quote any amount of the file.
        other => Error::Damaged(one_line(&other.to_string()).chars().take(160).collect()),
    }
}
