//! Tidying and testing short texts.

/// Single spaces, and no control characters.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The words of a text in capitals, without punctuation.
pub(crate) fn capital_words(text: &str) -> String {
    one_line(&text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), " "))
}

pub(crate) fn mentions_any(text: &str, phrases: &[&str]) -> bool {
    let words = format!(" {} ", capital_words(text));
    phrases.iter().any(|phrase| words.contains(&format!(" {phrase} ")))
}

pub(crate) fn trim_separators(text: &str) -> &str {
    text.trim_matches([' ', '-', '–', '—', ':', '|', '_'])
}
