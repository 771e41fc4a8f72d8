//! `polyexpr.toml`.

use crate::Folder;

const GRAPH: &str = "nodes: {}\nstate: {n: int}\nedges:\n  - condition: state.n > 1\n";
const WORKFLOW: &str =
    "steps:\n  - {name: a, type: python, x: \"${{ inputs.a or inputs.b }}\"}\ninputs: {a: {}, b: {}}\n";

/// The names of the files that have findings.
fn flagged(folder: &Folder, args: &[&str]) -> Vec<String> {
    let out = folder.run(&[&["check", "--format", "json"], args].concat()).out;
    out.lines().map(|line| line.split('"').nth(3).unwrap().replace('\\', "/").replace("//", "/")).collect()
}

#[test]
fn the_nearest_project_file_stands_for_flags() {
    let folder = Folder::new().with("a/graph.yaml", GRAPH).with("a/flow.yaml", WORKFLOW).with("b/graph.yaml", GRAPH);
    assert_eq!(flagged(&folder, &["a", "b"]), ["a/flow.yaml", "a/graph.yaml", "b/graph.yaml"]);
    let folder = folder.with("polyexpr.toml", "upstream = true\noperands = true\n");
    assert_eq!(flagged(&folder, &["a", "b"]), [""; 0]);
    let folder = folder.with("b/polyexpr.toml", "");
    assert_eq!(flagged(&folder, &["b/../a", "b"]), ["b/graph.yaml"]);
}

#[test]
fn a_later_table_wins_and_a_flag_wins_over_all() {
    let project = "upstream = true\n[[files]]\nmatch = ['old/**', '*.yaml']\nupstream = false\n\
        [[files]]\nmatch = './old/kept.yaml'\nupstream = true\n";
    let names = ["top.yaml", "new/a.yaml", "old/deep/a.yaml", "old/kept.yaml"];
    let folder = names.iter().fold(Folder::new().with("polyexpr.toml", project), |all, name| all.with(name, GRAPH));
    assert_eq!(flagged(&folder, &names), ["top.yaml", "old/deep/a.yaml"]);
    assert_eq!(flagged(&folder, &[".", "--upstream"]), [""; 0]);
}

#[test]
fn the_name_of_a_folder_matches_the_files_in_it() {
    let folder = Folder::new().with("polyexpr.toml", "[[files]]\nmatch = 'old'\nupstream = true\n");
    let folder = folder.with("old/deep/a.yaml", GRAPH).with("older/a.yaml", GRAPH);
    assert_eq!(flagged(&folder, &["old", "older"]), ["older/a.yaml"]);
}

#[test]
fn some_files_have_a_schema_or_a_dialect() {
    let project = "[[files]]\nmatch = 'rules/*'\nschema = 'a.json'\n[[files]]\nmatch = '*.txt'\ndialect = 'htx'\n";
    let folder = (Folder::new().with("p/polyexpr.toml", project).with("p/a.json", r#"{"properties": {"a": {}}}"#))
        .with("b.json", r#"{"properties": {"b": {}}}"#)
        .with("p/rules/b.cel", "b")
        .with("p/free.cel", "b")
        .with("p/mail.txt", "{{ 1 + 1 }}");
    assert_eq!(flagged(&folder, &["p"]), ["p/mail.txt", "p/rules/b.cel"]);
    assert_eq!(flagged(&folder, &["p/rules", "--schema", "b.json"]), [""; 0]);
    assert_eq!(flagged(&folder, &["p/mail.txt", "--dialect", "htx-hydrate"]), [""; 0]);
}

#[test]
fn a_mistake_is_an_error_with_its_line() {
    for (line, complaint) in [
        ("upstrem = true", "unknown key `upstrem`"),
        ("upstream = 'yes'", "`upstream` must be `true` or `false`"),
        ("upstream = ", "invalid TOML"),
        ("schema = 'absent.json'", "there is no file"),
        ("schema = 'broken.json'", "the schema `broken.json` cannot be read: line 1"),
        ("dialect = 'mavrick'", "did you mean `maverick`?"),
        ("[files]", "each headed `[[files]]`"),
        ("[[files]]", "no `match`"),
        ("files = [{match = 'a[', upstream = true}]", "invalid pattern"),
        ("files = [{match = 'graphs/'}]", "as in `graphs/**`"),
        ("files = [{match = [1]}]", "`match` must be a pattern"),
    ] {
        let folder = Folder::new().with("a.cel", "1").with("broken.json", "{");
        let run = folder.with("polyexpr.toml", format!("\u{feff}# Settings\r\n{line}\r\n")).run(&["check", "a.cel"]);
        run.fails(2, complaint);
        run.fails(2, "polyexpr.toml:2:");
    }
}
