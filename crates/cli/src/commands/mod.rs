mod demo;
mod serve;

pub(crate) use demo::demo;
pub(crate) use serve::serve;
