//! Functions that find where a regex matches: Kubernetes' methods, and cel-go's `regex.` functions.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::strings::bound;
use crate::error::{Result, error, quote};
use crate::library::opaque::opaque_type;
use crate::runtime::regex::{Finder, Matches};
use crate::runtime::{Args, Context, Cost, Function, Native};
use crate::value::{AnyOpaque, Types as T, Val};

const S: T = T::STRING;

/// A function of a text and a pattern, and perhaps more.
const fn searching(name: &'static str, params: &'static [T], result: T, body: Native) -> Function {
    Function::new(name, params, result, Cost::Fixed(6), body).preparing(1, prepare)
}

pub(super) static FUNCTIONS: &[Function] = &[
    searching("find", &[S, S], S, |cx, args| {
        let (text, found) =
            (args.text(0)?, with_finder(cx, args, |cx, finder| finder.matches(args.text(0)?).next(cx))?);
        Ok(Val::Str(&text[found.unwrap_or_default()]))
    })
    .method()
    .doc("s.find(re)", "The first match, or `''`"),
    searching("findAll", &[S, S, T::INT], T::LIST, |cx, args| {
        let most = bound(args, 2)?;
        with_finder(cx, args, |cx, finder| gather(cx, finder, args.text(0)?, most, false))
            .and_then(|found| cx.list_from(&found))
    })
    .method()
    .optional(1)
    .doc("s.findAll(re[, n])", "The matches, at most `n` of them unless `n` is negative"),
    searching("regex.extract", &[S, S], T::OPTIONAL, |cx, args| {
        extract(cx, args, 1).and_then(|mut found| cx.optional(found.pop()))
    })
    .doc(
        "regex.extract(s, re)",
        "The first match, or its group if the pattern has one, as an optional; empty if that group is",
    ),
    searching("regex.extractAll", &[S, S], T::LIST, |cx, args| {
        extract(cx, args, usize::MAX).and_then(|found| cx.list_from(&found))
    })
    .doc("regex.extractAll(s, re)", "The matches, or their groups that are not empty if the pattern has one"),
    searching("regex.replace", &[S, S, S, T::INT], S, replace).optional(1).doc(
        "regex.replace(s, re, new[, n])",
        r"`s` with the matches replaced, at most `n` unless it is negative; `\0` to `\9` in `new` are groups",
    ),
];

/// A constant pattern, compiled with its program. It takes the place of its text, and no source can get hold of it.
struct Pattern {
    text: Box<str>,
    finder: Arc<Finder>,
}
opaque_type!(Pattern, "pattern");

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn prepare<'a>(cx: &mut Context<'a>, text: &'a str) -> Result<(Val<'a>, usize)> {
    let finder = cx.finder(text)?;
    let bytes = text.len() + finder.weight();
    cx.charge_memory(bytes)?;
    Ok((cx.opaque(AnyOpaque::new(Pattern { text: text.into(), finder }))?, bytes))
}

/// `argument` as it was written, if it has been compiled.
pub(crate) fn unprepared(argument: Val<'_>) -> Val<'_> {
    compiled(argument).map_or(argument, |pattern| Val::Str(&pattern.text))
}

fn compiled(argument: Val<'_>) -> Option<&Pattern> {
    if let Val::Opaque(opaque) = argument { opaque.downcast() } else { None }
}

fn with_finder<'a, R>(
    cx: &mut Context<'a>,
    args: Args<'_, 'a>,
    work: impl FnOnce(&mut Context<'a>, &Finder) -> Result<R>,
) -> Result<R> {
    args.text(0)?;
    match compiled(args.get(1)) {
        Some(pattern) => work(cx, &pattern.finder),
        None => cx.finder(args.text(1)?).and_then(|finder| work(cx, &finder)),
    }
}

/// The first `most` matches in `text` or, if `by_group`, their first groups that are not empty.
fn gather<'a>(
    cx: &mut Context<'a>,
    finder: &Finder,
    text: &'a str,
    most: usize,
    by_group: bool,
) -> Result<Vec<Val<'a>>> {
    let (mut matches, mut gathered) = (finder.matches(text), Vec::new());
    cx.with_temporary_memory(|cx| {
        for _ in 0..most {
            let Some(found) = matches.next(cx)? else { break };
            // A vector that grows takes up to twice what it holds.
            cx.charge_memory(2 * size_of::<Val<'_>>())?;
            let part = if by_group {
                matches.groups(cx, found)?.swap_remove(1).filter(|group| !group.is_empty())
            } else {
                Some(found)
            };
            gathered.extend(part.map(|part| Val::Str(&text[part])));
        }
        Ok(gathered)
    })
}

fn extract<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, most: usize) -> Result<Vec<Val<'a>>> {
    with_finder(cx, args, |cx, finder| match finder.group_count() {
        count @ ..=1 => gather(cx, finder, args.text(0)?, most, count == 1),
        count => Err(error!(Value, "`{}` takes a pattern with at most one group, not {count}", args.function.name)
            .with_help("write `(?:...)` for a group that captures nothing")),
    })
}

fn replace<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (text, template, most) = (args.text(0)?, args.text(2)?, bound(args, 3)?);
    if most == 0 && unprepared(args.get(1)).as_str().is_some() {
        return Ok(Val::Str(text));
    }
    let write = |cx: &mut Context<'a>, finder: &Finder| {
        let (mut matches, mut copied) = (finder.matches(text), 0);
        for _ in 0..most {
            let Some(found) = matches.next(cx)? else { break };
            cx.write(&text[copied..found.start])?;
            copied = found.end;
            expand(cx, template, text, &mut matches, found)?;
        }
        cx.write(&text[copied..])
    };
    with_finder(cx, args, |cx, finder| cx.capture(|cx| write(cx, finder))).map(Val::Str)
}

/// Writes `template` with the groups of one match in `text`.
fn expand(
    cx: &mut Context<'_>,
    template: &str,
    text: &str,
    matches: &mut Matches<'_>,
    found: Range<usize>,
) -> Result<()> {
    let (mut rest, mut groups) = (template, Vec::new());
    cx.charge(2 + template.len() / 16)?;
    while let Some((plain, after)) = rest.split_once('\\') {
        cx.charge(2)?;
        cx.write(plain)?;
        match after.bytes().next() {
            Some(b'\\') => cx.write("\\")?,
            Some(b'0') => cx.write(&text[found.clone()])?,
            Some(digit @ b'1'..=b'9') => {
                if groups.is_empty() {
                    groups = matches.groups(cx, found.clone())?;
                }
                let number = usize::from(digit - b'0');
                let group = groups.get(number).ok_or_else(|| error!(Value, "the pattern has no group {number}"))?;
                cx.write(&text[group.clone().unwrap_or_default()])?;
            }
            _ => {
                return Err(error!(Value, "the replacement {} has a backslash that is no escape", quote(template))
                    .with_help(r"`\0` to `\9` are groups, and `\\` is a backslash"));
            }
        }
        rest = &after[1..];
    }
    cx.write(rest)
}
