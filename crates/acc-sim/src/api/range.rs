//! Time filters, which each module spells differently.

use std::ops::RangeInclusive;

use crate::http::Refusal;
use crate::switches::Switches;
use crate::time::{self, DAY, Micros};
use crate::world::Module;

pub(super) type TimeRange = RangeInclusive<Micros>;

pub(super) fn parse(text: &str, module: Module, switches: Switches) -> Result<TimeRange, Refusal> {
    try_parse(text, module, switches)
        .ok_or_else(|| Refusal::bad_request(format!("{text:?} is not a valid time filter here")))
}

fn try_parse(text: &str, module: Module, switches: Switches) -> Option<TimeRange> {
    let (dates, timestamps, open_ends) = match module {
        Module::Issues => (true, true, true),
        Module::Rfis => (false, true, switches.rfi_open_ranges),
        Module::Submittals => {
            (true, switches.submittal_timestamp_filter, switches.submittal_timestamp_filter)
        }
        _ => return None,
    };
    // The first and last instant that a date or timestamp covers.
    let span = |text: &str| match time::parse_date(text) {
        Some(midnight) => dates.then_some((midnight, midnight + DAY - 1)),
        None => time::parse_timestamp(text).filter(|_| timestamps).map(|at| (at, at)),
    };
    let start =
        |text| span(text).map(|(first, _)| first + Micros::from(!switches.inclusive_ranges));
    let end = |text| {
        span(text).map(|(first, last)| if switches.inclusive_ranges { last } else { first - 1 })
    };
    match text.split_once("..") {
        Some((from, "")) if open_ends => Some(start(from)?..=Micros::MAX),
        Some(("", to)) if open_ends => Some(Micros::MIN..=end(to)?),
        Some((from, to)) => Some(start(from)?..=end(to)?),
        None if module == Module::Rfis => Some(start(text)?..=Micros::MAX),
        // Elsewhere a single value means that day, not "since".
        None => {
            let (at, _) = span(text)?;
            let midnight = at - at.rem_euclid(DAY);
            Some(midnight..=midnight + DAY - 1)
        }
    }
}

/// Whether a row's timestamp passes a filter that may be absent.
pub(super) fn admits(range: Option<&TimeRange>, timestamp: &serde_json::Value) -> bool {
    let at = || timestamp.as_str().and_then(time::parse_timestamp);
    range.is_none_or(|range| at().is_some_and(|at| range.contains(&at)))
}
