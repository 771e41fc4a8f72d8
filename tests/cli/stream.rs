//! `eval --lines` and `filter`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;

use crate::Folder;

const MIXED: &str = "{\"n\": 1}\n\n{\"n\": \"x\"}\n{oops\n[1]\n{\"n\": 5}";

#[test]
fn filter_passes_records_byte_for_byte() {
    let records = "  {\"z\":1.50 ,\"n\":\t2, \"e\": \"\\u00e9\"} \r\n{\"n\": 0}\n";
    assert_eq!(Folder::new().pipe(&["filter", "n > 1"], records).ok(), records.split_inclusive('\n').next().unwrap());
}

#[test]
fn records_come_from_a_file_in_every_way() {
    let folder = Folder::new()
        .with("r.jsonl", "{\"n\": 1, \"a.b\": 2}\n{\"n\": 3, \"a\": {\"b\": 4}}\n")
        .with("rule.cel", "n * k + a.b");
    for args in [&["n * k + a.b", "r.jsonl"][..], &["n * k + a.b", "--data", "r.jsonl"], &["-f", "rule.cel", "r.jsonl"]]
    {
        assert_eq!(folder.run(&[&["eval", "--lines", "--var", "k=10"], args].concat()).ok(), "12\n34\n");
    }
}

#[test]
fn a_bad_record_stops_the_stream_at_its_line() {
    let run = Folder::new().pipe(&["eval", "--lines", "n + 1"], MIXED);
    run.fails(1, "line 3");
    assert_eq!(run.out, "2\n");
}

#[test]
fn keep_going_reports_each_bad_record_and_still_fails() {
    let run = Folder::new().pipe(&["filter", "n > 0", "--keep-going"], MIXED);
    ["line 3: `>` cannot take", "line 4: invalid JSON", "line 5: a record must be an object"]
        .iter()
        .for_each(|complaint| run.fails(1, complaint));
    assert_eq!(run.out, "{\"n\": 1}\n{\"n\": 5}\n");
}

#[test]
fn a_condition_must_be_a_bool_unless_the_dialect_has_truthiness() {
    let (folder, records) = (Folder::new(), "{\"item\": 0}\n{\"item\": 2}\n");
    folder.pipe(&["filter", "item"], records).fails(1, "must be a bool");
    assert_eq!(folder.pipe(&["filter", "-d", "maverick", "item"], records).ok(), "{\"item\": 2}\n");
}

#[test]
fn each_line_is_answered_before_the_next_arrives_and_a_closed_pipe_ends_quietly() {
    let sessions: [(&[&str], &str, &str); 2] = [
        (&["eval", "--lines", "1"], "{}", "1\n"),
        (&["batch"], r#"{"dialect": "cel", "source": "1"}"#, "{\"value\":1}\n"),
    ];
    for (args, request, reply) in sessions {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polyexpr"));
        let mut child =
            command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        for _ in 0..2 {
            let mut line = String::new();
            input.write_all(format!("{request}\n\n").as_bytes()).unwrap();
            output.read_line(&mut line).unwrap();
            assert_eq!(line, reply);
        }
        drop(output);
        input.write_all(format!("{request}\n").as_bytes()).unwrap();
        drop(input);
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr.len()), (Some(0), 0));
    }
}

