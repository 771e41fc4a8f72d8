//! Time zones, from the database that is built into the library.

use jiff::tz::TimeZone;

use crate::error::{Result, error, quote};
use crate::value::time::{Civil, hours_and_minutes};

#[derive(Clone, Debug)]
pub(crate) enum Zone {
    /// Seconds east of UTC.
    Fixed(i64),
    Named(TimeZone),
}

/// What the clocks of a zone do at one instant.
pub(crate) struct ZoneState {
    pub(crate) offset: i64,
    pub(crate) is_summer_time: bool,
    pub(crate) abbreviation: String,
}

/// `+02:00`, with `separator` between hours and minutes.
pub(crate) fn offset_text(offset: i64, separator: &str) -> String {
    format!("{}{:02}{separator}{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 3600, offset.abs() / 60 % 60)
}

/// Beyond `jiff`'s range, the nearest instant within it has the same rules.
fn instant(seconds: i64) -> jiff::Timestamp {
    let nearest = if seconds < 0 { jiff::Timestamp::MIN } else { jiff::Timestamp::MAX };
    jiff::Timestamp::from_second(seconds).unwrap_or(nearest)
}

impl Zone {
    pub(crate) const UTC: Self = Self::Fixed(0);

    /// An IANA name, or `±HH:MM` with the `+` optional.
    pub(crate) fn parse(name: &str) -> Result<Self> {
        if let Some(offset) = hours_and_minutes(name.strip_prefix(['+', '-']).unwrap_or(name)) {
            return Ok(Self::Fixed(if name.starts_with('-') { -offset } else { offset }));
        }
        let zone = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
        zone.map(Self::Named).ok_or_else(|| {
            error!(Value, "unknown time zone {}", quote(name))
                .with_help("use an IANA name such as `Europe/Lisbon`, or an offset such as `+02:00`")
        })
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Named(zone) => zone.iana_name().unwrap_or_default().into(),
            Self::Fixed(0) => "UTC".into(),
            Self::Fixed(offset) => offset_text(*offset, ":"),
        }
    }

    pub(crate) fn state_at(&self, seconds: i64) -> ZoneState {
        match self {
            Self::Fixed(offset) => ZoneState { offset: *offset, is_summer_time: false, abbreviation: self.name() },
            Self::Named(zone) => {
                let info = zone.to_offset_info(instant(seconds));
                let (offset, is_summer_time) = (info.offset().seconds().into(), info.dst().is_dst());
                ZoneState { offset, is_summer_time, abbreviation: info.abbreviation().into() }
            }
        }
    }

    fn offset_at(&self, seconds: i64) -> i64 {
        match self {
            Self::Fixed(offset) => *offset,
            Self::Named(zone) => zone.to_offset(instant(seconds)).seconds().into(),
        }
    }

    /// What the clocks show at an instant.
    pub(crate) fn civil(&self, seconds: i64) -> Civil {
        Civil::from_seconds(seconds + self.offset_at(seconds))
    }

    /// The instant at which the clocks show `civil`. Where they skip or repeat it, the earlier offset holds.
    pub(crate) fn seconds(&self, civil: &Civil) -> i64 {
        let local = civil.seconds();
        let (before, after) = (self.offset_at(local - 86_400), self.offset_at(local + 86_400));
        let fits = |offset: i64| self.offset_at(local - offset) == offset;
        local - if fits(before) || !fits(after) { before } else { after }
    }
}
