//! Pieces of messages. Each is bounded, however large the names and values that it is given.

use std::borrow::Cow;

use super::Advice;

const LONGEST_QUOTE: usize = 64;
const MOST_LISTED: usize = 20;
/// The most names that are searched for a hint.
pub(crate) const MOST_CANDIDATES: usize = 1_000;

/// The start of `text`, on one line.
pub(crate) fn clip(text: &str) -> Cow<'_, str> {
    let head = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    if head.len() == text.len() && !head.contains(char::is_control) {
        return head.into();
    }
    let mut clipped = String::new();
    for c in head.chars() {
        if c.is_control() { clipped.extend(c.escape_default()) } else { clipped.push(c) }
    }
    (clipped + if head.len() < text.len() { "..." } else { "" }).into()
}

/// The start of `text`, in backticks.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", clip(text))
}

/// The first few `names`, quoted.
pub(crate) fn list_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut listed: Vec<String> = names.take(MOST_LISTED + 1).map(quote).collect();
    if let Some(surplus) = listed.get_mut(MOST_LISTED) {
        *surplus = "...".into();
    }
    listed.join(", ")
}

/// A help line with the candidate that is spelled most like `name`, if one is near.
pub(crate) fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<Advice> {
    if name.len() > LONGEST_QUOTE {
        return None;
    }
    let (tolerance, lowercase) = ((name.len() + 1) / 3, name.to_lowercase());
    let (_, nearest) = (candidates.into_iter().take(MOST_CANDIDATES))
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance && *candidate != name)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance.min(3))
        .min_by_key(|(distance, _)| *distance)?;
    Some(Advice::from(format!("did you mean {}?", quote(nearest))).renaming(name, nearest))
}
