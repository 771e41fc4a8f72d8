//! Splits a template into text and tags, and the tags into tokens.

use logos::Logos;

use super::ast::Element;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::dialect::syntax::{self, Spanned};
use crate::error::{Error, Span, error};
use crate::limits::Limit;
use crate::runtime::operators::Relation;

#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
pub(crate) enum HtxToken {
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    Literal,
    #[regex("true|false|null")]
    Constant,
    #[regex("[_a-zA-Z][_a-zA-Z0-9]*")]
    Name,
    #[token("in")]
    In,
    #[token("and")]
    And,
    #[token("or")]
    Or,
    #[token("not")]
    Not,
    #[token("<", |_| Relation::Less)]
    #[token("<=", |_| Relation::LessOrEqual)]
    #[token(">", |_| Relation::Greater)]
    #[token(">=", |_| Relation::GreaterOrEqual)]
    #[token("==", |_| Relation::Equal)]
    #[token("!=", |_| Relation::NotEqual)]
    Comparison(Relation),
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,

    Text,
    Open,
    OpenRaw,
    If,
    Elif,
    Else,
    EndIf,
    Each,
    EndEach,
    Close,
    Mark(Element),
    EndMark(Element),
    #[default]
    Invalid,
}

impl HtxToken {
    pub(super) fn opens(self) -> Option<Element> {
        if let Self::Mark(element) = self { Some(element) } else { None }
    }
}

const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// A tag that is too long, or is not closed, is reported here.
pub(super) fn tokens<'a>(cx: &mut Lowering<'a>, template: Text<'a>) -> Vec<Spanned<HtxToken>> {
    let (mut tokens, mut rest) = (Vec::with_capacity(template.text.len() / 4 + 4), template);
    let spanned = |token, span: Span| (span.start, token, span.end);
    while !rest.text.is_empty() {
        let open = memchr::memchr_iter(b'{', rest.text.as_bytes()).find(|at| rest.text[*at..].starts_with("{{"));
        if open != Some(0) {
            let text = rest.slice(0..open.unwrap_or(rest.text.len()));
            tokens.push(spanned(HtxToken::Text, text.span));
            rest = rest.from(text.text.len());
            continue;
        }
        let Some(close) = closer(rest.text.as_bytes()) else {
            let help = rest.text.contains("}}").then(|| "a string in it has no closing `\"`".into());
            cx.findings.add(error!(Syntax, "`{{{{` is not closed").with_optional_help(help).at(rest.span.part(0..2)));
            break;
        };
        let is_raw = rest.text[2..].starts_with('!');
        let (opener, content) =
            (rest.span.part(0..2 + usize::from(is_raw)), rest.slice(2 + usize::from(is_raw)..close));
        check_length(cx, content);
        let mut inner = syntax::tokens(content).peekable();
        let word = inner.peek().filter(|_| !is_raw).map(|&(start, _, end)| Span::new(start, end));
        match word.and_then(|word| Some((block_word(content.at(word))?, word))) {
            Some((block, word)) => tokens.extend(inner.next().map(|_| spanned(block, opener.to(word)))),
            None => tokens.push(spanned(if is_raw { HtxToken::OpenRaw } else { HtxToken::Open }, opener)),
        }
        tokens.extend(inner);
        tokens.push(spanned(HtxToken::Close, rest.span.part(close..close + 2)));
        rest = rest.from(close + 2);
    }
    tokens
}

pub(super) fn block_word(word: &str) -> Option<HtxToken> {
    Some(match word {
        "if" => HtxToken::If,
        "elif" => HtxToken::Elif,
        "else" => HtxToken::Else,
        "endif" => HtxToken::EndIf,
        "each" => HtxToken::Each,
        "endeach" => HtxToken::EndEach,
        _ => return None,
    })
}

/// The first `}}` outside a string.
fn closer(tag: &[u8]) -> Option<usize> {
    let (mut at, mut in_string) = (2, false);
    loop {
        match tag.get(at..)? {
            [] => return None,
            [b'"', ..] => in_string = !in_string,
            [b'\\', ..] if in_string => at += 1,
            [b'}', b'}', ..] if !in_string => return Some(at),
            _ => {}
        }
        at += 1;
    }
}

fn check_length(cx: &mut Lowering<'_>, content: Text<'_>) {
    let (text, most) = (content.text.trim_matches(BLANKS), cx.bounds.get(Limit::TagLength));
    if text.len() > most && (cx.settings.upstream || text.chars().count() > most) {
        cx.findings.add(Error::exceeded(Limit::TagLength, cx.bounds).at(content.trim().span));
    }
}
