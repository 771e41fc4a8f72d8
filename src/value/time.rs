//! Timestamps and durations, their text forms, and the calendar.
//!
//! `jiff` supplies time zones. The calendar is here because `jiff`'s timestamps end a day before CEL's do.

use std::fmt;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::error::{Error, Result, error, quote};

pub(crate) const NANOS_PER_SECOND: i64 = 1_000_000_000;
pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
/// The years 1 to 9999.
const SECONDS_IN_RANGE: std::ops::RangeInclusive<i64> = -62_135_596_800..=253_402_300_799;

/// An instant in the years 1 to 9999.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Timestamp {
    /// Since 1970, rounded down.
    pub(crate) seconds: i64,
    pub(crate) nanos: u32,
}

impl Timestamp {
    pub(crate) fn from_nanos(nanos: i128) -> Result<Self> {
        let second = i128::from(NANOS_PER_SECOND);
        match i64::try_from(nanos.div_euclid(second)) {
            Ok(seconds) if SECONDS_IN_RANGE.contains(&seconds) => {
                Ok(Self { seconds, nanos: nanos.rem_euclid(second) as u32 })
            }
            _ => Err(error!(Value, "the timestamp is outside the years 1 to 9999")),
        }
    }

    pub(crate) fn as_nanos(self) -> i128 {
        i128::from(self.seconds) * i128::from(NANOS_PER_SECOND) + i128::from(self.nanos)
    }

    pub(crate) fn from_system_time(time: SystemTime) -> Result<Self> {
        Self::from_nanos(match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        })
    }

    pub(crate) fn to_system_time(self) -> Option<SystemTime> {
        let whole = Duration::from_secs(self.seconds.unsigned_abs());
        let second = if self.seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) };
        second?.checked_add(Duration::from_nanos(self.nanos.into()))
    }

    /// Reads RFC 3339.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let instant = read_rfc3339(text).ok_or_else(|| {
            error!(Value, "{} is not a timestamp", quote(text)).with_help("write it like `2026-03-01T09:30:00Z`")
        })?;
        if SECONDS_IN_RANGE.contains(&instant.seconds) { Ok(instant) } else { Self::from_nanos(instant.as_nanos()) }
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Civil { year, month, day, hour, minute, second } = Civil::from_seconds(self.seconds);
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{}Z", fraction(self.nanos.into()))
    }
}

/// `.25` for a quarter of a second; nothing for zero.
fn fraction(nanos: u64) -> String {
    if nanos == 0 { String::new() } else { format!(".{nanos:09}").trim_end_matches('0').into() }
}

