//! What a list does not say about an item, and the requests that do.

use omnisearch_aps::Request;
use omnisearch_aps::wire::{Attachment, Comment};
use serde::{Deserialize, Serialize};

use super::stored;

pub(crate) enum Detail {
    Comments(Request),
    Attachments(Request),
    /// BIM 360's attachments, some of which are files in folders.
    Attached(Request),
    Responses(Request),
    /// The steps of a submittal's review.
    Reviews(Request),
}

impl Detail {
    pub(crate) fn request(&self) -> &Request {
        use Detail::*;
        let (Comments(request) | Attachments(request) | Attached(request) | Responses(request)
        | Reviews(request)) = self;
        request
    }

    pub(crate) fn is_of_attachments(&self) -> bool {
        matches!(self, Self::Attachments(_) | Self::Attached(_))
    }

    /// Whether ACC may send less of it to someone who is not one of the item's insiders.
    pub(crate) fn may_be_hidden(&self) -> bool {
        matches!(self, Self::Responses(_) | Self::Reviews(_))
    }
}

/// Stored as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Details {
    pub comments: Vec<Comment>,
    pub attachments: Vec<Attachment>,
    /// An RFI's responses, or the comments of a submittal's reviewers.
    pub responses: Vec<omnisearch_aps::rfis::Response>,
    /// The ids of the files in folders that are attached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
    /// A form's, each with its label.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<(String, String)>,
    /// The Autodesk ids of the people who were sent all of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub answered_to: Vec<String>,
}

impl Details {
    pub(crate) fn from_json(json: Option<&str>) -> Self {
        json.map(stored).unwrap_or_default()
    }

    /// Comments are not asked for once the list says that there are none.
    pub(crate) fn keep_only(&mut self, wanted: &[Detail]) {
        if !wanted.iter().any(|detail| matches!(detail, Detail::Comments(_))) {
            self.comments.clear();
        }
    }
}
