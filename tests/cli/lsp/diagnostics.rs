use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::{Session, position, sample, span};
use crate::Folder;

fn diagnostics(folder: &Folder, name: &str, text: &str) -> Vec<Value> {
    let mut session = Session::new(folder);
    session.open(name, text);
    session.end().published()[0]["diagnostics"].as_array().unwrap().clone()
}

/// A sample, a part of it, that part with a slip, and what is then underlined.
const SLIPS: [(&str, &str, &str, &str); 14] = [
    ("graph.yaml", "'{state.draft}'", "'{state.drfat}'", "drfat"),
    ("graph.yaml", "\"{state.topic}\"", "state.topic", "state.topic"),
    ("graph.yaml", "\"{state.topic}\"", "{state.topic}", "{state.topic}"),
    ("graph.yaml", "score <", "state.score <", "state.score"),
    ("workflow.yaml", "steps.build.output.name", "steps.biuld.output.name", "biuld"),
    ("workflow.yaml", "\"${{ inputs.branch }}\"", "\"{{ inputs.branch }}\"", "{{"),
    ("agent.yaml", "writer.output", "writter.output", "writter"),
    ("agent.yaml", "critic.output", "critc.output", "critc"),
    ("invariant.json", "min(width", "min(\\u0077idht", "\\u0077idht"),
    ("policy.yaml", "startsWith", "startWith", "startWith"),
    ("policy.yaml", "&&", "and", "and"),
    ("crd.yaml", "p.number", "p.numbr", "numbr"),
    ("page.htx", "uppercase", "upercase", "upercase"),
    ("page.htx", "<htx:type>plant</htx:type>", "<htx:tpye>plant</htx:tpye>", "<htx:tpye>"),
];

#[test]
fn a_slip_is_underlined_as_check_reports_it_and_its_fix_mends_it() {
    for ((name, right, wrong, underlined), line_end) in
        SLIPS.into_iter().flat_map(|slip| [(slip, "\n"), (slip, "\r\n")])
    {
        let clean = |text: String| text.replace("🌱 {state.topic}", "🌱").replace('\n', line_end);
        let text = clean(sample(name, right, wrong));
        let folder = Folder::new().with(name, &text);
        let checked: Value = serde_json::from_str(&folder.run(&["check", name, "--format", "json"]).out).unwrap();
        let mut session = Session::new(&folder);
        session.open(name, &text);
        let all = json!({"start": position(&text, 0), "end": position(&text, text.len())});
        let params = json!({"textDocument": {"uri": session.uri(name)}, "range": all, "context": {"diagnostics": []}});
        let (uri, id) = (session.uri(name), session.request("textDocument/codeAction", params));
        let replies = session.end();

        let [found] = &replies.published()[0]["diagnostics"].as_array().unwrap()[..] else { panic!("{wrong}") };
        assert_eq!((&found["message"], &found["code"]), (&checked["message"], &checked["kind"]));
        assert_eq!(found["severity"] == 2, checked["severity"] == "warning");
        assert_eq!(&text[span(&text, &found["range"])], underlined);
        let mut mended = text.clone();
        for edit in replies.result(id)[0]["edit"]["changes"][uri].as_array().expect(wrong).iter().rev() {
            mended.replace_range(span(&text, &edit["range"]), edit["newText"].as_str().unwrap());
        }
        assert_eq!(mended, clean(sample(name, right, right)));
    }
}

#[test]
fn columns_count_utf16_units() {
    let folder = Folder::new();
    for (name, text, underlined) in [
        ("a.yaml", sample("graph.yaml", "", ""), "{state.topic}"),
        ("a.cel", "\u{feff}'😀é' + nope()".into(), "nope"),
        ("b.yaml", sample("policy.yaml", "'a')\"", "'😀\\t\\\"') &&\n        nope()\""), "nope"),
    ] {
        assert_eq!(&text[span(&text, &diagnostics(&folder, name, &text)[0]["range"])], underlined);
    }
}

#[test]
fn only_a_file_of_a_known_kind_has_diagnostics() {
    let folder = Folder::new();
    for (name, text) in [
        ("compose.yaml", "services: [\n"),
        ("pipeline.yml", "steps:\n  - script: echo ${{ parameters.x }}\n"),
        ("pod.yaml", "apiVersion: v1\nkind: Pod\nspec: {\n"),
        ("view.html", "<p>{{ a | b }}</p>"),
        ("empty.yaml", ""),
    ] {
        assert_eq!(diagnostics(&folder, name, text), [Value::Null; 0], "{name}");
    }
    let broken = diagnostics(&folder, "a.yaml", &sample("graph.yaml", "draft}'", ""));
    assert!(broken[0]["message"].as_str().unwrap().starts_with("invalid YAML"));
}

#[test]
fn the_project_file_holds_and_its_mistakes_show() {
    let (graph, folder) = (sample("graph.yaml", "", ""), Folder::new().with("polyexpr.toml", "upstream = true"));
    assert_eq!(diagnostics(&folder, "deep/a.yaml", &graph), [Value::Null; 0]);
    assert_eq!(diagnostics(&folder, "polyexpr.toml", "\nupstream = 1")[0]["range"]["start"]["line"], 1);
    let folder = folder.with("polyexpr.toml", "\nupstrem = true");
    let message = diagnostics(&folder, "a.yaml", &graph)[0]["message"].to_string();
    assert!(message.contains("polyexpr.toml:2:1: unknown key `upstrem`"), "{message}");
    assert_eq!(diagnostics(&folder, "other.yaml", "a: 1"), [Value::Null; 0]);
}
