//! Messages on a stream.
//!
//! `lsp-server` writes them. Its reader allocates whatever length a header claims and tells no kind of fault from
//! another, so that a server could neither answer as the protocol asks nor go on.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

const MOST_HEADER_BYTES: u64 = 1 << 12;
const MOST_BODY_BYTES: u64 = 256 << 20;

/// Why something that was sent is not served.
pub(super) struct Refusal(pub(super) ErrorCode, pub(super) String);

pub(super) struct Incoming {
    pub(super) message: Result<Message, (Option<RequestId>, Refusal)>,
    /// Whether the start of another had come with it.
    pub(super) is_followed: bool,
}

/// Reads standard input on a thread, so that what has come during a check can be seen without waiting for more.
pub(super) fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = mpsc::sync_channel(64);
    std::thread::Builder::new().spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, io::stdin());
        while let Ok(body) = read_body(&mut input) {
            let message = body.map_err(|refusal| (None, refusal)).and_then(|body| parse(&body));
            if sender.send(Incoming { message, is_followed: !input.buffer().is_empty() }).is_err() {
                break;
            }
        }
    })?;
    Ok(receiver)
}

/// Fails at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Result<Vec<u8>, Refusal>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MOST_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // The body of a message with no length runs into the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|length| *length <= MOST_BODY_BYTES) else {
        let message = format!("the header needs a `Content-Length` of at most {} MiB", MOST_BODY_BYTES >> 20);
        return Ok(Err(Refusal(ErrorCode::ParseError, message)));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Ok(body))
}

fn parse(body: &[u8]) -> Result<Message, (Option<RequestId>, Refusal)> {
    let json: Value = serde_json::from_slice(body)
        .map_err(|error| (None, Refusal(ErrorCode::ParseError, format!("invalid JSON: {error}"))))?;
    let id = json.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let message = match (json.get("method"), json.get("id")) {
        (Some(_), Some(_)) => serde_json::from_value(json).map(Message::Request),
        (Some(_), None) => serde_json::from_value(json).map(Message::Notification),
        (None, _) => serde_json::from_value(json).map(Message::Response),
    };
    message.map_err(|error| {
        (id, Refusal(ErrorCode::InvalidRequest, format!("this is no request or notification: {error}")))
    })
}

pub(super) fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// `lsp-server` has no response with a null `id`.
pub(super) fn refuse(id: Option<RequestId>, Refusal(code, message): Refusal) -> io::Result<()> {
    let body = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}).to_string();
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}
