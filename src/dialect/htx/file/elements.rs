//! Lowers `each`, `none`, `nest` and `rel`.

use super::marks::{Element, key_in};
use super::markup::{trim, trim_end, trim_start};
use crate::dialect::htx::ast::{HtxPart, Marked};
use crate::dialect::htx::scope::{Position, ROWLESS_HELP};
use crate::dialect::htx::{HtxLowerer, HtxScope};
use crate::error::{Result, Span, error};
use crate::ir::{LOOP_SLOTS, Node, Op, Over};
use crate::library::rows;
use crate::limits::{Limit, MAX_DEPTH};
use crate::runtime::operators::Lookup;

impl<'a> HtxLowerer<'_, 'a> {
    pub(in crate::dialect::htx) fn element(&mut self, marked: &'a Marked<'a>) -> Result<Node<'a>> {
        let (element, opener) = (marked.element, marked.opener);
        let outer @ (depth, is_in_none) = (self.page.depth, self.page.is_in_none);
        match element {
            Element::Each if depth > 0 => {
                let help = "to go through a list in a row, write `<htx:nest name=\"KEY\">`";
                return Err(error!(Syntax, "`<htx:each>` cannot stand inside an element").with_help(help).at(opener));
            }
            Element::None if is_in_none => {
                return Err(error!(Syntax, "`<htx:none>` cannot stand inside another").at(opener));
            }
            _ => self.cx.check_size(opener).and_then(|()| self.cx.enter(opener))?,
        }
        // An element nests twice as deeply in the IR as a block. Near the ceiling of the limit, the stack needs that counted.
        if depth + self.cx.bounds.get(Limit::Depth) >= MAX_DEPTH {
            self.cx.enter(opener)?;
        }
        (self.page.depth, self.page.is_in_none) = (depth + 1, is_in_none || element == Element::None);
        let statement = match element {
            Element::Each => self.each_row(marked),
            Element::None => self.none(marked),
            Element::Nest | Element::Rel if matches!(self.scope, HtxScope::Rowless) => self.rowless_items(marked),
            Element::Nest | Element::Rel => self.each_item(marked),
        };
        (self.page.depth, self.page.is_in_none) = outer;
        Ok(statement)
    }

    /// `parts`, which see `scope` alone.
    fn body_in(&mut self, scope: HtxScope, parts: &'a [HtxPart<'a>], span: Span) -> Node<'a> {
        let outer = (std::mem::replace(&mut self.scope, scope), std::mem::take(&mut self.loops));
        let body = self.body(parts, span);
        (self.scope, self.loops) = outer;
        body
    }

    pub(super) fn with_row(&mut self, row: Node<'a>, parts: &'a [HtxPart<'a>], span: Span) -> Node<'a> {
        let (build, slot) = (self.cx.build, self.cx.slots(1));
        let body = self.body_in(HtxScope::Record { slot, position: None }, parts, span);
        build.node(Op::Let(slot), [build.wrap(Op::Call(&rows::ROW), row), body], span)
    }

    fn each_row(&mut self, &Marked { opener, body, .. }: &'a Marked<'a>) -> Node<'a> {
        let slot = self.cx.slots(LOOP_SLOTS);
        let body = self.with_row(Node::local(slot, opener), body, opener);
        self.cx.build.node(Op::Each(slot, Over::List), [Node::local(self.page.rows, opener), body], opener)
    }

    fn each_item(&mut self, &Marked { element, opener, body, .. }: &'a Marked<'a>) -> Node<'a> {
        let (build, key) = (self.cx.build, key_in(self.template.piece(opener)));
        let function = match element {
            Element::Nest => &rows::ITEMS_OF_JSON,
            _ if self.cx.settings.upstream => &rows::ITEMS_BY_ID,
            _ => &rows::ITEMS,
        };
        let value = self.scope.read(build, build.arena.alloc([key.step()]), Lookup::OrNull, key.span);
        let (list, slot) = (self.cx.slots(1), self.cx.slots(LOOP_SLOTS));
        let position = (element == Element::Nest).then_some(Position { slot, list: Some(list) });
        let body = self.body_in(HtxScope::Record { slot, position }, body, opener);
        let round = build.when(build.wrap(Op::Call(&rows::IS_COLLECTION), Node::local(slot, opener)), body);
        let rounds = build.node(Op::Each(slot, Over::List), [Node::local(list, opener), round], opener);
        build.node(Op::Let(list), [build.wrap(Op::Call(function), value.written()), rounds], opener)
    }

    fn rowless_items(&mut self, marked: &'a Marked<'a>) -> Node<'a> {
        if self.cx.settings.upstream {
            return self.with_marks(marked);
        }
        let warning = error!(Missing, "`<htx:{}>` gives nothing here, where there is no row", marked.element.name());
        self.cx.warn(warning.with_help(ROWLESS_HELP), marked.opener);
        // Its faults count all the same, and it may hold a `none`.
        let slot = self.cx.slots(1);
        self.body_in(HtxScope::Record { slot, position: None }, marked.body, marked.opener);
        Node::nothing(marked.opener)
    }

    /// The content as part of the text around it, between its marks.
    fn with_marks(&mut self, &Marked { opener, body, closer, .. }: &'a Marked<'a>) -> Node<'a> {
        let (build, body) = (self.cx.build, self.body(body, opener));
        let mark = |span| build.write_text(self.template.at(span), span);
        build.node(Op::Sequence, [mark(opener), body, mark(closer)], opener)
    }

    fn none(&mut self, marked @ &Marked { opener, body, closer, .. }: &'a Marked<'a>) -> Node<'a> {
        let (upstream, content) = (self.cx.settings.upstream, Span::new(opener.end, closer.start));
        let when_empty = match upstream {
            true => self.cx.build.write_text(trim(self.template.at(content)), content),
            false => self.body_in(HtxScope::Rowless, self.trimmed(body, content), opener),
        };
        self.page.when_empty.get_or_insert(when_empty);
        if !upstream {
            return Node::nothing(opener);
        }
        let scope = if self.page.has_each { HtxScope::Rowless } else { self.scope };
        let outer = std::mem::replace(&mut self.scope, scope);
        let kept = self.with_marks(marked);
        self.scope = outer;
        if self.page.has_each { Node::nothing(opener) } else { kept }
    }

    /// `parts`, less the white space at the ends of `content`, which they fill.
    fn trimmed(&self, parts: &[HtxPart<'a>], content: Span) -> &'a [HtxPart<'a>] {
        let kept = trim_end(trim_start(self.template.piece(content))).span;
        let within = |at: u32| at.clamp(kept.start, kept.end);
        self.cx.build.arena.alloc_slice_fill_iter(parts.iter().map(|part| match *part {
            HtxPart::Text(text) => HtxPart::Text(Span::new(within(text.start), within(text.end))),
            other => other,
        }))
    }
}
