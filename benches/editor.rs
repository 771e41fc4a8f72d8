//! Times the language server from outside: from writing an edit to having read its diagnostics.

use std::fs;
use std::io::{self, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const ROUNDS: usize = 200;
const BURST: usize = 100;

struct Client {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Client {
    /// Sends `messages` at once, and reads one.
    fn exchange(&mut self, messages: impl IntoIterator<Item = Message>) -> io::Result<Value> {
        let mut bytes = Vec::new();
        messages.into_iter().try_for_each(|message| message.write(&mut bytes))?;
        self.input.write_all(&bytes)?;
        Ok(json!(Message::read(&mut self.output)?.ok_or(io::ErrorKind::UnexpectedEof)?))
    }

    fn time(
        &mut self,
        what: &str,
        message: impl Fn(usize) -> Message,
        is_right: impl Fn(usize, &Value) -> bool,
    ) -> io::Result<()> {
        let mut times = Vec::new();
        for round in 1..=ROUNDS {
            let start = Instant::now();
            let reply = self.exchange([message(round)])?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
            assert!(is_right(round, &reply), "{reply}");
        }
        times.sort_by(f64::total_cmp);
        println!("  {what}: median {:.1} ms, 95th percentile {:.1} ms", times[ROUNDS / 2], times[ROUNDS * 95 / 100]);
        Ok(())
    }

    /// Makes a slip after the last `anchor` in `text`, and takes it back, in turns.
    fn edit(&mut self, name: &str, text: &str, anchor: &str) -> io::Result<()> {
        println!("{name}, {} lines", text.lines().count());
        let (uri, before) = (format!("untitled:{name}"), &text[..text.rfind(anchor).unwrap() + anchor.len()]);
        let at = |shift: usize| json!({"line": before.lines().count() - 1, "character": before.lines().last().unwrap().len() + shift});
        let change = |version: usize| {
            let (end, typed) = if version % 2 == 1 { (0, "x") } else { (1, "") };
            let change = json!({"range": {"start": at(0), "end": at(end)}, "text": typed});
            notification(
                "didChange",
                json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}),
            )
        };
        let opened = json!({"textDocument": {"uri": uri, "languageId": "yaml", "version": 0, "text": text}});
        self.exchange([notification("didOpen", opened)])?;
        self.time("diagnostics", change, |round, reply| {
            reply["params"]["diagnostics"][0].is_null() == (round % 2 == 0)
        })?;
        let place = json!({"textDocument": {"uri": uri}, "position": at(0)});
        self.time(
            "completion",
            |_| request("textDocument/completion", place.clone()),
            |_, reply| !reply["result"][0].is_null(),
        )?;

        let (mut reply, mut checks) = (self.exchange((1..=BURST).map(|edit| change(ROUNDS + edit)))?, 1);
        while reply["params"]["version"] != ROUNDS + BURST {
            (reply, checks) = (self.exchange([])?, checks + 1);
        }
        println!("  checks for a burst of {BURST} edits: {checks}");
        Ok(())
    }
}

fn notification(method: &str, params: Value) -> Message {
    Notification::new(format!("textDocument/{method}"), params).into()
}

fn request(method: &str, params: Value) -> Message {
    Request::new(0.into(), method.into(), params).into()
}

/// Three of every five lines of its steps have an expression.
fn workflow() -> String {
    let step = |n: usize| {
        let earlier = if n == 0 { "inputs.branch".into() } else { format!("steps.step{}.output", n - 1) };
        format!(
            "  - name: step{n}\n    type: python\n    when: ${{{{ not inputs.dry and {earlier}.ok }}}}\n    \
            title: On ${{{{ inputs.branch }}}}\n    kwargs: {{last: \"${{{{ {earlier} }}}}\"}}\n"
        )
    };
    "name: long\ninputs:\n  branch: {type: string}\n  dry: {type: boolean}\nsteps:\n".to_owned()
        + &(0..99).map(step).collect::<String>()
}

fn graph() -> String {
    let node = |n: usize| {
        format!(
            "  node{n}:\n    state_key: key{n}\n    variables: {{a: \"{{state.key{n}}}\", b: \"{{state.topic}}\"}}\n"
        )
    };
    let edge = |n: usize| format!("  - from: node{n}\n    condition: key{n}.score < 0.8\n");
    format!("nodes:\n{}edges:\n{}", (0..100).map(node).collect::<String>(), (0..99).map(edge).collect::<String>())
}

fn main() -> io::Result<()> {
    let mut server =
        Command::new(env!("CARGO_BIN_EXE_polyexpr")).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut client =
        Client { input: server.stdin.take().unwrap(), output: BufReader::new(server.stdout.take().unwrap()) };
    client.exchange([request("initialize", json!({"capabilities": {}}))])?;
    client.edit("maverick.yaml", &workflow(), "${{ steps.")?;
    client.edit("yamlgraph.yaml", &graph(), "{state.")?;
    let manifests = fs::read_dir("../shared/samples/kubernetes").into_iter().flatten().flatten();
    match manifests.max_by_key(|file| file.metadata().map_or(0, |about| about.len())) {
        Some(largest) => {
            client.edit(&largest.file_name().to_string_lossy(), &fs::read_to_string(largest.path())?, "has(self.")?
        }
        None => println!("there is no ../shared/samples/kubernetes to time"),
    }
    client.exchange([request("shutdown", Value::Null)])?;
    drop(client);
    assert!(server.wait()?.success());
    Ok(())
}
