//! Inline Markdown: bold, italic, code and links, over escaped text.

use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::print::html;

const MARKS: [(&str, &str, &str); 3] =
    [("**", "<strong>", "</strong>"), ("*", "<em>", "</em>"), ("`", "<code>", "</code>")];

pub(super) fn to_html<'a>(cx: &mut Context<'a>, text: &str) -> Result<&'a str> {
    let mut text = cx.capture(|cx| html::write(cx, text))?;
    for (mark, open, close) in MARKS {
        text = pass(cx, text, mark, |cx, rest| {
            let Some((content, after)) = until(rest, mark) else { return Ok(None) };
            [open, content, close].into_iter().try_for_each(|part| cx.write(part))?;
            Ok(Some(after))
        })?;
    }
    pass(cx, text, "[", |cx, rest| {
        let Some((label, (url, after))) = until(rest, "](").and_then(|(label, rest)| Some((label, until(rest, ")")?)))
        else {
            return Ok(None);
        };
        let parts = if is_safe(url) { ["<a href=\"", url, "\">", label, "</a>"] } else { ["[", label, "](", url, ")"] };
        parts.into_iter().try_for_each(|part| cx.write(part))?;
        Ok(Some(after))
    })
}

/// Copies `text`, and after each `opener` lets `rewrite` write the construct and give the rest of the line.
///
/// Where one opener is not closed no later one on its line is, so the line is done. That keeps the time linear.
fn pass<'a>(
    cx: &mut Context<'a>,
    text: &'a str,
    opener: &str,
    rewrite: impl Fn(&mut Context<'a>, &'a str) -> Result<Option<&'a str>>,
) -> Result<&'a str> {
    cx.charge(text.len() / 4)?;
    if !text.contains(opener) {
        return Ok(text);
    }
    cx.capture(|cx| {
        for mut line in text.split_inclusive('\n') {
            cx.charge(2)?;
            while let Some((before, rest)) = line.split_once(opener) {
                cx.charge(4)?;
                cx.write(before)?;
                line = &line[before.len()..];
                let Some(after) = rewrite(cx, rest)? else { break };
                line = after;
            }
            cx.write(line)?;
        }
        Ok(())
    })
}

/// The shortest content of at least one character that `closer` follows, and what comes after that.
fn until<'t>(text: &'t str, closer: &str) -> Option<(&'t str, &'t str)> {
    let first = text.chars().next()?.len_utf8();
    let end = first + text[first..].find(closer)?;
    Some((&text[..end], &text[end + closer.len()..]))
}

/// Whether `url` is relative, or has a scheme that cannot run code.
fn is_safe(url: &str) -> bool {
    match url.find([':', '/', '?', '#']).map(|at| url.split_at(at)) {
        Some((scheme, rest)) if rest.starts_with(':') => {
            ["http", "https", "mailto"].iter().any(|safe| safe.eq_ignore_ascii_case(scheme))
        }
        _ => true,
    }
}
