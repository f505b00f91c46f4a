//! Keeps a tool's output small enough for a model's context.

use serde::Serialize;

/// Of JSON, in one reply.
pub(super) const ROOM: usize = 48_000;
const LONGEST_STRING: usize = 1000;

/// Shortens each overlong text. Gives whether there was one.
pub(super) fn clip<'a>(texts: impl IntoIterator<Item = &'a mut String>) -> bool {
    let mut any = false;
    for text in texts.into_iter().filter(|text| text.len() > LONGEST_STRING) {
        text.truncate(text.floor_char_boundary(LONGEST_STRING));
        text.push('…');
        any = true;
    }
    any
}

pub(super) fn json_size(value: &impl Serialize) -> usize {
    serde_json::to_string(value).map_or(0, |json| json.len())
}

/// Keeps as many of `items` as fit in `room`, and at least one. Gives whether any were dropped.
pub(super) fn fit(items: &mut Vec<impl Serialize>, room: usize) -> bool {
    let mut used = 0;
    let fitting = items.iter().take_while(|item| {
        used += json_size(item);
        used <= room
    });
    let kept = fitting.count().max(1);
    let dropped = kept < items.len();
    items.truncate(kept);
    dropped
}
