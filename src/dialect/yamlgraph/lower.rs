//! Lowers what the parser has read.

use ahash::AHashMap;

use super::ast::{self, Atom, GraphSource, Operand};
use super::lexer::PREFIX;
use crate::dialect::Lowering;
use crate::dialect::lowering::Text;
use crate::error::{Advice, Result, Span, clip, error, quote};
use crate::ir::{Base, Faults, Node, Op, Quantifier};
use crate::runtime::operators::{Binary, Comparison, Lookup, Rule};
use crate::value::Val;

struct GraphLowerer<'l, 'a> {
    cx: &'l mut Lowering<'a>,
    source: Text<'a>,
}

pub(super) fn source<'a>(cx: &mut Lowering<'a>, source: Text<'a>, parsed: &GraphSource<'a>) -> Result<Node<'a>> {
    let (build, mut this) = (cx.build, GraphLowerer { cx, source });
    match parsed {
        GraphSource::Path(path) => Ok(this.read_state(*path, Lookup::Required)),
        GraphSource::Expression { left, operation: None } => Ok(this.read_state(*left, Lookup::OrNull)),
        GraphSource::Expression { left, operation: Some((operator, operand)) } => {
            let (left, right) = (this.read_state(*left, Lookup::OrNull), this.operand(operand)?);
            let span = left.span.to(right.span);
            Ok(build.binary(Binary::Loose(*operator), [left, right], span).written())
        }
        GraphSource::Condition(alternatives) => this.join(Quantifier::Any, alternatives, |this, comparisons| {
            this.join(Quantifier::All, comparisons, GraphLowerer::comparison)
        }),
    }
}

impl<'a> GraphLowerer<'_, 'a> {
    fn read(&self, path: Text<'a>, lookup: Lookup, span: Span) -> Node<'a> {
        Node::path(Base::Data, path.dotted_steps(self.cx.build), lookup, span).written()
    }

    /// Reads the path at `span`, less one `state.` in front.
    fn read_state(&self, span: Span, lookup: Lookup) -> Node<'a> {
        let path = self.source.piece(span);
        self.read(path.from(if path.text.starts_with(PREFIX) { PREFIX.len() } else { 0 }), lookup, span)
    }

    fn join<T>(
        &mut self,
        quantifier: Quantifier,
        parts: &[T],
        lower: fn(&mut Self, &T) -> Result<Node<'a>>,
    ) -> Result<Node<'a>> {
        if let [only] = parts {
            return lower(self, only);
        }
        let (build, span) = (self.cx.build, self.source.span);
        let mut node =
            build.try_nary(Op::Logic(quantifier, Faults::Stop), parts.iter().map(|part| lower(self, part)), span)?;
        node.span = node.args[0].span.to(node.args[parts.len() - 1].span);
        Ok(node.written())
    }

    fn comparison(
        &mut self,
        &ast::GraphComparison { left, relation, right }: &ast::GraphComparison,
    ) -> Result<Node<'a>> {
        let (build, path) = (self.cx.build, self.source.piece(left));
        if let (Some(bare), false) = (path.text.strip_prefix(PREFIX), self.cx.settings.upstream) {
            let warning = error!(Config, "a condition takes no `{PREFIX}` prefix: this reads a key called `state`");
            let help = format!("write {}; YAMLGraph 0.6.5 drops the prefix, and so does `--upstream`", quote(bare));
            self.cx.warn(warning.with_advice(Advice::from(help).replacing(left, bare)), left);
        }
        let value = if self.cx.settings.upstream {
            self.read_state(left, Lookup::OrNull)
        } else {
            self.read(path, Lookup::OrNull, left)
        };
        let mut other = self.atom(right)?;
        let span = left.to(other.span);
        // A word is a path if that leads to something, and otherwise its own text.
        if let Atom::Word(word) = right {
            let mut found = self.read(self.source.piece(word), Lookup::OrNull, word);
            found.is_written = false;
            // Nobody orders by a bare word as text.
            let is_key = !relation.is_equality() && super::seeks_unknown_keys(self.cx);
            other = if is_key { found } else { build.node(Op::OrElse, [found, other], word).written() };
        }
        Ok(build.binary(Binary::Compare(Comparison { relation, rule: Rule::Lenient }), [value, other], span).written())
    }

    /// A word is its own text here.
    fn atom(&self, atom: Atom) -> Result<Node<'a>> {
        let (Atom::Reference(span) | Atom::Word(span) | Atom::Constant(span) | Atom::Number(span) | Atom::String(span)) =
            atom;
        let text = self.source.at(span);
        let value = match atom {
            Atom::Reference(_) => return Ok(self.read_state(span, Lookup::OrNull)),
            Atom::Word(_) => Val::Str(text),
            Atom::String(_) => Val::Str(&text[1..text.len() - 1]),
            Atom::Constant(_) if text.starts_with(['n', 'N']) => Val::Null,
            Atom::Constant(_) => Val::Bool(text.starts_with(['t', 'T'])),
            Atom::Number(_) if text.contains('.') => Val::Double(text.parse().unwrap_or(f64::NAN)),
            Atom::Number(_) => (text.parse().map(Val::Int).or_else(|_| text.parse().map(Val::Uint)))
                .map_err(|_| error!(Syntax, "the integer {} is out of range", quote(text)).at(span))?,
        };
        Ok(Node::literal(value, span))
    }

    fn operand(&self, operand: &Operand<'a>) -> Result<Node<'a>> {
        match *operand {
            Operand::Atom(Atom::Word(word)) if !self.cx.settings.upstream => {
                let whole = self.source.at(word);
                let text = clip(whole);
                let help = format!(
                    "write `{PREFIX}{text}` to read the state, or `'{text}'` for the text; a key cannot hold `-`"
                );
                let help =
                    Advice::from(help).replacing(word, [PREFIX, whole].concat()).replacing(word, format!("'{whole}'"));
                Err(error!(Syntax, "`{text}` is neither a reference nor a literal").with_advice(help).at(word))
            }
            Operand::Atom(atom) => self.atom(atom),
            Operand::List(item, span) => Ok(self.cx.build.node(Op::List, [self.atom(item)?], span).written()),
            Operand::Map(entries, span) => self.map(entries, span),
        }
    }

    /// A repeated key keeps its first place and its last value.
    fn map(&self, entries: &[(Atom, Atom)], span: Span) -> Result<Node<'a>> {
        let (mut parts, mut places) = (self.cx.build.vec(2 * entries.len()), AHashMap::new());
        for &(key, value) in entries {
            let (key_node, value) = (self.atom(key)?, self.atom(value)?);
            let is_allowed = matches!(key, Atom::String(_)) || self.cx.settings.upstream;
            let Some(name) = key_node.constant().and_then(|key| key.as_str()).filter(|_| is_allowed) else {
                return Err(error!(Syntax, "a key must be a quoted string")
                    .with_help("write `{'key': value}`")
                    .at(key_node.span));
            };
            match *places.entry(name).or_insert(parts.len()) {
                new if new == parts.len() => parts.extend([key_node, value]),
                earlier => parts[earlier + 1] = value,
            }
        }
        Ok(self.cx.build.nary(Op::Map, parts, span).written())
    }
}
