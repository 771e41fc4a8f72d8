//! Functions on strings. Positions count code points.

use super::format;
use crate::error::{Result, error, quote};
use crate::runtime::operators::{Binary, TextTest, charge_search};
use crate::runtime::print::write_separated;
use crate::runtime::{Args, Body, CallForm, Context, Cost, Function, Looks};
use crate::value::{Types as T, Val};

const S: T = T::STRING;

const fn text_test(name: &'static str, test: TextTest) -> Function {
    Function::with_body(name, &[S, S], T::BOOL, Cost::Fixed(0), Body::Operator(Binary::Text(test))).method()
}

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("size", &[T::SEQUENCE.or(T::MAP)], T::INT, Cost::Fixed(0), size)
        .form(CallForm::Either)
        .looking(Looks::AtSize)
        .doc("size(x)", "The code points of a string, or the length of bytes, a list or a map; also `x.size()`"),
    text_test("startsWith", TextTest::StartsWith).doc("s.startsWith(t)", "Whether `s` begins with `t`"),
    text_test("endsWith", TextTest::EndsWith).doc("s.endsWith(t)", "Whether `s` ends with `t`"),
    text_test("contains", TextTest::Contains).doc("s.contains(t)", "Whether `t` occurs in `s`"),
    text_test("matches", TextTest::Matches)
        .form(CallForm::Either)
        .doc("s.matches(re)", "Whether the pattern matches anywhere in `s`; also `matches(s, re)`"),
    Function::new("charAt", &[S, T::INT], S, Cost::Fixed(1), |cx, args| {
        let rest = &args.text(0)?[position(cx, args.text(0)?, args.int(1)?)?..];
        Ok(Val::Str(&rest[..rest.ceil_char_boundary(1)]))
    })
    .method()
    .doc("s.charAt(i)", "The code point at `i`, as a string; `''` at the end"),
    Function::new("substring", &[S, T::INT, T::INT], S, Cost::Fixed(1), substring)
        .method()
        .optional(1)
        .doc("s.substring(from[, to])", "The text from `from` up to but not including `to`"),
    Function::new("lowerAscii", &[S], S, Cost::Scan(2), |cx, args| recased(cx, args, str::make_ascii_lowercase))
        .method()
        .doc("s.lowerAscii()", "`s` with `A` to `Z` in lower case"),
    Function::new("upperAscii", &[S], S, Cost::Scan(2), |cx, args| recased(cx, args, str::make_ascii_uppercase))
        .method()
        .doc("s.upperAscii()", "`s` with `a` to `z` in upper case"),
    Function::new("trim", &[S], S, Cost::Fixed(1), |cx, args| {
        let (text, trimmed) = args.text(0).map(|text| (text, text.trim()))?;
        cx.charge((text.len() - trimmed.len()) / 2).map(|()| Val::Str(trimmed))
    })
    .method()
    .doc("s.trim()", "`s` without Unicode white space at either end"),
    Function::new("replace", &[S, S, S, T::INT], S, Cost::Fixed(4), |cx, args| {
        replace(cx, args.text(0)?, args.text(1)?, args.text(2)?, bound(args, 3)?)
    })
    .method()
    .optional(1)
    .doc("s.replace(old, new[, n])", "`s` with `old` replaced, at most `n` times unless `n` is negative"),
    Function::new("split", &[S, S, T::INT], T::LIST, Cost::Fixed(4), |cx, args| {
        split(cx, args.text(0)?, args.text(1)?, bound(args, 2)?)
    })
    .method()
    .optional(1)
    .doc("s.split(separator[, n])", "The parts between separators, at most `n` of them unless `n` is negative"),
    Function::new("join", &[T::LIST, S], S, Cost::Fixed(4), join)
        .method()
        .optional(1)
        .doc("l.join([separator])", "The strings of the list, with `separator` between them"),
    Function::new("format", &[S, T::LIST], S, Cost::PerByte(4), |cx, args| format::format(cx, args, &format::TEXT))
        .method()
        .doc("s.format(list)", "`s` with its clauses filled in from the list: `%s %d %.2f %.2e %b %o %x %X`, and `%%`"),
    Function::new("strings.quote", &[S], S, Cost::PerByte(2), quoted)
        .doc("strings.quote(s)", "`s` as a double-quoted literal"),
];

pub(crate) static SIZE: &Function = &FUNCTIONS[0];

fn size<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    Ok(Val::Int(match args.values.first() {
        Some(Val::List(items)) => items.len(),
        Some(Val::BuiltList(items)) => items.len(),
        Some(Val::Str(text)) => {
            cx.charge_scan(text.len()).map(|()| if text.is_ascii() { text.len() } else { text.chars().count() })?
        }
        Some(Val::Bytes(bytes)) => bytes.len(),
        _ => cx.count(args.get(0))?.ok_or_else(|| args.mismatch())?,
    } as i64))
}

/// Where the code point `index` starts, or the end of `text` if that is its length.
#[inline]
pub(crate) fn byte_offset(cx: &mut Context<'_>, text: &str, index: usize) -> Result<Option<usize>> {
    cx.charge(index.min(text.len()) / 8)?;
    if text.as_bytes().get(..index).is_some_and(<[u8]>::is_ascii) {
        return Ok(Some(index));
    }
    let mut rest = text.chars();
    Ok(rest.nth(index - 1).map(|_| text.len() - rest.as_str().len()))
}

