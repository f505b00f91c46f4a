//! Folders, items and versions as JSON:API resources.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::{Value, json};

use super::Browser;
use crate::time::{self, Micros};
use crate::world::files::{File, Folder, Version, urn};
use crate::world::{ProjectType, extension, stable_uuid};

/// Autodesk spells one instant in several ways, and so each kind of reply here has its own.
#[derive(Clone, Copy)]
pub(super) enum Spelling {
    Milliseconds,
    Ticks,
    Offset,
    WholeSeconds,
}

impl Spelling {
    pub(super) fn of(self, at: Micros) -> String {
        match self {
            Self::Milliseconds => time::format(at, 3),
            Self::Ticks => time::format(at, 7),
            Self::Offset => time::format(at, 3).replace('Z', "+00:00"),
            Self::WholeSeconds => time::format(at, 0).replace('Z', "+0000"),
        }
    }
}

pub(super) fn item_type(file: &File) -> &'static str {
    if file.is_document { "items:autodesk.bim360:Document" } else { "items:autodesk.bim360:File" }
}

pub(super) const FOLDER_TYPE: &str = "folders:autodesk.bim360:Folder";

impl Browser<'_> {
    pub(super) fn document(&self, data: Value) -> Value {
        let mut body = json!({"jsonapi": {"version": "1.0"}});
        body["links"] = json!({"self": self.link(self.request.url())});
        body["data"] = data;
        body
    }

    /// A link to a URL of the simulator.
    pub(super) fn link(&self, url: String) -> Value {
        let path = url.strip_prefix(&self.request.origin());
        json!({"href": path.filter(|_| self.switches.relative_folder_links).unwrap_or(&url)})
    }

    /// Even a root has a parent: a folder that stands for the project, and that no one can open.
    pub(super) fn parent_urn(&self, folder: &Folder) -> String {
        match self.library.parent_of(folder) {
            Some(parent) => urn::folder(&parent.id),
            None => urn::folder(&format!("{}.root", self.project.id)),
        }
    }

    pub(super) fn folder(&self, folder: &Folder, spelling: Spelling) -> Value {
        let id = urn::folder(&folder.id);
        let mut attributes = self.history(folder.created, folder.modified, spelling);
        attributes["name"] = folder.name.as_str().into();
        attributes["displayName"] = folder.display_name.as_str().into();
        attributes["lastModifiedTimeRollup"] = spelling.of(folder.rollup).into();
        attributes["objectCount"] = self.object_count(folder).into();
        attributes["hidden"] = self.library.folder_is_marked(folder, self.switches).into();
        let types = ["folders", "items:autodesk.bim360:File"];
        let data = json!({"allowedTypes": types, "visibleTypes": types, "namingStandardIds": []});
        attributes["extension"] = typed(FOLDER_TYPE, data);
        let contents = self.link(self.url("folders", &id) + "/contents");
        let relationships = json!({
            "parent": self.related("folders", &self.parent_urn(folder)),
            "contents": {"links": {"related": contents}},
        });
        self.resource("folders", &id, self.web_view(folder, None), attributes, relationships)
    }

    fn object_count(&self, folder: &Folder) -> usize {
        let is_exact = self.switches.object_count_is_exact;
        self.children(folder).filter(|child| !is_exact || self.lists(*child, Some(false))).count()
    }

    pub(super) fn item(&self, file: &File) -> Value {
        let (id, first) = (urn::item(&file.id), &file.versions[0]);
        let mut attributes = self.history(first.created, file.modified, Spelling::Ticks);
        attributes["displayName"] = first.name.as_str().into();
        attributes["hidden"] = self.library.file_is_marked(file, self.switches).into();
        attributes["reserved"] = false.into();
        let mut data = json!({"sourceFileName": first.name});
        if let Some(description) = &file.description {
            data["description"] = description.as_str().into();
        }
        attributes["extension"] = typed(item_type(file), data);
        let folder = self.library.folder_of(file);
        let relationships = json!({
            "tip": self.related("versions", &urn::version(&file.id, file.tip().number)),
            "parent": self.related("folders", &urn::folder(&folder.id)),
        });
        self.resource("items", &id, self.web_view(folder, Some(&id)), attributes, relationships)
    }

    pub(super) fn version(&self, file: &File, version: &Version) -> Value {
        let id = urn::version(&file.id, version.number);
        let mut attributes = self.history(version.created, version.created, Spelling::Offset);
        let mut relationships = json!({"item": self.related("items", &urn::item(&file.id))});
        attributes["versionNumber"] = version.number.into();
        attributes["displayName"] = file.versions[0].name.as_str().into();
        if version.is_deletion {
            attributes["name"] = stable_uuid(&id).into();
            let data = json!({"originalName": version.name});
            attributes["extension"] = typed("versions:autodesk.core:Deleted", data);
        } else {
            attributes["name"] = version.name.as_str().into();
            let label = version.number.to_string();
            let data =
                json!({"processState": "PROCESSING_COMPLETE", "revisionDisplayLabel": label});
            attributes["extension"] = typed(&item_type(file).replace("items:", "versions:"), data);
            let derivative = BASE64_URL_SAFE_NO_PAD.encode(&id);
            for kind in ["derivatives", "thumbnails"] {
                relationships[kind] = json!({"data": {"type": kind, "id": derivative}});
            }
        }
        if let Some(stored) = &version.stored {
            let file_type = extension(&version.name).to_lowercase();
            if file_type == "pdf" {
                attributes["mimeType"] = "application/pdf".into();
            }
            attributes["fileType"] = file_type.into();
            attributes["storageSize"] = stored.reported_size().into();
            if self.shows_storage(file) {
                let object = format!("{}{}", urn::OBJECT, stored.object);
                relationships["storage"] = json!({"data": {"type": "objects", "id": object}});
            }
        }
        let web_view = self.web_view(self.library.folder_of(file), Some(&id));
        self.resource("versions", &id, web_view, attributes, relationships)
    }

    /// Everything is put down to the project's first admin, or else to no one.
    pub(super) fn history(&self, created: Micros, modified: Micros, spelling: Spelling) -> Value {
        let author = self.project.admins.first().map(|&admin| &self.world.users[admin]);
        let (id, name) = author.map_or(("", ""), |user| (&user.id, &user.name));
        json!({
            "createTime": spelling.of(created), "createUserId": id, "createUserName": name,
            "lastModifiedTime": spelling.of(modified),
            "lastModifiedUserId": id, "lastModifiedUserName": name,
        })
    }

    fn resource(
        &self,
        kind: &str,
        id: &str,
        web_view: String,
        attributes: Value,
        relationships: Value,
    ) -> Value {
        let links = json!({"self": self.link(self.url(kind, id)), "webView": {"href": web_view}});
        let keys = ["type", "id", "attributes", "links", "relationships"];
        keys.into_iter().zip([kind.into(), id.into(), attributes, links, relationships]).collect()
    }

    fn related(&self, kind: &str, id: &str) -> Value {
        json!({"data": {"type": kind, "id": id}, "links": {"related": self.link(self.url(kind, id))}})
    }

    fn url(&self, kind: &str, id: &str) -> String {
        let (origin, project) = (self.request.origin(), &self.project.id);
        format!("{origin}/data/v1/projects/b.{project}/{kind}/{}", encode(id))
    }

    fn web_view(&self, folder: &Folder, entity: Option<&str>) -> String {
        let (project, folder) = (&self.project.id, encode(&urn::folder(&folder.id)));
        let (page, before_entity) = match self.project.kind {
            ProjectType::Acc => (
                format!(
                    "https://acc.autodesk.com/docs/files/projects/{project}?folderUrn={folder}"
                ),
                "&entityId=",
            ),
            ProjectType::Bim360 => (
                format!("https://docs.b360.autodesk.com/projects/{project}/folders/{folder}"),
                "/detail/viewer/items/",
            ),
        };
        entity.map(|entity| format!("{page}{before_entity}{}", encode(entity))).unwrap_or(page)
    }
}

fn typed(kind: &str, data: Value) -> Value {
    let mut extension = json!({"type": kind, "version": "1.0"});
    extension["data"] = data;
    extension
}

fn encode(id: &str) -> String {
    url::form_urlencoded::byte_serialize(id.as_bytes()).collect()
}
