//! A file on an item: its wire row, and the content that only a download reveals.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;
use serde_json::Value;

use super::files::urn::{BUCKET, OBJECT};
use super::{Item, Module, Object, ProjectType, World, pdf, stable_uuid};

pub(super) const PLACEHOLDER: &[u8] = b"simulated file\n";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Content {
    #[serde(rename = "_pages")]
    pub pages: Option<Vec<String>>,
    #[serde(rename = "_base64")]
    pub base64: Option<String>,
    /// The id of a file in the project's folders, and the version that was attached.
    #[serde(skip)]
    pub file: Option<(String, usize)>,
}

impl World {
    /// The content of an attachment that only points to a file, and that file's name.
    pub(crate) fn link_to_file(
        &self,
        project: usize,
        id: &str,
    ) -> Result<(Content, String), String> {
        let file = &self.library.files[self.library.find_file(id)?];
        if self.projects[project].kind != ProjectType::Bim360 {
            return Err("only BIM 360 items have files attached".into());
        }
        if self.library.folder_of(file).project != project {
            return Err(format!("file {id:?} is in another project"));
        }
        let link = Some((file.id.clone(), file.tip().number));
        Ok((Content { file: link, ..Content::default() }, file.tip().name.clone()))
    }
}

impl Content {
    fn bytes(&self) -> Result<Vec<u8>, String> {
        match (&self.pages, &self.base64) {
            (Some(_), Some(_)) => Err("give pages or base64, not both".into()),
            (Some(pages), None) if pages.is_empty() => Err("a PDF needs a page".into()),
            (Some(pages), None) => Ok(pdf::compose(pages)),
            (None, Some(text)) => STANDARD.decode(text).map_err(|error| format!("base64: {error}")),
            (None, None) => Ok(PLACEHOLDER.into()),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    /// What lists serve. It holds no hidden key.
    pub row: Value,
    pub bytes: Vec<u8>,
    content: Content,
}

impl Attachment {
    /// Reads a scenario's attachment, whose hidden keys start with `_`.
    pub(super) fn parse(mut given: Object, parent: &Item, world: &World) -> Result<Self, String> {
        if let Some(file) = given.remove("_file") {
            let file = file.as_str().ok_or("_file must be a file's id")?;
            let (content, name) = world.link_to_file(parent.project, file)?;
            given.entry("name").or_insert(name.into());
            return Self::new(given.into(), content, &parent.id, parent.module);
        }
        let (hidden, row): (Object, Object) =
            given.into_iter().partition(|(key, _)| key.starts_with('_'));
        let content = serde_json::from_value(hidden.into()).map_err(|error| error.to_string())?;
        Self::new(row.into(), content, &parent.id, parent.module)
    }

    /// Fills in the storage URN and the size where the row lacks them.
    pub(crate) fn new(
        mut row: Value,
        content: Content,
        parent: &str,
        module: Module,
    ) -> Result<Self, String> {
        if content.file.is_some() {
            return Ok(Self { row, bytes: Vec::new(), content });
        }
        let bytes = content.bytes()?;
        let urn_key = if module == Module::Submittals { "uploadUrn" } else { "storageUrn" };
        if row[urn_key].is_null() {
            // Other content is another stored object, as a new upload would be.
            let key = stable_uuid(&format!("{parent} {row} {}", hex::encode(&bytes)));
            let extension = extension(name_in(&row).unwrap_or_default());
            row[urn_key] = format!("{OBJECT}{BUCKET}/{key}.{extension}").into();
        }
        if module != Module::Submittals && row.get("fileSize").is_none() {
            row["fileSize"] = bytes.len().into();
        }
        Ok(Self { row, bytes, content })
    }

    pub(crate) fn name(&self) -> Option<&str> {
        name_in(&self.row)
    }

    pub(crate) fn linked_file(&self) -> Option<(&str, usize)> {
        self.content.file.as_ref().map(|(id, version)| (id.as_str(), *version))
    }

    /// Its `bucket/key` in storage, unless it is marked deleted.
    pub(crate) fn object(&self) -> Option<&str> {
        let urns = ["urn", "storageUrn", "uploadUrn"].map(|key| self.row[key].as_str());
        let object = urns.into_iter().find_map(|urn| urn?.strip_prefix(OBJECT));
        object.filter(|_| self.row["isDeleted"] != true)
    }

    /// The row with its hidden keys, as a scenario would give it.
    pub(crate) fn to_scenario(&self) -> Value {
        let mut entry = self.row.clone();
        if let Some(pages) = &self.content.pages {
            entry["_pages"] = pages.clone().into();
        }
        if let Some(text) = &self.content.base64 {
            entry["_base64"] = text.clone().into();
        }
        if let Some((file, _)) = self.linked_file() {
            entry["_file"] = file.into();
        }
        entry
    }
}

fn name_in(row: &Value) -> Option<&str> {
    row["displayName"].as_str().or(row["name"].as_str())
}

pub(crate) fn extension(name: &str) -> &str {
    let extension = name.rsplit_once('.').map(|(_, extension)| extension);
    extension.filter(|text| text.chars().all(|it| it.is_ascii_alphanumeric())).unwrap_or("bin")
}
