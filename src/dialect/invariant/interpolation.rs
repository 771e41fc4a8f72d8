//! `${...}` in strings.

use super::tree::expression;
use crate::dialect::Lowering;
use crate::dialect::cel::lexer::string_end;
use crate::dialect::lowering::Text;
use crate::error::error;
use crate::ir::{Node, Op};
use crate::runtime::print::Style;

pub(super) fn lower<'a>(cx: &mut Lowering<'a>, source: Text<'a>) -> Node<'a> {
    let (build, bytes) = (cx.build, source.text.as_bytes());
    // Beyond the last `}`, an opener is plain text.
    let searched = &source.text[..source.text.rfind('}').unwrap_or(0)];
    let (mut parts, mut copied, mut from) = (build.vec(4), 0, 0);
    while let Some(open) = searched.get(from..).and_then(|rest| rest.find("${")).map(|at| from + at) {
        let Some(close) = matching_brace(bytes, open + 2) else {
            let help = "its braces or quotes do not balance";
            cx.findings.add(error!(Syntax, "`${{` is not closed").with_help(help).at(source.span.part(open..open + 2)));
            break;
        };
        from = close + 1;
        if close == open + 2 {
            continue;
        }
        let value =
            cx.attempt(|cx| expression(cx, source.slice(open + 2..close))).unwrap_or(Node::unknown(source.span));
        if copied == 0 && source.text[..open].trim().is_empty() && source.text[from..].trim().is_empty() {
            return value;
        }
        parts.extend(source.slice(copied..open).written(build));
        parts.push(build.wrap(Op::Write(Style::Python), value));
        copied = from;
    }
    parts.extend(source.from(copied).written(build));
    build.text(parts, source.span)
}

/// The `}` that ends the expression at `at`. Braces nest, and those in string literals do not count.
fn matching_brace(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0_usize;
    loop {
        match *bytes.get(at)? {
            b'{' => depth += 1,
            b'}' if depth == 0 => return Some(at),
            b'}' => depth -= 1,
            b'"' | b'\'' => at = string_end(bytes, at)? - 1,
            _ => {}
        }
        at += 1;
    }
}
