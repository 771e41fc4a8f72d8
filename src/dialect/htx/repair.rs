//! Finds every syntax error of a template that does not parse, and mends it so that the rest can be checked too.

use super::grammar::BodyParser;
use super::lexer::HtxToken;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::dialect::syntax::{Spanned, Surprise, Vocabulary, respelling};
use crate::error::{Advice, Error, Span, error};

const VOCABULARY: &Vocabulary = &[
    ("literal", "an expression"),
    ("name", "a name"),
    ("or", "an operator"),
    (",", "`,`"),
    (")", "`)`"),
    ("}}", "`}}`"),
];

const NO_ARITHMETIC: &str = "there is no arithmetic; see `percent`, `round` and `abs`";

/// A block that has not been closed yet.
struct OpenBlock {
    opener: Spanned<HtxToken>,
    has_else: bool,
}

struct Repair<'l, 'a> {
    cx: &'l mut Lowering<'a>,
    template: Text<'a>,
    open: Vec<OpenBlock>,
    /// The openers of blocks that crossed an element, whose closers may still come.
    abandoned: Vec<HtxToken>,
    mended: Vec<Spanned<HtxToken>>,
}

/// Reports the errors in `tokens`, and gives tokens that parse.
#[cold]
pub(super) fn repair<'a>(
    cx: &mut Lowering<'a>,
    template: Text<'a>,
    tokens: &[Spanned<HtxToken>],
) -> Vec<Spanned<HtxToken>> {
    let mut repair = Repair { cx, template, open: Vec::new(), abandoned: Vec::new(), mended: Vec::new() };
    for part in tokens.split_inclusive(|(_, token, _)| {
        matches!(token, HtxToken::Text | HtxToken::Close | HtxToken::Mark(_) | HtxToken::EndMark(_))
    }) {
        if repair.cx.findings.is_full() {
            return Vec::new();
        }
        if repair.place(part[0]) {
            repair.check(part);
        }
    }
    while !repair.open.is_empty() {
        repair.abandon_block(None);
    }
    repair.mended
}

/// Tokens that are not in the source, placed at `at`.
fn made_up(tokens: &[HtxToken], at: u32) -> impl Iterator<Item = Spanned<HtxToken>> {
    tokens.iter().map(move |token| (at, *token, at))
}

/// How messages name a block, and its closing tag or mark.
fn words_of(opener: HtxToken) -> (String, String) {
    match opener {
        HtxToken::Mark(element) => (format!("<htx:{}>", element.name()), format!("</htx:{}>", element.name())),
        HtxToken::If => ("if".into(), "{{ endif }}".into()),
        _ => ("each".into(), "{{ endeach }}".into()),
    }
}

impl Repair<'_, '_> {
    /// `outer` opens the block around this one, if that was closed first.
    fn abandon_block(&mut self, outer: Option<HtxToken>) {
        let Some(OpenBlock { opener: (start, opener, end), .. }) = self.open.pop() else { return };
        let (word, closer) = words_of(opener);
        let error = match outer.map(|outer| (outer.opens().or(opener.opens()), words_of(outer).1)) {
            Some((element, outer)) => match element {
                Some(_) => error!(Syntax, "this `{word}` crosses `{outer}`"),
                None => error!(Syntax, "this `{word}` is not closed"),
            }
            .with_help(format!("`{closer}` must come before `{outer}`")),
            None => error!(Syntax, "this `{word}` is not closed").with_help(format!("add `{closer}`")),
        };
        self.cx.findings.add(error.at(Span::new(start, end)));
        self.abandoned.extend(outer.filter(|outer| outer.opens().or(opener.opens()).is_some()).map(|_| opener));
        let last = self.mended.last().map_or(end, |last| last.2.max(end));
        match opener {
            HtxToken::Mark(element) => self.mended.push((last, HtxToken::EndMark(element), last)),
            HtxToken::If => self.mended.extend(made_up(&[HtxToken::EndIf, HtxToken::Close], end)),
            _ => self.mended.extend(made_up(&[HtxToken::EndEach, HtxToken::Close], end)),
        }
    }

