//! Folds constants to find the values that are certain to be refused, such as a zero divisor or a malformed regex.

use super::{SHARE_OF_LIMITS, arguments, fold};
use crate::error::{ErrorKind, Findings};
use crate::ir::{Builder, Node, Op};
use crate::runtime::operators::{Binary, TextTest};
use crate::runtime::regex::Regex;
use crate::runtime::{Body, Context, Environment};
use crate::value::Val;

pub(crate) fn report_faults<'a>(
    root: &mut Node<'a>,
    build: Builder<'a>,
    env: &'a Environment,
    findings: &mut Findings,
) {
    visit(root, build, &mut Context::with_share(build.arena, env, SHARE_OF_LIMITS), findings);
}

fn visit<'a>(node: &mut Node<'a>, build: Builder<'a>, cx: &mut Context<'a>, findings: &mut Findings) {
    for arg in node.args.iter_mut() {
        visit(arg, build, cx, findings);
    }
    let fault = match (node.op, node.args.last().and_then(|last| Some((last.constant()?, last.span)))) {
        (Op::Chain([link]), Some((Val::Str(pattern), span))) if link.operator == Binary::Text(TextTest::Matches) => {
            Regex::new(cx, pattern).err().map(|error| error.at(span))
        }
        (_, Some(_)) => fold::fold(node, build, cx),
        (_, None) => None,
    };
    // A call that is resolved only at run time may never read its argument that way.
    let is_certain = matches!(node.op, Op::Call(function) if matches!(function.body, Body::Pure(_)));
    let fault = is_certain.then(|| arguments::prepare(node, cx).err()).flatten().or(fault);
    // The type checker reports the other kinds.
    if let Some(fault) = fault.filter(|fault| fault.kind() == ErrorKind::Value) {
        findings.add(fault.at(node.span));
    }
}
