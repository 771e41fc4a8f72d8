//! Data as people have it: arrays, indented values, YAML documents, several files, and names for them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;

use crate::Folder;

/// The same three records in each form, with the extension that it usually has.
const FORMS: [(&str, &str); 9] = [
    ("json", r#"[{"n":1,"s":"é]}\"\\"},{"n":2,"s":""},{"n":3,"s":"a b"}]"#),
    (
        "json",
        "[\n  {\n    \"n\": 1,\n    \"s\": \"é]}\\\"\\\\\"\n  },\n{\"n\":2,\"s\":\"\"}\n]\n[{\"n\":3,\"s\":\"a b\"}]\n[]\n",
    ),
    ("json", "{\n  \"n\": 1,\n  \"s\": \"é]}\\\"\\\\\"\n}\n{\n\"n\": 2,\n\"s\": \"\"\n}\n{\"n\":3,\"s\":\"a b\"}\n"),
    ("json", "{\"n\":1,\"s\":\"é]}\\\"\\\\\"}\n{\n  \"n\": 2,\n  \"s\": \"\"\n}{\"n\": 3,\n \"s\": \"a b\"}"),
    ("json", r#"{"n":1,"s":"é]}\"\\"}{"n":2,"s":""} {"n":3,"s":"a b"}"#),
    ("yaml", "# birds\nn: 1\ns: é]}\"\\\n---\n---\n{n: 2, s: ''}\n...\n%YAML 1.2\n---\nn: 3\ns: >-\n  a\n  b\n---\n"),
    ("yaml", "---\n\"n\": 1\ns: é]}\"\\\n--- {n: 2, s: ''}\n--- # last\nn: 3\ns: a b"),
    ("yaml", "- n: 1\n  s: é]}\"\\\n- {n: 2, s: ''}\n- {n: 3, s: a b}\n"),
    ("yaml", "{\"n\":1,\"s\":\"é]}\\\"\\\\\"}\n{\"n\":2,\"s\":\"\"}\n{\"n\":3,\"s\":\"a b\"}\n"),
];
const FIRST_AND_LAST: &str = "{\"n\":1,\"s\":\"é]}\\\"\\\\\"}\n{\"n\":3,\"s\":\"a b\"}\n";

#[test]
fn every_form_gives_the_same_records_from_a_file_or_a_pipe() {
    for (extension, text) in FORMS {
        let name = format!("r.{extension}");
        let folder = Folder::new().with(&name, text);
        assert_eq!(folder.run(&["filter", "n != 2", &name]).ok(), FIRST_AND_LAST, "{text}");
        assert_eq!(folder.pipe(&["filter", "--as", "r", "r.n != 2"], text).ok(), FIRST_AND_LAST, "{text}");
    }
}

#[test]
fn marks_encodings_and_line_ends_change_no_form() {
    for (extension, text) in FORMS {
        let (name, marked) = (format!("r.{extension}"), format!("\u{feff}{}", text.replace('\n', "\r\n")));
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(to_bytes).collect();
        for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.clone().into_bytes()] {
            let run = Folder::new().with(&name, bytes).run(&["eval", "--lines", "--raw", "string(n) + s", &name]);
            assert_eq!((run.out.as_str(), run.err.as_str()), ("1é]}\"\\\n2\n3a b\n", ""), "{text}");
        }
    }
}

#[test]
fn records_cross_blocks_and_keep_their_places() {
    let pad = |n: usize| "\\\"".repeat(if n == 9_000 { 300_000 } else { n % 50 });
    let forms = [
        ("[", "{\n\"n\": N, \"pad\": \"P\"},\n", "{\"n\": 1}]", "line 30001, element 15001:"),
        ("", "{\n\"n\": N, \"pad\": \"P\"}\n", "{\"n\": 1}", "line 30001:"),
        ("---\n", "n: N\npad: \"P\"\n---\n", "n: 1", "line 45002:"),
    ];
    let expected: String = (0..16_000).chain([1]).filter(|n| *n != 15_000).map(|n| format!("{n}\n")).collect();
    for (start, pattern, end, place) in forms {
        let record = |n: usize| pattern.replace('N', &n.to_string()).replace('P', &pad(n));
        let folder = Folder::new().with("r", [start, &(0..16_000).map(record).collect::<String>(), end].concat());
        let run = folder.run(&["eval", "--lines", "n + 0 / (n - 15000)", "r", "--keep-going", "--jobs", "3"]);
        assert!(run.out == expected);
        assert_eq!(run.err, format!("error: r: {place} division by zero\n"));
    }
}

#[test]
fn each_record_is_answered_before_the_next_arrives() {
    let sessions =
        [["[{\"n\": 1}", ", {\"n\": 1}"], ["{\n\"n\": 1\n}", "\n{\n\"n\": 1\n}"], ["n: 1\n---\n", "n: 1\n...\n"]];
    for pieces in sessions {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polyexpr"));
        command.args(["eval", "--lines", "n"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        for piece in pieces {
            let mut line = String::new();
            input.write_all(piece.as_bytes()).unwrap();
            output.read_line(&mut line).unwrap();
            assert_eq!(line, "1\n");
        }
        drop(input);
        child.wait().unwrap();
    }
}

#[test]
fn what_is_broken_is_named_and_no_good_record_is_lost() {
    let inputs = [
        ("[{\"n\": 1}, {\"n\": 2}", "1\n2\n", "the array is not closed"),
        ("[{\"n\": 1}, {\"n\": 2", "1\n", "the array is not closed"),
        ("[{\"n\": 1},\n]", "1\n", "line 2: invalid JSON: JSON allows no comma"),
        ("[{\"n\": 1} {\"n\": 2}]", "1\n", "expected `,` or `]`"),
        ("[{\"n\": 1}, 7, {\"n\": 2}]", "1\n2\n", "element 2: a record must be an object, not int; with `--as NAME`"),
        ("{\n\"n\": 1,\n\"a\": NaN\n}\n{\n\"n\": 2\n}", "2\n", "line 3 of the record, column 6"),
        ("{\n\"a\": \"cut\n}\n{\n\"n\": 2\n}", "2\n", "line 1: invalid JSON"),
        ("{\"n\":\n{\"n\": 1}\n{\"n\": 2}\n", "1\n2\n", "line 1: invalid JSON"),
        ("Warning: stray\n{\"n\": 1}\n", "1\n", "line 1: invalid JSON"),
        ("Warning: a\nWarning: b\n{\"n\": 1}\n{\"n\": 2}\n", "1\n2\n", "line 2: invalid JSON"),
        ("--- log start\n{\"n\": 1}\n", "1\n", "line 1: invalid JSON"),
        ("n: 1\n---\nn: 2\nn: 3\n---\nn: 4", "1\n4\n", "line 4: the key `n` stands twice"),
        ("n,s\n1,a\n", "", "it is CSV"),
    ];
    for (input, out, complaint) in inputs {
        let run = Folder::new().pipe(&["eval", "--lines", "n", "--keep-going"], input);
        run.fails(1, complaint);
        assert_eq!(run.out, out, "{input}");
    }
    Folder::new().pipe(&["eval", "--lines", "n"], "n: 1\n---\nn: no\n").fails(0, "line 3: `no` is read as text");
}

#[test]
fn several_files_are_read_in_turn() {
    let folder = Folder::new().with("a.jsonl", "{\"n\": 1}").with("b.json", "[{\"n\": 2}]").with("c.yaml", "\nn: x");
    let run = folder.pipe(&["eval", "--lines", "n + 0", "a.jsonl", "-", "b.json", "c.yaml", "a.jsonl"], "n: 7");
    run.fails(1, "c.yaml: line 2");
    assert_eq!(run.out, "1\n7\n2\n");
    let run = folder.run(&["eval", "--lines", "n", "--keep-going", "absent", "a.jsonl"]);
    run.fails(2, "cannot read absent");
    assert_eq!(run.out, "1\n");
}

#[test]
fn a_named_record_may_be_any_value() {
    let folder = Folder::new().with("r.jsonl", "[{\"a\": 1}]\n-0\nnull\n");
    assert_eq!(folder.run(&["eval", "--lines", "--as", "r", "r", "r.jsonl"]).ok(), "[{\"a\":1}]\n0\nnull\n");
    let inputs = [
        ("[1, 2]\n[3]\n", "[1,2]\n[3]\n"),
        ("[1, [2]]\n", "1\n[2]\n"),
        ("- 1\n---\n- 2", "[1]\n[2]\n"),
        ("- 1\n- 2", "1\n2\n"),
    ];
    for (input, records) in inputs {
        assert_eq!(folder.pipe(&["eval", "--lines", "--as", "r", "r"], input).ok(), records);
    }
    folder.pipe(&["filter", "--as", "r", "true"], "{}\n{oops\n").fails(1, "line 2: invalid JSON");
    let scores = "{\"id\": \"\\ud83d\", \"score\": 70}\n{}\n";
    assert_eq!(folder.pipe(&["filter", "--as", "r", "has(r.score) && r.score > 60"], scores).ok().lines().count(), 1);
}

#[test]
fn data_and_files_become_variables() {
    let schema = r##"{"$defs": {"a": {"properties": {"n": true}}}, "type": "array", "items": {"$ref": "#/$defs/a"}}"##;
    let folder = Folder::new().with("xs.json", r#"[{"n": 1}]"#).with("k.yaml", "[10]").with("schema.json", schema);
    let eval = |source| {
        folder.run(&[
            "eval",
            source,
            "--data",
            "xs.json",
            "--as",
            "xs",
            "--var-file",
            "k=k.yaml",
            "--schema",
            "schema.json",
        ])
    };
    assert_eq!(eval("xs[0].n + k[0]").ok(), "11\n");
    eval("false && xs[0].m").fails(1, "has no field `m`");
    assert_eq!(folder.run(&["eval", "--lines", "n + k[0]", "xs.json", "--var-file", "k=k.yaml"]).ok(), "11\n");
    folder.run(&["eval", "xs", "--as", "xs"]).fails(2, "add `--data FILE`");
    folder.run(&["filter", "true", "--as", "k", "--var", "k=1"]).fails(2, "would hide the data");
}

#[test]
fn pretty_indents_results_and_records() {
    let (record, indented) = (
        r#"{"a": [1.50, {}, []], "b": "x, {y}"}"#,
        "{\n  \"a\": [\n    1.50,\n    {},\n    []\n  ],\n  \"b\": \"x, {y}\"\n}\n",
    );
    assert_eq!(Folder::new().pipe(&["filter", "true", "--pretty"], record).ok(), indented);
    assert_eq!(Folder::new().run(&["eval", record, "--pretty"]).ok(), indented.replace("1.50", "1.5"));
}

#[test]
fn what_newcomers_type_gets_the_way_that_works() {
    let folder = Folder::new()
        .with("d.json", r#"{"x": [1]}"#)
        .with("d.csv", "x\n1\n")
        .with("d.toml", "x = 1")
        .with("xs.json", "[1]");
    let slips: [(&[&str], i32, &str); 10] = [
        (&["eval", "x", "d.json"], 2, "`--data d.json`"),
        (&["render", "t.htx", "d.json"], 2, "`--data d.json`"),
        (&["eval", "1", "+", "2"], 2, "in quotes"),
        (&["eval", "len(x)", "--data", "d.json"], 1, "`size(...)`"),
        (&["eval", "x.length", "--data", "d.json"], 1, "`size(x)`"),
        (&["eval", "x", "--data", "d.csv"], 2, "it is CSV"),
        (&["filter", "x", "d.csv"], 2, "it is CSV"),
        (&["eval", "x", "--data", "d.toml"], 2, "it is TOML"),
        (&["eval", "x", "--data", "xs.json"], 2, "`--as NAME`"),
        (&["filter", "has(x)", "d.json"], 1, "`--as r`, and write `has(r.x)`"),
    ];
    slips.iter().for_each(|(args, status, advice)| folder.run(args).fails(*status, advice));
    folder.pipe(&["eval", "x", "--data", "-"], "[server]\nport = 1\n").fails(2, "it is TOML");
}
