//! Lowers a Maverick expression.

use super::ast::{Accessor, MaverickExpr, MaverickKind};
use super::{OPENER, template};
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Advice, Result, Span, clip, error};
use crate::ir::{Base, Faults, Node, Op, Quantifier, Step};
use crate::runtime::operators::{Binary, Comparison, Lookup, Rule, Truth};
use crate::value::Val;

struct MaverickLowerer<'l, 'a> {
    cx: &'l mut Lowering<'a>,
    source: Text<'a>,
    /// Whether it is sure that the result is not just a condition.
    is_passed_on: bool,
}

/// Whether an expression's value is wanted, or only its truth.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    Condition,
}

pub(super) fn expression<'a>(
    cx: &mut Lowering<'a>,
    source: Text<'a>,
    expr: &'a MaverickExpr<'a>,
    is_passed_on: bool,
) -> Result<Node<'a>> {
    MaverickLowerer { cx, source, is_passed_on }.lower(expr, Use::Value)
}

impl<'a> MaverickLowerer<'_, 'a> {
    fn condition(&mut self, expr: &'a MaverickExpr<'a>) -> Result<Node<'a>> {
        self.lower(expr, Use::Condition).map(|value| self.cx.build.wrap(Op::Truth(Truth::NonEmpty), value))
    }

    fn lower(&mut self, expr: &'a MaverickExpr<'a>, usage: Use) -> Result<Node<'a>> {
        let (build, span, outer) = (self.cx.build, expr.span, self.cx.nesting);
        self.admit(expr)?;
        let node = match expr.kind {
            MaverickKind::Reference(accessors) => Ok(self.reference(accessors, span)),
            MaverickKind::String => Ok(self.string(span)),
            MaverickKind::Group(inner) => self.lower(inner, usage),
            MaverickKind::Not(operand) => self.condition(operand).map(|operand| build.node(Op::Not, [operand], span)),
            MaverickKind::Compare { relation, left, right, .. } => {
                let operands = [self.lower(left, Use::Value)?, self.lower(right, Use::Value)?];
                Ok(build.binary(Binary::Compare(Comparison { relation, rule: Rule::Lenient }), operands, span))
            }
            MaverickKind::Logic(quantifier, operands) if usage == Use::Value && self.cx.settings.operands => {
                self.deciding_operand(quantifier, operands, span)
            }
            MaverickKind::Logic(quantifier, operands) => {
                if (quantifier, usage) == (Quantifier::Any, Use::Value) {
                    self.warn_of_fallback(operands, span);
                }
                build.try_nary(
                    Op::Logic(quantifier, Faults::Stop),
                    operands.iter().map(|operand| self.condition(operand)),
                    span,
                )
            }
            MaverickKind::Ternary { .. } => self.ternary(expr, usage),
        };
        self.cx.nesting = outer;
        node.map(Node::written)
    }

    /// Checks that the form may be used here, and counts its nesting.
    fn admit(&mut self, expr: &MaverickExpr<'_>) -> Result<()> {
        let addition = match expr.kind {
            MaverickKind::String => Some(("string literals", expr.span)),
            MaverickKind::Group(_) => Some(("parentheses", expr.span)),
            MaverickKind::Compare { operator, .. } => Some(("comparisons", operator)),
            _ => None,
        };
        match (addition, expr.kind) {
            (Some((form, span)), _) if self.cx.settings.upstream => {
                Err(error!(Syntax, "with `upstream` there are no {form}")
                    .with_help("compute the value in a step, or leave out `upstream`")
                    .at(span))
            }
            (_, MaverickKind::Reference(_) | MaverickKind::String) => Ok(()),
            (
                _,
                MaverickKind::Group(MaverickExpr {
                    kind: MaverickKind::Logic(..) | MaverickKind::Compare { .. } | MaverickKind::Ternary { .. },
                    ..
                }),
            ) => Ok(()),
            _ => self.cx.enter(expr.span),
        }
    }

    fn reference(&self, accessors: &[Accessor], span: Span) -> Node<'a> {
        let steps = accessors.iter().map(|accessor| Step { name: self.source.at(accessor.key), span: accessor.span });
        Node::path(Base::Data, self.cx.build.arena.alloc_slice_fill_iter(steps), Lookup::Subscript, span)
    }

    /// A literal is itself a template. It nests at most twice, as there are two kinds of quote.
    fn string(&mut self, span: Span) -> Node<'a> {
        let content = self.source.piece(Span::new(span.start + 1, span.end - 1));
        if content.text.contains(OPENER) {
            Node { span, ..template(self.cx, content) }
        } else {
            Node::literal(Val::Str(content.text), span)
        }
    }

    /// `a if b else c if d else e` is one flat chain.
    fn ternary(&mut self, expr: &'a MaverickExpr<'a>, usage: Use) -> Result<Node<'a>> {
        let (mut parts, mut last) = (self.cx.build.vec(3), expr);
        while let MaverickKind::Ternary { then, condition, otherwise } = last.kind {
            let value = self.lower(then, usage)?;
            parts.extend([self.condition(condition)?, value]);
            last = otherwise;
        }
        parts.push(self.lower(last, usage)?);
        Ok(self.cx.build.nary(Op::If, parts, expr.span))
    }

    /// The first operand that settles the answer, or else the last. A chain is halved, so that it nests little.
    fn deciding_operand(
        &mut self,
        quantifier: Quantifier,
        operands: &'a [&'a MaverickExpr<'a>],
        span: Span,
    ) -> Result<Node<'a>> {
        let (build, outer) = (self.cx.build, self.cx.nesting);
        let mut half = |operands: &'a [&'a MaverickExpr<'a>]| {
            self.cx.nesting = outer;
            match operands {
                [only] => self.lower(only, Use::Value),
                _ => self.cx.enter(span).and_then(|()| self.deciding_operand(quantifier, operands, span)),
            }
        };
        let (first, second) = operands.split_at(operands.len() / 2);
        let (first, second) = (half(first)?, half(second)?);
        self.cx.nesting = outer;
        let slot = self.cx.slots(1);
        let (holds, kept) = (build.wrap(Op::Truth(Truth::NonEmpty), Node::local(slot, span)), Node::local(slot, span));
        let choice = if quantifier.decider() { [holds, kept, second] } else { [holds, second, kept] };
        Ok(build.node(Op::Let(slot), [first, build.node(Op::If, choice, span)], span))
    }

    fn warn_of_fallback(&mut self, operands: &[&MaverickExpr<'_>], span: Span) {
        const MOST_SPELLED_OUT: usize = 4;
        let Some((last, others)) = operands.split_last() else { return };
        let are_references = operands.iter().all(|operand| matches!(operand.kind, MaverickKind::Reference(_)));
        if operands.iter().any(|operand| matches!(operand.kind, MaverickKind::String))
            || (are_references && self.is_passed_on && self.cx.is_linting)
        {
            let text = |operand: &MaverickExpr<'_>| self.source.at(operand.span);
            let choice = |text: &str| format!("{text} if {text} else ");
            let help = match (others.last().map(|operand| operand.kind), last.kind) {
                (Some(MaverickKind::Compare { left, operator, .. }), MaverickKind::String) => {
                    let (left, operator, right) = (text(left), self.source.at(operator), text(last));
                    Advice::from(format!("to compare with it too, write `{} {operator} {}`", clip(left), clip(right)))
                        .replacing(last.span, format!("{left} {operator} {right}"))
                }
                _ => {
                    let shown = others.iter().take(MOST_SPELLED_OUT).map(|operand| choice(&clip(text(operand))));
                    let rest = if others.len() > MOST_SPELLED_OUT { "...".into() } else { clip(text(last)) };
                    let help = Advice::from(format!(
                        "write `{}{rest}`, or pass `--operands` to get the operand that decides",
                        shown.collect::<String>()
                    ));
                    // The span of any other operand may leave out its parentheses.
                    let is_simple = |operand: &&MaverickExpr<'_>| {
                        matches!(operand.kind, MaverickKind::Reference(_) | MaverickKind::String)
                    };
                    if operands.iter().all(is_simple) && !self.source.at(span).contains(['(', ')']) {
                        let choices: String = others.iter().map(|operand| choice(text(operand))).collect();
                        help.replacing(span, choices + text(last))
                    } else {
                        help
                    }
                }
            };
            self.cx.warn(error!(Type, "`or` gives a boolean here, not the fallback value").with_advice(help), span);
        }
    }
}
