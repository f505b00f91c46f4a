//! One file for each behaviour of search, on a real index. docs/matching.md numbers the rules.

mod any_text;
mod content;
mod corpus;
mod folding;
mod fragments;
mod hidden;
mod letters;
mod lifecycle;
mod markup;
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
mod spellings;
mod tags;
mod typos;
mod visibility;
mod word_forms;
