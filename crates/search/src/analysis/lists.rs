//! Reads the data files that have a `[name]` above each section and commas between entries.

/// The entries of each line of a section.
pub(crate) fn lines(file: &'static str, section: &str) -> Vec<Vec<&'static str>> {
    let heading = format!("[{section}]");
    let lines = file.lines().skip_while(|line| *line != heading).skip(1);
    let own = lines.take_while(|line| !line.starts_with('['));
    let filled = own.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<_> = filled.map(|line| line.split(',').map(str::trim).collect()).collect();
    assert!(!lines.is_empty(), "a built-in list has no section {heading}");
    lines
}

/// The entries of a section in which lines mean nothing.
pub(crate) fn entries(file: &'static str, section: &str) -> Vec<&'static str> {
    lines(file, section).concat()
}
