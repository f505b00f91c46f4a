//! Who is asking.
//!
//! `people` has a row for each person. A browser session (`sessions`) names one directly. An API key
//! (`keys`) or an OAuth consent (`oauth`) names a subject, which `subjects` resolves to a person at
//! each request. `connections` holds a person's own tokens for Autodesk. `ways_in` lists who can get
//! in, and `audit` records who did what.

pub(crate) mod audit;
pub(crate) mod connections;
pub(crate) mod keys;
pub(crate) mod oauth;
pub(crate) mod people;
pub(crate) mod saved_searches;
pub(crate) mod sessions;
pub(crate) mod subjects;
pub(crate) mod ways_in;
