//! One file for each behaviour of search, on a real index. docs/search.md numbers the rules.

mod any_text;
mod content;
mod corpus;
mod folding;
mod hidden;
mod lifecycle;
mod names;
mod numbers;
mod order;
mod pages;
mod paging;
mod phrases;
mod prefixes;
mod questions;
mod sections;
mod shorthand;
mod sizes;
mod snippets;
mod typos;
mod word_counts;
mod word_forms;