    /// Whether a part that starts with `first` may stand here.
    fn place(&mut self, first @ (start, token, end): Spanned<HtxToken>) -> bool {
        let (owner, word) = match token {
            HtxToken::Elif => (HtxToken::If, "elif".into()),
            HtxToken::Else => (HtxToken::If, "else".into()),
            HtxToken::EndIf => (HtxToken::If, "endif".into()),
            HtxToken::EndEach => (HtxToken::Each, "endeach".into()),
            HtxToken::EndMark(element) => (HtxToken::Mark(element), words_of(HtxToken::Mark(element)).1),
            _ => {
                let opens = matches!(token, HtxToken::If | HtxToken::Each | HtxToken::Mark(_));
                self.open.extend(opens.then_some(OpenBlock { opener: first, has_else: false }));
                return true;
            }
        };
        let is_closer = matches!(token, HtxToken::EndIf | HtxToken::EndEach | HtxToken::EndMark(_));
        let fits = self.open.last().is_some_and(|block| block.opener.1 == owner);
        // It ends a block that crossed an element, which has been reported.
        if is_closer && !fits && self.abandoned.pop_if(|opener| *opener == owner).is_some() {
            return false;
        }
        // A closer that fits the block around this one tells that this one was left open.
        if is_closer && !fits && matches!(self.open.as_slice(), [.., outer, _] if outer.opener.1 == owner) {
            self.abandon_block(Some(owner));
        }
        let complaint = match self.open.last_mut() {
            Some(block) if block.opener.1 != owner => {
                format!("`{word}` cannot stand directly inside `{}`", words_of(block.opener.1).0)
            }
            Some(_) if is_closer => return self.open.pop().is_some(),
            Some(block) if block.has_else => format!("`{word}` cannot follow `else`"),
            Some(block) => {
                block.has_else = token == HtxToken::Else;
                return true;
            }
            None => format!("`{word}` has no `{}` before it", words_of(owner).0),
        };
        self.cx.findings.add(error!(Syntax, "{complaint}").at(Span::new(start, end)));
        false
    }

    /// Parses one tag on its own, and keeps it or a harmless one of its kind.
    fn check(&mut self, tag: &[Spanned<HtxToken>]) {
        use HtxToken::{Close, Constant, Each, Elif, Else, EndEach, EndIf, If, In, Name};
        let (start, kind, _) = tag[0];
        let (before, after, harmless): (&[HtxToken], &[HtxToken], &[HtxToken]) = match kind {
            If => (&[], &[EndIf, Close], &[If, Constant, Close]),
            Elif => (&[If, Constant, Close], &[EndIf, Close], &[Elif, Constant, Close]),
            Else => (&[If, Constant, Close], &[EndIf, Close], &[Else, Close]),
            EndIf => (&[If, Constant, Close], &[], &[EndIf, Close]),
            Each => (&[], &[EndEach, Close], &[Each, Name, In, Constant, Close]),
            EndEach => (&[Each, Name, In, Constant, Close], &[], &[EndEach, Close]),
            HtxToken::Mark(_) | HtxToken::EndMark(_) => return self.mended.extend(tag),
            _ => (&[], &[], &[]),
        };
        let alone = made_up(before, start).chain(tag.iter().copied()).chain(made_up(after, start));
        match BodyParser::new().parse(self.cx.build.arena, alone) {
            Ok(_) => self.mended.extend(tag),
            Err(error) => {
                self.cx.findings.add(self.describe(&Surprise::new(error, self.template), tag));
                self.mended.extend(made_up(harmless, start));
            }
        }
    }

    fn describe(&self, surprise: &Surprise<'_, HtxToken>, tag: &[Spanned<HtxToken>]) -> Error {
        // After a dot the word operators are names.
        let vocabulary = if surprise.expects("name") { &VOCABULARY[..2] } else { VOCABULARY };
        let (error, found) = (surprise.to_error(vocabulary, self.template, tag.iter().copied()), surprise.found.span);
        let respelt = |help, operator| respelling(help, self.template, found, operator);
        let help = match (tag[0].1, surprise.found.text) {
            (HtxToken::Each, _) if !surprise.expects("literal") && surprise.expects("in") => {
                return error!(Syntax, "a loop is written `{{{{ each item in list }}}}`").at(surprise.found.span);
            }
            (HtxToken::Else, "if") => {
                return error.with_advice(Advice::from("write `elif`").renaming("else if", "elif"));
            }
            (_, "+" | "*" | "/" | "%") => Some(NO_ARITHMETIC),
            (_, "'") => return error!(Syntax, "strings take double quotes").at(surprise.found.span),
            (_, "[") => Some("there is no indexing; see `first`, `last` and `slice`"),
            (_, "=") => return error.with_advice(respelt("to compare, write `==`", "==")),
            (_, "&") => return error.with_advice(respelt("write `and`", "and")),
            (_, "|") => return error.with_advice(respelt("write `or`; a function is called as `name(value)`", "or")),
            (_, "!") => {
                return error.with_advice(respelt("write `not`; for raw output, `!` must touch the `{{`", "not"));
            }
            (_, "{") if tag[1].0 == surprise.found.span.start => Some("for raw output, write `{{! value }}`"),
            (_, "{") => Some("this tag may lack its `}}`"),
            (_, negative) if negative.starts_with('-') => Some(NO_ARITHMETIC),
            (HtxToken::OpenRaw, _)
                if super::lexer::block_word(self.template.at(Span::new(tag[1].0, tag[1].2))).is_some() =>
            {
                Some("a block tag takes no `!`")
            }
            _ if matches!(surprise.token, Some(HtxToken::Comparison(_))) && surprise.expects("or") => {
                Some("comparisons do not chain; join them with `and`")
            }
            _ => None,
        };
        error.with_optional_help(help.map(Into::into))
    }
}
