//! Rewrites the IR, from the leaves up, into a form that gives the same results and the same kinds of error.

mod arguments;
mod branches;
mod faults;
mod fold;
mod loops;
mod membership;
mod paths;

pub(crate) use faults::report_faults;
pub(crate) use membership::keep_lists;

use super::{Builder, Node};
use crate::runtime::{Context, Environment};

/// Folding gets this share of the limits, so that compiling and evaluating together stay near them.
/// What it cannot afford is left to run time, where the limits apply in full.
const SHARE_OF_LIMITS: usize = 16;

/// Gives the bytes that prepared arguments hold.
pub(crate) fn optimise<'a>(root: &mut Node<'a>, build: Builder<'a>, env: &'a Environment) -> usize {
    visit(root, build, &mut Context::with_share(build.arena, env, SHARE_OF_LIMITS))
}

fn visit<'a>(node: &mut Node<'a>, build: Builder<'a>, cx: &mut Context<'a>) -> usize {
    if node.args.is_empty() && !fold::is_empty_form(node) {
        return 0;
    }
    let held: usize = node.args.iter_mut().map(|arg| visit(arg, build, cx)).sum();
    branches::prune(node);
    fold::fold(node, build, cx);
    paths::extend(node, build);
    loops::simplify(node, build, &cx.env.bounds);
    held + arguments::prepare(node, cx).unwrap_or(0)
}

/// Replaces `node` with its argument at `at`.
fn hoist(node: &mut Node<'_>, at: usize) {
    let placeholder = Node::nothing(node.span);
    *node = std::mem::replace(&mut node.args[at], placeholder);
}
