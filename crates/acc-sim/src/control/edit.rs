//! What people do to an item in ACC, written in each module's wire shapes.

use serde_json::{Value, json};

use crate::time::{self, Micros};
use crate::webhooks::Event;
use crate::world::{Item, Module, stable_uuid};

pub(crate) fn comment(
    item: &mut Item,
    body: &str,
    by: &str,
    now: Micros,
    touch: bool,
) -> Result<Event, String> {
    let id = stable_uuid(&format!("{} comment {}", item.id, item.comments.len()));
    let at = time::format(now, item.module.time_digits());
    let mut comment =
        json!({"id": id, "body": body, "createdBy": by, "createdAt": at, "updatedAt": at});
    let counter = match item.module {
        Module::Issues => "commentCount",
        Module::Rfis => {
            comment["source"] = "web".into();
            "commentsCount"
        }
        Module::Submittals => return Err("submittals have no comments".into()),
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
    now: Micros,
    touch: bool,
) -> Event {
    let id = stable_uuid(&format!("{} attachment {}", item.id, item.attachments.len()));
    let at = time::format(now, item.module.time_digits());
    let extension = name.rsplit_once('.').map_or("bin", |(_, extension)| extension);
    let urn = format!("urn:adsk.objects:os.object:wip.dm.prod/{id}.{extension}");
    let file = |attachment_type: &str| {
        json!({
            "attachmentId": id, "attachmentType": attachment_type, "displayName": name,
            "fileName": format!("{id}.{extension}"), "fileType": extension, "fileSize": 204_800,
            "storageUrn": urn, "domainEntityId": item.id, "createdOn": at, "isDeleted": false,
        })
    };
    let attachment = match item.module {
        Module::Issues => file("issue-attachment"),
        Module::Rfis => file(category.unwrap_or("rfiResponse")),
        Module::Submittals => json!({
            "id": id, "itemId": item.id, "name": name, "categoryId": category.unwrap_or("1"),
            "uploadUrn": urn, "isFileUploaded": true, "createdAt": at, "updatedAt": at,
        }),
    };
    item.attachments.push(attachment);
    if touch {
        item.touch(now);
    }
    Event::Attached(id)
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
    let at = time::format(now, item.module.time_digits());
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

pub(super) fn delete(item: &mut Item, now: Micros) -> Event {
    item.deleted = true;
    if item.module == Module::Issues {
        item.set("deleted", true);
        item.set("deletedAt", time::format(now, item.module.time_digits()));
    }
    item.touch(now);
    Event::Deleted
}

/// Undoes both deletion and voiding.
pub(super) fn restore(item: &mut Item, now: Micros) -> Event {
    item.deleted = false;
    match item.module {
        Module::Issues => {
            item.set("deleted", false);
            item.set("deletedAt", Value::Null);
        }
        Module::Rfis if item.void => item.set("status", "open"),
        Module::Submittals if item.void => {
            item.set("stateId", "mgr-1");
            item.set("statusId", "2");
        }
        Module::Rfis | Module::Submittals => {}
    }
    item.touch(now);
    Event::Restored
}

pub(super) fn void(item: &mut Item, now: Micros) -> Result<Event, String> {
    match item.module {
        Module::Issues => return Err("issues are deleted, not voided".into()),
        Module::Rfis => item.set("status", "void"),
        Module::Submittals => {
            item.set("stateId", "void");
            item.set("statusId", "4");
        }
    }
    item.touch(now);
    Ok(Event::Updated(Vec::new()))
}
