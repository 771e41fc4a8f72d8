//! The letters of PHP's `date()`.

use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::zone::{ZoneState, offset_text};
use crate::value::time::{Civil, SECONDS_PER_DAY, days_in_month, is_leap};

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub(super) const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

const STEPS_PER_LETTER: usize = 8;

pub(super) fn format<'a>(cx: &mut Context<'a>, seconds: i64, layout: &str) -> Result<&'a str> {
    let moment = Moment { seconds, civil: cx.env.zone.civil(seconds), zone: cx.env.zone.state_at(seconds) };
    cx.capture(|cx| moment.write(cx, layout))
}

struct Moment {
    seconds: i64,
    civil: Civil,
    zone: ZoneState,
}

impl Moment {
    fn write(&self, cx: &mut Context<'_>, layout: &str) -> Result<()> {
        let mut letters = layout.chars();
        while let Some(letter) = letters.next() {
            cx.charge(STEPS_PER_LETTER)?;
            match letter {
                '\\' => letters.next().map_or(Ok(()), |literal| cx.write_char(literal))?,
                'c' => self.write(cx, "Y-m-d\\TH:i:sP")?,
                'r' => self.write(cx, "D, d M Y H:i:s O")?,
                'e' => cx.write(&cx.env.zone.name())?,
                _ => cx.write(&self.text(letter))?,
            }
        }
        Ok(())
    }

    /// The Thursday of the week, whose year is the week's.
    fn thursday(&self) -> Civil {
        Civil::from_seconds((self.civil.days() + 3 - (self.civil.weekday() + 6) % 7) * SECONDS_PER_DAY)
    }

    fn text(&self, letter: char) -> String {
        let Self { seconds, civil, zone } = self;
        let (weekday, month) = (WEEKDAYS[civil.weekday() as usize], MONTHS[civil.month as usize - 1]);
        let padded = |n: i64| format!("{n:02}");
        let clock_hour = (civil.hour + 11) % 12 + 1;
        match letter {
            'd' => padded(civil.day),
            'j' => civil.day.to_string(),
            'S' => match civil.day {
                1 | 21 | 31 => "st".into(),
                2 | 22 => "nd".into(),
                3 | 23 => "rd".into(),
                _ => "th".into(),
            },
            'z' => civil.day_of_year().to_string(),
            'D' => weekday[..3].into(),
            'l' => weekday.into(),
            'N' => ((civil.weekday() + 6) % 7 + 1).to_string(),
            'w' => civil.weekday().to_string(),
            'W' => padded(self.thursday().day_of_year() / 7 + 1),
            'o' => self.thursday().year.to_string(),
            'm' => padded(civil.month),
            'n' => civil.month.to_string(),
            'M' => month[..3].into(),
            'F' => month.into(),
            't' => days_in_month(civil.year, civil.month).to_string(),
            'Y' | 'x' if (0..10_000).contains(&civil.year) => format!("{:04}", civil.year),
            'Y' if civil.year > 0 => civil.year.to_string(),
            'Y' | 'x' | 'X' => format!("{:+05}", civil.year),
            'y' => padded(civil.year.rem_euclid(100)),
            'L' => u8::from(is_leap(civil.year)).to_string(),
            'H' => padded(civil.hour),
            'G' => civil.hour.to_string(),
            'h' => padded(clock_hour),
            'g' => clock_hour.to_string(),
            'a' => (if civil.hour < 12 { "am" } else { "pm" }).into(),
            'A' => (if civil.hour < 12 { "AM" } else { "PM" }).into(),
            'i' => padded(civil.minute),
            's' => padded(civil.second),
            'U' => seconds.to_string(),
            'B' => format!("{:03}", (seconds + 3600).rem_euclid(SECONDS_PER_DAY) * 10 / 864),
            'u' => "000000".into(),
            'v' => "000".into(),
            'T' => zone.abbreviation.clone(),
            'I' => u8::from(zone.is_summer_time).to_string(),
            'Z' => zone.offset.to_string(),
            'O' => offset_text(zone.offset, ""),
            'p' if zone.offset == 0 => "Z".into(),
            'P' | 'p' => offset_text(zone.offset, ":"),
            _ => letter.into(),
        }
    }
}
