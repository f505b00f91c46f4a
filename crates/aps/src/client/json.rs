//! Parses a reply, mending what would otherwise cost a whole page.

use serde_json::Value;

use crate::error::Error;

/// One broken character in one item must not cost the page.
pub(crate) fn parse_json(body: &[u8]) -> Result<Value, Error> {
    serde_json::from_slice(body)
        .or_else(|_| {
            let text = String::from_utf8_lossy(body);
            serde_json::from_str(&without_lone_surrogates(text.trim_start_matches('\u{feff}')))
        })
        .map_err(|_| Error::Unreadable("it is not whole JSON"))
}

/// JavaScript leaves half an emoji behind when it cuts a title to length.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, whole) = match unit(rest) {
            Some(0xd800..=0xdbff) if matches!(unit(&rest[6..]), Some(0xdc00..=0xdfff)) => {
                (12, true)
            }
            Some(0xd800..=0xdfff) => (6, false),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, true),
        };
        mended.push_str(if whole { &rest[..length] } else { "\u{fffd}" });
        rest = &rest[length..];
    }
    mended + rest
}
