//! CEL. Invariant and Kubernetes use this front end too, each with its own [`Flavour`].

pub(super) mod ast;
mod calls;
mod expressions;
pub(super) mod lexer;
mod literals;
mod macros;
mod names;
mod unresolved;

use lexer::CelToken;
pub(super) use macros::docs as macro_docs;

use super::lowering::Text;
use super::syntax::{self, ParseError, Surprise, Vocabulary};
use super::{Lowering, kubernetes};
use crate::error::{Error, Result, error, quote};
use crate::ir::{Node, Slot};
use crate::library::{Library, index};
use crate::runtime::operators::Arithmetic;
use crate::value::{Val, Value};

syntax::include_grammar!("/cel.rs");

/// How a language that rests on CEL differs from it.
#[derive(Clone, Copy)]
pub(super) struct Flavour<'a> {
    pub(super) library: &'static Library,
    /// What `/` does.
    pub(super) division: Arithmetic,
    /// If given, its keys are the only variables.
    pub(super) declared: Option<&'a Value>,
    pub(super) has_container: bool,
    /// Whether it has typed literals and escaped field names, and finds no fields in null and scalars without failing.
    pub(super) is_kubernetes: bool,
}

impl Flavour<'_> {
    pub(super) fn plain(cx: &Lowering<'_>) -> Self {
        let has_container = !cx.settings.container().is_empty();
        Self { library: &index::CEL, division: Arithmetic::Divide, declared: None, has_container, is_kubernetes: false }
    }
}

/// What the variable of a macro stands for.
#[derive(Clone, Copy)]
enum Binding {
    Slot(Slot),
    /// Of `cel.bind`, whose value may have failed.
    Bound(Slot),
    /// The index or the key of the loop in this slot.
    LoopKey(Slot),
}

struct CelLowerer<'l, 'a> {
    cx: &'l mut Lowering<'a>,
    source: Text<'a>,
    flavour: Flavour<'a>,
    /// Innermost last.
    scope: Vec<(&'a str, Binding)>,
}

pub(super) fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    let source = cx.expect_text(source)?;
    expression(cx, source, Flavour::plain(cx))
}

pub(super) fn expression<'a>(cx: &mut Lowering<'a>, source: Text<'a>, flavour: Flavour<'a>) -> Result<Node<'a>> {
    let mut follows_type = false;
    let tokens = syntax::tokens(source).map(|(start, token, end)| {
        let token = if follows_type && token == CelToken::OpenBrace { CelToken::OpenFields } else { token };
        follows_type = flavour.is_kubernetes && matches!(token, CelToken::Name | CelToken::Reserved);
        (start, token, end)
    });
    let parsed = grammar::ExprParser::new().parse(cx.build.arena, tokens);
    CelLowerer { cx, source, flavour, scope: Vec::new() }.lower(parsed.map_err(|error| syntax_error(error, source))?)
}

const VOCABULARY: &Vocabulary = &[
    ("literal", "an expression"),
    ("name", "a name"),
    ("+", "an operator"),
    (":", "`:`"),
    (",", "`,`"),
    (")", "`)`"),
    ("]", "`]`"),
    ("}", "`}`"),
];

#[cold]
fn syntax_error(error: ParseError<CelToken>, source: Text<'_>) -> Error {
    let surprise = Surprise::new(error, source);
    let error = || surprise.to_error(VOCABULARY, source, syntax::tokens(source));
    let respelt = |help, operator| error().with_advice(syntax::respelling(help, source, surprise.found.span, operator));
    let help = match surprise.found.text {
        word if surprise.token == Some(CelToken::Reserved) && surprise.expects("name") => {
            return error!(Syntax, "{} is a reserved word", quote(word)).at(surprise.found.span);
        }
        "=" => return respelt("to compare, write `==`", "=="),
        "&" | "and" => return respelt("write `&&`", "&&"),
        "|" | "or" => return respelt("write `||`", "||"),
        "?" if surprise.expects(":") => Some("put the inner conditional in parentheses"),
        quoted if quoted.starts_with('`') && surprise.token == Some(CelToken::Invalid) => {
            Some("backquotes hold ASCII letters, digits, spaces and `_ . - /`; write any other key as `m['key']`")
        }
        "if" => Some("write `condition ? a : b`"),
        "$" => Some("this is bare CEL: leave out `${` and `}`"),
        "{" if ends_in_kubernetes_type(&source.text[..(surprise.found.span.start - source.span.start) as usize]) => {
            Some("typed literals belong to the dialect `cel-kubernetes`")
        }
        "{" if surprise.expects("+") => Some("protobuf messages are not supported; a map is written `{'key': value}`"),
        _ => None,
    };
    error().with_optional_help(help.map(Into::into))
}

fn ends_in_kubernetes_type(text: &str) -> bool {
    let name =
        text.trim_end().rsplit(|c: char| !c.is_ascii_alphanumeric() && !"_.".contains(c)).next().unwrap_or_default();
    name.split('.').next().is_some_and(|first| kubernetes::has_literals(first, first == name))
}
