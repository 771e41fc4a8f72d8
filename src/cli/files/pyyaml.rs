//! How PyYAML, which follows YAML 1.1, reads an unquoted scalar. Most workflow files are written for it.

/// Whether it is a number there: `1_000`, `1:30` and `0b11` are, and `1e3` and `0o17` are not.
pub(super) fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if let Some((digits, radix)) =
        unsigned.strip_prefix("0x").zip(Some(16)).or(unsigned.strip_prefix("0b").zip(Some(2)))
    {
        return !digits.is_empty() && are_digits(digits, radix);
    }
    let (whole, fraction) = unsigned.split_once('.').map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
    let (first, sixtieths) = whole.split_once(':').map_or((whole, None), |(first, rest)| (first, Some(rest)));
    let is_sixtieth = |part: &str| matches!(part.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9']);
    match (fraction, sixtieths) {
        (Some(fraction), _) if whole.is_empty() => {
            text == unsigned && starts_with_digit(fraction) && is_fraction(fraction)
        }
        _ if !starts_with_digit(first) || !are_digits(first, 10) => false,
        (_, Some(sixtieths)) if !sixtieths.split(':').all(is_sixtieth) => false,
        (Some(fraction), Some(_)) => are_digits(fraction, 10),
        (Some(fraction), None) => is_fraction(fraction),
        (None, Some(_)) => !first.starts_with('0'),
        (None, None) => !first.starts_with('0') || are_digits(first, 8),
    }
}

/// Whether it is a date there, with or without a time.
pub(super) fn is_date(text: &str) -> bool {
    let is_plain_date = text.len() == "2001-02-03".len() && after_date(text) == Some("");
    is_plain_date || after_date(text).and_then(after_time).is_some_and(is_zone_or_nothing)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn are_digits(text: &str, radix: u32) -> bool {
    text.chars().all(|c| c == '_' || c.is_digit(radix))
}

/// What follows the point. An exponent needs its sign.
fn is_fraction(text: &str) -> bool {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "+0"));
    let rest = exponent.strip_prefix(['+', '-']).and_then(|digits| after_digits(digits, 1, usize::MAX));
    are_digits(digits, 10) && rest == Some("")
}

fn after_digits(text: &str, least: usize, most: usize) -> Option<&str> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (least..=most).contains(&(text.len() - rest.len())).then_some(rest)
}

fn after_date(text: &str) -> Option<&str> {
    (0..2).try_fold(after_digits(text, 4, 4)?, |rest, _| after_digits(rest.strip_prefix('-')?, 1, 2))
}

fn after_time(text: &str) -> Option<&str> {
    let hour = text.strip_prefix(['T', 't']).unwrap_or_else(|| text.trim_start_matches([' ', '\t']));
    let rest = (0..2).try_fold(after_digits(hour, 1, 2)?, |rest, _| after_digits(rest.strip_prefix(':')?, 2, 2))?;
    rest.strip_prefix('.').map_or(Some(rest), |fraction| after_digits(fraction, 0, usize::MAX))
}

fn is_zone_or_nothing(text: &str) -> bool {
    let zone = text.trim_start_matches([' ', '\t']);
    let minutes = zone.strip_prefix(['+', '-']).and_then(|hours| after_digits(hours, 1, 2));
    let rest = minutes.and_then(|rest| rest.strip_prefix(':').map_or(Some(rest), |digits| after_digits(digits, 2, 2)));
    matches!(zone, "" | "Z") || rest == Some("")
}
