//! Reads a page from its pixels. This runs in the child process.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use image::imageops::{rotate90, rotate180, rotate270};
use image::{DynamicImage, GrayImage};
use thread_priority::ThreadPriority;

use super::canvas::{Canvas, resize};
use super::cleaning::{self, Tile};
use super::reading::{Frame, Reading, add_better, prevailing_turns};
use super::tesseract::{Mode, Ocr, Seen};
use super::word::{Line, Recognition};
use crate::error::Fault;
use crate::page::SMALL_SHEET;
use crate::page::sheet_number::is_sheet_number;

/// In dots a point. A sheet's lettering is large, and it has a great many pixels.
const SHEET_SCALE: f32 = 150.0 / 72.0;
const PAGE_SCALE: f32 = 250.0 / 72.0;
/// In pixels, along the long side.
const LARGEST_SIDE: f32 = 7200.0;
const LARGEST_PAGE_OF_PROSE: u32 = 3600;
const SMALLEST_SIDE: f32 = 1600.0;
/// Longer than a stroke of any letter but those of a title block.
const SHORTEST_RULE: usize = 90;
/// Hatching is read as words too, but with little confidence.
const LEAST_CONFIDENCE: f32 = 35.0;
const LEAST_CONFIDENCE_OF_A_SECOND_LOOK: f32 = 50.0;
/// Where each look at the title block begins, in hundredths across and down, and how many times
/// smaller it is made. What tesseract sees depends on all three, and a look costs little.
const CORNERS: [(u32, u32, u32); 3] = [(55, 80, 2), (80, 85, 3), (86, 88, 3)];
/// Where the left and right margins begin and end, in hundredths across.
const MARGINS: [(u32, u32); 2] = [(0, 6), (88, 100)];
/// Of 99. On Linux that is a niceness of 10, which tesseract inherits.
const PRIORITY: u8 = 22;
/// After this no further piece is begun, so that a page of noise still gives what has been read.
const PATIENCE: Duration = Duration::from_secs(80);

impl Ocr {
    pub(crate) fn recognise(&self, canvas: &Canvas, page: u32) -> Result<Recognition, Fault> {
        let low = PRIORITY.try_into().map_or(ThreadPriority::Min, ThreadPriority::Crossplatform);
        drop(low.set_for_current());
        let (pixels, size) = canvas.draw(page, scale_of_pdf, scale_of_image)?;
        let mut pixels = pixels.into_luma8();
        cleaning::whiten(&mut pixels);
        let is_wide = pixels.width() > pixels.height();
        let is_large = pixels.width().max(pixels.height()) > LARGEST_PAGE_OF_PROSE;
        let is_sheet = match canvas {
            Canvas::Pdf(_) => size.0.max(size.1) >= SMALL_SHEET,
            Canvas::Image(_) => is_wide || is_large,
        };
        let mut readings = if is_sheet {
            self.read_sheet(&pixels)?
        } else {
            let frame = Frame::whole(&pixels);
            frame.readings(self.read(&pixels, Mode::Prose)?, LEAST_CONFIDENCE)
        };
        let turns = prevailing_turns(&readings);
        if is_sheet {
            self.read_margins(&pixels, turns, &mut readings)?;
        }
        if is_sheet || is_wide == turns.is_multiple_of(2) {
            self.read_corner(&pixels, turns, &mut readings)?;
        }
        let written = canvas.words(page)?;
        let line = |Reading { turns: own, words }| {
            let words = words.into_iter().map(|(word, _)| word);
            let drawn = words.filter(|word| !written.iter().any(|known| known.covers(word)));
            Line { turns: own.unwrap_or(turns), words: drawn.collect() }
        };
        let lines = readings.into_iter().map(line).filter(|line| !line.words.is_empty());
        Ok(Recognition { size, lines: lines.collect() })
    }

    fn read_sheet(&self, page: &GrayImage) -> Result<Vec<Reading>, Fault> {
        let (began, mut readings) = (Instant::now(), Vec::new());
        let mut clean = page.clone();
        cleaning::erase_lines(&mut clean, SHORTEST_RULE);
        for tile in cleaning::tiles(clean).iter().take_while(|_| began.elapsed() < PATIENCE) {
            let mode = match tile.has_rows() {
                true => Mode::Rows,
                false if page.height() > page.width() => Mode::LabelsAnyWayUp,
                false => Mode::Labels,
            };
            let frame = Frame { origin: (tile.left, tile.top), ..Frame::whole(page) };
            readings.extend(frame.readings(self.read(&tile.pixels, mode)?, LEAST_CONFIDENCE));
        }
        Ok(readings)
    }

