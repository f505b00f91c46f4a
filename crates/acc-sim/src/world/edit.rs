//! What people do to an item in ACC, written in each module's wire shapes.

use serde_json::{Value, json};

use super::{Attachment, Content, Event, Item, Module, Review, extension, stable_uuid};
use crate::time::Micros;

pub(crate) fn comment(
    item: &mut Item,
    body: &str,
    by: &str,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    let id = stable_uuid(&format!("{} comment {}", item.id, item.comments.len()));
    let at = item.module.timestamp(now);
    let mut comment =
        json!({"id": id, "body": body, "createdBy": by, "createdAt": at, "updatedAt": at});
    let counter = match item.module {
        Module::Issues => "commentCount",
        Module::Rfis => {
            comment["source"] = "web".into();
            "commentsCount"
        }
        other => return Err(format!("{} have no comments", other.name())),
    };
    item.comments.push(comment);
    item.set(counter, item.comments.len());
    if touch {
        item.touch(now);
    }
    Ok(Event::Commented(id))
}

pub(crate) fn attach(
    item: &mut Item,
    name: &str,
    category: Option<&str>,
    content: Content,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    let id = stable_uuid(&format!("{} attachment {}", item.id, item.attachments_made));
    let at = item.module.timestamp(now);
    let extension = extension(name);
    let file = |attachment_type: &str| {
        json!({
            "attachmentId": id, "attachmentType": attachment_type, "displayName": name,
            "fileName": format!("{id}.{extension}"), "fileType": extension,
            "domainEntityId": item.id, "createdOn": at, "isDeleted": false,
        })
    };
    let row = match item.module {
        Module::Issues => file("issue-attachment"),
        Module::Rfis => file(category.unwrap_or("rfiResponse")),
        Module::Submittals => json!({
            "id": id, "itemId": item.id, "name": name, "categoryId": category.unwrap_or("1"),
            "isFileUploaded": true, "createdAt": at, "updatedAt": at,
        }),
        other => return Err(format!("{} have no attachments", other.name())),
    };
    item.attachments.push(Attachment::new(row, content, &item.id, item.module)?);
    item.attachments_made += 1;
    if touch {
        item.touch(now);
    }
    Ok(Event::Attached(id))
}

/// Removes the oldest attachment with this name.
pub(crate) fn detach(
    item: &mut Item,
    name: &str,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    let position = item.attachments.iter().position(|file| file.name() == Some(name));
    let position = position.ok_or_else(|| format!("unknown attachment {name:?}"))?;
    let row = item.attachments.remove(position).row;
    if touch {
        item.touch(now);
    }
    Ok(Event::Detached(row["attachmentId"].as_str().unwrap_or_default().to_owned()))
}

pub(crate) fn respond(
    item: &mut Item,
    text: &str,
    by: &str,
    draft: bool,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    if item.module != Module::Rfis {
        return Err("only RFIs have responses".into());
    }
    let at = item.module.timestamp(now);
    let (state, responses) = match draft {
        true => ("draft", &mut item.draft_responses),
        false => ("submitted", &mut item.responses),
    };
    let id = stable_uuid(&format!("{} {state} response {}", item.id, responses.len()));
    responses.push(json!({
        "id": id, "rfiId": item.id, "text": text, "state": state, "status": "answered",
        "createdBy": by, "createdAt": at, "updatedBy": by, "updatedAt": at, "deletedAt": null,
    }));
    if touch {
        item.touch(now);
    }
    Ok(Event::Updated(Vec::new()))
}

pub(crate) fn review(
    item: &mut Item,
    text: String,
    by: String,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    if item.module != Module::Submittals {
        return Err("only submittals have reviews".into());
    }
    item.extras.reviews.push(Review { by, text, at: Some(item.module.timestamp(now)) });
    if touch {
        item.touch(now);
    }
    Ok(Event::Updated(Vec::new()))
}

pub(crate) fn delete(item: &mut Item, now: Micros) -> Event {
    item.deleted = true;
    if matches!(item.module, Module::Issues | Module::Sheets) {
        item.set("deleted", true);
        item.set("deletedAt", item.module.timestamp(now));
    }
    item.touch(now);
    Event::Deleted
}

/// Undoes both deletion and voiding.
pub(crate) fn restore(item: &mut Item, now: Micros) -> Event {
    item.deleted = false;
    match item.module {
        Module::Issues => {
            item.set("deleted", false);
            item.set("deletedAt", Value::Null);
        }
        Module::Sheets => {
            item.set("deleted", false);
            item.set("deletedAt", "");
        }
        Module::Rfis if item.void => item.set("status", "open"),
        Module::Submittals if item.void => {
            item.set("stateId", "mgr-1");
            item.set("statusId", "2");
        }
        _ => {}
    }
    item.touch(now);
    Event::Restored
}

pub(crate) fn void(item: &mut Item, now: Micros) -> Result<Event, String> {
    match item.module {
        Module::Rfis => item.set("status", "void"),
        Module::Submittals => {
            item.set("stateId", "void");
            item.set("statusId", "4");
        }
        other => return Err(format!("{} are deleted, not voided", other.name())),
    }
    item.touch(now);
    Ok(Event::Updated(Vec::new()))
}
