//! Which of an item's attachments are PDFs, and how each version of one is named.

use omnisearch_aps::wire::Attachment;

/// An attachment whose text is worth having.
pub(crate) struct Pdf {
    pub id: String,
    pub name: String,
    /// Changes with each version, so that each is downloaded once.
    pub version: String,
    pub narrow: bool,
}

impl Pdf {
    pub(crate) fn of(attachment: &Attachment, narrow: bool) -> Option<Self> {
        let names = [
            &attachment.display_name,
            &attachment.name,
            &attachment.file_name,
            &attachment.file_type,
        ];
        let is_pdf = names.iter().filter_map(|name| name.get()).any(|name| {
            name.rsplit(['.', '/']).next().is_some_and(|end| end.eq_ignore_ascii_case("pdf"))
        });
        let urn =
            attachment.storage_urn.get().or(attachment.upload_urn.get()).filter(|_| is_pdf)?;
        let version = attachment.version.get().or(attachment.urn_version.get()).unwrap_or_default();
        Some(Self {
            id: attachment.attachment_id.get().or(attachment.id.get()).unwrap_or(urn).to_owned(),
            name: attachment.shown_name()?.to_owned(),
            version: format!("{version} {urn}"),
            narrow,
        })
    }
}

/// The storage URN within a version's key.
pub(crate) fn urn_of(version: &str) -> &str {
    version.split_once(' ').map_or(version, |(_, urn)| urn)
}
