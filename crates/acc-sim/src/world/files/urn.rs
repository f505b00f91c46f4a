//! The wire ids of folders, files, versions and stored objects.

const FOLDER: &str = "urn:adsk.wipprod:fs.folder:co.";
const ITEM: &str = "urn:adsk.wipprod:dm.lineage:";
const VERSION: &str = "urn:adsk.wipprod:fs.file:vf.";
pub(crate) const OBJECT: &str = "urn:adsk.objects:os.object:";
pub(crate) const BUCKET: &str = "wip.dm.prod";

pub(crate) fn folder(id: &str) -> String {
    format!("{FOLDER}{id}")
}

pub(crate) fn item(id: &str) -> String {
    format!("{ITEM}{id}")
}

pub(crate) fn version(id: &str, number: usize) -> String {
    format!("{VERSION}{id}?version={number}")
}

pub(crate) fn parse_folder(urn: &str) -> Option<&str> {
    urn.strip_prefix(FOLDER)
}

pub(crate) fn parse_item(urn: &str) -> Option<&str> {
    urn.strip_prefix(ITEM)
}

/// The file's id and the version's number.
pub(crate) fn parse_version(urn: &str) -> Option<(&str, usize)> {
    let (id, number) = urn.strip_prefix(VERSION)?.split_once("?version=")?;
    Some((id, number.parse().ok()?))
}

/// The short id in the URN of a folder, an item or a version.
pub(crate) fn parse_any(urn: &str) -> Option<&str> {
    parse_folder(urn).or(parse_item(urn)).or(parse_version(urn).map(|(id, _)| id))
}
