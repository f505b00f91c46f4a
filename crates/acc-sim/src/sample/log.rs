//! Reads a project's log.
//!
//! A line such as `[rfis] status | title` opens a section and names its columns. Each line after it
//! is an item, and indented lines are notes on that item: `comment USER: text`, `file NAME`,
//! `suggest text`, `answer text`, `response USER: text` or `draft USER: text`. Each `page text`
//! after a `file` is a page of that PDF.

use std::collections::HashMap;
use std::ops::Index;

pub(super) struct Entry {
    columns: HashMap<&'static str, &'static str>,
    pub notes: Vec<(&'static str, &'static str)>,
}

impl Entry {
    pub(super) fn note(&self, kind: &str) -> Option<&'static str> {
        self.notes.iter().find_map(|&(found, text)| (found == kind).then_some(text))
    }
}

impl Index<&str> for Entry {
    type Output = str;

    fn index(&self, column: &str) -> &str {
        self.columns[column]
    }
}

pub(super) fn entries(log: &'static str, section: &str) -> Vec<Entry> {
    let heading = format!("[{section}] ");
    let mut lines = log.lines();
    let names =
        lines.find_map(|line| line.strip_prefix(&heading)).expect("each log has every section");
    let mut entries: Vec<Entry> = Vec::new();
    for line in lines.take_while(|line| !line.is_empty()) {
        match (line.strip_prefix("  "), entries.last_mut()) {
            (Some(note), Some(entry)) => entry.notes.extend(note.split_once(' ')),
            _ => {
                let columns = names.split(" | ").zip(line.split(" | ")).collect();
                entries.push(Entry { columns, notes: Vec::new() });
            }
        }
    }
    entries
}
