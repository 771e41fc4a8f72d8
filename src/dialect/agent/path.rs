//! Parses and reads a path.

use logos::Logos;

use super::grammar::PathParser;
use super::scope::AgentScope;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::dialect::syntax::{self, ParseError, Surprise};
use crate::error::{Error, Result, Span, error};
use crate::ir::{Base, Node, Slot, Step};
use crate::runtime::operators::Lookup;
use crate::value::Val;

#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum AgentToken {
    #[regex("[_a-zA-Z][_a-zA-Z0-9]*")]
    Name,
    #[regex("input|output")]
    Direction,
    #[token(".")]
    Dot,
    #[token("[]")]
    Each,
    #[default]
    Invalid,
}

#[derive(Clone, Copy)]
pub(crate) enum Segment {
    Name(Span),
    Each(Span),
}

#[derive(Clone, Copy)]
pub(super) struct AgentPath<'a> {
    pub(super) text: Text<'a>,
    /// The source, the direction, and the fields up to any `.[]`.
    pub(super) steps: &'a [Step<'a>],
    /// The `[]`, and the fields after it.
    pub(super) after_each: Option<(Span, &'a [Step<'a>])>,
}

impl<'a> AgentPath<'a> {
    /// Reads a path, and checks that it may stand in `scope`.
    pub(super) fn parse(cx: &mut Lowering<'a>, source: Val<'a>, scope: &AgentScope<'_, 'a>) -> Result<Self> {
        let text = cx.expect_text(source)?;
        let segments = PathParser::new().parse(cx.build.arena, syntax::tokens::<AgentToken>(text));
        let (mut steps, mut each) = (cx.build.vec(4), None);
        for segment in segments.map_err(|error| syntax_error(error, text))? {
            match segment {
                Segment::Name(name) => steps.push(text.piece(name).step()),
                Segment::Each(span) if each.is_some() => {
                    return Err(error!(Config, "a path may have only one `.[]`").at(span));
                }
                Segment::Each(span) if !scope.is_batch => {
                    return Err(
                        error!(Config, "`.[]` is allowed only in the `input_mapping` of a batch policy").at(span)
                    );
                }
                Segment::Each(span) => each = Some((span, steps.len())),
            }
        }
        let steps = steps.into_bump_slice();
        let (steps, rest) = steps.split_at(each.map_or(steps.len(), |(_, before)| before));
        let path = Self { text, steps, after_each: each.map(|(span, _)| (span, rest)) };
        scope.check(cx, path).map(|()| path)
    }

    /// The plain name of an argument, as the condition of an approval has it.
    pub(super) fn argument(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Self> {
        let text = cx.expect_text(source)?;
        Ok(Self { text, steps: cx.build.arena.alloc([text.step()]), after_each: None })
    }

    /// Reads the first `count` steps.
    pub(super) fn prefix(self, count: usize, lookup: Lookup) -> Node<'a> {
        Node::path(Base::Data, &self.steps[..count], lookup, self.text.span.to(self.steps[count - 1].span))
    }

    /// Reads the path up to any `.[]`.
    pub(super) fn head(self, lookup: Lookup) -> Node<'a> {
        self.prefix(self.steps.len(), lookup)
    }

    /// Reads the whole path, for the array's `element` if it has `.[]`.
    pub(super) fn read(self, element: Slot, lookup: Lookup) -> Node<'a> {
        match self.after_each {
            Some((_, [])) if lookup == Lookup::Exists => Node::literal(Val::Bool(true), self.text.span),
            Some((each, steps)) => {
                Node::path(Base::Local(element, self.text.span.to(each)), steps, lookup, self.text.span)
            }
            None => self.head(lookup),
        }
    }
}

#[cold]
fn syntax_error(error: ParseError<AgentToken>, source: Text<'_>) -> Error {
    let surprise = Surprise::new(error, source);
    let wanted = if surprise.expects("name") { ("name", "a name") } else { ("direction", "`input` or `output`") };
    let help = match surprise.found.text.chars().next() {
        Some('[') => "to go through an array, write `items.[].name`; there is no indexing",
        Some(c) if c.is_whitespace() => "a path has no white space",
        _ if surprise.token == Some(AgentToken::Invalid) => {
            "a name has only ASCII letters, digits and `_`, and no digit at its start"
        }
        _ => "a path is written `source.direction.field`, as in `parent.input.query`",
    };
    surprise.to_error(&[wanted, (".", "`.`")], source, std::iter::empty()).with_help(help)
}