fn position(cx: &mut Context<'_>, text: &str, index: i64) -> Result<usize> {
    let offset = usize::try_from(index).map_or(Ok(None), |index| byte_offset(cx, text, index))?;
    offset.ok_or_else(|| error!(Value, "the position {index} is outside {}", quote(text)))
}

fn position_argument(cx: &mut Context<'_>, args: Args<'_, '_>, at: usize) -> Result<Option<usize>> {
    args.if_given(at, Args::int)?.map(|index| position(cx, args.text(0)?, index)).transpose()
}

/// An optional count, in which a negative number means no bound.
pub(super) fn bound(args: Args<'_, '_>, at: usize) -> Result<usize> {
    Ok(args.if_given(at, Args::int)?.and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX))
}

fn found_at(text: &str, offset: Option<usize>) -> Val<'static> {
    Val::Int(offset.map_or(-1, |offset| text[..offset].chars().count() as i64))
}

pub(super) fn index_of<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (text, part, from) = (args.text(0)?, args.text(1)?, position_argument(cx, args, 2)?.unwrap_or(0));
    charge_search(cx, text, part)?;
    Ok(found_at(text, text[from..].find(part).map(|at| from + at)))
}

pub(super) fn last_index_of<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (text, part) = (args.text(0)?, args.text(1)?);
    let last_start = position_argument(cx, args, 2)?.unwrap_or(text.len());
    charge_search(cx, text, part)?;
    Ok(found_at(text, text[..text.floor_char_boundary(last_start + part.len())].rfind(part)))
}

fn substring<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let text = args.text(0)?;
    let (start, end) = (position(cx, text, args.int(1)?)?, position_argument(cx, args, 2)?.unwrap_or(text.len()));
    text.get(start..end).map(Val::Str).ok_or_else(|| error!(Value, "the substring starts after its end"))
}

fn recased<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, change: fn(&mut str)) -> Result<Val<'a>> {
    let copy = cx.string_mut(args.text(0)?)?;
    change(copy);
    Ok(Val::Str(copy))
}

/// Replaces the first `most` occurrences. An empty `from` is found before each code point, and at the end.
pub(crate) fn replace<'a>(cx: &mut Context<'a>, text: &str, from: &str, to: &str, most: usize) -> Result<Val<'a>> {
    charge_search(cx, text, from)?;
    let write = |cx: &mut Context<'a>| {
        let mut copied = 0;
        for (at, _) in text.match_indices(from).take(most) {
            cx.charge(1)?;
            cx.write(&text[copied..at])?;
            cx.write(to)?;
            copied = at + from.len();
        }
        cx.write(&text[copied..])
    };
    cx.capture(write).map(Val::Str)
}

/// Splits into at most `most` pieces. An empty separator splits between code points.
pub(crate) fn split<'a>(cx: &mut Context<'a>, text: &'a str, separator: &str, most: usize) -> Result<Val<'a>> {
    // One search counts the pieces and another cuts them.
    charge_search(cx, text, separator).and_then(|()| charge_search(cx, text, separator))?;
    if separator.is_empty() {
        let count = text.chars().count().min(most);
        let piece = |(number, (at, c)): (usize, (usize, char))| {
            Val::Str(if number + 1 == count { &text[at..] } else { &text[at..at + c.len_utf8()] })
        };
        return cx.list(count, text.char_indices().enumerate().map(piece));
    }
    let count = std::iter::successors(Some(text), |rest| Some(cut(rest, separator)?.1)).take(most).count();
    let (pieces, mut rest) = (cx.nulls(count)?, text);
    if let Some((last, others)) = pieces.split_last_mut() {
        for slot in others {
            let (piece, after) = cut(rest, separator).unwrap_or_default();
            (*slot, rest) = (Val::Str(piece), after);
        }
        *last = Val::Str(rest);
    }
    Ok(Val::BuiltList(pieces))
}

/// As `split_once`, whose searcher takes longer to set up than a short text takes to search.
#[inline]
fn cut<'t>(text: &'t str, separator: &str) -> Option<(&'t str, &'t str)> {
    let at = match separator.as_bytes() {
        [byte] => memchr::memchr(*byte, text.as_bytes()),
        bytes => memchr::memmem::find(text.as_bytes(), bytes),
    }?;
    Some((text.get(..at)?, text.get(at + separator.len()..)?))
}

fn join<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (list, separator) = (args.list(0)?, args.if_given(1, Args::text)?.unwrap_or_default());
    let write_item = |cx: &mut Context<'a>, item: Val<'a>| {
        cx.write(item.as_str().ok_or_else(|| error!(Type, "`join` takes a list of strings, but found {}", item.ty()))?)
    };
    cx.capture(|cx| write_separated(cx, list.iter(), separator, write_item)).map(Val::Str)
}

fn quoted<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let text = args.text(0)?;
    let write = |cx: &mut Context<'a>| {
        cx.write("\"")?;
        for c in text.chars() {
            match c {
                '\u{7}'..='\r' => cx.write(["\\a", "\\b", "\\t", "\\n", "\\v", "\\f", "\\r"][c as usize - 7])?,
                '\\' => cx.write("\\\\")?,
                '"' => cx.write("\\\"")?,
                _ => cx.write_char(c)?,
            }
        }
        cx.write("\"")
    };
    cx.capture(write).map(Val::Str)
}
