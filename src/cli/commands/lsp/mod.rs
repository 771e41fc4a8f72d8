//! The `lsp` command: a language server's life, and when it checks.

mod answers;
mod buffer;
mod methods;
mod transport;
mod workspace;

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use answers::Formats;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Exit, Initialized, LogMessage, Notification as _, PublishDiagnostics};
use lsp_types::request::{Initialize, RegisterCapability, Request as _, Shutdown};
use lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams};
use serde_json::{Value, json};
use transport::{Incoming, Refusal, refuse, send};
use workspace::Workspace;

use crate::output::{self, Failure, Outcome};
use crate::project;

/// A burst of edits has ended after this long without a message.
const PAUSE: Duration = Duration::from_millis(1);
/// The same, where the next message has begun to arrive.
const PAUSE_WITHIN_MESSAGE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    workspace: Workspace,
    formats: Formats,
    can_watch_files: bool,
}

pub(super) fn serve() -> Outcome {
    let input = transport::listen()?;
    let mut server = Server {
        stage: Stage::Starting,
        workspace: Workspace::new(),
        formats: Formats::default(),
        can_watch_files: false,
    };
    let mut pause = None;
    loop {
        let next = pause.map_or_else(|| input.recv().map_err(Into::into), |pause| input.recv_timeout(pause));
        pause = match next {
            Ok(Incoming { message: Ok(Message::Notification(last)), .. }) if last.method == Exit::METHOD => break,
            Ok(Incoming { message, is_followed }) => {
                message.map_or_else(|(id, refusal)| refuse(id, refusal), |message| server.take(message))?;
                Some(if is_followed { PAUSE_WITHIN_MESSAGE } else { PAUSE })
            }
            Err(RecvTimeoutError::Timeout) => server.publish().map(|()| None)?,
            Err(RecvTimeoutError::Disconnected) => break,
        };
    }
    if server.stage == Stage::ShutDown {
        return Ok(());
    }
    output::say("error: the client left without a `shutdown` request");
    Err(Failure::Fault)
}

/// A bug that one document meets is not to end the server for all.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal(ErrorCode::InternalError, "internal error; see the server's log".into())))
}

/// A notification has no response, so what goes wrong with one is logged.
fn publish_or_log(method: &str, outcome: Result<Option<PublishDiagnosticsParams>, Refusal>) -> io::Result<()> {
    match outcome {
        Ok(None) => Ok(()),
        Ok(Some(diagnostics)) => send(Notification::new(PublishDiagnostics::METHOD.into(), diagnostics)),
        Err(Refusal(_, reason)) => {
            let params = LogMessageParams { typ: MessageType::ERROR, message: format!("{method}: {reason}") };
            send(Notification::new(LogMessage::METHOD.into(), params))
        }
    }
}

impl Server {
    fn take(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(Request { id, method, params }) => {
                // Quick fixes come from the findings.
                self.publish()?;
                match guarded(|| self.answer(&method, params)) {
                    Ok(result) => send(Response::new_ok(id, result)),
                    Err(refusal) => refuse(Some(id), refusal),
                }
            }
            Message::Notification(Notification { method, params }) if self.stage == Stage::Serving => {
                if method == Initialized::METHOD && self.can_watch_files {
                    watch_project_files()?;
                }
                publish_or_log(&method, guarded(|| methods::note(&mut self.workspace, &method, params)))
            }
            Message::Notification(_) | Message::Response(_) => Ok(()),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let refused = |code, reason: &str| Err(Refusal(code, reason.into()));
        match (self.stage, method) {
            (Stage::Starting, Initialize::METHOD) => Ok(self.initialize(&params["capabilities"])),
            (Stage::Starting, _) => refused(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Stage::Serving, Initialize::METHOD) => refused(ErrorCode::InvalidRequest, "`initialize` has come already"),
            (Stage::Serving, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.workspace.buffers.clear();
                Ok(Value::Null)
            }
            (Stage::Serving, _) => methods::answer(&mut self.workspace, self.formats, method, params),
            (Stage::ShutDown, _) => refused(ErrorCode::InvalidRequest, "only `exit` may follow `shutdown`"),
        }
    }

    /// Only what is used is read of `client`, so that a capability of a newer protocol does no harm.
    fn initialize(&mut self, client: &Value) -> Value {
        let has_markdown = |formats: &Value| formats.as_array().is_some_and(|all| all.contains(&"markdown".into()));
        let text = &client["textDocument"];
        self.formats = Formats {
            has_markdown_hover: has_markdown(&text["hover"]["contentFormat"]),
            has_markdown_completion: has_markdown(&text["completion"]["completionItem"]["documentationFormat"]),
        };
        self.can_watch_files = client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        self.stage = Stage::Serving;
        let about = json!({"name": "polyexpr", "version": env!("CARGO_PKG_VERSION")});
        json!({"capabilities": methods::capabilities(), "serverInfo": about})
    }

    fn publish(&mut self) -> io::Result<()> {
        for uri in self.workspace.due() {
            publish_or_log(uri.as_str(), guarded(|| Ok(self.workspace.check(uri.clone()))))?;
        }
        Ok(())
    }
}

fn watch_project_files() -> io::Result<()> {
    let options = json!({"watchers": [{"globPattern": format!("**/{}", project::FILE_NAME)}]});
    let watch = json!({"id": "projects", "method": "workspace/didChangeWatchedFiles", "registerOptions": options});
    send(Request::new(0.into(), RegisterCapability::METHOD.into(), json!({"registrations": [watch]})))
}
