//! Lowers operators and literals.

use smallvec::SmallVec;

use super::ast::{CelExpr, CelItem, CelKind, Operator};
use super::{CelLowerer, literals};
use crate::dialect::kubernetes;
use crate::error::{Result, Span, error, quote};
use crate::ir::{COLLECT_SLOTS, Collection, Faults, Link, Node, Op, Quantifier, Slot};
use crate::runtime::operators::{Arithmetic, Binary, Comparison, Rule};

impl<'a> CelLowerer<'_, 'a> {
    pub(super) fn lower(&mut self, expr: &'a CelExpr<'a>) -> Result<Node<'a>> {
        self.cx.check_size(expr.span)?;
        let outer = self.cx.nesting;
        let is_nesting = match expr.kind {
            CelKind::Literal | CelKind::FieldName | CelKind::Name { .. } | CelKind::Select { .. } => false,
            // Brackets around an operator count once with it.
            CelKind::Group(inner) => !matches!(inner.kind, CelKind::Binary { .. } | CelKind::Conditional { .. }),
            _ => true,
        };
        if is_nesting {
            self.cx.enter(expr.span)?;
        }
        let node = match expr.kind {
            CelKind::Literal => self.literal(expr.span),
            CelKind::Name { .. } | CelKind::Select { is_optional: false, .. } => self.path(expr),
            CelKind::Select { of, field, .. } => self.with_field(self.optional_index(), of, field, expr.span),
            CelKind::Index { of, index, is_optional } => self.index(of, index, is_optional, expr.span),
            CelKind::Group(inner) => self.lower(inner),
            CelKind::List(items) => self.collection(items, Collection::List, expr.span),
            CelKind::Map(items) => self.collection(items, Collection::Map, expr.span),
            CelKind::Typed { of, fields } => self.typed(of, fields, expr.span),
            CelKind::FieldName => Ok(self.field_name(expr.span)),
            CelKind::Call { receiver, name, args } => self.call(receiver, name, args, expr.span),
            CelKind::Not(operand) | CelKind::Negate(operand) => self.unary(expr, operand),
            CelKind::Binary { operator, .. } => self.chain(expr, operator.tier()),
            CelKind::Conditional { .. } => self.conditional(expr),
        };
        self.cx.nesting = outer;
        node.map(Node::written)
    }

    fn literal(&self, span: Span) -> Result<Node<'a>> {
        literals::read(self.source.piece(span), self.cx.build.arena).map(|value| Node::literal(value, span))
    }

    fn optional_index(&self) -> Binary {
        if self.flavour.is_kubernetes { Binary::LenientIndex } else { Binary::OptionalIndex }
    }

    fn index(
        &mut self,
        of: &'a CelExpr<'a>,
        index: &'a CelExpr<'a>,
        is_optional: bool,
        span: Span,
    ) -> Result<Node<'a>> {
        let operator = if is_optional { self.optional_index() } else { Binary::Index };
        Ok(self.cx.build.binary(operator, [self.lower(of)?, self.lower(index)?], span))
    }

    fn is_number(&self, expr: &CelExpr<'_>) -> bool {
        matches!(expr.kind, CelKind::Literal) && literals::is_signed_number(self.source.at(expr.span))
    }

    fn unary(&mut self, expr: &'a CelExpr<'a>, operand: &'a CelExpr<'a>) -> Result<Node<'a>> {
        let op = match (expr.kind, operand.kind) {
            (CelKind::Negate(_), _) if self.is_number(operand) => {
                return literals::number(self.source.piece(operand.span), true)
                    .map(|value| Node::literal(value, expr.span));
            }
            (CelKind::Not(_), CelKind::Negate(inner)) if self.is_number(inner) => Op::Not,
            (CelKind::Not(_), CelKind::Negate(_)) | (CelKind::Negate(_), CelKind::Not(_)) => {
                return Err(error!(Syntax, "`!` and `-` cannot follow each other")
                    .with_help("add parentheses")
                    .at(expr.span));
            }
            (CelKind::Not(_), _) => Op::Not,
            _ => Op::Negate,
        };
        Ok(self.cx.build.node(op, [self.lower(operand)?], expr.span))
    }

    /// The operators of one tier, which the parser has nested to the left.
    fn chain(&mut self, expr: &'a CelExpr<'a>, tier: u8) -> Result<Node<'a>> {
        let (build, mut first) = (self.cx.build, expr);
        // Not in the arena, which would keep every size that it grows through.
        let mut rest = SmallVec::<[_; 4]>::new();
        while let CelKind::Binary { operator, left, right } = first.kind
            && operator.tier() == tier
        {
            rest.push((operator, right, first.span));
            first = left;
        }
        let (mut operands, mut links, mut quantifier) = (build.vec(rest.len() + 1), build.vec(rest.len()), None);
        operands.push(self.lower(first)?);
        for &(operator, right, span) in rest.iter().rev() {
            operands.push(self.lower(right)?);
            let mut link = |operator| links.push(Link { operator, span });
            match operator {
                Operator::Or => quantifier = Some(Quantifier::Any),
                Operator::And => quantifier = Some(Quantifier::All),
                Operator::Compare(relation) => link(Binary::Compare(Comparison { relation, rule: Rule::Typed })),
                Operator::In => link(Binary::In(Rule::Typed)),
                Operator::Product(Arithmetic::Divide) => link(Binary::Checked(self.flavour.division)),
                Operator::Sum(operation) | Operator::Product(operation) => link(Binary::Checked(operation)),
            }
        }
        let op = quantifier
            .map_or_else(|| Op::Chain(links.into_bump_slice()), |quantifier| Op::Logic(quantifier, Faults::Absorb));
        Ok(build.nary(op, operands, expr.span))
    }

    /// `a ? b : c ? d : e` is one flat chain.
    fn conditional(&mut self, expr: &'a CelExpr<'a>) -> Result<Node<'a>> {
        let (mut parts, mut last) = (self.cx.build.vec(3), expr);
        while let CelKind::Conditional { condition, then, otherwise } = last.kind {
            parts.push(self.lower(condition)?);
            parts.push(self.lower(then)?);
            last = otherwise;
        }
        parts.push(self.lower(last)?);
        Ok(self.cx.build.nary(Op::If, parts, expr.span))
    }

    /// A typed literal is a map.
    fn typed(&mut self, of: &'a CelExpr<'a>, fields: &'a [CelItem<'a>], span: Span) -> Result<Node<'a>> {
        let mut first = of;
        while let CelKind::Select { of, is_optional: false, .. } = first.kind {
            first = of;
        }
        match first.kind {
            CelKind::Name { name, .. } if kubernetes::has_literals(self.source.at(name), first.span == of.span) => {
                self.collection(fields, Collection::Map, span)
            }
            _ => Err(error!(Syntax, "{} is not a type that has literals", quote(self.source.at(of.span)))
                .with_help("those are `JSONPatch`, `Object`, and its parts such as `Object.spec`")
                .at(of.span)),
        }
    }

    fn collection(&mut self, items: &'a [CelItem<'a>], collection: Collection, span: Span) -> Result<Node<'a>> {
        if items.iter().any(|item| item.is_optional) {
            return self.collection_with_optionals(items, collection, span);
        }
        let mut parts = self.cx.build.vec(items.len() * if collection == Collection::Map { 2 } else { 1 });
        for part in items.iter().flat_map(|item| item.key.into_iter().chain([item.value])) {
            parts.push(self.lower(part)?);
        }
        Ok(self.cx.build.nary(if collection == Collection::Map { Op::Map } else { Op::List }, parts, span))
    }

    fn collection_with_optionals(
        &mut self,
        items: &'a [CelItem<'a>],
        collection: Collection,
        span: Span,
    ) -> Result<Node<'a>> {
        let (build, target, held) = (self.cx.build, self.cx.slots(COLLECT_SLOTS), self.cx.slots(2));
        let mut statements = build.vec(items.len());
        for item in items {
            statements.push(self.append_item(item, target, held)?);
        }
        Ok(build.node(Op::Collect(target, collection), [build.nary(Op::Sequence, statements, span)], span))
    }

    /// The key and the value wait in the slots from `held` on, until it is known whether the item counts.
    fn append_item(&mut self, item: &CelItem<'a>, target: Slot, held: Slot) -> Result<Node<'a>> {
        let (build, span) = (self.cx.build, item.value.span);
        let (key, value) = (item.key.map(|key| self.lower(key)).transpose()?, self.lower(item.value)?);
        if !item.is_optional {
            return Ok(build.append(target, key, value));
        }
        let content = self.content_of(held, span);
        let mut statement = build.append(target, key.as_ref().map(|key| Node::local(held + 1, key.span)), content);
        statement = build.when(self.has_content(held, span), statement);
        statement = build.node(Op::Let(held), [value, statement], span);
        Ok(match key {
            Some(key) => build.node(Op::Let(held + 1), [key, statement], span),
            None => statement,
        })
    }
}
