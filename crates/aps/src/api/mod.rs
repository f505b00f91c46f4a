//! One file for each of Autodesk's APIs. Each is public at the crate's root.
//!
//! A file builds that API's [`Request`](crate::Request)s and names the fields that we read from its
//! replies, in the forgiving types of [`wire`](crate::wire). The caller sends the requests.

pub mod admin;
pub mod bim360;
pub mod cost;
pub mod folders;
pub mod forms;
pub mod hubs;
pub mod issues;
pub mod locations;
pub mod relationships;
pub mod rfis;
pub mod sheets;
pub mod storage;
pub mod submittals;
pub mod webhooks;
