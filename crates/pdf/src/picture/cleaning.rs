//! Prepares a drawing's pixels for tesseract, which was made for pages of prose.

use image::GrayImage;
use image::imageops::crop_imm;

const DARK: u8 = 200;
/// About 400 words at 150 dots an inch. tesseract's time grows far faster than the words that it is
/// given at once: a door schedule that takes seconds in pieces takes five minutes whole.
const MOST_STROKES: u32 = 60_000;
const MOST_CUTS: u32 = 5;
/// Wider than the gap between two letters.
const SEAM: usize = 9;
/// A piece with this many bands of ink, and clean paper between them, is a table or a note.
const FEWEST_ROWS: usize = 15;
/// About five words.
const FEWEST_STROKES_IN_A_ROW: u32 = 40;

/// A piece of a page.
pub(super) struct Tile {
    pub left: u32,
    pub top: u32,
    pub pixels: GrayImage,
}

impl Tile {
    pub(super) fn cut(
        page: &GrayImage,
        (left, top): (u32, u32),
        (width, height): (u32, u32),
    ) -> Self {
        Self { left, top, pixels: crop_imm(page, left, top, width, height).to_image() }
    }

    /// Whether its text stands in rows, which tesseract reads twice as fast as scattered labels.
    pub(super) fn has_rows(&self) -> bool {
        let (by_row, _) = strokes(&self.pixels);
        let faint = by_row.iter().max().map_or(0, |most| most / 20);
        let bands = by_row.split(|strokes| *strokes <= faint).filter(|band| band.len() >= 6);
        let (rows, taller): (Vec<_>, Vec<_>) = bands.partition(|band| band.len() <= 40);
        let is_full =
            |band: &&&[u32]| band.iter().any(|strokes| *strokes >= FEWEST_STROKES_IN_A_ROW);
        rows.iter().filter(is_full).count() >= FEWEST_ROWS && taller.len() <= 1
    }
}

/// Cuts a page along its blankest seams until no piece is crowded, and leaves out the empty ones.
pub(super) fn tiles(page: GrayImage) -> Vec<Tile> {
    let mut tiles = Vec::new();
    split(Tile { left: 0, top: 0, pixels: page }, 0, &mut tiles);
    tiles
}

fn split(tile: Tile, cuts: u32, tiles: &mut Vec<Tile>) {
    let (by_row, by_column) = strokes(&tile.pixels);
    let (width, height) = tile.pixels.dimensions();
    let total: u32 = by_row.iter().sum();
    if total <= MOST_STROKES || cuts == MOST_CUTS {
        tiles.extend((total > 0).then_some(tile));
        return;
    }
    let halves = if width > height {
        let at = seam(&by_column);
        [((0, 0), (at, height)), ((at, 0), (width - at, height))]
    } else {
        let at = seam(&by_row);
        [((0, 0), (width, at)), ((0, at), (width, height - at))]
    };
    for (corner, size) in halves {
        let half = Tile::cut(&tile.pixels, corner, size);
        split(
            Tile { left: tile.left + half.left, top: tile.top + half.top, ..half },
            cuts + 1,
            tiles,
        );
    }
}

/// Within the middle third.
fn seam(strokes: &[u32]) -> u32 {
    let (third, middle) = (strokes.len() / 3, strokes.len() / 2);
    let windows = strokes.windows(SEAM).enumerate().skip(third).take(third);
    let blankest = windows.min_by_key(|(at, ink)| (ink.iter().sum::<u32>(), at.abs_diff(middle)));
    blankest.map_or(middle, |(at, _)| at + SEAM / 2) as u32
}

/// How often paper turns to ink from left to right, for each row and for each column.
fn strokes(image: &GrayImage) -> (Vec<u32>, Vec<u32>) {
    let mut by_column = vec![0; image.width() as usize];
    let count = |row: &[u8]| {
        let mut in_row = 0;
        for (pair, in_column) in row.windows(2).zip(&mut by_column) {
            let begins = u32::from(pair[0] >= DARK && pair[1] < DARK);
            in_row += begins;
            *in_column += begins;
        }
        in_row
    };
    (image.chunks(image.width().max(1) as usize).map(count).collect(), by_column)
}

/// Makes paper white that was scanned as grey, since [`DARK`] would take it for ink.
pub(super) fn whiten(image: &mut GrayImage) {
    let mut counts = [0_usize; 256];
    image.iter().step_by(7).for_each(|shade| counts[usize::from(*shade)] += 1);
    let paper = (128..256).max_by_key(|shade| counts[*shade]).unwrap_or(255);
    let lighter: [u8; 256] = std::array::from_fn(|shade| (shade * 255 / paper).min(255) as u8);
    image.iter_mut().for_each(|shade| *shade = lighter[usize::from(*shade)]);
}

/// Takes out level and upright lines of `length` or more. A word that touches one is not read.
pub(super) fn erase_lines(image: &mut GrayImage, length: usize) {
    let width = image.width().max(1) as usize;
    let original = image.as_raw().clone();
    let pixels: &mut [u8] = image;
    let mut down = vec![0; width];
    for (y, row) in original.chunks(width).enumerate() {
        let mut across = 0;
        for (x, shade) in row.iter().enumerate() {
            if *shade >= DARK {
                (across, down[x]) = (0, 0);
                continue;
            }
            across += 1;
            down[x] += 1;
            for (run, step) in [(across, 1), (down[x], width)] {
                // A run is erased whole once it is long enough, and then pixel by pixel.
                let newly = if run == length { length } else { usize::from(run > length) };
                (0..newly).for_each(|back| pixels[y * width + x - back * step] = 255);
            }
        }
    }
}

/// Takes out shading, which is whatever is dark over more than a letter's stroke.
pub(super) fn flatten(image: &mut GrayImage) {
    let shading = spread(&spread(image, u8::max), u8::min);
    for (shade, behind) in image.iter_mut().zip(shading.iter()) {
        *shade = (u32::from(*shade) * 255 / u32::from(*behind).max(1)).min(255) as u8;
    }
}

/// Darkens the strokes, and drops what is faint.
pub(super) fn sharpen(image: &mut GrayImage) {
    let stretch = |shade: u8| (u32::from(shade.saturating_sub(60)) * 255 / 130).min(255) as u8;
    image.iter_mut().for_each(|shade| *shade = stretch(*shade));
}

/// Gives each pixel the lightest, or the darkest, shade in a square around it.
fn spread(image: &GrayImage, pick: fn(u8, u8) -> u8) -> GrayImage {
    const REACH: usize = 4;
    let width = image.width().max(1) as usize;
    let mut spread = image.clone();
    for step in [1, width] {
        let before = spread.as_raw().clone();
        for distance in (1..=REACH).map(|pixels| pixels * step).filter(|it| *it < before.len()) {
            let pixels: &mut [u8] = &mut spread;
            let mix = |(shade, other): (&mut u8, &u8)| *shade = pick(*shade, *other);
            pixels.iter_mut().zip(&before[distance..]).for_each(mix);
            pixels[distance..].iter_mut().zip(&before).for_each(mix);
        }
    }
    spread
}
