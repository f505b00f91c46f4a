mod demo;
mod doctor;
mod import;
mod mcp;
mod sample;
mod search;
mod serve;
mod status;
mod token;

pub(crate) use demo::demo;
pub(crate) use doctor::doctor;
pub(crate) use import::{ImportArguments, import};
pub(crate) use mcp::mcp;
pub(crate) use search::{SearchArguments, search};
pub(crate) use serve::serve;
pub(crate) use status::status;
pub(crate) use token::{TokenCommand, token};
