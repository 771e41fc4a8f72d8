//! Reads the spellings of dates that templates accept: a part of what PHP's `strtotime` reads.

use super::date_format::{MONTHS, WEEKDAYS};
use crate::error::Result;
use crate::runtime::print::php;
use crate::runtime::{Context, Zone};
use crate::value::Val;
use crate::value::time::{Civil, SECONDS_PER_DAY};

/// Some three million years either way; within that no calendar arithmetic overflows.
const FARTHEST: i64 = 100_000_000_000_000;

/// The instant in Unix seconds, if `text` is readable.
pub(super) fn read(cx: &mut Context<'_>, text: &str) -> Result<Option<i64>> {
    let seconds = if let Some(seconds) = php::numeric(cx, Val::Str(text))? {
        Some(seconds as i64)
    } else {
        let (cursor, zone) = (Unread(text.trim_ascii()), &cx.env.zone);
        match cursor.whole(Unread::unix_time).or_else(|| cursor.whole(|cursor| cursor.absolute(zone))) {
            None => cx.now().map(|now| cursor.whole(|cursor| cursor.relative(zone, now)))?,
            absolute => absolute,
        }
    };
    Ok(seconds.filter(|seconds| (-FARTHEST..=FARTHEST).contains(seconds)))
}

fn midnight(year: i64, month: i64, day: i64) -> Civil {
    Civil { year, month, day, hour: 0, minute: 0, second: 0 }
}

/// The text that is still to be read. A reader that gives `None` may have moved it; see [`Unread::attempt`].
#[derive(Clone, Copy)]
struct Unread<'t>(&'t str);

