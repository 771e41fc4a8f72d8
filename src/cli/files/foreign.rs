//! Recognises formats that people have their data in, and that the command does not read.

use std::path::Path;

use super::has_extension;

const TABLE: &str =
    "it is CSV, which is not read; convert it to JSON or JSON Lines first, as `mlr --icsv --ojsonl cat` does";
const TOML: &str = "it is TOML, which is not read; convert it to JSON or YAML first, as `yq -p toml -o json` does";

/// Why a file of this name is not read, and what to do.
pub(super) fn by_name(path: &Path) -> Option<&'static str> {
    [(&["csv", "tsv"][..], TABLE), (&["toml"], TOML)]
        .into_iter()
        .find_map(|(extensions, advice)| has_extension(path, extensions).then_some(advice))
}

/// The same, for a text that has not proved to be a map or a list.
pub(super) fn by_content(text: &str) -> Option<&'static str> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (first, second) = (lines.next()?, lines.next());
    let is_key = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    let assigns = |line: &str| line.split_once('=').is_some_and(|(key, _)| is_key(key.trim_end()));
    let is_section = first.starts_with('[') && is_key(first.trim_matches(['[', ']']));
    let has_columns = |separator: char| {
        let is_heading = |cell: &str| cell.trim().trim_matches('"').split(' ').all(is_key);
        first.contains(separator)
            && first.split(separator).all(is_heading)
            && second.is_none_or(|row| row.contains(separator))
    };
    if assigns(first) || (is_section && second.is_some_and(assigns)) {
        Some(TOML)
    } else {
        [',', ';', '\t'].into_iter().any(has_columns).then_some(TABLE)
    }
}
