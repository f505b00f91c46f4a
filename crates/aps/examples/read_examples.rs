//! Reads Autodesk's published example replies with the client's own types, and fails if one
//! gives a surprise or loses what it should hold. Usage: `read_examples FOLDER`.

use std::path::PathBuf;

use omnisearch_aps::folders::{self, Entries};
use omnisearch_aps::hubs::{self, Accounts, Projects};
use omnisearch_aps::relationships::Changes;
use omnisearch_aps::sheets::Export;
use omnisearch_aps::wire::{self, Attachment, Comment, Named, Page};
use omnisearch_aps::{admin, forms, issues, locations, rfis, submittals};
use serde::de::DeserializeOwned;
use serde_json::Value;

fn rows<T: DeserializeOwned + Default>(reply: Value, is_whole: fn(T) -> bool) -> bool {
    let fits = |row: &Value| {
        let reading = wire::read::<T>(row);
        reading.surprises.is_empty() && is_whole(reading.value)
    };
    Page::from_reply(reply).is_ok_and(|page| !page.rows.is_empty() && page.rows.iter().all(fits))
}

fn entries(reply: Value, counts: (usize, usize), fits: fn(&Entries) -> bool) -> bool {
    Entries::from_reply(reply).is_ok_and(|found| {
        (found.folders.len(), found.files.len()) == counts
            && found.unreadable.is_empty()
            && fits(&found)
    })
}

fn is_whole(file: &folders::File) -> bool {
    [&file.folder, &file.storage, &file.url].iter().all(|field| field.is_some())
        && file.version.is_some()
        && file.updated_at.is_some()
}

fn is_read(name: &str, reply: Value) -> Option<bool> {
    Some(match name.split_once('.')? {
        ("issues", "list") => rows(reply, |issue: issues::Item| {
            let view = issue.linked_documents.first().and_then(|pin| pin.name());
            issue.title.0.is_some() && issue.updated_at.0.is_some() && view.is_some()
        }),
        ("rfis", "search") => {
            rows(reply, |rfi: rfis::Item| rfi.question.0.is_some() && rfi.updated_at.0.is_some())
        }
        ("submittals", "items") => rows(reply, |item: submittals::Item| {
            item.title.0.is_some() && item.updated_at.0.is_some()
        }),
        ("rfis", "get") => {
            let responses = wire::read::<rfis::Thread>(&reply).value.responses;
            rows(serde_json::json!({"results": responses.0}), |response: rfis::Response| {
                response.text.0.is_some()
            })
        }
        ("issues", "users-me") => issues::is_project_admin(&reply) == Some(true),
        ("rfis", "users-me") => rfis::is_project_admin(&reply) == Some(true),
        ("submittals", "users-me") => submittals::is_project_admin(&reply) == Some(true),
        ("issues" | "rfis", "comments") => rows(reply, |comment: Comment| comment.body.0.is_some()),
        ("issues" | "rfis" | "submittals", "attachments") => {
            rows(reply, |file: Attachment| file.shown_name().is_some())
        }
        ("issues" | "rfis" | "submittals", _) => rows(reply, |row: Named| !row.names().is_empty()),
        ("sheets", "list") => {
            rows(reply, |sheet: omnisearch_aps::sheets::Sheet| sheet.version_set.get().is_some())
        }
        ("forms", "list-with-values") => {
            forms::answers(&reply["data"][0]).is_some_and(|answers| answers.len() == 4)
                && rows(reply, |form: forms::Item| form.form_template_id.0.is_some())
        }
        // Its one row has a value of every kind, a signature too.
        ("forms", "values") => {
            let form = serde_json::json!({"nativeForm": {"customValues": reply["data"]}});
            let signature = reply["data"][0]["svgVal"].as_str()?;
            matches!(forms::answers(&form).as_deref(), Some([(_, text)]) if !text.contains(signature))
        }
        ("sheets", "export-started") => {
            matches!(Export::from_reply(reply), Ok(Export::Processing(_)))
        }
        ("sheets", "export-done") => matches!(Export::from_reply(reply), Ok(Export::Ready(_))),
        ("sheets", "export-failed") => Export::from_reply(reply) == Ok(Export::Failed),
        ("relationships", "sync") => Changes::from_reply(reply).is_ok_and(|changes| {
            let mut ends = changes.current.iter().flat_map(|row| row.entities.iter());
            ends.any(|end| end.id.get().and_then(folders::file_of).is_some())
        }),
        ("dm", "top-folders") => entries(reply, (1, 0), |found| {
            found.folders[0].is_in_files() && found.folders[0].above.len() == 2
        }),
        ("dm", "folder") => entries(reply, (1, 0), |found| found.folders[0].parent.is_some()),
        ("dm", "folder-contents") => entries(reply, (1, 1), |found| {
            found.has_more && found.folders[0].changed_at.is_some() && is_whole(&found.files[0])
        }),
        ("dm", "item") => entries(reply, (0, 1), |found| is_whole(&found.files[0])),
        ("dm", "check-permission") => folders::rights(reply).is_ok_and(|rights| {
            let count = |allowed| rights.values().filter(|it| it.may_download == allowed).count();
            (count(true), count(false)) == (2, 1)
        }),
        ("docs", "versions-batch-get") => folders::attribute_values(reply)
            .is_ok_and(|files| Vec::from_iter(files.values().map(Vec::len)) == [2]),
        ("forms", "templates") => rows(reply, |row: Named| !row.names().is_empty()),
        ("locations", "nodes") => Page::from_reply(reply).is_ok_and(|page| {
            locations::paths(&page.rows).iter().skip(1).all(|(_, path)| !path.is_empty())
        }),
        ("admin", "project-companies") => {
            rows(serde_json::json!({"results": reply}), |company: admin::Company| {
                company.member_group_id.0.is_some()
            })
        }
        ("admin", "project-users") => {
            rows(reply, |member: admin::Member| member.autodesk_id.0.is_some())
        }
        // Its hubs are personal ones.
        ("dm", "hubs") => Accounts::from_reply(&reply).is_ok_and(|found| found.accounts.is_empty()),
        ("dm", "hubs.account") => {
            Accounts::from_reply(&reply).is_ok_and(|found| found.accounts.len() == 1)
        }
        ("dm", "projects") => Projects::from_reply(&reply).is_ok_and(|found| {
            found.projects.first().is_some_and(|p| p.is_bim360)
                && hubs::containers(&reply).len() == 3
        }),
        _ => return None,
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("name the folder of examples")?);
    let (mut read, mut misread) = (0, Vec::new());
    for entry in std::fs::read_dir(&folder)?.chain(std::fs::read_dir(folder.join("next"))?) {
        let entry = entry?;
        let file = entry.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(".json") else { continue };
        match is_read(name, serde_json::from_slice(&std::fs::read(entry.path())?)?) {
            Some(true) => read += 1,
            Some(false) => misread.push(file),
            None => {}
        }
    }
    println!("Autodesk's examples: {read} read, {} misread {misread:?}", misread.len());
    if read > 0 && misread.is_empty() { Ok(()) } else { Err("not every example was read".into()) }
}
