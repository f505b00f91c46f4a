//! The real app in this process, called over HTTP. `app.rs` builds it.

mod agreement;
mod app;
mod captions;
mod export;
mod filters;
mod guards;
mod parameters;
mod related;
mod saved_searches;
