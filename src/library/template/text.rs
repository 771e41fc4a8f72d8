//! Functions on text. Lengths count code points.

use super::arguments::{ANY, ARRAY, NUMBER, TEXT, clipped};
use crate::error::{Result, error};
use crate::library::standard::{byte_offset, replace, split};
use crate::runtime::operators::TextTest;
use crate::runtime::print::{Style, write_separated};
use crate::runtime::{Args, Context, Cost, Function, Looks};
use crate::value::{Types as T, Val};

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("truncate", &[TEXT, NUMBER, TEXT], T::STRING, Cost::Scan(2), truncate).optional(1).doc(
        "truncate(s, n, suffix = \"...\")",
        "`s`, or if longer its first `n` characters and `suffix`; `n` < 0 counts back",
    ),
    Function::new("uppercase", &[TEXT], T::STRING, Cost::Scan(2), |cx, args| {
        recased(cx, args, str::make_ascii_uppercase, str::to_uppercase)
    })
    .doc("uppercase(s)", "Upper case, by Unicode's full mapping"),
    Function::new("lowercase", &[TEXT], T::STRING, Cost::Scan(2), lowercase)
        .doc("lowercase(s)", "Lower case, by Unicode's full mapping"),
    Function::new("capitalize", &[TEXT], T::STRING, Cost::Scan(4), |cx, args| {
        let text = args.loose_text(cx, 0)?;
        let (first, rest) = text.split_at(text.ceil_char_boundary(1));
        concatenated(cx, &first.to_uppercase(), rest)
    })
    .doc("capitalize(s)", "`s` with only its first character changed to upper case"),
    Function::new("trim", &[TEXT], T::STRING, Cost::Fixed(1), |cx, args| {
        let (text, trimmed) = args.loose_text(cx, 0).map(|text| (text, trim(text)))?;
        cx.charge(text.len() - trimmed.len()).map(|()| Val::Str(trimmed))
    })
    .doc("trim(s)", "`s` without outer spaces, tabs, CR, LF, VT and NUL"),
    Function::new("replace", &[TEXT; 3], T::STRING, Cost::Fixed(4), |cx, args| {
        let (text, from, to) = (args.loose_text(cx, 0)?, args.loose_text(cx, 1)?, args.loose_text(cx, 2)?);
        if from.is_empty() { Ok(Val::Str(text)) } else { replace(cx, text, from, to, usize::MAX) }
    })
    .doc("replace(s, old, new)", "`s` with every `old` replaced; unchanged if `old` is empty"),
    Function::new("contains", &[TEXT; 2], T::BOOL, Cost::Fixed(1), |cx, args| test(cx, args, TextTest::Contains))
        .doc("contains(s, part)", "Whether `part` occurs in `s`; case counts"),
    Function::new("starts_with", &[TEXT; 2], T::BOOL, Cost::Fixed(1), |cx, args| test(cx, args, TextTest::StartsWith))
        .doc("starts_with(s, part)", "Whether `s` begins with `part`; case counts"),
    Function::new("length", &[ANY], T::INT, Cost::Scan(1), |cx, args| {
        let entries = cx.count(args.get(0))?;
        Ok(Val::Int(entries.map_or_else(|| args.loose_text(cx, 0).map(|text| text.chars().count()), Ok)? as i64))
    })
    .looking(Looks::AtSize)
    .doc("length(x)", "The size of a list or map, or the characters in a scalar's text form"),
    Function::new("default", &[ANY; 2], ANY, Cost::Fixed(1), |_, args| {
        Ok(args.get(matches!(args.get(0), Val::Null | Val::Str("") | Val::Bool(false)).into()))
    })
    .doc("default(x, fallback)", "`fallback` if `x` is null, `\"\"` or false, else `x`"),
    Function::new("slug", &[TEXT], T::STRING, Cost::PerByte(4), |cx, args| {
        let lowercase = lowercase(cx, args)?.as_str().unwrap_or_default();
        let words = lowercase.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        cx.capture(|cx| write_separated(cx, words, "-", Context::write)).map(Val::Str)
    })
    .doc("slug(s)", "The runs of ASCII letters and digits in lower-cased `s`, joined by `-`"),
    Function::new("split", &[TEXT; 2], T::LIST, Cost::Fixed(4), |cx, args| {
        match (args.loose_text(cx, 0)?, args.loose_text(cx, 1)?) {
            ("", _) => Ok(Val::BuiltList(&[])),
            (_, "") => Err(error!(Value, "`split` cannot take an empty delimiter")),
            (text, delimiter) => split(cx, text, delimiter, usize::MAX),
        }
    })
    .doc("split(s, delimiter)", "The pieces, empty ones too; `[]` for `\"\"`. An empty delimiter is a `value` error"),
    Function::new("join", &[ARRAY, TEXT], T::STRING, Cost::Fixed(4), |cx, args| {
        let (list, separator) = (args.loose_list(cx, 0)?, args.loose_text(cx, 1)?);
        cx.capture(|cx| write_separated(cx, list.iter(), separator, |cx, item| Style::Plain.write(cx, &item)))
            .map(Val::Str)
    })
    .doc("join(list, separator)", "The text forms of the elements, with `separator` between them"),
    Function::new("md", &[TEXT], T::STRING, Cost::PerByte(20), |cx, args| {
        args.loose_text(cx, 0).and_then(|text| super::markdown::to_html(cx, text)).map(Val::Str)
    })
    .doc("md(s)", "Escaped `s` with `**strong**`, `*em*`, `` `code` `` and `[label](url)` turned into HTML"),
    Function::new("in_list", &[TEXT; 2], T::BOOL, Cost::PerByte(2), |cx, args| {
        let (needle, list) = (args.loose_text(cx, 0)?, args.loose_text(cx, 1)?);
        Ok(Val::Bool(list.split(',').any(|piece| trim(piece) == needle)))
    })
    .doc("in_list(s, choices)", "Whether `s` equals one of the comma-separated, trimmed `choices`"),
];

fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r', '\0', '\u{b}'])
}

#[inline]
fn concatenated<'a>(cx: &mut Context<'a>, head: &str, tail: &str) -> Result<Val<'a>> {
    cx.join_strings(head.len() + tail.len(), [head, tail].into_iter())
}

fn test<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>, test: TextTest) -> Result<Val<'a>> {
    let (text, part) = (args.loose_text(cx, 0)?, args.loose_text(cx, 1)?);
    test.holds(cx, text, part).map(Val::Bool)
}

fn truncate<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (text, most, suffix) = (args.loose_text(cx, 0)?, args.loose_int(cx, 1)?, args.loose_text_or(cx, 2, "...")?);
    let kept = usize::try_from(most).unwrap_or_else(|_| clipped(most, text.chars().count()));
    match byte_offset(cx, text, kept)? {
        Some(end) if end < text.len() || most < 0 => concatenated(cx, &text[..end], suffix),
        _ => Ok(Val::Str(text)),
    }
}

fn lowercase<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    recased(cx, args, str::make_ascii_lowercase, str::to_lowercase)
}

#[inline]
fn recased<'a>(
    cx: &mut Context<'a>,
    args: Args<'_, 'a>,
    in_ascii: fn(&mut str),
    in_unicode: fn(&str) -> String,
) -> Result<Val<'a>> {
    let text = args.loose_text(cx, 0)?;
    if text.is_ascii() {
        let copy = cx.string_mut(text)?;
        in_ascii(copy);
        return Ok(Val::Str(copy));
    }
    // A change of case can triple the length.
    cx.charge(text.len())?;
    cx.with_temporary_memory(|cx| cx.charge_memory(3 * text.len()))?;
    cx.string(&in_unicode(text)).map(Val::Str)
}
