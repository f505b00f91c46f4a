//! Draws the pages of a PDF, a PNG, a JPEG or a TIFF.

use std::io::Cursor;

use hayro::hayro_syntax::Pdf;
use hayro::hayro_syntax::page::Page;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache};
use image::imageops::{self, FilterType};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use serde::{Deserialize, Serialize};

use super::trace::Trace;
use super::word::Word;
use crate::error::{Fault, MAX_PAGES};
use crate::page::extract::is_pdf;

const TALLEST_PICTURE: f32 = 8192.0;
const NARROWEST_DRAWING: u32 = 1000;
/// A 48 by 36 inch sheet at 400 dots an inch has a little fewer.
const MOST_PIXELS: u64 = 300_000_000;
/// In points. An image file does not say how large its paper was, so it counts as less than a sheet.
const LONG_SIDE_OF_AN_IMAGE: f32 = 1100.0;

/// What a page draws besides text.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Ink {
    pub(crate) segments: usize,
    pub(crate) image_share: f64,
}

/// Pages are counted from 1.
pub(crate) enum Canvas {
    Pdf(Box<Pdf>),
    Image(Vec<u8>),
}

impl Canvas {
    pub(crate) fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        if image::guess_format(&bytes).is_ok() || !is_pdf(&bytes) {
            return Ok(Self::Image(bytes));
        }
        let pdf = Pdf::new(bytes).map_err(|error| Fault::damaged(format!("{error:?}")))?;
        Ok(Self::Pdf(Box::new(pdf)))
    }

    /// In points.
    pub(crate) fn sizes(&self) -> Result<Vec<(f32, f32)>, Fault> {
        match self {
            Self::Pdf(pdf) => Ok(pdf.pages().iter().map(Page::render_dimensions).collect()),
            Self::Image(bytes) => {
                let (width, height) = decoder(bytes)?.dimensions();
                Ok(vec![paper_of(width, height); tiff_pages(bytes).len().max(1)])
            }
        }
    }

    pub(crate) fn inks(&self) -> Vec<Ink> {
        let Self::Pdf(pdf) = self else { return Vec::new() };
        let cache = Default::default();
        pdf.pages().iter().map(|page| Trace::of(page, &cache, false).ink).collect()
    }

    pub(crate) fn words(&self, page: u32) -> Result<Vec<Word>, Fault> {
        let Self::Pdf(pdf) = self else { return Ok(Vec::new()) };
        Ok(Trace::of(nth(pdf.pages(), page)?, &Default::default(), true).words)
    }

    pub(crate) fn png(&self, page: u32, width: u32) -> Result<Vec<u8>, Fault> {
        let scale = |(own, height): (f32, f32)| (width as f32 / own).min(TALLEST_PICTURE / height);
        let mut png = Cursor::new(Vec::new());
        // No line is drawn thinner than a pixel, so a sheet that is drawn small comes out black.
        let finer =
            if matches!(self, Self::Pdf(_)) { NARROWEST_DRAWING.div_ceil(width) } else { 1 };
        let finely = |size: (f32, f32)| (scale(size) * finer as f32).min(TALLEST_PICTURE / size.1);
        let (pixels, size) = self.draw(page, finely, scale)?;
        let [across, down] = match finer {
            1 => [pixels.width(), pixels.height()],
            _ => [size.0, size.1].map(|side| (side * scale(size)).round().max(1.0) as u32),
        };
        let pixels = resize(pixels, across, down);
        pixels.into_rgb8().write_to(&mut png, ImageFormat::Png).map_err(Fault::damaged)?;
        Ok(png.into_inner())
    }

    /// A page on white, and its size in points. `of_pdf` gives the scale from a size in points, and
    /// `of_image` from one in pixels.
    pub(super) fn draw(
        &self,
        page: u32,
        of_pdf: impl Fn((f32, f32)) -> f32,
        of_image: impl Fn((f32, f32)) -> f32,
    ) -> Result<(DynamicImage, (f32, f32)), Fault> {
        let scaled = |(width, height): (f32, f32), scale: f32| {
            [width, height].map(|side| (side * scale).round().max(1.0))
        };
        match self {
            Self::Pdf(pdf) => {
                let page = nth(pdf.pages(), page)?;
                let size = page.render_dimensions();
                Ok((render(page, scaled(size, of_pdf(size)))?, size))
            }
            Self::Image(bytes) => {
                let image = decode(bytes, page)?;
                let size = (image.width() as f32, image.height() as f32);
                let [width, height] = scaled(size, of_image(size)).map(|side| side as u32);
                let paper = paper_of(image.width(), image.height());
                Ok((on_white(resize(image, width, height)), paper))
            }
        }
    }
}

