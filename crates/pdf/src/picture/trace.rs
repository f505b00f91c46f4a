//! Goes through a page of a PDF as the renderer does, so that a word's place is where it is drawn.

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, SoftMask, TransformExt, interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Point, Rect};

use super::canvas::Ink;
use super::word::Word;

/// A glyph's own space has this many units to the type size.
const EM: f64 = 1000.0;
const DESCENT: f64 = -0.2 * EM;
const ASCENT: f64 = 0.85 * EM;
/// Of the type size. Kerning moves a letter by less, and a space by more.
const WIDEST_GAP_IN_A_WORD: f64 = 0.18;
const MOST_WORDS: usize = 100_000;

pub(super) struct Trace {
    pub ink: Ink,
    pub words: Vec<Word>,
    wants_words: bool,
    page: Rect,
    /// Where the next letter of the last word would begin.
    pen: Option<Point>,
}

impl Trace {
    pub(super) fn of<'a>(
        page: &'a Page<'a>,
        cache: &InterpreterCache<'a>,
        wants_words: bool,
    ) -> Self {
        let (width, height) = page.render_dimensions();
        let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
        let upright = page.initial_transform(true).to_kurbo();
        let mut context = Context::new(upright, bounds, cache, page.xref(), Default::default());
        let mut trace =
            Self { ink: Ink::default(), words: Vec::new(), wants_words, page: bounds, pen: None };
        interpret_page(page, &mut context, &mut trace);
        trace
    }

    fn add_letter(&mut self, letter: &str, advance: f64, to_page: Affine) {
        let area = to_page.transform_rect_bbox(Rect::new(0.0, DESCENT, advance, ASCENT));
        let (width, height) = (self.page.width(), self.page.height());
        let bounds = [area.x0 / width, area.y0 / height, area.x1 / width, area.y1 / height];
        let pen = self.pen.take();
        if letter.trim().is_empty() || !area.is_finite() || !area.overlaps(self.page) {
            return;
        }
        let start = to_page * Point::ZERO;
        let size = start.distance(to_page * Point::new(0.0, EM));
        let goes_on = pen.is_some_and(|pen| pen.distance(start) < WIDEST_GAP_IN_A_WORD * size);
        let letter = Word::new(letter, bounds.map(|share| share as f32));
        match self.words.last_mut().filter(|_| goes_on) {
            Some(word) => word.extend(&letter),
            None => self.words.push(letter),
        }
        self.pen = Some(to_page * Point::new(advance, 0.0));
    }
}

impl<'a> Device<'a> for Trace {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        if !self.wants_words || self.words.len() >= MOST_WORDS {
            return;
        }
        for glyph in run.glyphs() {
            let advance = match &**glyph {
                Glyph::Outline(glyph) => glyph.advance_width(),
                Glyph::Type3(glyph) => glyph.advance_width(),
            };
            let letter = match glyph.as_unicode() {
                Some(BfString::Char(letter)) => letter.to_string(),
                Some(BfString::String(letters)) => letters,
                None => String::new(),
            };
            let advance = advance.map_or(EM / 2.0, f64::from);
            self.add_letter(&letter, advance, props.transform * glyph.transform());
        }
    }

    fn draw_path(&mut self, path: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.ink.segments += path.elements().len();
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let pixels = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let covered = props.transform.transform_rect_bbox(pixels).intersect(self.page);
        let share = covered.area() / self.page.area();
        // JSON cannot carry a number that is not finite.
        self.ink.image_share += if share.is_finite() { share } else { 0.0 };
    }

    /// The rules of a form are no outlines of letters.
    fn draw_rect(&mut self, _: &Rect, _: DrawProps<'a>, _: &DrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_clip(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}
