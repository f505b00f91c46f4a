//! Where text sits on a page.

use crate::words::one_line;

/// A stretch of text on one baseline. Positions are points from the lower left corner.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) text: String,
    /// Where the baseline starts.
    pub(crate) origin: (f32, f32),
    pub(crate) length: f32,
    pub(crate) size: f32,
    /// Quarter turns anticlockwise, 0 to 3: 1 reads upwards.
    pub(crate) turns: u8,
}

impl Run {
    /// A point as one who reads this run sees it: how far along, and how far up.
    pub(crate) fn sees(&self, point: (f32, f32)) -> (f32, f32) {
        turn_clockwise(point, self.turns, (0.0, 0.0))
    }

    pub(crate) fn start(&self) -> (f32, f32) {
        self.sees(self.origin)
    }

    pub(crate) fn centre(&self) -> (f32, f32) {
        let (along, up) = self.start();
        let centre = (along + self.length / 2.0, up + self.size / 3.0);
        turn_clockwise(centre, 4 - self.turns, (0.0, 0.0))
    }

    /// The blank between two runs along their direction; zero when one is above the other.
    pub(crate) fn gap_along(&self, other: &Self) -> f32 {
        let (own, others) = (self.start().0, other.start().0);
        (others - own - self.length).max(own - others - other.length).max(0.0)
    }

    /// How far `other`'s baseline is below this one's.
    pub(crate) fn drop_to(&self, other: &Self) -> f32 {
        self.start().1 - other.start().1
    }

    pub(crate) fn has_size_of(&self, other: &Self) -> bool {
        (self.size - other.size).abs() <= 0.1 * self.size
    }
}

/// Where a point of a page of `size` lands when the page is turned.
pub(crate) fn turn_clockwise((x, y): (f32, f32), turns: u8, size: (f32, f32)) -> (f32, f32) {
    match turns % 4 {
        1 => (y, size.0 - x),
        2 => (size.0 - x, size.1 - y),
        3 => (size.1 - y, x),
        _ => (x, y),
    }
}

/// An upright page.
pub(crate) struct Layout {
    pub(crate) size: (f32, f32),
    /// For each direction, from the top down and then along the line.
    pub(crate) runs: Vec<Run>,
    /// Is stored on its side or upside down.
    pub(crate) is_turned: bool,
}

impl Layout {
    /// `page_turns` is how far clockwise the PDF asks a viewer to turn the page.
    pub(crate) fn new(mut runs: Vec<Run>, size: (f32, f32), page_turns: u8) -> Self {
        let turns = prevailing_turns(&runs).filter(|_| is_sideways(size, page_turns));
        let turns = turns.unwrap_or(page_turns);
        for run in &mut runs {
            run.origin = turn_clockwise(run.origin, turns, size);
            run.turns = (run.turns + 4 - turns) % 4;
        }
        let size = if turns % 2 == 1 { (size.1, size.0) } else { size };
        Self { size, runs: join_neighbours(runs), is_turned: turns != 0 }
    }

    /// Line by line from the top, upright text first.
    pub(crate) fn text(&self) -> String {
        let line = |row: &[Run]| row.iter().map(|run| &*run.text).collect::<Vec<_>>().join(" ");
        self.runs.chunk_by(share_baseline).map(line).collect::<Vec<_>>().join("\n")
    }

    /// The upright runs, line by line from the top.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Run]> {
        self.runs.chunk_by(share_baseline).filter(|row| row[0].turns == 0)
    }

    pub(crate) fn median_type_size(&self) -> f32 {
        let mut sizes: Vec<f32> = self.runs.iter().map(|run| run.size).collect();
        sizes.sort_by(f32::total_cmp);
        sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or_default()
    }
}

/// A sheet plotted on its side shows as a portrait page.
fn is_sideways((width, height): (f32, f32), page_turns: u8) -> bool {
    (height > width) == page_turns.is_multiple_of(2)
}

fn prevailing_turns(runs: &[Run]) -> Option<u8> {
    (0..4).find(|&turns| 3 * runs.iter().filter(|run| run.turns == turns).count() > 2 * runs.len())
}

fn share_baseline(a: &Run, b: &Run) -> bool {
    a.turns == b.turns && a.drop_to(b).abs() <= 0.3 * a.size.min(b.size)
}

/// Producers break text anywhere, even inside a sheet number.
fn join_neighbours(mut runs: Vec<Run>) -> Vec<Run> {
    runs.sort_by(|a, b| a.turns.cmp(&b.turns).then(b.start().1.total_cmp(&a.start().1)));
    for row in runs.chunk_by_mut(share_baseline) {
        row.sort_by(|a, b| a.start().0.total_cmp(&b.start().0));
    }
    let mut joined: Vec<Run> = Vec::new();
    for run in runs {
        match joined.last_mut().filter(|last| share_baseline(last, &run) && last.has_size_of(&run))
        {
            // Printing twice is a way of faking bold type.
            Some(last) if last.text == run.text && run.start().0 - last.start().0 < 1.0 => {}
            Some(last) if last.gap_along(&run) < 0.7 * run.size => {
                if last.gap_along(&run) > 0.15 * run.size {
                    last.text.push(' ');
                }
                last.text.push_str(&run.text);
                last.length = last.length.max(run.start().0 + run.length - last.start().0);
            }
            _ => joined.push(run),
        }
    }
    for run in &mut joined {
        run.text = one_line(&run.text).replace(['‐', '‑', '–', '—', '−'], "-");
    }
    joined.retain(|run| !run.text.is_empty());
    joined
}
