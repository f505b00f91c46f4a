//! The numbers that some specifications print in the margin, beside every line or every fifth.

/// Fewer may be a numbered list.
const FEWEST: usize = 4;

/// The lines without their numbers, in the left margin or the right. If they have none, unchanged.
pub(crate) fn strip(lines: Vec<&str>) -> Vec<&str> {
    fn at_start(line: &str) -> Option<(u32, &str)> {
        let (number, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        Some((count(number)?, rest.trim_start()))
    }
    fn at_end(line: &str) -> Option<(u32, &str)> {
        let (rest, number) = line.rsplit_once([' ', '\t']).unwrap_or(("", line));
        Some((count(number)?, rest.trim_end()))
    }
    for split in [at_start, at_end] {
        let numbered = Vec::from_iter(lines.iter().map(|line| split(line.trim())));
        let numbers = Vec::from_iter(numbered.iter().flatten().map(|(number, _)| *number));
        let filled = lines.iter().filter(|line| !line.trim().is_empty()).count();
        let rises_by = |step: u32| {
            let rises = numbers.windows(2).filter(|pair| pair[1] == pair[0] + step).count();
            rises + 1 >= FEWEST && 2 * (rises + 1) * step as usize > filled
        };
        if rises_by(1) || rises_by(5) {
            let bare =
                lines.iter().zip(numbered).map(|(line, it)| it.map_or(*line, |(_, rest)| rest));
            return bare.collect();
        }
    }
    lines
}

/// A section's code has more digits, or begins with a zero.
fn count(word: &str) -> Option<u32> {
    let is_plain = word.len() <= 4 && !word.starts_with(['0', '+']);
    word.parse().ok().filter(|_| is_plain)
}
