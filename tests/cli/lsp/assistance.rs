use pretty_assertions::assert_eq;
use serde_json::Value;

use super::{Session, position, sample, span};
use crate::Folder;

const PROJECT: &str = "[[files]]\nmatch = ['page.htx', '*.cel']\nschema = 'row.json'";
const ROW: &str = r##"{"properties": {"name": {"type": "string"}, "sizes": {"type": "array", "items": {"$ref": "#/$defs/size"}}},
    "$defs": {"size": {"properties": {"litres": {"type": "number"}}}}}"##;

/// The result at the `‸` of `marked`, and the text without that.
fn ask(method: &str, name: &str, marked: &str) -> (Value, String) {
    let (folder, text) = (Folder::new().with("polyexpr.toml", PROJECT).with("row.json", ROW), marked.replace('‸', ""));
    let mut session = Session::new(&folder);
    session.open(name, &text);
    let id = session.ask(method, name, position(&text, marked.find('‸').unwrap()));
    (session.end().result(id).clone(), text)
}

fn labels(name: &str, marked: &str, are_functions: bool) -> Vec<String> {
    let (items, _) = ask("completion", name, marked);
    let wanted = items.as_array().unwrap().iter().filter(|item| (item["kind"] == 3) == are_functions);
    wanted.map(|item| item["label"].as_str().unwrap().into()).collect()
}

#[test]
fn the_names_in_scope_are_offered() {
    for (name, old, typed, expected) in [
        ("graph.yaml", "'{state.draft}'", "'{st‸", "state"),
        ("graph.yaml", "'{state.draft}'", "text‸", ""),
        ("workflow.yaml", "not steps.test.output }}", "‸", "inputs steps"),
        ("workflow.yaml", "not steps.test.output }}", "steps.‸", "build test"),
        ("workflow.yaml", "not steps.test.output }}", "steps.test.‸ }}", "output"),
        ("workflow.yaml", "inputs.branch }}\"}", "inputs.‸", "branch"),
        ("workflow.yaml", "item }}", "i‸ }}", "inputs steps item index"),
        ("workflow.yaml", "item }}", "item }} ‸", ""),
        ("agent.yaml", "writer.output.text", "‸", "writer parent"),
        ("agent.yaml", "writer.output.text", "parent.input.‸", "parts topic"),
        ("agent.yaml", "writer.output.text", "parent.input.parts.[].‸", "size"),
        ("agent.yaml", "critic.output.mark: {gte: 7}", "c‸", "writer critic parent"),
        ("agent.yaml", "{gte: 7}", "1\n        writer.‸", "output input"),
        ("agent.yaml", "agent: critic", "agent: ‸", "writer critic"),
        ("invariant.json", "width * 2", "2 * ‸", "width"),
        ("invariant.json", "width, 3)}", "[1].map(n, ‸", "n width"),
        ("invariant.json", "\"outer-size\"}", "\"outer-‸\"}", "width outer-size"),
        ("policy.yaml", "count > 3", "‸", "count"),
        ("policy.yaml", "many && object.metadata.name.startsWith('a')\"", "‸", "count many"),
        ("policy.yaml", "'a'", "'a‸'", ""),
        ("crd.yaml", "replicas > 0", "‸", "ports replicas"),
        ("crd.yaml", "p.number > 0)", "has(p.‸", "name number"),
        ("crd.yaml", "p.number > 0)", "true ? ‸", "p oldSelf self"),
        ("crd.yaml", "p.number > 0)", "true) || ‸", "oldSelf self"),
        ("crd.yaml", "all(p, p.number > 0)", "filter(p, true)[0].n‸", "name number"),
        ("page.htx", "litres) }}", "‸", "litres"),
        ("page.htx", "loop.count", "‸", "size loop name sizes"),
        ("page.htx", "loop.count", "loop.‸", "index count first last"),
        ("page.htx", "uppercase(name)", "‸", "name sizes"),
        ("page.htx", "__name__", "__n‸", "name sizes"),
    ] {
        assert_eq!(labels(name, &sample(name, old, typed), false).join(" "), expected, "{typed}");
    }
    for (old, typed) in [("topic}\"\n      last", "‸\n      last"), ("score < 0.8", "‸"), ("0.8", "1 and dr‸")] {
        assert_eq!(labels("graph.yaml", &sample("graph.yaml", old, typed), false)[..3], ["topic", "score", "draft"]);
    }
}

