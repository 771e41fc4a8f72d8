//! `__name__` and `__name.name__` in a template's own text.

use bumpalo::collections::Vec as ArenaVec;

use super::HtxLowerer;
use crate::dialect::lowering::Text;
use crate::error::Result;
use crate::ir::{Node, Op, Step};
use crate::runtime::operators::{Binary, Comparison, Lookup, Relation, Rule};
use crate::runtime::print::Style;
use crate::value::Val;

const TRUSTED_BY_DEFAULT: [&str; 4] = ["body_html", "status_options", "type_options", "custom_fields_html"];

impl<'a> HtxLowerer<'_, 'a> {
    /// Adds the statements that write `source` with its placeholders filled.
    pub(super) fn placeholders(&self, source: Text<'a>, statements: &mut ArenaVec<'a, Node<'a>>) -> Result<()> {
        let (cx, bytes, mut copied) = (&*self.cx, source.text.as_bytes(), 0);
        let mut resume = 0;
        for start in memchr::memchr_iter(b'_', bytes) {
            let Some(end) = (start >= resume).then(|| placeholder_end(bytes, start)).flatten() else { continue };
            cx.check_size(source.span.part(start..end))?;
            let before = bytes[..start].last().copied().unwrap_or_default();
            if before == b'\\' {
                statements.extend(source.slice(copied..start - 1).written(cx.build));
                copied = start;
            } else {
                statements.extend(source.slice(copied..start).written(cx.build));
                statements.push(self.fill(source.slice(start..end), before.is_ascii_alphanumeric()));
                copied = end;
            }
            resume = end;
        }
        statements.extend(source.from(copied).written(cx.build));
        Ok(())
    }

    fn fill(&self, placeholder: Text<'a>, follows_word: bool) -> Node<'a> {
        let (cx, build, span) = (&*self.cx, self.cx.build, placeholder.span);
        let name = placeholder.slice(2..placeholder.text.len() - 2);
        let steps = name.dotted_steps(build);
        let read = |steps, lookup| self.scope.read(build, steps, lookup, name.span);
        let write = |field: &str, value: Node<'a>| {
            let is_trusted = match &cx.settings.trusted_fields {
                Some(trusted) => !field.contains('.') && trusted.get(field).is_some(),
                None => TRUSTED_BY_DEFAULT.contains(&field),
            };
            build.wrap(Op::Write(if is_trusted { Style::Plain } else { Style::HtmlOrJson }), value.written())
        };
        // Either of `body` and `body_html` may be absent from a schema.
        let or_null =
            |steps| build.node(Op::OrElse, [read(steps, Lookup::OrNull), Node::literal(Val::Null, span)], name.span);

        let mut statement =
            write(name.text, if name.text == "body" { or_null(steps) } else { read(steps, Lookup::OrNull) });
        let or_as_written =
            |exists, statement| build.node(Op::If, [exists, statement, build.write_text(placeholder.text, span)], span);
        // What is not in the data stays as written if it is dotted, or may be a class name such as `card__title__x`.
        if steps.len() > 1 || (follows_word && !cx.settings.upstream) {
            statement = or_as_written(read(steps, Lookup::Exists), statement);
        } else if self.page.is_static {
            // The checker takes a bare test for a sign that a schema may lack the name. Here that is a mistake.
            statement = or_as_written(self.truth(read(steps, Lookup::Exists)), statement);
        }
        if name.text == "body" {
            let html = &*build.arena.alloc([Step { name: "body_html", span: name.span }]);
            let differs = Binary::Compare(Comparison { relation: Relation::NotEqual, rule: Rule::Typed });
            let is_present = build.binary(differs, [or_null(html), Node::literal(Val::Null, span)], span);
            statement = build.node(Op::If, [is_present, write("body_html", or_null(html)), statement], span);
        }
        statement
    }
}

/// The end of a name: a letter, then letters and digits with single underscores between them.
fn name_end(bytes: &[u8], start: usize) -> Option<usize> {
    bytes.get(start).filter(|first| first.is_ascii_alphabetic())?;
    let continues = |at: usize| matches!(bytes[at..], [next, ..] | [b'_', next, ..] if next.is_ascii_alphanumeric());
    (start..=bytes.len()).find(|at| !continues(*at))
}

fn placeholder_end(bytes: &[u8], start: usize) -> Option<usize> {
    let underscores = |at: usize| bytes[at..].starts_with(b"__").then_some(at + 2);
    let end = name_end(bytes, underscores(start)?)?;
    underscores(if bytes.get(end) == Some(&b'.') { name_end(bytes, end + 1)? } else { end })
}
