//! Days and runs of days, as people say them: `yesterday`, `this week`, `before March 2023`.

use jiff::civil::Date;
use jiff::{Span, ToSpan};

use super::words::Words;

const MONTHS: [&str; 12] = [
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
const YEARS: std::ops::RangeInclusive<i16> = 1990..=2099;

/// Both ends are included.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub first: Option<Date>,
    pub last: Option<Date>,
    /// The place after its last word.
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Calendar<'a> {
    pub words: &'a Words<'a>,
    pub today: Date,
    /// A month without a year is then the nearest one, and otherwise the latest that has begun.
    pub may_be_ahead: bool,
}

fn days(first: Date, last: Date, end: usize) -> Option<Period> {
    Some(Period { first: Some(first), last: Some(last), end })
}

impl Calendar<'_> {
    /// A period with any preposition before it.
    pub(super) fn range(self, at: usize) -> Option<Period> {
        let preposition = self.words.plain(at);
        let Some(period) = self.period(at + 1).or_else(|| self.year(at + 1)) else {
            return self.period(at);
        };
        let until = ["to", "through", "until", "and"].contains(&self.words.plain(period.end));
        let until = until
            .then(|| self.period(period.end + 1).or_else(|| self.year(period.end + 1)))
            .flatten();
        Some(match (preposition, until) {
            ("from" | "between", Some(until)) => {
                Period { last: until.last, end: until.end, ..period }
            }
            ("in" | "on" | "from" | "during" | "within" | "over", _) => period,
            ("before", _) => Period { first: None, last: period.first?.yesterday().ok(), ..period },
            ("by" | "until" | "through", _) => Period { first: None, ..period },
            ("after", _) => Period { first: period.last?.tomorrow().ok(), last: None, ..period },
            ("since", _) => Period { last: None, ..period },
            _ => return self.period(at),
        })
    }

    fn period(self, at: usize) -> Option<Period> {
        let one = |day: Date| days(day, day, at + 1);
        match self.words.plain(at) {
            "today" => one(self.today),
            "yesterday" => one(self.today.yesterday().ok()?),
            "tomorrow" => one(self.today.tomorrow().ok()?),
            "the" => self.relative(at + 1),
            word if word.len() == "2023-02-01".len()
                && let Ok(day) = word.parse() =>
            {
                one(day)
            }
            _ => self.relative(at).or_else(|| self.in_a_month(at)),
        }
    }

    /// `next week`, which runs from a Monday, or `last 30 days`, which ends today.
    fn relative(self, at: usize) -> Option<Period> {
        let direction = match self.words.plain(at) {
            "this" => 0,
            "next" => 1,
            "last" | "past" => -1,
            _ => return None,
        };
        let counted = self
            .words
            .plain(at + 1)
            .parse::<i16>()
            .ok()
            .filter(|count| *count > 0 && direction != 0);
        let unit_at = at + 1 + usize::from(counted.is_some());
        let today = self.today;
        let (unit, start): (Span, Date) = match self.words.plain(unit_at).trim_end_matches('s') {
            "day" if counted.is_some() => (1.day(), today),
            "week" => {
                (1.week(), today.checked_sub(today.weekday().to_monday_zero_offset().days()).ok()?)
            }
            "month" => (1.month(), today.first_of_month()),
            "year" => (1.year(), today.first_of_year()),
            _ => return None,
        };
        if let Some(count) = counted.or((self.words.plain(at) == "past").then_some(1)) {
            let far =
                today.checked_add(unit.checked_mul(direction * i64::from(count)).ok()?).ok()?;
            return days(today.min(far), today.max(far), unit_at + 1);
        }
        let first = start.checked_add(unit.checked_mul(direction).ok()?).ok()?;
        days(first, first.checked_add(unit).ok()?.yesterday().ok()?, unit_at + 1)
    }

    /// `February`, `Feb 2023`, `February 3rd 2023` or `3 February`.
    fn in_a_month(self, at: usize) -> Option<Period> {
        let day_at = |at| {
            self.words.plain(at).trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<i8>().ok()
        };
        let month_at = at + usize::from(day_at(at).is_some());
        let name = self.words.plain(month_at);
        let month = MONTHS.iter().position(|month| {
            name.len() >= 3 && month.starts_with(name) && (name.len() <= 4 || name == *month)
        })?;
        let day = day_at(at).or_else(|| day_at(at + 1));
        let end = at + 1 + usize::from(day.is_some());

        let month = month as i8 + 1;
        let months_ahead = month - self.today.month();
        let shift = match self.may_be_ahead {
            true => i16::from(months_ahead < -6) - i16::from(months_ahead > 6),
            false => -i16::from(months_ahead > 0),
        };
        let year = self.year(end).and_then(|year| year.first);
        let first =
            Date::new(year.map_or(self.today.year() + shift, Date::year), month, day.unwrap_or(1))
                .ok()?;
        days(
            first,
            if day.is_some() { first } else { first.last_of_month() },
            end + usize::from(year.is_some()),
        )
    }

    fn year(self, at: usize) -> Option<Period> {
        let year = self.words.plain(at).parse().ok().filter(|year| YEARS.contains(year))?;
        let first = Date::new(year, 1, 1).ok()?;
        days(first, first.last_of_year(), at + 1)
    }
}
