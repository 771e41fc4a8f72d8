//! What `check` knows of the names in a workflow, and of files that are not its own.

use crate::Folder;
use crate::check::finds_the_planted_faults;

#[test]
fn a_graph_reads_only_the_keys_of_its_state() {
    let graph = r#"state: {city: str}
data_files: {atlas: atlas.yaml}
nodes:
  ask:
    state_key: outlook
    variables:
      known: "{state.city + [state.atlas]}"
      built_in: "{state._loop_counts.ask + state._map_open}"
      misspelt: "{state.total + state.¶ctiy}"
  sum: {type: passthrough, output: {total: "{state.¶totl.n}"}}
  all:
    type: map
    over: "{state.¶twons}"
    as: town
    collect: reports
    node: {state_key: report, variables: {a: "{state.town}", b: "{state.reports_failures + state.report}"}}
edges:
  - condition: ¶outlok.rain > 0.5 or outlook.sky == clear and total < ¶limit and total > reports
"#;
    finds_the_planted_faults("graph.yaml", graph, &[]);
    let filled = "nodes: {a: {variables: {b: '{state.topic}/{state.¶tpoic}'}, model: '{state.¶modl}'}}";
    finds_the_planted_faults("graph.yaml", filled, &["--upstream"]);
    let run = Folder::new().with("graph.yaml", graph.replace('¶', "")).run(&["check", "graph.yaml"]);
    assert!(run.out.contains("state key `ctiy`") && run.out.contains("did you mean `city`?"), "{run:?}");
}

#[test]
fn what_only_looks_like_a_placeholder_is_pointed_out() {
    let graph = r#"nodes:
  ask:
    prompt: "¶{state.topic}/ask"
    model: "{state.a b}"
    message: "{{ state.topic }} {state.topic}"
    guards: {pre: [{check: "{state.topic}"}]}
    variables:
      doubled: "¶{{ state.topic }}"
      amid: "On ¶{{state.topic}}."
      unclosed: "¶{state.topic"
      bare: ¶state.topic
      file: state.json
      filtered: "¶{{ state.topic | upper }}"
      prose: "The state.of {affairs} in a state.topic"
      nested: [{deep: "¶{state.topic + 1}"}]
  call: {type: tool_call, args: {a: "¶{state.topic}"}}
  all: {type: map, over: ¶state.topic}
"#;
    finds_the_planted_faults("graph.yaml", graph, &[]);
    let node =
        "nodes: {a: {model: '¶{state.a b}', provider: '{state.topic}', type: tool_call, args: {a: '{state.topic}'}}}";
    finds_the_planted_faults("graph.yaml", node, &["--upstream"]);
    let run = Folder::new().run(&["eval", "-d", "yamlgraph-value", "{stat.city}"]);
    run.fails(0, "write `{state.city}`");
    Folder::new().run(&["eval", "-d", "yamlgraph-condition", "state.n < 4"]).fails(0, "`--upstream`");
}

#[test]
fn a_step_reads_only_what_has_run() {
    let workflow = r#"inputs:
  tag: {default: "${{ steps.§first.output }}"}
steps:
  - name: first
    kwargs:
      later: ${{ steps.§each.output }} ${{ steps.§first.output }}
      loose: ${{ §item.name }} ${{ §index }}
      plain: "¶{{ inputs.tag }} ¶${inputs.tag} ${index} {{ title }}"
    on_failure: {name: rescue, when: steps.first.output}
  - name: each
    for_each: §item if steps.rescue.output else steps.§two.output
    when: item and steps.§one.output
    steps:
      - {name: one, when: item and index and steps.two.output and steps.¶each.output}
      - {name: two, when: steps.one.output and steps.§two.output and steps.§again.output}
  - name: again
    type: loop
    until: steps.try.output and index and §item and steps.§frist.output
    steps: [{name: try, when: steps.two.output}]
  - name: spelt_out
    for_each: {items: "${{ steps.each.output }}", steps: [{id: last, when: item}]}
"#;
    finds_the_planted_faults("workflow.yaml", workflow, &[]);
}

#[test]
fn or_as_a_fallback_needs_operands() {
    let workflow = r#"inputs: {path: {type: string}, dry: {type: boolean}, quiet: {type: boolean}}
steps:
  - when: ${{ inputs.path or inputs.dry }}
    kwargs:
      path: ${{ ¶inputs.path or inputs.dry }}
      flag: ${{ inputs.dry or inputs.quiet }} ${{ not inputs.path or inputs.dry }}
"#;
    finds_the_planted_faults("workflow.yaml", workflow, &[]);
    finds_the_planted_faults("workflow.yaml", &workflow.replace('¶', ""), &["--operands"]);
    let eval = |flags: &[&str]| {
        Folder::new()
            .run(&[&["eval", "-d", "maverick", "index or item", "--var", "index=0", "--var", "item=a"], flags].concat())
    };
    assert_eq!([eval(&[]).ok(), eval(&["--operands"]).ok()], ["true\n", "\"a\"\n"]);
}

#[test]
fn the_conditions_of_approvals_are_checked() {
    let definition = r#"action_space:
  local_tools:
    - {alias: a, approval: true}
    - {alias: b, approval: {condition: {args_match: {amount: {§greater: 1}, "any name": {pattern: "§(a"}}}}}
  mcp_servers:
    - allowed_tools: [read, {name: write, approval: {condition: [{args_match: {size: {gt: §big}}}]}}]
  local_agents: [{alias: c, approval: §always}]
  remote_agents:
    - allowed_skills: [{id: pay, approval: {condition: {¶amount: 1}}}]
execution_policy: {id: agf.react}
"#;
    finds_the_planted_faults("agent.agf.yaml", definition, &[]);
}

#[test]
fn a_double_in_a_manifest_is_named() {
    let run =
        Folder::new().with("g.yaml", "graph: {a: {deps: [w], params: {v: !cel w * 0.5}}}").run(&["check", "g.yaml"]);
    assert!(run.out.contains("the result is a double") && run.out.contains("decimal(...)"), "{run:?}");
}

#[test]
fn files_of_other_systems_are_skipped_in_a_folder() {
    let folder = Folder::new()
        .with("site/soup.md", "---\nsteps:\n  - {name: boil, type: python, when: it is cold}\n---\nServe.")
        .with("site/soup.yaml", "steps:\n  - {do: boil, when: it is cold}")
        .with("site/pipeline.yml", "steps:\n  - {task: Build@1, inputs: {a: '${{ parameters.a }}'}}")
        .with("site/twice.yml", "steps:\n  - script: make\n    ${{ if a }}: 1\n    ${{ if a }}: 2")
        .with("site/Parser.php", "<?php\n// <htx> and {{")
        .with("site/README.md", "<p>Write <htx> and {{</p>");
    let run = folder.run(&["check", "site"]);
    ["warning: site: no file in it is of a known kind", "0 files checked, 6 skipped"]
        .iter()
        .for_each(|said| run.fails(0, said));
    folder.run(&["check", "site/soup.yaml"]).fails(1, "1 error");
    let run = folder.with("site/flow.yaml", "steps: [{name: a, type: python, when: nope}]").run(&["check", "site"]);
    assert_eq!(run.err, "1 file checked, 6 skipped: 1 error, 0 warnings\n");
}
