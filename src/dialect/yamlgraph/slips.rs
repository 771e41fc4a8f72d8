//! Points out text that was probably meant to read the state.

use super::lexer::{PREFIX, is_path, path_length};
use super::values::OPENER;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Advice, error, quote};

const FILE_NAMES: [&str; 5] = ["state.json", "state.yaml", "state.yml", "state.db", "state.txt"];

/// Warns of `{{ state.x }}`, `{state.x` and `state.x`. Whether it has.
pub(super) fn warn_of_wrong_braces(cx: &mut Lowering<'_>, source: Text<'_>) -> bool {
    let (text, mut has_warned) = (source.text, false);
    let mut starts = text.match_indices(PREFIX).map(|(start, _)| start).peekable();
    while let Some(start) = starts.next() {
        let rest = &text[start..starts.peek().copied().unwrap_or(text.len())];
        let (path, after) = rest.split_at(path_length(rest));
        let (before, end) = (text[..start].trim_end(), start + path.len());
        let (complaint, range) = match after.trim_start() {
            _ if !is_path(path) => continue,
            _ if let (Some(open), Some(close)) = (before.strip_suffix("{{"), rest.find("}}")) => {
                ("has double braces, which only prompts take", open.len()..start + close + 2)
            }
            _ if text[..start].ends_with('{') && is_unclosed(text, start, after) => {
                ("is not closed, so it is plain text", start - 1..end)
            }
            "" if FILE_NAMES.contains(&path) => continue,
            "" | "}" if before.is_empty() && start + rest.len() == text.len() => {
                ("is plain text, since it lacks a brace", start..text.trim_end().len())
            }
            _ => continue,
        };
        let written = source.slice(range);
        let warning = error!(Config, "{} {complaint}", quote(written.text));
        let meant = format!("{{{path}}}");
        let mut help = Advice::from(format!("write {}", quote(&meant)));
        // Anything beside the path would be lost.
        if written.text.trim_matches(|c: char| c == '{' || c == '}' || c.is_whitespace()) == path {
            help = help.replacing(written.span, meant);
        }
        cx.warn(warning.with_advice(help), written.span);
        has_warned = true;
    }
    has_warned
}

/// Whether the brace before `start` meets no `}` before the next placeholder. `after` follows its first path.
fn is_unclosed(text: &str, start: usize, after: &str) -> bool {
    let rest = &text[start..];
    !after.contains('}') && !rest[..rest.find(OPENER).unwrap_or(rest.len())].contains('}')
}

/// Points out `{name}`, `{{ name }}` and `{counter + 1}`, which look like expressions and are text.
pub(super) fn warn_of_missing_prefix(cx: &mut Lowering<'_>, source: Text<'_>) {
    let inner = source.text[1..source.text.len() - 1].trim();
    let doubled = inner.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).filter(|_| cx.is_linting);
    let inner = doubled.map_or(inner, str::trim);
    let (path, rest) = inner.split_at(path_length(inner));
    if is_path(path) && path != "state" && (rest.is_empty() || rest.trim_start().starts_with(['+', '-', '*', '/'])) {
        let bare = inner.split_once('.').filter(|(first, _)| is_meant_as_state(first)).map_or(inner, |(_, rest)| rest);
        let warning = error!(Config, "{} is plain text, since it does not start with `{OPENER}`", quote(source.text));
        let is_hyphenated = rest
            .strip_prefix('-')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic) && !rest.starts_with(PREFIX));
        let help = if is_hyphenated {
            "a key with `-` in it cannot be read; rename it with `_`".into()
        } else {
            let meant = format!("{OPENER}{bare}}}");
            Advice::from(format!("to read the state, write {}", quote(&meant))).replacing(source.span, meant)
        };
        cx.warn(warning.with_advice(help), source.span);
    }
}

/// `stats` and `stage` are as near, but are likelier to be keys.
fn is_meant_as_state(word: &str) -> bool {
    word.len() <= PREFIX.len()
        && !matches!(word, "stats" | "stage")
        && strsim::osa_distance(&word.to_lowercase(), "state") <= 1
}
