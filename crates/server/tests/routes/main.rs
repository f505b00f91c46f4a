//! The real app in this process, called over HTTP. `app.rs` builds it.

mod app;
mod filters;
mod guards;
mod parameters;