impl<'t> Unread<'t> {
    /// Moves on only if `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        read(&mut trial).inspect(|_| *self = trial)
    }

    /// Succeeds only if `read` takes all of the text.
    fn whole<T>(mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        read(&mut self).filter(|_| self.0.is_empty())
    }

    fn run(&mut self, accept: fn(&u8) -> bool) -> &'t str {
        let (run, rest) = self.0.split_at(self.0.bytes().take_while(accept).count());
        self.0 = rest;
        run
    }

    fn eat(&mut self, expected: &str) -> Option<()> {
        let (head, rest) = self.0.split_at_checked(expected.len())?;
        head.eq_ignore_ascii_case(expected).then(|| self.0 = rest)
    }

    fn one_of(&mut self, choices: &[&str]) -> Option<usize> {
        choices.iter().position(|choice| self.eat(choice).is_some())
    }

    fn blanks(&mut self) -> Option<()> {
        (!self.run(|byte| matches!(byte, b' ' | b'\t')).is_empty()).then_some(())
    }

    /// A comma, blanks, or both.
    fn gap(&mut self) -> Option<()> {
        self.eat(",").or(self.blanks())
    }

    fn number(&mut self, least_digits: usize, most_digits: usize, highest: i64) -> Option<i64> {
        let digits = Some(self.run(u8::is_ascii_digit)).filter(|run| (least_digits..=most_digits).contains(&run.len()));
        digits?.parse().ok().filter(|n| *n <= highest)
    }

    fn sign(&mut self) -> Option<i64> {
        self.one_of(&["+", "-"]).map(|which| if which == 0 { 1 } else { -1 })
    }

    /// The position of a name, written whole or with three letters.
    fn name(&mut self, names: &[&str]) -> Option<i64> {
        let word = self.run(u8::is_ascii_alphabetic);
        let is_it = |name: &&str| word.eq_ignore_ascii_case(name) || word.eq_ignore_ascii_case(&name[..3]);
        names.iter().position(is_it).map(|at| at as i64)
    }

    fn year(&mut self) -> Option<i64> {
        self.number(4, 4, 9999)
    }

    fn month(&mut self) -> Option<i64> {
        self.number(1, 2, 12)
    }

    fn month_name(&mut self) -> Option<i64> {
        self.name(&MONTHS).map(|at| at + 1)
    }

    fn day(&mut self) -> Option<i64> {
        self.number(1, 2, 31)
    }

    fn ordinal_day(&mut self) -> Option<i64> {
        self.day().inspect(|_| _ = self.one_of(&["st", "nd", "rd", "th"]))
    }

    fn unix_time(&mut self) -> Option<i64> {
        self.eat("@")?;
        Some(self.sign().unwrap_or(1) * self.number(1, 18, FARTHEST)?)
    }

    /// Three parts with `separator` between them.
    fn parts(&mut self, separator: &str, readers: [fn(&mut Self) -> Option<i64>; 3]) -> Option<[i64; 3]> {
        self.attempt(|cursor| {
            let first = readers[0](cursor)?;
            let second = cursor.eat(separator).and_then(|()| readers[1](cursor))?;
            Some([first, second, cursor.eat(separator).and_then(|()| readers[2](cursor))?])
        })
    }

    fn spelled_date(&mut self) -> Option<Civil> {
        let weekday = self.attempt(|cursor| cursor.name(&WEEKDAYS).filter(|_| cursor.gap().is_some()));
        let (month, day) = match self.attempt(Self::ordinal_day) {
            Some(day) => (self.blanks().and_then(|()| self.month_name())?, day),
            None => (self.month_name()?, self.blanks().and_then(|()| self.ordinal_day())?),
        };
        let date = midnight(self.gap().and_then(|()| self.year())?, month, day);
        weekday.is_none_or(|weekday| weekday == date.weekday()).then_some(date)
    }

    fn date(&mut self) -> Option<Civil> {
        let year_first = |[year, month, day]: [i64; 3]| midnight(year, month, day);
        let day_first = |[day, month, year]: [i64; 3]| midnight(year, month, day);
        (self.parts("/", [Self::year, Self::month, Self::day]).map(year_first))
            .or_else(|| self.parts("/", [Self::month, Self::day, Self::year]).map(|[m, d, y]| midnight(y, m, d)))
            .or_else(|| self.parts("-", [Self::day, Self::month, Self::year]).map(day_first))
            .or_else(|| self.parts(".", [Self::day, Self::month, Self::year]).map(day_first))
            .or_else(|| self.parts("-", [Self::day, Self::month_name, Self::year]).map(day_first))
            .or_else(|| self.attempt(Self::spelled_date))
    }

    fn absolute(&mut self, zone: &Zone) -> Option<i64> {
        let iso = self.parts("-", [Self::year, Self::month, Self::day]).map(|[y, m, d]| midnight(y, m, d));
        let Some(mut civil) = iso.or_else(|| self.date()) else {
            let month = self.month_name()?;
            return Some(zone.seconds(&midnight(self.blanks().and_then(|()| self.year())?, month, 1)));
        };
        if self.0.is_empty() {
            return Some(zone.seconds(&civil));
        }
        iso.and_then(|_| self.eat("T")).or_else(|| {
            self.eat(",");
            self.blanks()
        })?;
        civil.hour = self.number(1, 2, 24)?;
        let minute = self.attempt(|cursor| cursor.eat(":").and_then(|()| cursor.number(2, 2, 59)));
        civil.minute = minute.unwrap_or(0);
        if let Some(second) = self.attempt(|cursor| cursor.eat(":").and_then(|()| cursor.number(2, 2, 60))) {
            civil.second = second;
            self.attempt(|cursor| cursor.eat(".").filter(|()| !cursor.run(u8::is_ascii_digit).is_empty()));
        }
        self.blanks();
        if let Some(half) = self.one_of(&["am", "pm"]) {
            civil.hour = Some(civil.hour).filter(|hour| (1..=12).contains(hour))? % 12 + 12 * half as i64;
            return Some(zone.seconds(&civil));
        }
        minute?;
        if self.0.is_empty() { Some(zone.seconds(&civil)) } else { Some(civil.seconds() - self.offset()?) }
    }

    fn offset(&mut self) -> Option<i64> {
        if self.one_of(&["Z", "UTC", "GMT"]).is_some() {
            return Some(0);
        }
        let sign = self.sign()?;
        let (hours, minutes) = match self.attempt(|cursor| cursor.number(4, 4, 2459)) {
            Some(both) => (both / 100, Some(both % 100).filter(|minutes| *minutes < 60)?),
            None => (self.number(2, 2, 24)?, self.eat(":").map_or(Some(0), |()| self.number(2, 2, 59))?),
        };
        Some(sign * (hours * 3600 + minutes * 60))
    }

    fn relative(&mut self, zone: &Zone, now: i64) -> Option<i64> {
        let today = zone.civil(now);
        let days_ahead = match self.one_of(&["now", "today", "tomorrow", "yesterday", "next", "last"]) {
            None => return self.shifted(zone, now),
            Some(0) => return Some(now),
            Some(1) => 0,
            Some(2) => 1,
            Some(3) => -1,
            Some(which) => {
                let direction = if which == 4 { 1 } else { -1 };
                let weekday = self.blanks().and_then(|()| self.name(&WEEKDAYS))?;
                direction * ((direction * (weekday - today.weekday()) - 1).rem_euclid(7) + 1)
            }
        };
        Some(zone.seconds(&midnight(today.year, today.month, today.day + days_ahead)))
    }

    /// `+1 week 2 days`, or `3 hours ago`.
    fn shifted(&mut self, zone: &Zone, now: i64) -> Option<i64> {
        /// Each unit in months, days and seconds. Longer names stand before their beginnings.
        const UNITS: [(&str, [i64; 3]); 9] = [
            ("second", [0, 0, 1]),
            ("sec", [0, 0, 1]),
            ("minute", [0, 0, 60]),
            ("min", [0, 0, 60]),
            ("hour", [0, 0, 3600]),
            ("day", [0, 1, 0]),
            ("week", [0, 7, 0]),
            ("month", [1, 0, 0]),
            ("year", [12, 0, 0]),
        ];
        const MOST: [i64; 3] = [FARTHEST / SECONDS_PER_DAY / 31, FARTHEST / SECONDS_PER_DAY, FARTHEST];
        let mut totals = [0; 3];
        let direction = loop {
            let count = self.sign().unwrap_or(1) * self.number(1, 14, FARTHEST)?;
            self.blanks();
            let (_, sizes) = UNITS.iter().find(|(name, _)| self.eat(name).is_some())?;
            self.eat("s");
            for ((total, size), most) in totals.iter_mut().zip(sizes).zip(MOST) {
                *total = Some(*total + count * size).filter(|total: &i64| total.abs() <= most)?;
            }
            if self.0.is_empty() {
                break 1;
            }
            self.blanks()?;
            if self.eat("ago").is_some() {
                break -1;
            }
        };
        let ([months, days, seconds], civil) = (totals.map(|total| total * direction), zone.civil(now));
        // Hours are elapsed time, which a change of the clocks must not touch.
        let moved = Civil { month: civil.month + months, day: civil.day + days, ..civil };
        Some(if (months, days) == (0, 0) { now } else { zone.seconds(&moved) } + seconds)
    }
}
