/// Makes someone else's text safe for one line of a log or a terminal.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let breaks = |c| matches!(c, '\u{2028}' | '\u{2029}');
    text.chars().map(|c| if c.is_control() || reorders(c) || breaks(c) { ' ' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_and_line_breaks_become_spaces() {
        assert_eq!(super::printable("a\u{1b}[2J\nb\u{202e}é"), "a [2J b é");
    }
}
