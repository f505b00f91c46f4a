//! Data Management: a project's folders, the files in them, and what a person may do with each.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::{OrgId, ProjectId};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::hubs::{has_next_page, rows, text};
use crate::budget::Api;
use crate::error::Error;
use crate::request::Request;
use crate::wire::{Count, Flag, Stamp, Text};

pub const PAGE_SIZE: u64 = 200;
/// The most ids that [`check_permission`] and [`attributes`] take.
pub const BATCH_SIZE: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Folder {
    pub id: String,
    pub parent: Option<String>,
    pub name: String,
    /// Deleting a folder hides it.
    pub is_hidden: bool,
    /// The latest change to anything beneath it. Deletions and moves may leave it alone.
    pub changed_at: Option<Timestamp>,
    /// Of the folders and files directly in it.
    pub object_count: Option<u64>,
    /// Only a top folder has this and the next two.
    kind: Option<String>,
    is_root: bool,
    /// The names of the folders above it, from the root down.
    pub above: Vec<String>,
}

/// A file at its newest version.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct File {
    pub id: String,
    pub folder: Option<String>,
    pub name: String,
    pub description: Option<String>,
    pub is_hidden: bool,
    /// A sheet that BIM 360 has split from an upload. Only that upload can be downloaded.
    pub is_split_sheet: bool,
    pub version_id: Option<String>,
    pub version: Option<u64>,
    /// Someone who may only view it may not be told.
    pub storage: Option<String>,
    pub size: Option<u64>,
    pub file_type: Option<String>,
    pub url: Option<String>,
    pub created_at: Option<Timestamp>,
    pub updated_at: Option<Timestamp>,
    pub updated_by: Option<String>,
}

/// The folders and files of one reply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entries {
    pub folders: Vec<Folder>,
    pub files: Vec<File>,
    /// The ids of rows that are there, but without a name or a version.
    pub unreadable: Vec<String>,
    /// A page in the middle may be short or empty, so only this tells the end.
    pub has_more: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rights {
    pub may_view: bool,
    pub may_download: bool,
}

fn request(api: Api, project: &ProjectId, path: &[&str]) -> Request {
    Request::get(api, "data/v1/projects", &[&[format!("b.{project}").as_str()], path].concat())
}

/// The highest folders that the person may read.
pub fn top_folders(account: &OrgId, project: &ProjectId) -> Request {
    let (account, project) = (format!("b.{account}"), format!("b.{project}"));
    let path = [account.as_str(), "projects", &project, "topFolders"];
    Request::get(Api::TopFolders, "project/v1/hubs", &path)
}

/// `page` counts from 0.
pub fn contents(project: &ProjectId, folder: &str, page: u32) -> Request {
    request(Api::FolderContents, project, &["folders", folder, "contents"])
        .with("page[number]", page)
        .with("page[limit]", PAGE_SIZE)
}

pub fn folder(project: &ProjectId, id: &str) -> Request {
    request(Api::Folders, project, &["folders", id])
}

pub fn file(project: &ProjectId, id: &str) -> Request {
    request(Api::Files, project, &["items", id])
}

/// Of folders and files.
pub fn check_permission(project: &ProjectId, ids: &[&str]) -> Request {
    let resource =
        |id: &&str| json!({"type": if is_file(id) { "items" } else { "folders" }, "id": id});
    let extension = json!({
        "type": "commands:autodesk.core:CheckPermission",
        "version": "1.0.0",
        "data": {"requiredActions": ["view", "download"]},
    });
    let command = json!({
        "type": "commands",
        "attributes": {"extension": extension},
        "relationships": {"resources": {"data": Vec::from_iter(ids.iter().map(resource))}},
    });
    let mut request = request(Api::Commands, project, &["commands"])
        .post(json!({"jsonapi": {"version": "1.0"}, "data": command}));
    request.headers.push(("content-type", "application/vnd.api+json".to_owned()));
    request
}

/// Reads the reply to [`check_permission`]. An action that it does not plainly allow is denied.
pub fn rights(reply: Value) -> Result<HashMap<String, Rights>, Error> {
    let rows = reply["data"]["attributes"]["extension"]["data"]["permissions"].as_array();
    let read = |row: &Value| {
        let allows =
            |action: &str| row["details"][action].as_bool().unwrap_or(row["permission"] == true);
        let may_view = allows("view");
        let rights = Rights { may_view, may_download: may_view && allows("download") };
        Some((text(&row["id"])?.to_owned(), rights))
    };
    Ok(rows.ok_or(Error::Unreadable("it holds no permissions"))?.iter().filter_map(read).collect())
}

/// Of the newest versions of files.
pub fn attributes(project: &ProjectId, files: &[&str]) -> Request {
    let path = [project.as_str(), "versions:batch-get"];
    Request::get(Api::FileAttributes, "bim360/docs/v1/projects", &path).post(json!({"urns": files}))
}

/// Reads the reply to [`attributes`]: the labels and values of each file that it has.
pub fn attribute_values(reply: Value) -> Result<HashMap<String, Vec<(String, String)>>, Error> {
    let labelled = |label: &str, value: &Value| {
        let value = crate::wire::flatten(value);
        (!value.trim().is_empty()).then(|| (label.to_owned(), value))
    };
    let read = |row: &Value| {
        // Only a sheet in Plans has a number. Any other title repeats the name, or an earlier name.
        let is_sheet = text(&row["number"]).is_some();
        let own = [
            labelled("Number", &row["number"]),
            labelled("Title", &row["title"]).filter(|_| is_sheet),
            labelled("Review status", &row["approvalStatus"]["label"]),
        ];
        let custom = row["customAttributes"].as_array().into_iter().flatten();
        let custom =
            custom.map(|it| labelled(text(&it["name"]).unwrap_or("Attribute"), &it["value"]));
        let id =
            text(&row["itemUrn"]).map(str::to_owned).or_else(|| file_of(text(&row["urn"])?))?;
        Some((id, own.into_iter().chain(custom).flatten().collect()))
    };
    let rows = reply["results"].as_array().ok_or(Error::Unreadable("it holds no list"))?;
    Ok(rows.iter().filter_map(read).collect())
}

