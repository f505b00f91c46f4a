//! What is found when no record has every word: partial matches, and hits by meaning.

#[allow(dead_code)]
#[path = "../matching/corpus.rs"]
mod corpus;
mod embedded;
mod hidden;
mod meaning;
mod partial;
