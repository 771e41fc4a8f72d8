//! Lowers text, output tags and blocks to statements.

use super::ast::{Branch, HtxExpr, HtxPart};
use super::{HtxLowerer, HtxScope};
use crate::error::{Result, Span};
use crate::ir::{LOOP_SLOTS, Node, Op, Over};
use crate::runtime::print::Style;

impl<'a> HtxLowerer<'_, 'a> {
    /// An error in one part is noted, and the others are still checked.
    pub(super) fn body(&mut self, parts: &'a [HtxPart<'a>], span: Span) -> Node<'a> {
        let (build, outer) = (self.cx.build, self.cx.nesting);
        let mut statements = build.vec(parts.len());
        for part in parts {
            if self.cx.findings.is_full() {
                break;
            }
            let statement = match *part {
                HtxPart::Text(text) if self.has_placeholders && !matches!(self.scope, HtxScope::Rowless) => {
                    match self.placeholders(self.template.piece(text), &mut statements) {
                        Ok(()) => continue,
                        Err(error) => Err(error),
                    }
                }
                HtxPart::Text(text) => Ok(build.write_text(self.template.at(text), text)),
                HtxPart::Output { value, is_raw } => {
                    Ok(build.wrap(Op::Write(if is_raw { Style::Plain } else { Style::Html }), self.tag(value)))
                }
                HtxPart::If { branches, otherwise } => self.choice(branches, otherwise),
                HtxPart::Each { opener, variable, source, body } => self.each(opener, variable, source, body),
                HtxPart::Element(marked) => self.element(marked),
            };
            self.cx.nesting = outer;
            statements.extend(statement.map_err(|error| self.cx.findings.add(error)));
        }
        build.nary(Op::Sequence, statements, span)
    }

    /// The expression of one tag.
    fn tag(&mut self, expr: &'a HtxExpr<'a>) -> Node<'a> {
        let outer = self.cx.nesting;
        let node = self.expression(expr).map_err(|error| self.cx.findings.add(error));
        self.cx.nesting = outer;
        node.unwrap_or(Node::unknown(expr.span))
    }

    fn choice(&mut self, branches: &'a [Branch<'a>], otherwise: &'a [HtxPart<'a>]) -> Result<Node<'a>> {
        let (span, mut parts) = (branches[0].opener, self.cx.build.vec(2 * branches.len() + 1));
        self.cx.enter_block(span)?;
        for Branch { opener, condition, body } in branches {
            let condition = self.tag(condition);
            parts.push(self.truth(condition));
            parts.push(self.body(body, *opener));
        }
        parts.push(self.body(otherwise, span));
        Ok(self.cx.build.nary(Op::If, parts, span))
    }

    fn each(
        &mut self,
        opener: Span,
        variable: Span,
        source: &'a HtxExpr<'a>,
        body: &'a [HtxPart<'a>],
    ) -> Result<Node<'a>> {
        self.cx.enter_block(opener)?;
        let (source, slot) = (self.tag(source), self.cx.slots(LOOP_SLOTS));
        self.loops.push((self.template.at(variable), slot));
        let body = self.body(body, opener);
        self.loops.pop();
        Ok(self.cx.build.node(Op::Each(slot, Over::Anything), [source, body], opener))
    }
}
