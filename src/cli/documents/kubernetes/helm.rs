//! Tells Helm's templates from manifests. What they say is known only once they are rendered.

/// The words that an action of a Go template starts with, if it does not start with a value.
const OPENERS: [&str; 16] = [
    "if", "else", "end", "range", "with", "define", "block", "template", "include", "tpl", "toYaml", "toJson",
    "printf", "default", "required", "quote",
];

/// Whether `text` starts with an action.
fn is_action(text: &str) -> bool {
    let Some(inside) = text.strip_prefix("{{").map(str::trim_start) else { return false };
    let is_called = |word: &str| inside.strip_prefix(word).is_some_and(|rest| rest.starts_with([' ', '}']));
    inside.starts_with(['-', '.', '$', '(']) || inside.starts_with("/*") || OPENERS.into_iter().any(is_called)
}

pub(crate) fn has_action(text: &str) -> bool {
    text.match_indices('{').any(|(at, _)| is_action(&text[at..]))
}

/// Whether actions explain why `text` does not parse at `offset`. One in the middle of a description does not.
pub(crate) fn explains_flaw(text: &str, offset: usize) -> bool {
    let start = text[..text.floor_char_boundary(offset)].rfind('\n').map_or(0, |at| at + 1);
    let stands_for_yaml = |line: &str| {
        let line = line.trim_start_matches([' ', '\t', '-']);
        is_action(line) || line.split_once(": ").is_some_and(|(_, value)| is_action(value.trim_start()))
    };
    text[start..].lines().next().is_some_and(has_action) || text.lines().any(stands_for_yaml)
}
