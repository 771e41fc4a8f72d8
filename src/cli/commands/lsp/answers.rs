//! Puts findings and assistance into the protocol's types.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CompletionItem, CompletionItemKind, CompletionTextEdit, Diagnostic,
    DiagnosticSeverity, Documentation, Hover, HoverContents, MarkupContent, MarkupKind, NumberOrString, Position,
    Range, TextEdit, WorkspaceEdit,
};
use polyexpr::FunctionDoc;

use super::buffer::Buffer;
use crate::assist::{self, Meaning, Offer};
use crate::documents::{Finding, Linter};
use crate::message::one_line;

/// With the fields of `check --format json`.
pub(super) fn diagnostic(buffer: &Buffer, Finding { error, span, .. }: &Finding) -> Diagnostic {
    Diagnostic {
        range: buffer.range(span),
        severity: Some(if error.is_warning() { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
        code: Some(NumberOrString::String(error.kind().to_string())),
        source: Some("polyexpr".into()),
        message: one_line(error),
        ..Diagnostic::default()
    }
}

pub(super) fn quick_fixes(buffer: &Buffer, params: &CodeActionParams) -> Vec<CodeAction> {
    let is_wanted = params.context.only.as_ref().is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    let (start, end) = (buffer.offset(params.range.start), buffer.offset(params.range.end));
    let findings = buffer
        .findings
        .iter()
        .flatten()
        .filter(|found| is_wanted && found.span.start <= end && start <= found.span.end);
    let actions = findings.flat_map(|finding| {
        finding.fixes.iter().map(|fix| {
            let edits = fix.edits.iter().map(|edit| TextEdit::new(buffer.range(&edit.span), edit.text.clone()));
            CodeAction {
                title: format!("Write `{}`", fix.meant),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic(buffer, finding)]),
                edit: Some(WorkspaceEdit::new([(params.text_document.uri.clone(), edits.collect())].into())),
                is_preferred: Some(finding.fixes.len() == 1),
                ..CodeAction::default()
            }
        })
    });
    actions.collect()
}

/// How a client wants documentation.
#[derive(Clone, Copy, Default)]
pub(super) struct Formats {
    pub(super) has_markdown_hover: bool,
    pub(super) has_markdown_completion: bool,
}

/// Lines of code, each with its prose.
fn markup<'e>(entries: impl Iterator<Item = (&'e str, &'e str)>, is_markdown: bool) -> MarkupContent {
    let (fence, kind) = if is_markdown { ("```", MarkupKind::Markdown) } else { ("", MarkupKind::PlainText) };
    let blocks: Vec<_> =
        entries.map(|(code, prose)| format!("{fence}\n{code}\n{fence}\n{prose}").trim().to_owned()).collect();
    MarkupContent { kind, value: blocks.join("\n\n") }
}

fn manual(functions: &[FunctionDoc], is_markdown: bool) -> MarkupContent {
    markup(functions.iter().map(|function| (function.signature, function.summary)), is_markdown)
}

pub(super) fn completions(buffer: &Buffer, linter: &Linter, at: Position, formats: Formats) -> Vec<CompletionItem> {
    let offset = buffer.offset(at);
    let Some((word, offers)) = assist::complete(linter, &buffer.file, offset) else { return Vec::new() };
    // The protocol wants one line, around the cursor. A word that is written with escapes or folded may not be.
    let cursor = buffer.range(&(offset..offset));
    let range = Some(buffer.range(&word)).filter(|range: &Range| range.start.line == range.end.line).unwrap_or(cursor);
    let item = |(rank, Offer { text, meaning })| {
        let (kind, detail, documentation) = match meaning {
            Meaning::Variable(ty) => (CompletionItemKind::VARIABLE, ty, None),
            Meaning::Field(ty) => (CompletionItemKind::FIELD, ty, None),
            Meaning::Functions(all) => (
                CompletionItemKind::FUNCTION,
                all.first().map(|first| first.signature.into()),
                Some(Documentation::MarkupContent(manual(&all, formats.has_markdown_completion))),
            ),
        };
        CompletionItem {
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, text.clone()))),
            label: text,
            kind: Some(kind),
            detail,
            documentation,
            sort_text: Some(format!("{rank:05}")),
            ..CompletionItem::default()
        }
    };
    offers.into_iter().enumerate().map(item).collect()
}

pub(super) fn hover(buffer: &Buffer, linter: &Linter, at: Position, formats: Formats) -> Option<Hover> {
    let (word, Offer { text, meaning }) = assist::describe(linter, &buffer.file, buffer.offset(at))?;
    let contents = match meaning {
        Meaning::Functions(all) => manual(&all, formats.has_markdown_hover),
        Meaning::Variable(ty) | Meaning::Field(ty) => {
            markup([(format!("{text}: {}", ty?).as_str(), "")].into_iter(), formats.has_markdown_hover)
        }
    };
    Some(Hover { contents: HoverContents::Markup(contents), range: Some(buffer.range(&word)) })
}
