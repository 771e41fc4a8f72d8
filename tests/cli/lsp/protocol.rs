use serde_json::{Value, json};

use super::{Session, sample};
use crate::Folder;

#[test]
fn what_is_malformed_gets_the_protocols_error_and_the_server_goes_on() {
    let folder = Folder::new();
    let mut session = Session::uninitialized(&folder);
    session.request("textDocument/hover", Value::Null);
    session.request("initialize", json!({"capabilities": {}}));
    session.request("initialize", json!({"capabilities": {}}));
    session.request("no/such", Value::Null);
    session.request("textDocument/hover", json!({"position": -1}));
    session.notify("no/such", Value::Null);
    session.notify("textDocument/didOpen", json!(7));
    for body in [&b"{"[..], b"\"\xff\"", b"[]", br#"{"id": "a", "method": 1}"#, br#"{"id": [], "method": "shutdown"}"#]
    {
        session.send(body);
    }
    session.input.extend(b"Content-Length: 99999999999999\r\n\r\nno header\r\n\r\n{}");
    let last = session.ask("hover", "closed.yaml", json!({"line": 0, "character": 0}));
    let replies = session.end();
    let errors = replies.0.iter().filter_map(|reply| Some(json!([reply.get("id")?, reply.get("error")?["code"]])));
    let expected = json!([
        [1, -32002],
        [3, -32600],
        [4, -32601],
        [5, -32602],
        [null, -32700],
        [null, -32700],
        [null, -32600],
        ["a", -32600],
        [null, -32600],
        [null, -32700],
        [null, -32700]
    ]);
    assert_eq!(errors.collect::<Value>(), expected);
    assert_eq!(replies.0.iter().filter(|reply| reply["method"] == "window/logMessage").count(), 1);
    assert_eq!(*replies.result(last), Value::Null);
}

#[test]
fn leaving_without_a_shutdown_is_a_failure() {
    Folder::new().run(&["lsp", "--stdio"]).fails(1, "`shutdown`");
}

#[test]
fn a_burst_of_edits_is_checked_once() {
    let folder = Folder::new();
    let mut session = Session::new(&folder);
    session.open("[a] b.yaml", &sample("graph.yaml", "score < 0.8", "'é😀'").replace('\n', "\r\n"));
    let document = |version| json!({"uri": session.uri("[a] b.yaml"), "version": version});
    let change = |version, from, to, text: &str| {
        let range = json!({"start": {"line": 13, "character": from}, "end": {"line": 13, "character": to}});
        json!({"textDocument": document(version), "contentChanges": [{"range": range, "text": text}]})
    };
    for params in [change(1, 19, 99, ""), change(2, 15, 19, "scor"), change(3, 19, 19, " > 1\r\n")] {
        session.notify("textDocument/didChange", params);
    }
    let replies = session.end();
    let [only] = replies.published()[..] else { panic!("{:?}", replies.0) };
    assert_eq!(only["version"], 3);
    assert!(only["diagnostics"][1]["message"].as_str().unwrap().contains("`scor`"), "{only}");
}
