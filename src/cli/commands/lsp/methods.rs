//! The requests and notifications that the server knows.

use lsp_server::ErrorCode;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    Notification,
};
use lsp_types::request::{CodeActionRequest, Completion, GotoDefinition, HoverRequest, Request};
use lsp_types::{
    CodeActionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DidSaveTextDocumentParams, Location, PublishDiagnosticsParams, TextDocumentPositionParams,
};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::answers::{self, Formats};
use super::buffer::Buffer;
use super::transport::Refusal;
use super::workspace::Workspace;
use crate::{assist, project};

/// What some editors leave as it is in a URI, as in `[slug].htx`, and `lsp-types` refuses.
const UNESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'[').add(b']').add(b'{').add(b'}').add(b'|').add(b'^');

pub(super) fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
        "codeActionProvider": {"codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX]},
        "completionProvider": {"triggerCharacters": ["."]},
        "hoverProvider": true,
        "definitionProvider": true,
    })
}

fn read<P: DeserializeOwned>(mut params: Value) -> Result<P, Refusal> {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = utf8_percent_encode(uri, UNESCAPED).to_string();
    }
    serde_json::from_value(params).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

/// The result is null for a document that is not open.
pub(super) fn answer(
    workspace: &mut Workspace,
    formats: Formats,
    method: &str,
    params: Value,
) -> Result<Value, Refusal> {
    match method {
        CodeActionRequest::METHOD => {
            let params: CodeActionParams = read(params)?;
            Ok(json!(
                workspace.buffers.get(&params.text_document.uri).map(|buffer| answers::quick_fixes(buffer, &params))
            ))
        }
        Completion::METHOD | HoverRequest::METHOD | GotoDefinition::METHOD => {
            let TextDocumentPositionParams { text_document, position } = read(params)?;
            let Some((buffer, linter)) = workspace.open(&text_document.uri) else { return Ok(Value::Null) };
            Ok(match method {
                Completion::METHOD => json!(answers::completions(buffer, &linter, position, formats)),
                HoverRequest::METHOD => json!(answers::hover(buffer, &linter, position, formats)),
                _ => {
                    let span = assist::find_definition(&linter, &buffer.file, buffer.offset(position));
                    json!(span.map(|span| Location::new(text_document.uri, buffer.range(&span))))
                }
            })
        }
        _ => Err(Refusal(ErrorCode::MethodNotFound, format!("unknown method `{method:.64}`"))),
    }
}

/// Takes a notification, and gives the diagnostics that it clears. One that is unknown is passed over.
pub(super) fn note(
    workspace: &mut Workspace,
    method: &str,
    params: Value,
) -> Result<Option<PublishDiagnosticsParams>, Refusal> {
    match method {
        DidOpenTextDocument::METHOD => {
            let DidOpenTextDocumentParams { text_document: opened } = read(params)?;
            let buffer = Buffer::new(&opened.uri, opened.version, opened.text);
            workspace.buffers.insert(opened.uri, buffer);
        }
        DidChangeTextDocument::METHOD => {
            let DidChangeTextDocumentParams { text_document, content_changes } = read(params)?;
            let not_open = || Refusal(ErrorCode::InvalidParams, format!("{} is not open", text_document.uri.as_str()));
            let buffer = workspace.buffers.get_mut(&text_document.uri).ok_or_else(not_open)?;
            buffer.version = text_document.version;
            content_changes.into_iter().for_each(|change| buffer.change(change));
        }
        DidCloseTextDocument::METHOD => {
            let DidCloseTextDocumentParams { text_document } = read(params)?;
            workspace.buffers.remove(&text_document.uri);
            return Ok(Some(PublishDiagnosticsParams::new(text_document.uri, Vec::new(), None)));
        }
        // A project file that is new has no stamp to differ from.
        DidSaveTextDocument::METHOD => {
            let DidSaveTextDocumentParams { text_document, .. } = read(params)?;
            if text_document.uri.as_str().ends_with(project::FILE_NAME) {
                workspace.make_all_due();
            }
        }
        DidChangeWatchedFiles::METHOD => workspace.make_all_due(),
        _ => {}
    }
    Ok(None)
}
