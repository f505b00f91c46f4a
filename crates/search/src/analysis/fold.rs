//! Removes the differences that no one means: case, accents, character width and typography.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

#[derive(Default)]
pub(super) struct Folded {
    pub text: String,
    /// Where each byte of `text` came from. Empty when they line up.
    origins: Vec<(u32, u32)>,
}

impl Folded {
    pub(super) fn new(original: &str) -> Self {
        if original.is_ascii() {
            return Self { text: original.to_ascii_lowercase(), origins: Vec::new() };
        }
        let mut folded = Self {
            text: String::with_capacity(original.len()),
            origins: Vec::with_capacity(original.len()),
        };
        let mut chars = original.char_indices().peekable();
        while let Some((start, first)) = chars.next() {
            while chars.next_if(|(_, next)| continues(*next)).is_some() {}
            let end = chars.peek().map_or(original.len(), |(at, _)| *at);
            if end == start + 1 {
                folded.text.push(first.to_ascii_lowercase());
            } else {
                fold(&original[start..end], first, &mut folded.text);
            }
            folded.origins.resize(folded.text.len(), (start as u32, end as u32));
        }
        folded
    }

    pub(super) fn was_ascii(&self) -> bool {
        self.origins.is_empty()
    }

    /// The stretch of the original that a non-empty stretch of `text` came from.
    pub(super) fn original(&self, span: Range<usize>) -> Range<usize> {
        match self.origins.get(span.start).zip(self.origins.get(span.end.saturating_sub(1))) {
            Some((first, last)) => first.0 as usize..last.1 as usize,
            None => span,
        }
    }
}

/// A word as it is written on a keyboard without umlauts: `Tür` is `tuer`. None if it has none.
pub(super) fn without_umlauts(word: &str) -> Option<String> {
    let (mut spelled, mut has_umlaut) = (String::new(), false);
    for c in word.nfc().flat_map(char::to_lowercase) {
        let pair = match c {
            'ä' => "ae",
            'ö' | 'ø' => "oe",
            'ü' => "ue",
            'å' => "aa",
            _ => {
                spelled.push(c);
                continue;
            }
        };
        spelled.push_str(pair);
        has_umlaut = true;
    }
    has_umlaut.then(|| Folded::new(&spelled).text)
}

/// Whether `c` belongs to the character before it: an accent, a Hangul vowel or a voicing mark.
fn continues(c: char) -> bool {
    !c.is_ascii()
        && (is_combining_mark(c) || matches!(c, '\u{1160}'..='\u{11ff}' | '\u{ff9e}' | '\u{ff9f}'))
}

fn fold(cluster: &str, first: char, out: &mut String) {
    match first {
        '´' => return out.push('\''),
        'º' | '™' | '№' => return out.push(' '),
        // `1½` is not eleven halves.
        '¼'..='¾' | '\u{2150}'..='\u{215e}' if out.ends_with(|c: char| c.is_ascii_digit()) => {
            out.push(' ')
        }
        _ => {}
    }
    for c in cluster.nfkc() {
        if is_ideograph(c) && !is_combining_mark(c) {
            out.push(c);
            continue;
        }
        for c in c.nfd().flat_map(char::to_lowercase).filter(|c| !is_combining_mark(*c)) {
            match c {
                '‘' | '’' | '‚' | '‛' | '′' | 'ʼ' => out.push('\''),
                '“' | '”' | '„' | '‟' | '«' | '»' => out.push('"'),
                '\u{2010}'..='\u{2015}' | '−' => out.push('-'),
                '⁄' | '∕' => out.push('/'),
                '×' => out.push('x'),
                '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
                'ß' => out.push_str("ss"),
                'æ' => out.push_str("ae"),
                'œ' => out.push_str("oe"),
                'ø' => out.push('o'),
                'ł' => out.push('l'),
                'đ' | 'ð' => out.push('d'),
                'ı' => out.push('i'),
                'ς' => out.push('σ'),
                _ => out.push(c),
            }
        }
    }
}

/// A character of a script that does not mark where its words end.
pub(super) fn is_ideograph(c: char) -> bool {
    matches!(c,
        '\u{e00}'..='\u{eff}' | '\u{1100}'..='\u{11ff}' | '\u{3005}'..='\u{3007}' | '\u{3041}'..='\u{30fa}'
        | '\u{30fc}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}'
        | '\u{20000}'..='\u{323af}')
}
