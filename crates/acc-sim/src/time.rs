//! Instants as plain microseconds since the epoch, which are cheap to compare.

use jiff::Timestamp;

pub(crate) type Micros = i64;

pub(crate) const SECOND: Micros = 1_000_000;
pub(crate) const MINUTE: Micros = 60 * SECOND;
pub(crate) const HOUR: Micros = 60 * MINUTE;
pub(crate) const DAY: Micros = 24 * HOUR;

pub(crate) fn parse_timestamp(text: &str) -> Option<Micros> {
    text.parse().ok().map(Timestamp::as_microsecond)
}

/// Midnight UTC at the start of `YYYY-MM-DD`.
pub(crate) fn parse_date(text: &str) -> Option<Micros> {
    (text.len() == "YYYY-MM-DD".len()).then(|| parse_timestamp(&format!("{text}T00:00:00Z")))?
}

/// RFC 3339 with this many digits after the seconds.
pub(crate) fn format(at: Micros, digits: usize) -> String {
    format!("{:.digits$}", Timestamp::from_microsecond(at).unwrap_or(Timestamp::MAX))
}