/// A number that is nothing but ASCII digits.
#[inline]
pub(crate) fn digits(text: &str) -> Option<i64> {
    let append = |number: i64, byte: u8| {
        byte.is_ascii_digit().then(|| number.checked_mul(10)?.checked_add((byte - b'0').into()))?
    };
    text.bytes().try_fold(0, append).filter(|_| !text.is_empty())
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// The fraction `.digits` of `unit`, rounded down.
fn share_of(unit: i64, digits: &str) -> i64 {
    digits.bytes().rev().fold(0, |share, digit| (share + i64::from(digit - b'0') * unit) / 10)
}

/// `HH:MM` in seconds.
pub(crate) fn hours_and_minutes(text: &str) -> Option<i64> {
    let [_, _, b':', _, _] = text.as_bytes() else { return None };
    let (hours, minutes) = (&text[..2], &text[3..]);
    Some(digits(hours).filter(|hours| *hours < 24)? * 3600 + digits(minutes).filter(|minutes| *minutes < 60)? * 60)
}

/// Its year may be out of range.
fn read_rfc3339(text: &str) -> Option<Timestamp> {
    let (head, rest) = text.split_at_checked(19)?;
    let &[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1, b'T' | b't', h0, h1, b':', n0, n1, b':', s0, s1] =
        head.as_bytes()
    else {
        return None;
    };
    let pair = |tens: u8, ones: u8| {
        (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| i64::from(10 * (tens - b'0') + (ones - b'0')))
    };
    let (year, month, day) = (100 * pair(y0, y1)? + pair(y2, y3)?, pair(m0, m1)?, pair(d0, d1)?);
    let (hour, minute, second) = (pair(h0, h1)?, pair(n0, n1)?, pair(s0, s1)?);
    let is_date = (1..=12).contains(&month) && day >= 1 && (day <= 28 || day <= days_in_month(year, month));
    if !is_date || hour >= 24 || minute >= 60 || second >= 60 {
        return None;
    }
    let time = hour * 3600 + minute * 60 + second;
    let (fraction, zone) = match rest.strip_prefix('.') {
        Some(rest) => Some(split_digits(rest)).filter(|(fraction, _)| !fraction.is_empty())?,
        None => ("", rest),
    };
    let offset = match zone.split_at_checked(1)? {
        ("Z" | "z", "") => 0,
        ("+", offset) => hours_and_minutes(offset)?,
        ("-", offset) => -hours_and_minutes(offset)?,
        _ => return None,
    };
    let seconds = days_from_civil(year, month, day) * SECONDS_PER_DAY + time - offset;
    Some(Timestamp { seconds, nanos: share_of(NANOS_PER_SECOND, fraction) as u32 })
}

#[cold]
pub(crate) fn duration_out_of_range() -> Error {
    error!(Value, "the duration is out of range").with_help("a duration spans at most 292 years")
}

/// Reads text such as `-1h30.5m` as nanoseconds.
pub(crate) fn parse_duration(text: &str) -> Result<i64> {
    const UNITS: [(&str, i64); 6] = [
        ("ns", 1),
        ("us", 1_000),
        ("ms", 1_000_000),
        ("s", NANOS_PER_SECOND),
        ("m", 60 * NANOS_PER_SECOND),
        ("h", 3600 * NANOS_PER_SECOND),
    ];
    let unreadable =
        || error!(Value, "{} is not a duration", quote(text)).with_help("write it like `1h30m`, `45s` or `1.5ms`");
    let mut rest = text.strip_prefix(['+', '-']).unwrap_or(text);
    if rest == "0" {
        return Ok(0);
    }
    let mut total: i128 = 0;
    loop {
        let (whole, after_whole) = split_digits(rest);
        let (fraction, after_number) = after_whole.strip_prefix('.').map_or(("", after_whole), split_digits);
        let unit = UNITS.iter().find(|(name, _)| after_number.starts_with(name));
        let (name, unit) = unit.filter(|_| whole.len() + fraction.len() > 0).ok_or_else(unreadable)?;
        let whole: u64 = if whole.is_empty() { 0 } else { whole.parse().map_err(|_| duration_out_of_range())? };
        total = total.saturating_add(i128::from(whole) * i128::from(*unit) + i128::from(share_of(*unit, fraction)));
        rest = &after_number[name.len()..];
        if rest.is_empty() {
            return (if text.starts_with('-') { -total } else { total })
                .try_into()
                .map_err(|_| duration_out_of_range());
        }
    }
}

/// In seconds, such as `-1.5s`.
pub(crate) fn duration_text(nanos: i64) -> String {
    let (magnitude, second) = (nanos.unsigned_abs(), NANOS_PER_SECOND.unsigned_abs());
    format!("{}{}{}s", if nanos < 0 { "-" } else { "" }, magnitude / second, fraction(magnitude % second))
}

/// A date and a time of day in the proleptic Gregorian calendar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Civil {
    pub(crate) year: i64,
    pub(crate) month: i64,
    pub(crate) day: i64,
    pub(crate) hour: i64,
    pub(crate) minute: i64,
    pub(crate) second: i64,
}

pub(crate) fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

pub(crate) fn days_in_month(year: i64, month: i64) -> i64 {
    days_from_civil(year, month + 1, 1) - days_from_civil(year, month, 1)
}

/// Days since 1970. A month or a day out of range rolls over.
#[inline(always)]
pub(crate) fn days_from_civil(year: i64, month: i64, day: i64) -> i64 {
    // In years that start in March the leap day comes last, and the months' lengths repeat every 153 days.
    // They repeat every 400 years, and adding those keeps the divisions unsigned for the years of RFC 3339.
    let months = (year + 400) * 12 + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469 - 146_097
}

impl Civil {
    pub(crate) fn from_seconds(seconds: i64) -> Self {
        let (days, time) = (seconds.div_euclid(SECONDS_PER_DAY), seconds.rem_euclid(SECONDS_PER_DAY));
        // The estimate is at most one month late: 4,800 months have 146,097 days.
        let mut month = (days * 4_800).div_euclid(146_097) + 2;
        while days_from_civil(1970, month, 1) > days {
            month -= 1;
        }
        Self {
            year: 1970 + (month - 1).div_euclid(12),
            month: (month - 1).rem_euclid(12) + 1,
            day: days - days_from_civil(1970, month, 1) + 1,
            hour: time / 3600,
            minute: time / 60 % 60,
            second: time % 60,
        }
    }

    /// Days since 1970.
    pub(crate) fn days(&self) -> i64 {
        days_from_civil(self.year, self.month, self.day)
    }

    /// Seconds since 1970, were this UTC.
    pub(crate) fn seconds(&self) -> i64 {
        self.days() * SECONDS_PER_DAY + self.hour * 3600 + self.minute * 60 + self.second
    }

    /// From 0, which is Sunday.
    pub(crate) fn weekday(&self) -> i64 {
        (self.days() + 4).rem_euclid(7)
    }

    /// From 0.
    pub(crate) fn day_of_year(&self) -> i64 {
        self.days() - days_from_civil(self.year, 1, 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_calendar_agrees_with_jiff() {
        for seconds in (*SECONDS_IN_RANGE.start()..SECONDS_IN_RANGE.end() - 200_000).step_by(1_000_003) {
            let (ours, theirs) = (Civil::from_seconds(seconds), jiff::Timestamp::from_second(seconds).unwrap());
            assert_eq!(Timestamp { seconds, nanos: 0 }.to_string(), theirs.to_string());
            assert_eq!(ours.seconds(), seconds);
        }
    }
}
