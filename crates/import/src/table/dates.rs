//! Dates, however they are spelled. One without a zone is taken as UTC.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use omnisearch_core::Moment;

use super::DateOrder;
use super::vocabulary::{self, without_accents};
use crate::cell::is_digits;

const SECONDS_A_DAY: f64 = 86_400.0;
/// 1970-01-01 as Excel counts days.
const EPOCH_SERIAL: f64 = 25_569.0;

#[derive(Clone, Copy)]
pub(super) enum ParsedDate {
    Plain(Timestamp),
    /// It is a date in this order only.
    Proves(DateOrder, Timestamp),
    Ambiguous {
        dmy: Timestamp,
        mdy: Timestamp,
    },
}

impl ParsedDate {
    pub(super) fn in_order(self, order: DateOrder) -> Timestamp {
        match (self, order) {
            (Self::Plain(at) | Self::Proves(_, at), _) => at,
            (Self::Ambiguous { dmy, .. }, DateOrder::Dmy) => dmy,
            (Self::Ambiguous { mdy, .. }, DateOrder::Mdy) => mdy,
        }
    }
}

/// For a column known to hold dates, where a bare number is one too.
pub(super) fn read(text: &str) -> Option<ParsedDate> {
    counted(text).map(ParsedDate::Plain).or_else(|| spelled(text))
}

/// `20240131`, an Excel serial, or seconds or milliseconds since 1970.
fn counted(text: &str) -> Option<Timestamp> {
    if text.len() == 8 && is_digits(text) {
        return moment(&text[..4], text[4..6].parse().ok()?, &text[6..], 0);
    }
    let number: f64 = text.replace(',', ".").parse().ok()?;
    let seconds = match number {
        20_000.0..80_000.0 => (number - EPOCH_SERIAL) * SECONDS_A_DAY,
        1e9..4e9 => number,
        1e12..4e12 => number / 1000.0,
        _ => return None,
    };
    Timestamp::from_second(seconds.round() as i64).ok()
}

pub(super) fn spelled(text: &str) -> Option<ParsedDate> {
    if !(6..=48).contains(&text.len()) || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let text = if text.is_ascii() { text.to_owned() } else { without_accents(text) };
    let text = text.to_ascii_lowercase();
    let (day, seconds) = match text.split_once(':') {
        Some((before, _)) => {
            let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
            (day, clock(&text[day.len()..])?)
        }
        None => (text.as_str(), 0),
    };
    let tokens: Vec<&str> = day
        .split([' ', '/', '-', '.', ','])
        .filter(|token| {
            !matches!(*token, "" | "at" | "of" | "de")
                && place_in(&Moment::WEEKDAYS, token).is_none()
        })
        .map(without_suffix)
        .collect();
    let &[a, b, c] = tokens.as_slice() else { return None };
    let month = |token: &str| {
        token
            .parse()
            .ok()
            .or_else(|| place_in(&Moment::MONTHS, token))
            .or_else(|| foreign_month(token))
    };
    if a.len() == 4 && is_digits(a) {
        return moment(a, month(b)?, c, seconds).map(ParsedDate::Plain);
    }
    let dmy = month(b).and_then(|month| moment(c, month, a, seconds));
    let mdy = month(a).and_then(|month| moment(c, month, b, seconds));
    match (dmy, mdy) {
        (Some(dmy), Some(mdy)) if dmy != mdy => Some(ParsedDate::Ambiguous { dmy, mdy }),
        (Some(at), None) if is_digits(b) => Some(ParsedDate::Proves(DateOrder::Dmy, at)),
        (None, Some(at)) if is_digits(a) => Some(ParsedDate::Proves(DateOrder::Mdy, at)),
        _ => dmy.or(mdy).map(ParsedDate::Plain),
    }
}

/// Drops an ordinal's ending, or the `T` before a time.
fn without_suffix(token: &str) -> &str {
    ["st", "nd", "rd", "th", "t"]
        .iter()
        .find_map(|suffix| token.strip_suffix(suffix).filter(|rest| is_digits(rest)))
        .unwrap_or(token)
}

fn foreign_month(token: &str) -> Option<i8> {
    let place =
        vocabulary::names("months").position(|name| token.len() >= 3 && name.starts_with(token));
    place.map(|place| (place % 12) as i8 + 1)
}

fn place_in(names: &[&str], token: &str) -> Option<i8> {
    let found = names.iter().zip(1..).find(|(name, _)| token.len() >= 3 && name.starts_with(token));
    found.map(|(_, place)| place)
}

/// Seconds from midnight UTC, of `14:05`, `2:05:09 pm` or `14:05:09.5+02:00`.
fn clock(text: &str) -> Option<i64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(text.len());
    let (digits, rest) = text.split_at(end);
    let mut numbers = digits.split([':', '.']).map(|number| number.parse::<u8>().map(i64::from));
    let mut hour = numbers.next()?.ok()?;
    let minute = numbers.next()?.ok()?;
    let second = numbers.next().unwrap_or(Ok(0)).ok()?;
    match rest.trim_start().replace('.', "").get(..2) {
        Some("am") => hour %= 12,
        Some("pm") => hour = hour % 12 + 12,
        _ => {}
    }
    let is_time = hour <= 24 && minute < 60 && second <= 60;
    is_time.then_some(hour * 3600 + minute * 60 + second - offset(rest)?)
}

fn offset(zone: &str) -> Option<i64> {
    let Some((_, size)) = zone.split_once(['+', '-']) else { return Some(0) };
    let number = i64::from(size.replace(':', "").parse::<u16>().ok()?);
    let minutes = if size.len() <= 2 { number * 60 } else { number / 100 * 60 + number % 100 };
    Some(minutes * if zone.contains('-') { -60 } else { 60 })
}

fn moment(year: &str, month: i8, day: &str, seconds: i64) -> Option<Timestamp> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short @ ..70) => 2000 + short,
        (2, short) => 1900 + short,
        (4, full @ 1900..2200) => full,
        _ => return None,
    };
    let midnight = Date::new(year, month, day.parse().ok()?).ok()?.to_datetime(Time::midnight());
    let midnight = jiff::tz::Offset::UTC.to_timestamp(midnight).ok()?;
    Timestamp::from_second(midnight.as_second() + seconds).ok()
}
