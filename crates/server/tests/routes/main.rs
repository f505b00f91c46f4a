//! The real app in this process, called over HTTP. `app.rs` builds it.

mod app;
mod guards;
mod parameters;
