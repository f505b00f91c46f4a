//! Keeps a tool's output small enough for a model's context.

use serde_json::Value;

/// Of JSON, in one reply.
pub(super) const ROOM: usize = 48_000;
const LONGEST_STRING: usize = 1000;

/// Shortens every overlong string in `value`. Gives whether there was one.
pub(super) fn clip(value: &mut Value) -> bool {
    match value {
        Value::String(text) if text.len() > LONGEST_STRING => {
            text.truncate(text.floor_char_boundary(LONGEST_STRING));
            text.push('…');
            true
        }
        Value::Array(items) => items.iter_mut().map(clip).fold(false, |any, clipped| any | clipped),
        Value::Object(fields) => {
            fields.values_mut().map(clip).fold(false, |any, clipped| any | clipped)
        }
        _ => false,
    }
}

/// Keeps as many of `items` as fit in `room`, and at least one. Gives whether any were dropped.
pub(super) fn fit(items: &mut Vec<Value>, room: usize) -> bool {
    let mut used = 0;
    let fitting = items.iter().take_while(|item| {
        used += item.to_string().len();
        used <= room
    });
    let kept = fitting.count().max(1);
    let dropped = kept < items.len();
    items.truncate(kept);
    dropped
}

/// The stretch of `parts` that begins `offset` characters into their text, and where the next
/// stretch begins if there is one.
pub(super) fn window(parts: Vec<Value>, offset: usize) -> (Vec<Value>, Option<usize>) {
    const PART_OVERHEAD: usize = 100;
    let (mut shown, mut skip, mut room, mut next) = (Vec::new(), offset, ROOM - 8000, offset);
    for mut part in parts {
        let text = part["text"].take();
        let text = text.as_str().unwrap_or_default();
        let Some((start, _)) = text.char_indices().nth(skip) else {
            skip -= text.chars().count();
            continue;
        };
        let rest = &text[start..];
        let fitting = &rest[..rest.floor_char_boundary(room)];
        (skip, next, room) =
            (0, next + fitting.chars().count(), room.saturating_sub(fitting.len() + PART_OVERHEAD));
        clip(&mut part);
        part["text"] = fitting.into();
        part.as_object_mut().and_then(|fields| fields.remove("ranges"));
        shown.extend((!fitting.is_empty()).then_some(part));
        if fitting.len() < rest.len() {
            return (shown, Some(next));
        }
    }
    (shown, None)
}
