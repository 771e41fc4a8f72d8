//! The name at the cursor, and how its dialect embeds expressions in text.

use polyexpr::{Dialect, FunctionDoc};

use super::cursor::Cursor;
use super::scan::{Scan, is_word, owner_of};

/// The languages, as far as finding a name goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Cel(Dialect),
    Tag,
    Placeholder,
    /// A path of YAMLGraph, less any `state.`.
    State,
    /// The start of a YAMLGraph reference, where only `state` can stand.
    StatePrefix,
    Maverick,
    AgentPath,
    Name,
}

pub(super) struct Word<'c> {
    pub(super) cursor: &'c Cursor<'c>,
    pub(super) notation: Notation,
    /// The part before the cursor.
    pub(super) typed: &'c str,
    pub(super) whole: String,
    /// What it is a field or a method of. Empty for a variable.
    pub(super) owner: &'c str,
    pub(super) is_called: bool,
    /// The source up to it.
    pub(super) head: &'c str,
    /// The expression up to it, and how that ends.
    pub(super) expression: &'c str,
    pub(super) scan: Scan<'c>,
}

/// The text after the brace at `at`, unless another closes that.
fn within_brace(text: &str, at: usize) -> Option<&str> {
    let inner = &text[at + 1..];
    Scan::of(&text[at..]).open.first().is_some_and(|(_, rest)| rest.len() == inner.len()).then_some(inner)
}

/// The same for the last `opener`, which ends in a brace.
fn inside<'t>(text: &'t str, opener: &str) -> Option<&'t str> {
    within_brace(text, text.rfind(opener)? + opener.len() - 1)
}

/// The notation at the end of `before`, and the expression up to there. `None` in plain text.
fn embedded(dialect: Dialect, before: &str) -> Option<(Notation, &str)> {
    let placeholder = || {
        let path = &before[before.trim_end_matches(|c| is_word(c) || c == '.').len()..];
        path.split_once("__").map(|(_, path)| (Notation::Placeholder, path)).filter(|(_, path)| !path.contains("__"))
    };
    let tag = || inside(before, "{{").map(|inner| (Notation::Tag, inner));
    match dialect {
        Dialect::Cel | Dialect::CelKubernetes | Dialect::InvariantCel => Some((Notation::Cel(dialect), before)),
        Dialect::Invariant => inside(before, "${").map(|inner| (Notation::Cel(Dialect::InvariantCel), inner)),
        Dialect::Htx => tag(),
        Dialect::HtxHydrate => placeholder(),
        Dialect::HtxPage | Dialect::HtxFile => tag().or_else(placeholder),
        Dialect::YamlGraphCondition => Some((Notation::State, before)),
        Dialect::YamlGraphValue | Dialect::YamlGraphPath => {
            let start = before.rfind("{state.").or(before.rfind('{'))?;
            within_brace(before, start).map(|inner| (Notation::StatePrefix, inner))
        }
        Dialect::Maverick if !before.contains("${{") => Some((Notation::Maverick, before)),
        Dialect::Maverick | Dialect::MaverickTemplate => inside(before, "${{").map(|inner| (Notation::Maverick, inner)),
        Dialect::AgentPath => Some((Notation::AgentPath, before)),
        _ => None,
    }
}

impl<'c> Word<'c> {
    /// `None` where no name can stand: in plain text, a string, a comment or a number.
    pub(super) fn at(cursor: &'c Cursor<'c>) -> Option<Self> {
        let Cursor { before, after, is_name, .. } = *cursor;
        let (mut notation, expression) =
            if is_name { (Notation::Name, before) } else { embedded(cursor.dialect, before)? };
        let is_part = |c| is_name || is_word(c);
        let (expression, typed) = expression.split_at(expression.trim_end_matches(is_part).len());
        let (mut rest, following) = after.split_at(after.find(|c| !is_part(c)).unwrap_or(after.len()));
        if notation == Notation::Placeholder {
            rest = rest.split("__").next().unwrap_or(rest);
        }
        let scan = Scan::of(expression);
        let mut owner = owner_of(scan.operand).unwrap_or_default();
        let is_number = |text: &str| !is_name && text.starts_with(|c: char| c.is_ascii_digit());
        if scan.quote.is_some() || scan.is_in_comment || is_number(typed) || is_number(owner) {
            return None;
        }
        if matches!(notation, Notation::State | Notation::StatePrefix) && owner.split('.').next() == Some("state") {
            (notation, owner) = (Notation::State, owner["state".len()..].trim_start_matches('.'));
        }
        let (whole, is_called) = ([typed, rest].concat(), following.trim_start().starts_with('('));
        let head = &before[..before.len() - typed.len()];
        Some(Self { cursor, notation, typed, whole, owner, is_called, head, expression, scan })
    }

    /// The functions that can be called here, each with the part of its name that is written here.
    pub(super) fn functions(&self) -> Vec<(&'static str, FunctionDoc)> {
        let all = match self.notation {
            Notation::Cel(dialect) => dialect.functions(),
            Notation::Tag => Dialect::Htx.functions(),
            _ => Vec::new(),
        };
        let in_namespace = |function: &FunctionDoc| function.name.strip_prefix(self.owner)?.strip_prefix('.');
        let is_namespace = all.iter().any(|function| in_namespace(function).is_some());
        let written = |function: &FunctionDoc| match self.owner {
            "" => function.signature.starts_with(&format!("{}(", function.name)).then_some(function.name),
            _ if is_namespace && let Some(name) = in_namespace(function) => Some(name),
            // A namespace such as `ip` may be a variable too, but that is told only by a whole call.
            _ if is_namespace && !self.is_called => None,
            _ => function.signature.contains(&format!(".{}(", function.name)).then_some(function.name),
        };
        all.iter().filter_map(|function| Some((written(function)?, *function))).collect()
    }
}
