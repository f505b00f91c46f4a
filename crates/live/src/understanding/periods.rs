//! Days and runs of days, as people say them: `yesterday`, `this week`, `before March 2023`.

use jiff::civil::{Date, Weekday};
use jiff::{Span, ToSpan};
use omnisearch_core::Moment;

use super::words::Words;

const DAYS_THAT_ARE_SOON: i16 = 7;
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

/// `2023-02-15` or `2/15/2023`. The month is first unless it cannot be, as in an imported log.
fn in_figures(word: &str) -> Option<Date> {
    let days = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y"].map(|order| Date::strptime(order, word).ok());
    days.into_iter().flatten().find(|day| YEARS.contains(&day.year()))
}

fn days(first: Date, last: Date, end: usize) -> Option<Period> {
    Some(Period { first: Some(first), last: Some(last), end })
}

impl Calendar<'_> {
    /// A period with any preposition before it.
    pub(super) fn range(self, at: usize) -> Option<Period> {
        self.counted_from_today(at).or_else(|| self.named_range(at))
    }

    /// `more than 30 days`, as the days that are longer ago than that.
    pub(super) fn longer_ago(self, at: usize) -> Option<Period> {
        let (start, _) = self.words.phrase("more than", at)?;
        let (length, end) = self.length(start)?;
        let last = self.today.checked_sub(length).ok()?.yesterday().ok();
        Some(Period { first: None, last, end })
    }

    /// `soon`, `within 5 days`, `older than a month` or `over two weeks ago`.
    fn counted_from_today(self, at: usize) -> Option<Period> {
        let (length, end) = match self.words.plain(at) {
            "soon" if self.may_be_ahead => (DAYS_THAT_ARE_SOON.days(), at + 1),
            "in" if self.may_be_ahead => self.length(at + 1)?,
            "within" => self.length(at + 1)?,
            word => {
                let period = self.longer_ago(at)?;
                let has_ending = ["ago", "old"].contains(&self.words.plain(period.end));
                let end = period.end + usize::from(has_ending);
                return (has_ending || word == "older").then_some(Period { end, ..period });
            }
        };
        let far = self.today.checked_add(if self.may_be_ahead { length } else { -length }).ok()?;
        days(self.today.min(far), self.today.max(far), end)
    }

    /// `30 days` or `two weeks`, and the place after it.
    fn length(self, at: usize) -> Option<(Span, usize)> {
        let unit = match self.words.plain(at + 1).trim_end_matches('s') {
            "day" => 1.day(),
            "week" => 1.week(),
            "month" => 1.month(),
            "year" => 1.year(),
            _ => return None,
        };
        Some((unit.checked_mul(self.words.count(at)?.into()).ok()?, at + 2))
    }

    fn named_range(self, at: usize) -> Option<Period> {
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
                // In `between March and May 2020` the year is said once, for both.
                let as_of_the_end = Self { today: until.last?, may_be_ahead: false, ..self };
                let first = as_of_the_end.in_a_month(at + 1).unwrap_or(period).first;
                Period { first, ..until }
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
        match self.words.plain(at).trim_end_matches("'s") {
            "today" => one(self.today),
            "yesterday" => one(self.today.yesterday().ok()?),
            "tomorrow" => one(self.today.tomorrow().ok()?),
            "the" => self.relative(at + 1).or_else(|| self.end_of(at + 1)),
            word => (in_figures(word).and_then(one))
                .or_else(|| self.relative(at))
                .or_else(|| self.end_of(at))
                .or_else(|| self.ago(at))
                .or_else(|| self.weekday(at))
                .or_else(|| self.quarter(at))
                .or_else(|| self.in_a_month(at)),
        }
    }

    /// `3 days ago` is one day.
    fn ago(self, at: usize) -> Option<Period> {
        let (length, end) = self.length(at).filter(|(_, end)| self.words.plain(*end) == "ago")?;
        let day = self.today.checked_sub(length).ok()?;
        days(day, day, end + 1)
    }

    /// `end of the month` or `end of next week`.
    fn end_of(self, at: usize) -> Option<Period> {
        if [self.words.plain(at), self.words.plain(at + 1)] != ["end", "of"] {
            return None;
        }
        let at = at + 2 + usize::from(self.words.plain(at + 2) == "the");
        let whole =
            self.whole(at, 0).or_else(|| self.relative(at)).or_else(|| self.in_a_month(at))?;
        Some(Period { first: whole.last, ..whole })
    }

    /// `Friday` is the nearest in the direction that the question looks, and may be today.
    /// `this Friday` and `next Friday` are those of this week and the next.
    fn weekday(self, at: usize) -> Option<Period> {
        let word = self.words.plain(at);
        let name_at = at + usize::from(["this", "next", "last"].contains(&word));
        let place =
            Moment::WEEKDAYS.iter().position(|name| *name == self.words.plain(name_at))? as i8;
        let in_this_week = place - self.today.weekday().since(Weekday::Monday);
        let ahead = match word {
            "this" => in_this_week,
            "next" => in_this_week + 7,
            "last" => in_this_week.rem_euclid(7) - 7,
            _ if self.may_be_ahead => in_this_week.rem_euclid(7),
            _ => -(-in_this_week).rem_euclid(7),
        };
        let day = self.today.checked_add(ahead.days()).ok()?;
        days(day, day, name_at + 1)
    }

    /// `Q3 2020`. Without its year, `Q3` may be a grid line.
    fn quarter(self, at: usize) -> Option<Period> {
        let place =
            ["q1", "q2", "q3", "q4"].iter().position(|name| *name == self.words.plain(at))?;
        let first = self.year(at + 1)?.first?.checked_add((3 * place as i8).months()).ok()?;
        days(first, first.checked_add(2.months()).ok()?.last_of_month(), at + 2)
    }

    /// `next week`, which runs from a Monday, or `last 30 days`, which ends today.
    fn relative(self, at: usize) -> Option<Period> {
        let direction = match self.words.plain(at) {
            "this" => 0,
            "next" => 1,
            "last" | "past" => -1,
            _ => return None,
        };
        let is_past = self.words.plain(at) == "past";
        let Some((length, end)) = self
            .length(at + 1)
            .filter(|_| direction != 0)
            .or_else(|| self.unit(at + 1).filter(|_| is_past).map(|(unit, _)| (unit, at + 2)))
        else {
            return self.whole(at + 1, direction);
        };
        let far = self.today.checked_add(length.checked_mul(direction).ok()?).ok()?;
        days(self.today.min(far), self.today.max(far), end)
    }

    /// The week, month, quarter or year that is `ahead` of the present one.
    fn whole(self, at: usize, ahead: i64) -> Option<Period> {
        let (unit, start) = self.unit(at)?;
        let first = start.checked_add(unit.checked_mul(ahead).ok()?).ok()?;
        days(first, first.checked_add(unit).ok()?.yesterday().ok()?, at + 1)
    }

    /// Its length, and the day on which the present one began.
    fn unit(self, at: usize) -> Option<(Span, Date)> {
        let today = self.today;
        let back = |span: Span| today.checked_sub(span).ok();
        Some(match self.words.plain(at).trim_end_matches("'s") {
            "week" => (1.week(), back(today.weekday().since(Weekday::Monday).days())?),
            "month" => (1.month(), today.first_of_month()),
            "quarter" => (3.months(), back(((today.month() - 1) % 3).months())?.first_of_month()),
            "year" => (1.year(), today.first_of_year()),
            _ => return None,
        })
    }

    /// `February`, `Feb 2023`, `February 3rd 2023` or `3 February`.
    fn in_a_month(self, at: usize) -> Option<Period> {
        let day_at = |at| {
            self.words.plain(at).trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<i8>().ok()
        };
        let month_at = at + usize::from(day_at(at).is_some());
        let name = self.words.plain(month_at);
        let month = Moment::MONTHS.iter().position(|month| {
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
