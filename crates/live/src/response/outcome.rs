//! What is known about a search as a whole.

use omnisearch_core::Kind;
use omnisearch_search::Strength;
use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Answer, Notice};
use crate::understanding::Understood;

#[derive(Debug, Default)]
pub struct Outcome {
    pub notice: Option<Notice>,
    pub understood: Vec<Understood>,
    /// A list of documents was asked for, so no loose match of another type is what was meant.
    pub(crate) is_about_documents: bool,
    /// So many records wait for their vectors that an answer by meaning may lack some.
    pub(crate) is_embedding: bool,
    leader: Option<(Rank, Best)>,
}

/// Greater wins. The kind settles a tie, so that the order in which answers arrive cannot.
type Rank = (bool, bool, Option<Strength>, bool, Kind);

/// The one hit, of any type, that Enter should open.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema, ToSchema)]
#[non_exhaustive]
pub struct Best {
    /// The type whose results it leads.
    pub event: &'static str,
    pub id: String,
}

impl Outcome {
    /// Call this with each answer as it arrives.
    pub fn consider(&mut self, kind: Kind, answer: &Answer) {
        if self.is_embedding && answer.vectors.is_some() {
            self.notice.get_or_insert(Notice::EMBEDDING);
        }
        let Some(first) = answer.results.first() else { return };
        let is_exact = answer.strength.is_some_and(|strength| strength.is_exact());
        let is_document = kind == Kind::Document;
        if self.is_about_documents && !is_document && !is_exact {
            return;
        }
        let rank =
            (is_exact, self.is_about_documents && is_document, answer.strength, is_document, kind);
        if self.leader.as_ref().is_none_or(|(leader, _)| *leader < rank) {
            self.leader = Some((rank, Best { event: kind.plural(), id: first.id.clone() }));
        }
    }

    pub fn best(&self) -> Option<Best> {
        self.leader.as_ref().map(|(_, best)| best.clone())
    }
}