    /// Title strips, revision tables and plot stamps read upwards along a sheet's sides. tesseract
    /// misses such lettering unless it is turned first.
    fn read_margins(
        &self,
        page: &GrayImage,
        turns: u8,
        readings: &mut Vec<Reading>,
    ) -> Result<(), Fault> {
        let turns = (turns + 1) % 4;
        let on_its_side = &*turned(page, turns);
        let (width, height) = on_its_side.dimensions();
        let is_level = |Seen { bounds: [left, top, right, bottom], text, .. }: &Seen| {
            text.len() > 1 && right - left > bottom - top
        };
        for (from, to) in MARGINS {
            let origin = (0, height * from / 100);
            let size = (width, (height * to / 100 - origin.1).max(1));
            let mut margin = Tile::cut(on_its_side, origin, size).pixels;
            cleaning::erase_lines(&mut margin, SHORTEST_RULE);
            let mut lines = self.read(&margin, Mode::Labels)?;
            lines.iter_mut().for_each(|line| line.retain(is_level));
            let frame = Frame { origin, turns, ..Frame::whole(on_its_side) };
            let mut upwards = frame.readings(lines, LEAST_CONFIDENCE_OF_A_SECOND_LOOK);
            upwards.iter_mut().for_each(|reading| reading.turns = Some(turns));
            add_better(readings, upwards);
        }
        Ok(())
    }

    /// tesseract takes a sheet's number for a picture, since it is so much larger than the rest. Made
    /// smaller, and without the shading of the title block, it is a word.
    fn read_corner(
        &self,
        page: &GrayImage,
        turns: u8,
        readings: &mut Vec<Reading>,
    ) -> Result<(), Fault> {
        let upright = &*turned(page, turns);
        let (width, height) = upright.dimensions();
        for (left, top, shrink) in CORNERS {
            let origin = (width * left / 100, height * top / 100);
            let corner = Tile::cut(upright, origin, (width - origin.0, height - origin.1)).pixels;
            let [across, down] =
                [corner.width(), corner.height()].map(|side| (side / shrink).max(1));
            let mut small = resize(DynamicImage::from(corner), across, down).into_luma8();
            cleaning::flatten(&mut small);
            cleaning::erase_lines(&mut small, 2 * SHORTEST_RULE / shrink as usize);
            cleaning::sharpen(&mut small);
            let frame = Frame { origin, scale: shrink as f32, turns, ..Frame::whole(upright) };
            let lines =
                self.read(&small, Mode::Labels)?.into_iter().map(mend_sheet_number).collect();
            add_better(readings, frame.readings(lines, LEAST_CONFIDENCE_OF_A_SECOND_LOOK));
        }
        Ok(())
    }
}

/// By quarter turns clockwise.
fn turned(page: &GrayImage, turns: u8) -> Cow<'_, GrayImage> {
    match turns {
        0 => Cow::Borrowed(page),
        1 => Cow::Owned(rotate90(page)),
        2 => Cow::Owned(rotate180(page)),
        _ => Cow::Owned(rotate270(page)),
    }
}

/// tesseract leans towards words, and so reads the widely spaced `C100` as `Cl 00`.
fn mend_sheet_number(mut line: Vec<Seen>) -> Vec<Seen> {
    let mut number = String::new();
    for letter in line.iter().flat_map(|word| word.text.chars()) {
        let follows_digit = number.ends_with(|c: char| c.is_ascii_digit());
        number.push(match letter {
            'l' => '1',
            'I' if follows_digit => '1',
            'O' | 'o' if follows_digit => '0',
            other => other,
        });
    }
    let has_digit = line.iter().any(|word| word.text.contains(|c: char| c.is_ascii_digit()));
    if let (Some(right), true) =
        (line.last().map(|last| last.bounds[2]), has_digit && is_sheet_number(&number))
    {
        line[0].confidence = line.iter().map(|word| word.confidence).fold(0.0, f32::max);
        line.truncate(1);
        (line[0].text, line[0].bounds[2]) = (number, right);
    }
    line
}

fn scale_of_pdf((width, height): (f32, f32)) -> f32 {
    let long = width.max(height);
    (if long >= SMALL_SHEET { SHEET_SCALE } else { PAGE_SCALE }).min(LARGEST_SIDE / long)
}

fn scale_of_image((width, height): (f32, f32)) -> f32 {
    match width.max(height) {
        ..SMALLEST_SIDE => 2.0,
        long => 1.0 / (long / LARGEST_SIDE).ceil(),
    }
}
