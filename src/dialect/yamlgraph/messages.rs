//! Says what to write in place of the forms that YAMLGraph lacks.

use super::lexer::{GraphToken, tokens};
use crate::dialect::lowering::Text;
use crate::dialect::syntax::{ParseError, Surprise, Vocabulary, respelling};
use crate::error::{Error, Span, error};

const VOCABULARY: &Vocabulary = &[
    ("number", "a value"),
    ("comparison", "a comparison such as `==`"),
    ("or", "`and` or `or`"),
    ("operator", "an operator"),
    (":", "`:`"),
    (",", "`,`"),
    ("]", "`]`"),
    ("}", "`}`"),
];

const NO_NOT: (&str, &str) = ("a condition has no `not`", "use the opposite comparison, as in `flag != true`");

#[cold]
pub(super) fn syntax_error(error: ParseError<GraphToken>, source: Text<'_>, start: GraphToken) -> Error {
    let surprise = Surprise::new(error, source);
    let before = tokens(source, start).take_while(|(at, ..)| *at < surprise.found.span.start).last();
    let previous = before.map(|(_, token, _)| token);
    if let Some((from, GraphToken::Path, to)) = before
        && source.at(Span::new(from, to)).eq_ignore_ascii_case("not")
        && surprise.token.is_some()
        && surprise.expects("comparison")
    {
        return error!(Syntax, "{}", NO_NOT.0).with_help(NO_NOT.1).at(Span::new(from, to));
    }
    let is_hyphen = before.is_some_and(|(_, token, end)| token == GraphToken::Path && end == surprise.found.span.start)
        && surprise.found.text.starts_with('-');
    let advice = match start {
        GraphToken::StartCondition if is_hyphen => Some((
            "a key cannot hold `-`, and a condition has no arithmetic",
            "rename the key with `_`, or compute the difference in a passthrough node",
        )),
        GraphToken::StartCondition => in_condition(&surprise, previous),
        GraphToken::StartExpression => in_expression(&surprise, previous),
        _ => {
            Some(("`over` takes exactly one path", "write `{state.items}`, with only letters, digits and `_` in a key"))
        }
    };
    match advice {
        Some((message, help)) => {
            let Text { text: found, span } = surprise.found;
            let meant = [("&", "and"), ("|", "or"), ("=", "==")].into_iter().find(|(written, _)| *written == found);
            let help = match meant.filter(|_| start == GraphToken::StartCondition) {
                Some((_, operator)) => respelling(help, source, span, operator),
                None => help.into(),
            };
            error!(Syntax, "{message}").with_advice(help).at(span)
        }
        None if surprise.expects("path") && !surprise.expects("number") => surprise
            .to_error(&[("path", "a path")], source, tokens(source, start))
            .with_help("a comparison is written `score < 0.8`"),
        None => surprise.to_error(VOCABULARY, source, tokens(source, start)),
    }
}

type Wording = Option<(&'static str, &'static str)>;

fn in_condition(surprise: &Surprise<'_, GraphToken>, previous: Option<GraphToken>) -> Wording {
    const COMPUTE_FIRST: &str =
        "compute it in a passthrough node, as in `limit: \"{state.b + 1}\"`, and compare with `limit`";
    Some(match (surprise.token, surprise.found.text, previous) {
        (_, "!", _) => NO_NOT,
        (_, "(", Some(GraphToken::Comparison(_))) => ("a condition has no nested expressions", COMPUTE_FIRST),
        (_, "(" | ")", _) => (
            "a condition has no parentheses",
            "leave them out: `and` binds tighter than `or`, as in `a > 1 and b < 2 or c == 3`",
        ),
        (_, "{" | "}", _) => {
            ("a condition takes no braces", "write the bare path, without `state.`, as in `score < 0.8`")
        }
        (Some(GraphToken::Operator(_)), ..) => ("a condition has no arithmetic", COMPUTE_FIRST),
        (_, "&" | "|", _) => ("a condition has no `&&` or `||`", "write `and` or `or`"),
        (_, "=", _) => ("`=` is not a comparison", "write `==`"),
        (Some(GraphToken::Comparison(_)), ..) if surprise.expects("or") => {
            ("comparisons do not chain", "join them with `and`, as in `a > 1 and a < 5`")
        }
        (Some(GraphToken::Path), _, Some(GraphToken::Path)) if surprise.expects("or") => {
            ("text of several words needs quotes", "write `status == 'two words'`")
        }
        (None, ..) if surprise.expects("comparison") => {
            ("a path alone is not a condition", "compare it, as in `flag == true`")
        }
        _ => return None,
    })
}

fn in_expression(surprise: &Surprise<'_, GraphToken>, previous: Option<GraphToken>) -> Wording {
    Some(match (surprise.token?, previous?) {
        (token, _)
            if (matches!(token, GraphToken::Operator(_)) || surprise.found.text.starts_with('-'))
                && !surprise.expects("number") =>
        {
            (
                "an expression takes only one operator",
                "keep the first result in the state, and go on from it in a later node",
            )
        }
        (GraphToken::Comma, _) if surprise.expects("]") => {
            ("a list literal holds exactly one item", "append one item at a time, or add a list from the state")
        }
        (GraphToken::CloseBracket, GraphToken::OpenBracket) => {
            ("a list literal holds exactly one item", "to keep the list as it is, write `{state.items}`")
        }
        (GraphToken::OpenBrace, GraphToken::OpenBracket) => (
            "a list literal cannot hold a dict",
            "leave out the brackets: `{state.log + {'key': state.value}}` appends the dict",
        ),
        (GraphToken::OpenBrace | GraphToken::OpenBracket, GraphToken::OpenBracket | GraphToken::Colon) => {
            ("list and dict literals do not nest", "keep the inner value in the state, and refer to it")
        }
        (GraphToken::Invalid, _) if matches!(surprise.found.text, "(" | ")") => {
            ("an expression has no parentheses or calls", "write one operation, as in `{state.a + 1}`")
        }
        _ => return None,
    })
}
