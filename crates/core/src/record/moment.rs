//! The dates in a record's `meta`.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};

const SPELLINGS: [&str; 10] = [
    "%Y/%m/%d",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%m-%d-%Y",
    "%d-%m-%Y",
    "%d.%m.%Y",
    "%B %d, %Y",
    "%b %d, %Y",
    "%d %B %Y",
    "%d %b %Y",
];

/// A day is the same day everywhere. Which day an instant falls on depends on the reader's zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Day(Date),
    Instant(Timestamp),
}

impl Moment {
    /// The English names that dates are read by. The week starts on Monday.
    pub const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    pub const WEEKDAYS: [&str; 7] =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    /// ISO 8601, or another spelling that can mean only one day.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let day = || text.parse().as_ref().map(|time: &DateTime| time.date()).ok();
        text.parse()
            .map(Self::Instant)
            .ok()
            .or_else(|| day().or_else(|| spelled(text)).map(Self::Day))
    }
}

fn spelled(text: &str) -> Option<Date> {
    let days = SPELLINGS.iter().filter_map(|spelling| Date::strptime(spelling, text).ok());
    // A year of two digits would be taken as it stands.
    let mut days = days.filter(|day| day.year() >= 1900);
    let first = days.next()?;
    days.all(|day| day == first).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::Moment;

    #[test]
    fn a_day_is_read_only_if_it_is_certain() {
        let day = Some(Moment::Day(jiff::civil::date(2026, 3, 25)));
        for text in ["2026-03-25 14:00", "3/25/2026", "25/03/2026", "Mar 25, 2026", "25 March 2026"]
        {
            assert_eq!(Moment::parse(text), day, "{text}");
        }
        for text in ["03/04/2026", "3/25/26", "2026-02-30", "next week"] {
            assert_eq!(Moment::parse(text), None, "{text}");
        }
    }
}
