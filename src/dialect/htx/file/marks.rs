//! Splits the template of a page into the marks of elements, and the tokens between them.

use super::declarations::{Declared, response_suffix};
use super::lint;
use super::markup::{CLOSER, OPENER, Tags, is_blank, name_at};
use crate::dialect::Lowering;
use crate::dialect::htx::lexer::{self, HtxToken};
use crate::dialect::lowering::Text;
use crate::dialect::syntax::Spanned;
use crate::error::{Span, error, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Each,
    None,
    Nest,
    Rel,
}

impl Element {
    const ALL: [Self; 4] = [Self::Each, Self::None, Self::Nest, Self::Rel];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Each => "each",
            Self::None => "none",
            Self::Nest => "nest",
            Self::Rel => "rel",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|element| element.name() == name)
    }

    fn has_key(self) -> bool {
        matches!(self, Self::Nest | Self::Rel)
    }
}

/// The key in the opening mark of `nest` or `rel`.
pub(super) fn key_in(mark: Text<'_>) -> Text<'_> {
    let start = mark.text.find('"').map_or(0, |quote| quote + 1);
    mark.slice(start..mark.text.rfind('"').unwrap_or(0).max(start))
}

/// What follows a well-formed mark, given what follows its name.
fn after_mark(rest: &str, has_key: bool) -> Option<&str> {
    if !has_key {
        return rest.strip_prefix('>');
    }
    let quoted = rest.strip_prefix(is_blank)?.trim_start_matches(is_blank).strip_prefix("name=\"")?;
    quoted.split_once('"').filter(|(key, _)| !key.is_empty())?.1.strip_prefix('>')
}

/// Responses in the template go to `declared`, and leave no token.
pub(super) fn tokens<'a>(
    cx: &mut Lowering<'a>,
    template: Text<'a>,
    declared: &mut Declared<'a>,
) -> Vec<Spanned<HtxToken>> {
    let breaks = breaks(cx, template, declared);
    let has_each = breaks.iter().any(|(_, mark)| *mark == Some(HtxToken::Mark(Element::Each)));
    let (mut tokens, mut start, mut is_in_each, mut is_in_none) = (Vec::new(), template.span.start, false, false);
    for (span, mark) in breaks.into_iter().chain([(Span::new(template.span.end, template.span.end), None)]) {
        let run = template.piece(Span::new(start, span.start));
        if !(cx.settings.upstream && has_each && (is_in_none || !is_in_each)) {
            tokens.append(&mut lexer::tokens(cx, run));
        } else if !run.text.is_empty() {
            tokens.push((run.span.start, HtxToken::Text, run.span.end));
        }
        match mark {
            Some(HtxToken::Mark(Element::Each) | HtxToken::EndMark(Element::Each)) => is_in_each ^= true,
            Some(HtxToken::Mark(Element::None) | HtxToken::EndMark(Element::None)) => is_in_none ^= true,
            _ => {}
        }
        tokens.extend(mark.map(|mark| (span.start, mark, span.end)));
        start = span.end;
    }
    tokens
}

/// What ends a run of text: a mark with its token, or something that is dropped.
fn breaks<'a>(cx: &mut Lowering<'a>, template: Text<'a>, declared: &mut Declared<'a>) -> Vec<(Span, Option<HtxToken>)> {
    let (text, tags, mut breaks, mut resume) = (template.text, Tags::new(template), Vec::new(), 0);
    for start in memchr::memchr_iter(b'<', text.as_bytes()) {
        let (opened, closed) = (text[start..].strip_prefix(OPENER), text[start..].strip_prefix(CLOSER));
        let Some(rest) = opened.or(closed).filter(|_| start >= resume && !cx.findings.is_full()) else { continue };
        let (name, rest) = rest.split_at(name_at(rest).len());
        let head = template.span.part(start..text.len() - rest.len());
        let Some(element) = Element::named(name) else {
            let may_declare = opened.is_some() && !cx.settings.upstream && response_suffix(name).is_some();
            if let Some(tag) = may_declare.then(|| tags.at(start)).flatten().filter(|tag| declared.add_response(tag)) {
                resume = tag.end;
                breaks.push((template.span.part(start..resume), None));
            } else if opened.is_some() {
                lint(cx, head, |cx| {
                    let help = (cx.suggest(name, Element::ALL.map(Element::name))).unwrap_or_else(|| {
                        "what the host is to read must be closed, and stand outside the block".into()
                    });
                    (format!("{} is no element, so it is printed", quote(&format!("htx:{name}"))), Some(help))
                });
            }
            continue;
        };
        let has_key = opened.is_some() && element.has_key();
        let after = after_mark(rest, has_key).unwrap_or_else(|| {
            let form = [template.at(head), if has_key { " name=\"KEY\">" } else { ">" }].concat();
            cx.findings.add(error!(Syntax, "this mark is malformed").with_help(format!("write `{form}`")).at(head));
            // It still pairs, so that one mistake gives one error.
            rest.find(['<', '>']).and_then(|at| rest[at..].strip_prefix('>')).unwrap_or(rest)
        });
        resume = text.len() - after.len();
        let token = if opened.is_some() { HtxToken::Mark(element) } else { HtxToken::EndMark(element) };
        breaks.push((template.span.part(start..resume), Some(token).filter(|_| !text[..resume].ends_with("/>"))));
    }
    breaks
}
