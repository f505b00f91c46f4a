//! `record_get`: one record, a stretch of its text at a time.

use omnisearch_live::{Param, RecordPart, Time, WholeRecord};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bounds::{ROOM, clip};
use super::cited::Cited;
use super::session::Session;
use crate::http::Result;

/// What is left for the parts once the record's own fields are in.
const ROOM_FOR_PARTS: usize = ROOM - 8000;
const PART_OVERHEAD: usize = 100;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[schemars(extend("required" = ["orgId", "id"]))]
pub(super) struct RecordArguments {
    /// An id from organizations_list.
    org_id: Param<String>,
    /// A result's id.
    id: Param<String>,
    /// Only these pages, such as 7 or 7-9.
    pages: Param<String>,
    /// The nextOffset of a reply that was cut.
    offset: Param<usize>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Stretch {
    #[serde(flatten)]
    record: Cited,
    parts: Vec<Part>,
    last_page: Option<u32>,
    next_offset: Option<usize>,
    /// Null, or what was left out and how to get it.
    cut: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Part {
    /// question, answer, comment, page and so on.
    #[serde(rename = "in")]
    place: &'static str,
    label: Option<String>,
    text: String,
    at: Option<Time>,
    page: Option<u32>,
}

pub(super) async fn record_get(
    Session { app, caller }: Session,
    asked: RecordArguments,
) -> Result<Stretch> {
    let (org, id) = (asked.org_id.0.unwrap_or_default(), asked.id.0.unwrap_or_default());
    let (site, link_org, offset) =
        (app.config.public_url.clone(), org.clone(), asked.offset.0.unwrap_or(0));
    let stretch = move |whole: WholeRecord| {
        let record = Cited::new(whole.result, &site, &link_org);
        let (parts, next_offset) = window(whole.parts, offset);
        let cut = match next_offset {
            Some(next) => Some(format!(
                "The text was cut. Call again with offset {next}, or ask for fewer pages."
            )),
            None => record.was_cut.then(|| "Overlong fields were cut.".to_owned()),
        };
        Stretch { record, parts, last_page: whole.last_page, next_offset, cut }
    };
    let pages = asked.pages.0.as_deref();
    let stretch = app.live.whole_record(caller.reader(), (&org, &id), pages, None, stretch).await?;
    caller.note_opening(&app, &id);
    Ok(stretch)
}

/// The stretch of `parts` that begins `offset` characters into their text, and where the next
/// stretch begins if there is one.
fn window(parts: Vec<RecordPart>, offset: usize) -> (Vec<Part>, Option<usize>) {
    let mut shown = Vec::new();
    let (mut to_skip, mut reached, mut room) = (offset, offset, ROOM_FOR_PARTS);
    for RecordPart { place, mut label, text, at, page, .. } in parts {
        let Some((start, _)) = text.char_indices().nth(to_skip) else {
            to_skip -= text.chars().count();
            continue;
        };
        let rest = &text[start..];
        let fitting = &rest[..rest.floor_char_boundary(room)];
        to_skip = 0;
        reached += fitting.chars().count();
        room = room.saturating_sub(fitting.len() + PART_OVERHEAD);
        if !fitting.is_empty() {
            clip(&mut label);
            shown.push(Part { place, label, text: fitting.to_owned(), at, page });
        }
        if fitting.len() < rest.len() {
            return (shown, Some(reached));
        }
    }
    (shown, None)
}