fn nth<T>(pages: &[T], page: u32) -> Result<&T, Fault> {
    (page as usize).checked_sub(1).and_then(|index| pages.get(index)).ok_or(Fault::NoSuchPage)
}

fn render(page: &Page, [width, height]: [f32; 2]) -> Result<DynamicImage, Fault> {
    let size = page.render_dimensions();
    // The renderer rounds down.
    let (x_scale, y_scale) = ((width + 0.1) / size.0, (height + 0.1) / size.1);
    let settings = PixmapSettings { x_scale, y_scale, bg_color: WHITE };
    let cache = RenderCache::new();
    let drawn = hayro::render(page, &cache, &Default::default(), &Default::default(), &settings);
    let bytes = drawn.data_as_u8_slice().to_vec();
    let pixels = RgbaImage::from_raw(drawn.width().into(), drawn.height().into(), bytes);
    pixels.map(DynamicImage::from).ok_or_else(|| Fault::damaged("its page has no size"))
}

fn paper_of(width: u32, height: u32) -> (f32, f32) {
    let scale = LONG_SIDE_OF_AN_IMAGE / width.max(height).max(1) as f32;
    (width as f32 * scale, height as f32 * scale)
}

fn decoder(bytes: &[u8]) -> Result<impl ImageDecoder, Fault> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
    let mut reader = reader.map_err(Fault::damaged)?;
    reader.no_limits();
    let decoder = reader.into_decoder().map_err(Fault::damaged)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        let limit = MOST_PIXELS / 1_000_000;
        return Err(Fault::PastLimit(format!("it has more than the limit of {limit} megapixels")));
    }
    Ok(decoder)
}

fn decode(bytes: &[u8], page: u32) -> Result<DynamicImage, Fault> {
    let mut bytes = std::borrow::Cow::from(bytes);
    if page != 1 {
        // The library reads only a TIFF's first page, so the header is pointed at the wanted one.
        let pointer = *nth(&tiff_pages(&bytes), page)?;
        bytes.to_mut()[4..8].copy_from_slice(&pointer);
    }
    let mut decoder = decoder(&bytes)?;
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).map_err(Fault::damaged)?;
    orientation.into_iter().for_each(|orientation| image.apply_orientation(orientation));
    Ok(image)
}

/// The pointer to each page's directory, as the file spells it. Empty for other formats.
fn tiff_pages(bytes: &[u8]) -> Vec<[u8; 4]> {
    let is_big_endian = match bytes.get(..4) {
        Some(b"MM\0*") => true,
        Some(b"II*\0") => false,
        _ => return Vec::new(),
    };
    let number = |digits: &[u8]| {
        let add = |sum: usize, digit: &u8| sum << 8 | usize::from(*digit);
        if is_big_endian { digits.iter().fold(0, add) } else { digits.iter().rev().fold(0, add) }
    };
    let (mut pages, mut at) = (Vec::new(), 4);
    while let Some(pointer) = bytes.get(at..).and_then(|rest| rest.first_chunk::<4>())
        && let directory @ 1.. = number(pointer)
        && let Some(entries) = bytes.get(directory..directory + 2)
        && pages.len() < MAX_PAGES
        && !pages.contains(pointer)
    {
        pages.push(*pointer);
        at = directory + 2 + 12 * number(entries);
    }
    pages
}

pub(super) fn resize(image: DynamicImage, width: u32, height: u32) -> DynamicImage {
    match image.width() {
        same if same == width && image.height() == height => image,
        // Averaging needs no buffer of the full size.
        large if large >= 2 * width => image.thumbnail_exact(width, height),
        _ => image.resize_exact(width, height, FilterType::CatmullRom),
    }
}

fn on_white(image: DynamicImage) -> DynamicImage {
    if !image.color().has_alpha() {
        return image;
    }
    let mut paper = RgbaImage::from_pixel(image.width(), image.height(), [255; 4].into());
    imageops::overlay(&mut paper, &image.into_rgba8(), 0, 0);
    paper.into()
}
