//! Lowers a parameter tree to one expression that builds the manifest.

use super::interpolation;
use crate::dialect::Lowering;
use crate::dialect::cel::{self, Flavour};
use crate::dialect::lowering::Text;
use crate::error::{ErrorKind, Result, error};
use crate::ir::{Base, Node, Op};
use crate::library::{artifacts, index};
use crate::runtime::operators::{Arithmetic, Lookup};
use crate::value::{List, Val, decimal};

/// Whether maps with one special key are markers, or plain data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Markers {
    Resolved,
    Plain,
}

pub(in crate::dialect) fn lower<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    resolve(cx, source, Markers::Resolved)
}

pub(in crate::dialect) fn lower_expression<'a>(cx: &mut Lowering<'a>, source: Val<'a>) -> Result<Node<'a>> {
    cx.expect_text(source).and_then(|text| expression(cx, text))
}

/// CEL with decimals, whose result is made fit for a manifest.
pub(super) fn expression<'a>(cx: &mut Lowering<'a>, source: Text<'a>) -> Result<Node<'a>> {
    let division = if cx.settings.upstream { Arithmetic::Divide } else { Arithmetic::DivideExactly };
    let flavour = Flavour {
        library: &index::INVARIANT,
        division,
        declared: cx.settings.deps.as_ref(),
        has_container: false,
        is_kubernetes: false,
    };
    let node = cel::expression(cx, source, flavour)?;
    Ok(if node.ty.is_within(artifacts::READY_FOR_MANIFEST) {
        node
    } else {
        cx.build.wrap(Op::Call(&artifacts::TO_MANIFEST), node)
    })
}

fn resolve<'a>(cx: &mut Lowering<'a>, source: Val<'a>, markers: Markers) -> Result<Node<'a>> {
    match source {
        Val::Str(text) if text.contains("${") => {
            let text = cx.text(text);
            Ok(interpolation::lower(cx, text))
        }
        _ if let Some(items) = source.as_list() => list(cx, items, markers),
        _ if let Some(entries) = source.as_map() => match entries.names().next() {
            Some(key @ ("$ref" | "$cel" | "$decimal" | "$tuple" | "$literal" | "$icacheable"))
                if entries.len() == 1 && markers == Markers::Resolved =>
            {
                marker(cx, key, entries.field(key).unwrap_or(Val::Null))
            }
            _ => cx.map_of(entries, |cx, value| resolve(cx, value, markers)),
        },
        _ => Ok(Node::literal(source, cx.here())),
    }
}

fn list<'a>(cx: &mut Lowering<'a>, items: List<'a>, markers: Markers) -> Result<Node<'a>> {
    let (span, mut parts) = (cx.here(), cx.build.vec(items.len()));
    cx.enter(span)?;
    for (index, item) in items.iter().enumerate() {
        parts.extend(cx.in_element(index, |cx| resolve(cx, item, markers)));
    }
    Ok(cx.build.nary(Op::List, parts, span))
}

/// A marker stands for its value, so it adds nothing to the place of an error.
fn marker<'a>(cx: &mut Lowering<'a>, key: &str, argument: Val<'a>) -> Result<Node<'a>> {
    let outer = cx.place.clone();
    cx.place = outer.unspoken_key(key);
    let node = match key {
        "$ref" => reference(cx, argument),
        "$cel" => lower_expression(cx, argument),
        "$decimal" => cx.expect_text(argument).and_then(|Text { text, span }| {
            let number = decimal::parse(text).map_err(|error| error.with_kind(ErrorKind::Config).at(span))?;
            Ok(Node::literal(Val::Decimal(number), span))
        }),
        "$tuple" => cx.expect_list(argument).and_then(|items| list(cx, items, Markers::Resolved)),
        "$literal" if cx.settings.upstream => resolve(cx, argument, Markers::Plain),
        "$literal" => Ok(Node::literal(argument, cx.here())),
        _ => {
            Err(error!(Config, "`{key}` is not supported").with_help("pass the artifact as a dependency").at(cx.here()))
        }
    };
    cx.place = outer;
    node
}

fn reference<'a>(cx: &mut Lowering<'a>, argument: Val<'a>) -> Result<Node<'a>> {
    let name = cx.expect_text(argument)?;
    if let Some(declared) = cx.settings.deps.as_ref().filter(|declared| declared.get(name.text).is_none()) {
        return Err(cx.undeclared(declared, name.text).at(name.span));
    }
    Ok(Node::path(Base::Data, cx.build.arena.alloc([name.step()]), Lookup::Required, name.span).written())
}
