use std::io::IsTerminal;

use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;

use crate::settings::Settings;

/// A reader of the log that stalls costs lines, and never holds up a request.
const BUFFERED_LINES: usize = 4096;

/// Lines that are still buffered are written when the result is dropped.
pub(crate) fn start(settings: &Settings, is_service: bool) -> WorkerGuard {
    let (writer, guard) = NonBlockingBuilder::default()
        .buffered_lines_limit(BUFFERED_LINES)
        .finish(std::io::stderr());
    let is_watched = std::io::stderr().is_terminal();
    let level = settings.log_level.unwrap_or(if is_service {
        tracing::Level::INFO
    } else {
        tracing::Level::WARN
    });
    // The level is for our own crates: libraries log requests and cookies at their lower ones.
    let filter = EnvFilter::new(format!("error,omnisearch={level}"));
    let logger =
        tracing_subscriber::fmt().with_env_filter(filter).with_writer(writer).with_target(false);
    if settings.log_json.unwrap_or(is_service && !is_watched) {
        logger.json().flatten_event(true).with_span_list(false).init();
    } else {
        logger.with_ansi(is_watched).init();
    }
    guard
}
