mod demo;
mod doctor;
mod serve;
mod status;
mod token;

pub(crate) use demo::demo;
pub(crate) use doctor::doctor;
pub(crate) use serve::serve;
pub(crate) use status::status;
pub(crate) use token::{TokenCommand, token};
