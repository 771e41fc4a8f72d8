//! `check`. Faults are planted in files, each marked with `§` before it for an error or `¶` for a warning.

use pretty_assertions::assert_eq;
use serde_json::Value as Json;

use crate::Folder;

#[track_caller]
pub(crate) fn finds_the_planted_faults(name: &str, marked: &str, flags: &[&str]) {
    let mut planted = Vec::new();
    for (line, text) in (1_u64..).zip(marked.lines()) {
        let mut column = 1_u64;
        for c in text.chars() {
            match c {
                '§' | '¶' => {
                    planted.push(format!("{name}:{line}:{column} {}", if c == '§' { "error" } else { "warning" }))
                }
                _ => column += 1,
            }
        }
    }
    let clean = marked.replace(['§', '¶'], "");
    for text in [clean.clone(), format!("\u{feff}{}", clean.replace('\n', "\r\n"))] {
        let folder =
            Folder::new().with(name, text).with("schema.json", r#"{"properties": {"score": {"type": "number"}}}"#);
        let run = folder.run(&[&["check", name, "--format", "json"], flags].concat());
        let place = |line: &str| {
            let finding: Json = serde_json::from_str(line).unwrap();
            assert!(finding["kind"].is_string() && finding["message"].is_string());
            format!(
                "{}:{}:{} {}",
                finding["file"].as_str().unwrap(),
                finding["line"],
                finding["column"],
                finding["severity"].as_str().unwrap()
            )
        };
        assert_eq!(run.out.lines().map(place).collect::<Vec<_>>(), planted, "{run:?}");
        assert_eq!(run.status, i32::from(marked.contains('§')));
        let drawn = folder.run(&[&["check", name], flags].concat()).out;
        assert!(
            planted.iter().all(|fault| drawn.contains(&format!("{}\n", fault.split_once(' ').unwrap().0))),
            "{drawn}"
        );
    }
}

#[test]
fn yamlgraph() {
    let graph = r#"# condition: (ignored)
shared: &shared
  type: passthrough
  output: {total: "{state.a + state.b §+ 1}"}
nodes:
  one: *shared
  two: {<<: *shared}
  three:
    message: "{state.not + an + expression}"
    variables:
      folded: >-
        {state.é +
           'é é' §* 2}
      single: '{state.a + ''x'' §+ 3}'
      double: "{state.\u0061\t+ \"\x41\" \
         §? 2}"
      text: '¶{state.dir}/x'
  four:
    type: map
    over: "{state.items §+ 1}"
    node: {type: tool_call, tool: "¶{tool}", args: {a: "{state.only + with + upstream}"}}
edges:
  - condition: a > 1 and
      b §= 2
  - condition: | # a comment
      ¶state.a > 1
  - {condition: §true}
"#;
    finds_the_planted_faults("graph.yaml", graph, &[]);
    finds_the_planted_faults(
        "graph.yml",
        "nodes:\n  a: {type: tool_call, args: {a: '{state.a + b §+ c}'}}\n",
        &["--upstream"],
    );
    finds_the_planted_faults("graph", "nodes: {}\nedges:\n  - condition: §scroe < 0.8\n", &["--schema", "schema.json"]);
}

#[test]
fn maverick() {
    let workflow = r#"description: ${{ not checked }}
inputs:
  name: {description: "${{ nor this }}", default: ["${{ inputs.§nmae }}"]}
steps:
  - name: first
    when: inputs.name and steps.§frist.output
    kwargs:
      deep: [{text: "${{ §input.name }}, ${{ steps.inner.output }} and ${{ ¶inputs.name or 'x' }}"}]
  - name: choose
    for_each: ${{ steps.first.§result }}
    options:
      - when: ${{ not §not item }}
        step:
          name: inner
          on_failure: {name: rescue, when: index§.x}
    steps:
      - name: nested
        context: |
          Title: ${{ steps.rescue.output }}

            More: ${{ inputs.name§. }}
"#;
    finds_the_planted_faults("workflow.yaml", workflow, &[]);
}

#[test]
fn agent_format() {
    let definition = r#"interface: {input: {properties: {query: {type: string}}}}
action_space:
  local_agents: [{alias: a}, {alias: b}, {alias: "§a"}]
execution_policy:
  id: agf.loop
  config:
    steps:
      - agent: a
        input_mapping:
          early: §b.output.text
          typo: "parent.input.¶qeury"
      - agent: §c
    exit_condition:
      args_match:
        a.§outptu.done: true
        "a.output.score": {§above: 3, lt: §high}
"#;
    finds_the_planted_faults("agent.agf.yaml", definition, &[]);
}

#[test]
fn invariant() {
    let yaml = r#"format: invariant-graph
graph:
  a:
    deps: [width]
    params:
      fine: [!decimal 2.50, !literal {$ref: any}, !icacheable {type: "${"}]
      tagged: !cel "width + §height"
      items: !tuple [!ref §widht, "${width}x${§depth}"]
  b:
    kind: subgraph
    graph:
      c: {kind: switch, deps: [], selector: !cel §mn(1)}
"#;
    finds_the_planted_faults("graph.yaml", yaml, &[]);
    let json = "{\n\t\"graph\": {\"a\": {\"deps\": [],\n\t\t\"params\": {\"a/b\": \"\\ud83d\\ude00 \\/\\n${§x}\", \"d\": {\"$decimal\": §3}}}}\n}";
    finds_the_planted_faults("graph.json", json, &[]);
}

#[test]
fn templates() {
    let page =
        "<p>é {{ a §+ 1 }}\n{{ if x }}§{{ each y in z }} {{ §nope(1) }} {{ endif }}\n§{{ else }} {{ §trim() }} §{{ a";
    finds_the_planted_faults("page.htx", page, &[]);
    finds_the_planted_faults("page.html", "<p>{{ §sore }} __§nope__</p>", &["--schema", "schema.json"]);
}

#[test]
fn a_dialect_overrides_the_content() {
    finds_the_planted_faults("rule.txt", "a &&\n  §siez(b)\n", &["--dialect", "cel"]);
    finds_the_planted_faults("both.yaml", "nodes: {}\nsteps:\n  - when: §nope\n", &["-d", "maverick"]);
    finds_the_planted_faults("mapping.yaml", "a: p.§in.a\n", &["-d", "agent-mapping"]);
    finds_the_planted_faults("other.yaml", "§a: 1\n", &["-d", "yamlgraph"]);
}

#[test]
fn broken_yaml_and_unknown_files_are_errors() {
    finds_the_planted_faults("graph.yaml", "nodes:\n  a: 1\n  §a: 2\n", &[]);
    finds_the_planted_faults("notes.yaml", "§title: no workflow\n", &[]);
    Folder::new().run(&["check", "absent.yaml"]).fails(2, "cannot read absent.yaml");
}

#[test]
fn a_folder_is_searched_and_other_files_are_counted() {
    let folder = Folder::new()
        .with("a/.hidden/graph.yaml", "nodes: {a: {variables: {b: '{b}'}}}")
        .with("a/page.htx", "{{ fine }}")
        .with("README.md", "steps:\n  {{ not a template")
        .with("other.yaml", "a: [unclosed")
        .with("logo.png", [0x89, 0, 0xff]);
    folder.run(&["check", "."]).fails(0, "2 files checked, 3 skipped: 0 errors, 1 warning");
    folder.with("broken.yaml", "steps:\n  - [unclosed").run(&["check", "."]).fails(1, "3 files checked");
}

#[test]
fn constants_that_are_certain_to_be_refused_are_errors() {
    finds_the_planted_faults("rule.cel", "a.matches(§'(') || §timestamp('nope') < t || §1 / (2 - 2) > 0", &[]);
}

#[test]
fn common_slips_are_found() {
    finds_the_planted_faults("graph.yaml", "nodes:\n  a:\n    variables:\n      x: §{state.x}\n", &[]);
    finds_the_planted_faults("flow.yaml", "steps:\n  - text: a ¶${{ item }\n", &[]);
    finds_the_planted_faults("graph.yaml", "§format: invariant-graph\nGraph: {}\n", &[]);
}

#[test]
fn a_schema_need_not_list_what_the_file_binds() {
    let files = [
        "steps:\n  - {name: a, when: \"'a'\"}\n  - {for_each: steps.a.output, when: item}\n",
        "nodes:\n  a: {type: map, as: tag, node: {variables: {x: '{state.tag}'}}}\n  b: {variables: {x: '{state.§tag}'}}\n",
        "graph:\n  a: {deps: [score], params: {x: !ref score}}\n  b: {deps: [a, z], params: {x: !cel a + §z}}\n",
    ];
    files.iter().for_each(|file| finds_the_planted_faults("file.yaml", file, &["--schema", "schema.json"]));
}

#[test]
fn in_a_folder_a_dialect_applies_to_files_of_its_sort() {
    let folder = Folder::new().with("page.htx", "<p>{{ a }}</p>").with("rule.cel", "a > 1");
    for dialect in ["cel", "htx"] {
        folder.run(&["check", ".", "-d", dialect]).fails(0, "1 file checked, 1 skipped: 0 errors");
    }
}

#[test]
fn it_says_when_it_stops_short() {
    Folder::new()
        .with("page.htx", "{{ a + b }}\n".repeat(150))
        .run(&["check", "page.htx"])
        .fails(1, "more faults than the 100");
}

#[test]
fn a_condition_group_without_its_key_draws_a_warning() {
    let definition = "\
action_space: {local_agents: [{alias: cut}]}
execution_policy:
  id: agf.loop
  config:
    steps: [{agent: cut}]
    exit_condition:
      - ¶cut.output.done: true
      - ¶arg_match: {cut.output.done: true}
      - {}
";
    finds_the_planted_faults("loop.agf.yaml", definition, &[]);
}
