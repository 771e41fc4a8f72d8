//! Maverick's syntax errors. The seven that its document lists keep their wording, since users search for it.

use super::lexer::MaverickToken;
use crate::dialect::lowering::Text;
use crate::dialect::syntax::{self, ParseError, Surprise, Vocabulary};
use crate::error::{Error, Span, clip, did_you_mean, error};

const VOCABULARY: &Vocabulary = &[
    ("(", "an expression"),
    ("name", "a name"),
    ("integer", "an index or a quoted key"),
    ("or", "an operator"),
    ("else", "`else`"),
    (")", "`)`"),
    ("]", "`]`"),
];

#[cold]
pub(super) fn syntax_error(error: ParseError<MaverickToken>, source: Text<'_>) -> Error {
    let surprise = Surprise::new(error, source);
    let Text { text: found, span } = surprise.found;
    let before: Vec<_> =
        syntax::tokens::<MaverickToken>(source).take_while(|(start, ..)| *start < span.start).collect();
    let kinds: Vec<MaverickToken> = before.iter().map(|(_, token, _)| *token).collect();
    let last = before.last().map_or(span, |&(start, _, end)| Span::new(start, end));
    // A root word after a dot is just a name.
    let ends_with_root = |root: MaverickToken, followers: usize| {
        let head = &kinds[..kinds.len().saturating_sub(followers)];
        head.last() == Some(&root) && !head.ends_with(&[MaverickToken::Dot, root])
    };
    match (surprise.token, kinds.last()) {
        (Some(MaverickToken::Invalid), _) if !found.starts_with(['"', '\'']) => {
            let error = invalid_character(surprise.found, source);
            if found.starts_with('-') && ends_with_root(MaverickToken::Steps, 2) {
                error.with_help("a step can be read only if its name has no `-`")
            } else {
                error
            }
        }
        (None, Some(MaverickToken::Dot)) => {
            error!(Syntax, "Expression cannot end with a dot").with_help("add a field name, or remove the dot").at(last)
        }
        (Some(MaverickToken::Name | MaverickToken::Output), _) if surprise.expects("(") => {
            let is_constant = ["true", "false", "null", "none"].iter().any(|word| word.eq_ignore_ascii_case(found));
            let help = is_constant
                .then(|| "there are no such literals; test the value itself, as in `not inputs.flag`".into());
            let help = help.or_else(|| did_you_mean(found, ["inputs", "steps", "item", "index"]));
            error!(Syntax, "Expression must start with 'inputs', 'steps', 'item', or 'index', got '{}'", clip(found))
                .with_optional_help(help)
                .at(span)
        }
        (Some(MaverickToken::Not), Some(MaverickToken::Not)) if surprise.expects("(") => double_negation(span),
        (Some(MaverickToken::Not), Some(MaverickToken::Comparison(_)))
            if let Some((start, MaverickToken::Not, end)) = syntax::tokens(source).nth(kinds.len() + 1) =>
        {
            double_negation(Span::new(start, end))
        }
        (Some(MaverickToken::Dot | MaverickToken::OpenBracket), _) if ends_with_root(MaverickToken::Index, 0) => {
            error!(Syntax, "Index reference must be a single element (e.g., ${{{{ index }}}})")
                .with_help("the element itself is `item`")
                .at(span)
        }
        _ if [0, 2, 3].into_iter().any(|followers| ends_with_root(MaverickToken::Steps, followers))
            && !surprise.expects("or") =>
        {
            error!(Syntax, "Step reference must include 'output' (e.g., steps.x.output)")
                .with_optional_help((found == "[").then(|| "brackets may follow only `.output`".into()))
                .at(if surprise.token.is_some() { span } else { last })
        }
        _ if ends_with_root(MaverickToken::Inputs, 0) => {
            error!(Syntax, "`inputs` needs the name of an input").with_help("write `inputs.name`").at(last)
        }
        (_, Some(MaverickToken::Dot)) => surprise
            .to_error(&[("name", "a name")], source, std::iter::empty())
            .with_help("an index is written `item[0]`"),
        (token, _) => {
            let help = (token == Some(MaverickToken::Integer))
                .then(|| "there are no numbers and no arithmetic; pass a value as an input".into());
            surprise.to_error(VOCABULARY, source, syntax::tokens(source)).with_optional_help(help)
        }
    }
}

fn double_negation(second: Span) -> Error {
    error!(Syntax, "Double negation is not allowed").with_help("remove both").at(second)
}

fn invalid_character(found: Text<'_>, source: Text<'_>) -> Error {
    let c = found.text.chars().next().unwrap_or_default();
    let before = source.at(Span::new(source.span.start, found.span.start));
    let after = &source.text[before.len()..];
    let orders = after.starts_with("=>") || after.starts_with("=<");
    let position = before.trim_start().chars().count();
    let help = match c {
        '-' if !before.ends_with(char::is_whitespace) => Some("put such a key in brackets, as in `inputs['my-name']`"),
        _ if orders || "<>+-*/%".contains(c) => Some("there is no arithmetic, and only `==` and `!=` compare"),
        '&' | '|' | '!' => Some("write `and`, `or` or `not`"),
        '}' if !after.starts_with(super::CLOSER) => Some("an expression ends with `}}`"),
        '$' | '{' | '}' => {
            Some("this must be one expression, with nothing around its `${{ }}`; text takes `maverick-template`")
        }
        '=' => Some("to compare, write `==`"),
        _ => None,
    };
    let span = found.span.part(0..c.len_utf8());
    let meant = [('&', "and"), ('|', "or"), ('!', "not"), ('=', "==")].into_iter().find(|(written, _)| *written == c);
    let meant = meant.filter(|_| !orders);
    let help = help.map(|help| meant.map_or(help.into(), |(_, meant)| syntax::respelling(help, source, span, meant)));
    error!(Syntax, "Invalid character '{}' in expression at position {position}", clip(c.encode_utf8(&mut [0; 4])))
        .with_optional_help(help)
        .at(span)
}
