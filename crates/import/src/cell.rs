//! The text of one cell, without what spreadsheets add to it.

/// Trims, unwraps `="001"` and `'001`, and leaves `\n` as the only line break.
pub(crate) fn clean(raw: &str) -> String {
    let mut text = raw.trim();
    if let Some(inner) = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')) {
        text = inner;
    }
    if let Some(digits) = text.strip_prefix('\'').filter(|rest| is_digits(rest)) {
        text = digits;
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut after_return = false;
    for c in text.chars() {
        match c {
            '\n' if after_return => {}
            '\r' | '\n' | '\u{b}' => cleaned.push('\n'),
            '\t' | '\u{a0}' | '\u{202f}' => cleaned.push(' '),
            '\u{feff}' | '\u{200b}' => {}
            c if c.is_control() => {}
            c => cleaned.push(c),
        }
        after_return = c == '\r';
    }
    cleaned.trim().to_owned()
}

/// Lower-case words, split at punctuation and camel case. `#` is a word.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in text.chars().take(200) {
        if c.is_uppercase() && after_lower {
            spaced.push(' ');
        }
        match c {
            '#' | '№' => spaced.push_str(" number "),
            c if c.is_alphanumeric() => spaced.extend(c.to_lowercase()),
            _ => spaced.push(' '),
        }
        after_lower = c.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// A name without its case, spacing and punctuation.
pub(crate) fn squash(text: &str) -> String {
    words(text).concat()
}

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// At most `limit` characters and an ellipsis, cut between words where there are any.
pub(crate) fn shorten(text: &str, limit: usize) -> String {
    let line = one_line(text);
    let Some((end, _)) = line.char_indices().nth(limit) else { return line };
    let kept = &line[..end];
    format!("{}…", kept.rsplit_once(' ').map_or(kept, |(whole_words, _)| whole_words))
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `12.0` is `12`. `12.10` may be a number that people quote, and stays.
pub(crate) fn whole(text: &str) -> &str {
    match text.split_once(['.', ',']) {
        Some((int, "0" | "00")) if is_digits(int) => int,
        _ => text,
    }
}

/// `250.50` is `250.5`, as a workbook holds it. `12.000` may be twelve thousand, and stays.
pub(crate) fn amount(text: &str) -> &str {
    match text.split_once('.') {
        Some((_, fraction)) if fraction.len() == 3 => text,
        Some((int, fraction)) if is_digits(int.trim_start_matches('-')) && is_digits(fraction) => {
            text.trim_end_matches('0').trim_end_matches('.')
        }
        _ => text,
    }
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    let is_any = |names: [&str; 4]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
    let is_true = is_any(["true", "t", "yes", "y"]);
    (is_true || is_any(["false", "f", "no", "n"])).then_some(is_true)
}

/// A GUID or URN, which nobody searches for.
pub(crate) fn is_opaque(text: &str) -> bool {
    let guid = text.trim_matches(['{', '}']);
    let is_guid = guid.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && guid.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit());
    is_guid || (text.starts_with("urn:") && !text.contains(' '))
}

/// The id that Data Connector gives in place of a person's name, under a header such as `closed_by`.
pub(crate) fn is_user_id(header: &str, text: &str) -> bool {
    header.ends_with("_by")
        && text.len() >= 12
        && text.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
}

/// What exports write in place of nothing.
pub(crate) fn is_placeholder(text: &str) -> bool {
    [
        "-", "--", "–", "—", "n/a", "#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!",
        "null", "nan", "\\n",
    ]
    .iter()
    .any(|mark| mark.eq_ignore_ascii_case(text))
}
