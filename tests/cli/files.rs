//! Files as people save them.

use pretty_assertions::assert_eq;

use crate::Folder;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Each reader's file name, a clean file, the arguments and the output.
const READERS: [(&str, &str, &[&str], &str); 5] = [
    ("d.json", "{\n\"s\": \"café €\"}\n", &["eval", "s", "--data", "d.json"], "\"café €\"\n"),
    ("d.yaml", "s: |-\n  café\n  €\n", &["eval", "s", "--data", "d.yaml"], "\"café\\n€\"\n"),
    ("d.jsonl", "{\"s\": \"café €\"}\n \n{\"s\": 2}\n", &["eval", "--lines", "s", "d.jsonl"], "\"café €\"\n2\n"),
    ("t.htx", "café\n{{ \"€\" }}", &["render", "t.htx"], "café\n€"),
    ("r.cel", "'''café\n€'''\n", &["eval", "-f", "r.cel"], "\"café\\n€\"\n"),
];

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    for (name, clean, args, expected) in READERS {
        let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        let saved = [
            clean.trim_end().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            marked.into_bytes(),
        ];
        for bytes in saved {
            let run = Folder::new().with(name, bytes).run(args);
            assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, expected, ""), "{name}");
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    for (name, clean, args, expected) in READERS {
        let bytes: Vec<u8> = clean.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
        let run = Folder::new().with(name, bytes).run(args);
        run.fails(0, "Windows-1252");
        assert_eq!(run.out, expected);
    }
}

#[test]
fn anchors_and_merge_keys_are_followed() {
    let yaml = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nm: {x: 0, <<: [*a, *b], z: 3}\nn: *a\n";
    assert_eq!(
        Folder::new().pipe(&["eval", "[m, n]", "--data", "-"], yaml).ok(),
        "[{\"x\":0,\"y\":1,\"z\":3},{\"x\":1,\"y\":1}]\n"
    );
}

#[test]
fn what_yaml_versions_read_differently_draws_a_warning() {
    let run = Folder::new().pipe(&["eval", "[a, b, c]", "--data", "-"], "a: no\nb: 0123\nc: !!str 7\n");
    ["<stdin>:1:4: `no` is read as text", "<stdin>:2:4: `0123` is read as the number 123"]
        .iter()
        .for_each(|warning| run.fails(0, warning));
    assert_eq!(run.out, "[\"no\",123,\"7\"]\n");
}

/// The division is that of PyYAML 6.
#[test]
fn a_scalar_draws_a_warning_just_if_pyyaml_reads_it_otherwise() {
    let read = |scalar: &str| Folder::new().pipe(&["eval", "a", "--data", "-"], format!("a: {scalar}\n"));
    for number in ["1234e56", "1e+3", "1.5e3", "-.5", "0o17"] {
        read(number).fails(0, &format!("<stdin>:1:4: `{number}` is read as the number"));
    }
    for text in ["1_000", "1:30", "-1:02:03.5", "0b11", "-0x1F", "1_0.5", "2026-03-02", "2026-3-2 9:30:00.5 +01"] {
        let run = read(text);
        run.fails(0, &format!("<stdin>:1:4: `{text}` is read as text"));
        assert_eq!(run.out, format!("\"{text}\"\n"));
    }
    for scalar in
        ["1000", "-1.5", "1.5e+3", ".5", "0x1F", "1.2.3", "80:80", "09:30", "_1", "2026-3-2", "'1:30'", "~", ""]
    {
        assert_eq!(read(scalar).err, "", "{scalar}");
    }
}

#[test]
fn a_json_source_is_read_as_json() {
    let key = "k".repeat(2_000);
    let json = format!(
        "{{\"{key}\"\n\t:\"a\u{7f}\u{85} \u{9f}\u{fffe}\",\"<<\":[-0,\"\\\\\",\"\\\"]\",{{}}],\"n\":\"${{n + 1}}\"}}"
    );
    let run = |json: &str| {
        Folder::new().with("m.json", json).run(&["eval", "-d", "invariant", "-f", "m.json", "--var", "n=1"])
    };
    let manifest: serde_json::Value = serde_json::from_str(run(&json).ok().as_ref()).unwrap();
    assert_eq!(manifest, serde_json::json!({key: "a\u{7f}\u{85} \u{9f}\u{fffe}", "<<": [0, "\\", "\"]", {}], "n": 2}));
    run("{\"a\": [\"\u{7f}\",\n  \"\\u00e9\\\" ${n + nope}\"]}").fails(1, "m.json:2:19");
}

#[test]
fn what_is_ambiguous_or_endless_is_refused_with_its_place() {
    let bomb: String = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    let refused: [(&str, Vec<u8>, &str, &str); 10] = [
        ("d.json", "{\"a\": 1,\n \"a\": 2}".into(), "stands twice", "d.json:2:"),
        ("d.json", "{\"a\": tru}".into(), "invalid JSON", "d.json:1:10"),
        ("d", "{\"a\": 1}\n{\"a\": 2}".into(), "eval --lines", "d:2:1"),
        ("d.yaml", "a: 1\na: 2".into(), "stands twice", "d.yaml:2:1"),
        ("d.yaml", "a: 1\n---\na: 2".into(), "more than one", "d.yaml:3:1"),
        ("d.yaml", "a: !secret b".into(), "unknown tag `!secret`", "d.yaml:1:12"),
        ("d.yaml", b"a: caf\xc3\xa9\nb: caf\xe9".into(), "is not UTF-8", "line 2"),
        ("d.yaml", format!("a0: &a0 x\n{bomb}").into(), "aliases expand", "d.yaml:13:"),
        ("d.yaml", "a: &a [*a]".into(), "its own anchor", "d.yaml:1:8"),
        ("d.yaml", format!("a: {}", "[".repeat(100_000)).into(), "error", "d.yaml:1:"),
    ];
    for (name, bytes, cause, place) in refused {
        let run = Folder::new().with(name, bytes).run(&["eval", "1", "--data", name]);
        run.fails(2, cause);
        run.fails(2, place);
    }
}

#[test]
fn integers_stay_integers_or_draw_a_warning() {
    let (zeros, huge) = (
        r#"{"s": "\\\" -0 99999999999999999999", "n": [-0, -0.0, -0e0, 1e-0, 1e20, 18446744073709551615, -0]}"#,
        r#"{"n": -9223372036854775809}"#,
    );
    let runs = |json: &str, source: &str| {
        let folder = Folder::new().with("d.json", json).with("d.jsonl", format!("{json}\n"));
        let request = format!(r#"{{"dialect": "cel", "source": "{source}", "data": {{"v": {json}}}}}"#);
        [
            folder.run(&["eval", &source.replace("v.", ""), "--data", "d.json"]),
            folder.run(&["eval", "--lines", &source.replace("v.", ""), "d.jsonl"]),
            folder.run(&["eval", source, "--var", &format!("v={json}")]),
            folder.pipe(&["batch"], request),
        ]
    };
    for run in runs(zeros, "[v.s, v.n.map(x, type(x))]") {
        let expected = r#"["\\\" -0 99999999999999999999",["int","double","double","double","double","uint","int"]]"#;
        assert!(run.out.contains(expected) && run.err.is_empty() && !run.out.contains("warnings"), "{run:?}");
    }
    for (run, place) in runs(huge, "type(v.n)").into_iter().zip(["d.json:1:7:", "line 1:", "in `v`,", "in `data`,"]) {
        let (said, warning) = (run.err + &run.out, format!("{place} the integer `-9223372036854775809` does not fit"));
        assert!(run.status == 0 && said.contains(&warning) && said.contains("\"double\""), "{said}");
    }
}