fn is_file(id: &str) -> bool {
    id.contains(":dm.lineage:")
}

/// The id of the file that `urn` names, or names a version of.
pub fn file_of(urn: &str) -> Option<String> {
    let urn = urn.trim().split('?').next()?;
    match urn.split_once(":fs.file:vf.") {
        Some((region, file)) => Some(format!("{region}:dm.lineage:{file}")),
        None => is_file(urn).then(|| urn.to_owned()),
    }
}

impl Entries {
    /// Reads the reply to [`top_folders`], [`contents`], [`folder`] or [`file`].
    pub fn from_reply(reply: Value) -> Result<Self, Error> {
        let rows = match &reply["data"] {
            one @ Value::Object(_) => std::slice::from_ref(one),
            _ => rows(&reply)?,
        };
        let included = reply["included"].as_array().into_iter().flatten();
        let tips: HashMap<_, _> =
            included.filter_map(|tip| Some((text(&tip["id"])?, tip))).collect();
        let mut entries = Self { has_more: has_next_page(&reply), ..Self::default() };
        for (id, row) in rows.iter().filter_map(|row| Some((text(&row["id"])?, row))) {
            let was_read = match text(&row["type"]) {
                Some("folders") => Folder::read(id, row).map(|folder| entries.folders.push(folder)),
                Some("items") => File::read(id, row, &tips).map(|file| entries.files.push(file)),
                _ => None,
            };
            entries.unreadable.extend(was_read.is_none().then(|| id.to_owned()));
        }
        Ok(entries)
    }
}

impl Folder {
    fn read(id: &str, row: &Value) -> Option<Self> {
        let attributes = &row["attributes"];
        let more = &attributes["extension"]["data"];
        let parents = more["folderParents"].as_array().into_iter().flatten();
        Some(Self {
            id: id.to_owned(),
            parent: related(row, "parent"),
            name: owned(&attributes["name"]).or_else(|| owned(&attributes["displayName"]))?,
            is_hidden: is_set(&attributes["hidden"]),
            changed_at: time(&attributes["lastModifiedTimeRollup"]),
            object_count: count(&attributes["objectCount"]),
            kind: owned(&more["folderType"]),
            is_root: is_set(&more["isRoot"]),
            above: parents.filter_map(|parent| owned(&parent["title"])).collect(),
        })
    }

    /// Whether this top folder is one of Files. Other modules keep their stores beside those, with
    /// rules of their own, so a root that does not say what it is counts as one of them.
    pub fn is_in_files(&self) -> bool {
        match self.kind.as_deref() {
            Some(kind) => matches!(kind, "normal" | "plan" | "shared"),
            None => !self.is_root,
        }
    }

    /// Whether this top folder is in BIM 360's Plans, where a copied file keeps its source's rights.
    pub fn is_in_plans(&self) -> bool {
        self.kind.as_deref() == Some("plan")
    }
}

impl File {
    fn read(id: &str, row: &Value, tips: &HashMap<&str, &Value>) -> Option<Self> {
        let item = &row["attributes"];
        let is_hidden = is_set(&item["hidden"]);
        let bare = Self { id: id.to_owned(), folder: related(row, "parent"), ..Self::default() };
        if is_hidden {
            return Some(Self { is_hidden, ..bare });
        }
        // Autodesk's own samples disagree about the tip's id, so its link back is tried too.
        let tip = related(row, "tip")
            .and_then(|tip| tips.get(tip.as_str()))
            .or_else(|| tips.values().find(|tip| related(tip, "item").as_deref() == Some(id)))?;
        let version = &tip["attributes"];
        let has_type = |attributes: &Value, ending| {
            text(&attributes["extension"]["type"]).is_some_and(|kind| kind.ends_with(ending))
        };
        let link = |row: &Value| owned(&row["links"]["webView"]["href"]);
        Some(Self {
            name: owned(&version["name"]).or_else(|| owned(&item["displayName"]))?,
            description: owned(&item["extension"]["data"]["description"]),
            // Plans keeps its title block templates as items, and shows them to no one.
            is_hidden: has_type(version, ":Deleted") || has_type(item, ":TitleBlock"),
            is_split_sheet: has_type(item, ":Document"),
            version_id: owned(&tip["id"]),
            version: count(&version["versionNumber"]),
            storage: related(tip, "storage"),
            size: count(&version["storageSize"]),
            file_type: owned(&version["fileType"]),
            url: link(row).or_else(|| link(tip)).filter(|url| url.starts_with("https://")),
            created_at: time(&item["createTime"]),
            updated_at: time(&version["lastModifiedTime"]).or(time(&item["lastModifiedTime"])),
            updated_by: owned(&version["lastModifiedUserName"]),
            ..bare
        })
    }
}

fn related(row: &Value, name: &str) -> Option<String> {
    owned(&row["relationships"][name]["data"]["id"])
}

fn owned(value: &Value) -> Option<String> {
    Text::deserialize(value).ok()?.0
}

fn count(value: &Value) -> Option<u64> {
    Count::deserialize(value).ok()?.0
}

fn time(value: &Value) -> Option<Timestamp> {
    Stamp::deserialize(value).ok()?.0
}

fn is_set(value: &Value) -> bool {
    Flag::deserialize(value).is_ok_and(|flag| flag.is_set())
}
