//! Spec sections as logs write them.

use crate::cell::{is_digits, whole};

/// Puts back the zeros that a spreadsheet drops: `33000` is `033000`, `79513.1` is `079513.10`.
pub(super) fn restore(text: &str, width: usize) -> String {
    match whole(text).split_once('.') {
        None if is_digits(whole(text)) => format!("{:0>width$}", whole(text)),
        Some((code, tail)) if code.len() > 3 && is_digits(code) && is_digits(tail) => {
            format!("{code:0>width$}.{tail:0<2}")
        }
        _ => text.to_owned(),
    }
}

/// The code that a cell starts with, unspaced: `03 30 00 - Concrete` gives `033000`.
pub(super) fn code(text: &str, width: usize) -> Option<String> {
    let text = text.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ');
    let end = text.find(|c: char| !c.is_ascii_digit() && !" .-".contains(c)).unwrap_or(text.len());
    let mut code = String::new();
    for group in text[..end].split([' ', '-']).filter(|group| !group.is_empty()) {
        if code.len() >= 5 {
            break;
        }
        code.push_str(group);
    }
    if code.matches('.').count() > 1 {
        code = code.replacen('.', "", 2);
    }
    code.starts_with(|c: char| c.is_ascii_digit()).then(|| restore(&code, width))
}

/// Whether a column follows the edition of 1995, whose five digits have lost nothing.
#[derive(Default)]
pub(super) struct Edition {
    looks_old: bool,
    proved_new: bool,
}

impl Edition {
    pub(super) fn see(&mut self, text: &str) {
        let Some(code) = code(text, 0) else { return };
        match (
            code.find('.').unwrap_or(code.len()),
            code.get(..2).and_then(|d| d.parse::<u8>().ok()),
        ) {
            (5, Some(0..=9 | 15 | 16)) => self.looks_old = true,
            (5, Some(17..)) | (6.., _) => self.proved_new = true,
            _ => {}
        }
    }

    pub(super) fn width(&self) -> usize {
        if self.looks_old && !self.proved_new { 5 } else { 6 }
    }
}