#[test]
fn a_closed_pipe_does_not_hide_a_fault() {
    let folder = Folder::new().with("r.jsonl", "oops\n{}\n").with("rule.cel", "1 +");
    for args in [&["filter", "true", "r.jsonl", "--keep-going"][..], &["check", "rule.cel"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_polyexpr"));
        let ended = command.current_dir(&folder.0).args(args).stdout(writer).stderr(Stdio::null()).status().unwrap();
        assert_eq!(ended.code(), Some(1), "{args:?}");
    }
}

#[test]
fn a_schema_that_is_a_reference_need_not_list_variables() {
    let schema = r##"{"$ref": "#/$defs/a", "$defs": {"a": {"properties": {"age": {"type": "integer"}}}}}"##;
    let folder = Folder::new().with("schema.json", schema);
    let run = |rule| folder.pipe(&["filter", rule, "--schema", "schema.json", "--var", "k=1"], r#"{"age":2}"#);
    assert_eq!(run("age > k").ok(), "{\"age\":2}\n");
    run("aeg > k").fails(1, "did you mean `age`?");
}

#[test]
fn a_schema_is_applied_before_any_record_and_need_not_list_variables() {
    let folder = Folder::new().with("schema.json", r#"{"properties": {"age": {"type": "integer"}}}"#);
    folder.run(&["filter", "age + 1", "--schema", "schema.json"]).fails(1, "must be a bool, not int");
    let run = folder.pipe(&["filter", "age > k", "--schema", "schema.json", "--var", "k=1"], r#"{"age": 2}"#);
    assert_eq!(run.ok(), "{\"age\": 2}\n");
}

#[test]
fn what_is_not_json_lines_is_named() {
    let inputs = [
        ("{}\r{}\r", "CR alone"),
        ("{\"a\": NaN}", "no NaN"),
        ("{\"a\": -Infinity}", "no NaN or Infinity"),
        ("// notes\n{}", "no comments"),
        ("```json\n{}\n```", "Markdown fence"),
    ];
    inputs.iter().for_each(|(input, cause)| Folder::new().pipe(&["filter", "true"], *input).fails(1, cause));
    let run = Folder::new().with("r.jsonl", "[\n  {}\n]").run(&["filter", "true", "r.jsonl"]);
    run.fails(1, "one whole object on each line");
}

#[test]
fn output_and_errors_come_in_input_order_on_any_number_of_threads() {
    let record = |n: usize| match n % 5_000 {
        77 => "{oops".into(),
        78 => String::new(),
        79 => format!(r#"{{"n": {n}, "pad": "{}"}}"#, "x".repeat(600_000)),
        80 => format!(r#"{{"n": {n}, "pad": "half a pair: \ud83d"}}"#),
        _ => format!(r#"{{"n": {n}, "pad": "{}"}}"#, "x".repeat(n % 90)),
    };
    let folder = Folder::new().with("r.jsonl", (0..20_000).map(record).collect::<Vec<_>>().join("\n"));
    let expected: String = (0..20_000).filter(|n| !matches!(n % 5_000, 77 | 78)).map(|n| format!("{n}\n")).collect();
    for jobs in ["1", "2", "7"] {
        let run = folder.run(&["eval", "--lines", "n", "r.jsonl", "--keep-going", "--jobs", jobs]);
        let places: Vec<_> = run.err.lines().map(|line| line.split(": ").nth(2).unwrap()).collect();
        assert!(run.out == expected && run.status == 1);
        assert_eq!(places, ["line 78", "line 5078", "line 10078", "line 15078"]);
        assert_eq!(folder.run(&["filter", "true", "r.jsonl", "-j", jobs]).out.lines().count(), 77);
    }
    folder.run(&["filter", "true", "r.jsonl", "--jobs", "0"]).fails(2, "from 1 to");
}

#[test]
fn unusual_integers_are_found_wherever_they_lie_in_a_record() {
    for padding in 0..9 {
        let records = ["-0", "[-0]", "-9223372036854775808", "-9223372036854775809", "\"2026-01-05\""]
            .map(|n| format!("{{{}\"n\":{n}}}\n", " ".repeat(padding)));
        let run = Folder::new().pipe(&["eval", "--lines", "n"], records.concat());
        assert_eq!(run.out, "0\n[0]\n-9223372036854775808\n-9.223372036854776e+18\n\"2026-01-05\"\n");
        assert!(run.err.starts_with("warning: <stdin>: line 4: the integer"), "{run:?}");
    }
}