#[test]
fn names_are_offered_in_a_file_that_is_broken_elsewhere_or_stops_short() {
    let elsewhere = sample("crd.yaml", "replicas > 0", "‸").replace("{type: integer}\n", "{type: integer}\n  @\n");
    assert_eq!(labels("crd.yaml", &elsewhere, false), ["ports", "replicas"]);
    let json = sample("invariant.json", "width * 2", "‸");
    assert_eq!(labels("invariant.json", json.split_inclusive('‸').next().unwrap(), false), ["width"]);
}

#[test]
fn functions_are_offered_as_they_are_called() {
    for (name, marked, offered, withheld) in [
        ("a.cel", "1 + ‸".into(), "size", "startsWith"),
        ("a.cel", "name.‸".into(), "startsWith", "timestamp"),
        ("a.cel", "math.‸".into(), "abs", "startsWith"),
        ("policy.yaml", sample("policy.yaml", "size(", "qu‸"), "quantity", "decimal"),
        ("invariant.json", sample("invariant.json", "width * 2", "‸"), "decimal", "quantity"),
        ("page.htx", sample("page.htx", "uppercase(name) }}", "up‸"), "uppercase", "size"),
    ] {
        let labels = labels(name, &marked, true);
        assert!(labels.contains(&offered.into()) && !labels.contains(&withheld.into()), "{marked}: {labels:?}");
    }
}

#[test]
fn hover_gives_a_signature_or_a_type() {
    for (name, marked, expected) in [
        ("page.htx", "upper‸case", Some("uppercase(s)\n\nUpper case, by Unicode's full mapping")),
        ("page.htx", "size.li‸tres", Some("size.litres: int or double")),
        ("page.htx", "__na‸me__", Some("name: string")),
        ("crd.yaml", "a‸ll(", Some("c.all([i,] x, condition)\n\nWhether the condition holds for every element")),
        ("crd.yaml", "p.‸number", Some("p.number: int")),
        ("crd.yaml", "‸p.number", Some("p: map")),
        ("crd.yaml", "se‸lf", Some("self: map")),
        ("policy.yaml", "variables.many‸", Some("variables.many: bool")),
        ("policy.yaml", "object.sp‸ec", None),
        ("graph.yaml", "sc‸ore <", Some("score: float")),
        ("workflow.yaml", "inputs.b‸ranch", Some("inputs.branch: string")),
        ("agent.yaml", "input.t‸opic", Some("parent.input.topic: string")),
    ] {
        let (hover, _) = ask("hover", name, &sample(name, &marked.replace('‸', ""), marked));
        assert_eq!(hover["contents"]["value"].as_str(), expected, "{marked}");
    }
}

#[test]
fn a_name_leads_to_its_definition() {
    for (name, marked, before, defined) in [
        ("graph.yaml", "state.dr‸aft", "state_key: ", "draft"),
        ("graph.yaml", "‸score <", "str\n  ", "score"),
        ("workflow.yaml", "steps.te‸st", "name: ", "test"),
        ("workflow.yaml", "inputs.‸branch", "inputs:\n  ", "branch"),
        ("invariant.json", "min(wi‸dth", "{\n    ", "\"width\""),
        ("invariant.json", "[\"wi‸dth", "{\n    ", "\"width\""),
        ("invariant.json", "\"outer-‸size\"}", "\"width\", ", "\"outer-size\""),
        ("agent.yaml", "cri‸tic.output", "alias: ", "critic"),
        ("agent.yaml", "agent: w‸riter", "alias: ", "writer"),
        ("policy.yaml", "variables.c‸ount", "name: ", "count"),
    ] {
        let (location, text) = ask("definition", name, &sample(name, &marked.replace('‸', ""), marked));
        let span = span(&text, &location["range"]);
        assert!(text[..span.start].ends_with(before) && text[span] == *defined, "{marked}: {location}");
    }
}
