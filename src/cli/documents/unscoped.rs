//! Words what is wrong with the names that a source reads outside its scope.

use polyexpr::{Error, ErrorKind};

use super::Finding;
use super::scope::{Absence, Definition, Group, Others, Scope};
use crate::files::{FileNode, Positions};

/// What to add to `found`, of `checked`: the findings for the same `source` with `scope` as its schema.
pub(super) fn findings(
    scope: &Scope<'_>,
    source: &FileNode,
    checked: Vec<Error>,
    found: &[Error],
    file: &str,
) -> Vec<Finding> {
    let is_malformed = found.iter().any(|finding| finding.kind() == ErrorKind::Syntax && !finding.is_warning());
    let is_open = scope.others == Others::Doubted;
    let place = |error: &Error| (error.pointer(), error.span().map(|span| span.start));
    let restated = |error: Error| {
        let (before, name) = error.text().zip(error.span()).map(|(text, span)| (&text[..span.start], &text[span]))?;
        let name = name.trim_matches(['[', ']', '\'', '"', ' ']).to_owned();
        let owner = before.trim_end_matches(|c: char| c.is_whitespace() || c == '.' || c == '[');
        let group = scope.groups.iter().find(|group| owner.ends_with(**group));
        let finding = Finding::in_node(error.clone(), source, file);
        match scope.find(group.map_or(Group::Variables, |group| Group::Within(group)), &name) {
            // What such a source will read, once it is mended, is not known.
            Some(_) if is_malformed => None,
            Some((defined, absence)) => Some(Finding::new(out_of_reach(error, defined, absence?, file), finding.span)),
            // The stray prefix of a condition has a warning of its own.
            None if is_open && found.iter().any(|known| place(known) == place(&error)) => None,
            None if is_open => Some(Finding { error: undeclared(error, &name), ..finding }),
            None => Some(finding),
        }
    };
    checked.into_iter().filter(|error| error.kind() == ErrorKind::Missing).filter_map(restated).collect()
}

fn undeclared(error: Error, name: &str) -> Error {
    let nearest = error.help().and_then(|help| help.split_inclusive('?').next()).filter(|help| help.ends_with('?'));
    let help = nearest.unwrap_or("if a caller passes it, declare it under `state`").to_owned();
    error.with_message(format!("nothing declares or writes the state key `{name:.64}`")).with_help(help).into_warning()
}

fn out_of_reach(error: Error, defined: &Definition<'_>, absence: Absence, file: &str) -> Error {
    const EARLIER: &str = "a step can read the steps before it and, within a loop, the other steps of that loop";
    let (name, (line, _)) =
        (&defined.name, Positions::default().of(file, defined.node.map_or(0, |node| node.span.start)));
    let (message, help) = match absence {
        Absence::Itself => (format!("the step `{name:.64}` reads itself"), EARLIER),
        Absence::Unfinished => {
            (format!("the step `{name:.64}` has no output yet, since this one is within it"), EARLIER)
        }
        Absence::Later => (format!("the step `{name:.64}` has no output yet: it comes later, at line {line}"), EARLIER),
        Absence::OutsideLoop => (
            format!("there is no `{name}` outside a loop"),
            "`item` and `index` exist within a step that has `for_each`, and `index` also within a `loop` step",
        ),
    };
    let error = error.with_message(message).with_help(help);
    if absence == Absence::Unfinished { error.into_warning() } else { error }
}
