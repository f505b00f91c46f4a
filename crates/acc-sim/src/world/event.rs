//! What an edit did, for the webhooks to announce.

/// Something that happened to an item.
pub(crate) enum Event {
    Created,
    /// With the fields that changed.
    Updated(Vec<String>),
    Deleted,
    Restored,
    /// With the comment's id.
    Commented(String),
    /// With the attachment's id.
    Attached(String),
    /// With the attachment's id.
    Detached(String),
}
