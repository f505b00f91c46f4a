//! Rich text that arrives as HTML.
//!
//! No source says whether a text is HTML, so only what is surely markup is touched: `<2%`, `a<b`,
//! `<name@example.com>`, `<TBD>` and `R&D` stay as they were typed.

use std::borrow::Cow;

use crate::Record;

/// These begin or end a line.
const BLOCKS: &str = "article blockquote body br caption center dd div dl dt figcaption figure \
    footer h1 h2 h3 h4 h5 h6 header hr html li ol p pre section table tbody tfoot thead tr ul";
const CELLS: &str = "td th";
const INLINE: &str = "a abbr b big cite code col colgroup del em font i img ins label link mark \
    meta s small span strike strong sub sup tt u wbr";
/// What these hold is not for reading.
const UNSEEN: &str = "head script style xml";

/// Drops tags, makes a line of each block, and decodes entities.
pub fn html_to_text(text: &str) -> Cow<'_, str> {
    if !text.contains('<') {
        return decoded(text);
    }
    let lower = text.to_ascii_lowercase();
    let mut plain = String::new();
    let (mut copied, mut at) = (0, 0);
    let mut unclosed = Vec::new();
    while let Some(start) = lower[at..].find('<').map(|offset| at + offset) {
        at = start + 1;
        let Some((length, gap)) = markup(&lower[start..], &mut unclosed) else { continue };
        append(&mut plain, &text[copied..start]);
        if let Some(gap) = gap {
            plain.truncate(plain.trim_end_matches([' ', '\t', '\r', gap]).len());
            plain.extend((!plain.is_empty() && !plain.ends_with('\n')).then_some(gap));
        }
        at = start + length;
        copied = at;
    }
    if copied == 0 {
        return decoded(text);
    }
    append(&mut plain, &text[copied..]);
    plain.truncate(plain.trim_end().len());
    plain.into()
}

impl Record {
    /// Turns any HTML in its title and parts into text.
    pub fn strip_markup(&mut self) {
        if let Cow::Owned(title) = html_to_text(&self.title) {
            self.title = title.replace('\n', " ");
        }
        for part in &mut self.parts {
            if let Cow::Owned(text) = html_to_text(&part.text) {
                part.text = text;
            }
        }
    }
}

fn append(plain: &mut String, text: &str) {
    let starts_line = plain.is_empty() || plain.ends_with('\n');
    plain.push_str(&decoded(if starts_line { text.trim_start() } else { text }));
}

fn decoded(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    // Each piece holds at most one entity, so a lone `&` cannot swallow the entity after it.
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let name = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '#');
        let length = name.filter(|end| piece[*end..].starts_with(';')).map_or(0, |end| end + 1);
        let entity = format!("&{}", &piece[..length]);
        plain.push_str(&html_escape::decode_html_entities(&entity).replace('\u{a0}', " "));
        plain.push_str(&piece[length..]);
    }
    if plain == text { text.into() } else { plain.into() }
}

/// The length of the markup that starts `text`, and what stands in for it. `unclosed` holds the
/// closers that the rest of the text is known to lack, so that each is sought in vain only once.
fn markup(text: &str, unclosed: &mut Vec<String>) -> Option<(usize, Option<char>)> {
    let mut through = |closer: String| {
        if unclosed.contains(&closer) {
            return None;
        }
        let end = text.find(&closer).map(|at| at + closer.len());
        unclosed.extend(end.is_none().then_some(closer));
        end
    };
    if text.starts_with("<!--") {
        return Some((through("-->".to_owned())?, None));
    }
    if ["<!doctype", "<?xml", "<![if", "<![endif"].iter().any(|start| text.starts_with(start)) {
        return Some((through(">".to_owned())?, None));
    }
    let (name, length) = tag(text)?;
    let is_in = |list: &str| list.split(' ').any(|listed| listed == name);
    // Word writes tags such as `<o:p>`.
    let is_from_office = matches!(name.split_once(':'), Some(("o" | "v" | "w" | "st1", _)));
    if is_in(UNSEEN) {
        let end = (!text.starts_with("</")).then(|| through(format!("</{name}>")))??;
        Some((end, Some(' ')))
    } else if is_in(BLOCKS) {
        Some((length, Some('\n')))
    } else if is_in(CELLS) {
        Some((length, Some(' ')))
    } else {
        (is_in(INLINE) || is_from_office).then_some((length, None))
    }
}

/// The name and length of the tag that starts `text`.
fn tag(text: &str) -> Option<(&str, usize)> {
    let inside = text.strip_prefix("</").unwrap_or(&text[1..]);
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b':';
    let (name, rest) = inside.split_at(inside.bytes().take_while(is_in_name).count());
    let end = rest.find(['<', '>']).filter(|end| rest[*end..].starts_with('>'))?;
    let attributes = rest[..end].trim_end_matches('/');
    // In `a<b and c>d`, no value is given.
    let is_tag = attributes.trim().is_empty()
        || attributes.starts_with(char::is_whitespace) && attributes.contains('=');
    is_tag.then_some((name, text.len() - rest.len() + end + 1))
}

#[cfg(test)]
mod tests {
    use super::html_to_text;

    #[test]
    fn markup_becomes_text() {
        for (html, text) in [
            ("<p><span style=\"color:red\">Touch</span> up</p>", "Touch up"),
            ("<P>One</P>\n  <p>Two<br/>Three</p>", "One\nTwo\nThree"),
            ("<ul><li>Sill</li><li>Head</li></ul>", "Sill\nHead"),
            ("<table><tr><td>Door</td><td>101</td></tr></table>", "Door 101"),
            ("water<b>proof</b>ing<o:p></o:p>", "waterproofing"),
            ("<style>p { color: red }</style>Paint<script>if (a<b) go()</script>", "Paint"),
            ("<!DOCTYPE html><!-- a > b -->Note", "Note"),
            ("Fa&ccedil;ade&nbsp;&amp; R&D &#189;&#x22; &lt;b&gt;", "Façade & R&D ½\" <b>"),
            ("<p>Slope <2% at <TBD></p>", "Slope <2% at <TBD>"),
        ] {
            assert_eq!(html_to_text(html), text);
        }
    }

    #[test]
    fn what_only_looks_like_markup_stays() {
        for text in [
            "slope <2% and >1%",
            "a<b",
            "a<b and c>d",
            "Pat <p@example.com>",
            "<a.smith@example.com>",
            "R&D; T&M",
            "?a=1&copy=2",
            " <TBD> ",
            "<style> to be chosen",
            "<é <!-- <",
        ] {
            assert_eq!(html_to_text(text), text);
        }
    }
}
