//! The language server, in sessions that are written out ahead. `.ci/editor` tries it with a client as well.

mod assistance;
mod cuts;
mod diagnostics;
mod protocol;

use serde_json::{Value, json};

use crate::Folder;

const SAMPLES: [(&str, &str); 7] = [
    ("graph.yaml", include_str!("samples/graph.yaml")),
    ("workflow.yaml", include_str!("samples/workflow.yaml")),
    ("agent.yaml", include_str!("samples/agent.yaml")),
    ("invariant.json", include_str!("samples/invariant.json")),
    ("policy.yaml", include_str!("samples/policy.yaml")),
    ("crd.yaml", include_str!("samples/crd.yaml")),
    ("page.htx", include_str!("samples/page.htx")),
];

/// The sample `name`, with `new` in place of the first `old`.
#[track_caller]
fn sample(name: &str, old: &str, new: &str) -> String {
    let text = SAMPLES.iter().find(|sample| sample.0 == name).unwrap().1;
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

/// The bytes of a range, which must lie within `text`.
#[track_caller]
fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |wanted: &Value| {
        let start = text.split_inclusive('\n').take(wanted["line"].as_u64().unwrap() as usize).map(str::len).sum();
        (start..=text.len()).find(|at| text.is_char_boundary(*at) && position(text, *at) == *wanted).unwrap()
    };
    offset(&range["start"])..offset(&range["end"])
}

struct Session<'f> {
    folder: &'f Folder,
    input: Vec<u8>,
    requests: usize,
}

/// What the server sent.
struct Replies(Vec<Value>);

impl<'f> Session<'f> {
    fn uninitialized(folder: &'f Folder) -> Self {
        Self { folder, input: Vec::new(), requests: 0 }
    }

    fn new(folder: &'f Folder) -> Self {
        let mut session = Self::uninitialized(folder);
        session.request("initialize", json!({"capabilities": {}}));
        session
    }

    fn send(&mut self, body: impl AsRef<[u8]>) {
        self.input.extend(format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).bytes());
        self.input.extend(body.as_ref());
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Gives the `id`.
    fn request(&mut self, method: &str, params: Value) -> usize {
        self.requests += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}).to_string());
        self.requests
    }

    fn uri(&self, name: &str) -> String {
        format!("file:///{}", self.folder.0.join(name).to_str().unwrap().replace('\\', "/").trim_start_matches('/'))
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    fn ask(&mut self, method: &str, name: &str, position: Value) -> usize {
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    fn end(mut self) -> Replies {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        let run = self.folder.pipe(&["lsp"], self.input);
        assert!(!run.err.contains("panicked"), "{}", run.err);
        let (out, mut replies) = (run.ok(), Vec::new());
        let mut rest = out.as_str();
        while let Some((header, after)) = rest.split_once("\r\n\r\n") {
            let (body, after) = after.split_at(header.strip_prefix("Content-Length: ").unwrap().parse().unwrap());
            replies.push(serde_json::from_str(body).unwrap());
            rest = after;
        }
        assert_eq!(rest, "");
        Replies(replies)
    }
}

impl Replies {
    #[track_caller]
    fn result(&self, id: usize) -> &Value {
        let reply = self.0.iter().find(|reply| reply["id"] == id).unwrap();
        reply.get("result").unwrap_or_else(|| panic!("{reply}"))
    }

    fn published(&self) -> Vec<&Value> {
        self.0
            .iter()
            .filter(|reply| reply["method"] == "textDocument/publishDiagnostics")
            .map(|reply| &reply["params"])
            .collect()
    }
}
