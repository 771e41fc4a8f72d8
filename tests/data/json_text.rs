//! JSON text. `tests/properties` compares it with serde_json.

use polyexpr::{Dialect, Engine, ErrorKind, JsonText, Limit, Limits, Serde, Value, Variables};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::{eval, holds};

#[test]
fn a_fault_is_placed_and_named_whether_it_is_read_or_not() {
    let cases: [(&[u8], &str); 11] = [
        (b"", "line 1, column 1: expected a value, found the end of the text"),
        (b"{\"a\": 1,\n \"\xc3\xa9\": NaN}", "line 2, column 7: expected a value, found `NaN`"),
        (b"{\"a\": 1, \"b\": [1 2]}", "line 1, column 18: expected `,` or `]`, found `2`"),
        (b"{\"a\": 1, \"b\": 01}", "line 1, column 16: expected `,` or `}`, found `1`"),
        (b"{\"a\": 1, \"b\": \"\xff\"}", "line 1, column 16: the bytes are not UTF-8"),
        (b"{\"a\": 1, \"b\": \"\\ud800\"}", "line 1, column 16: a string has half of a surrogate pair"),
        (b"{\"a\": 1, \"b\": \"\t\"}", "line 1, column 16: a string holds the character U+0009, which must be escaped"),
        (b"{\"a\": 1, \"b\": 1e999}", "line 1, column 15: the number is too large for a double"),
        (b"{\"a\": 1, \"b\": \"x", "line 1, column 17: the text ends inside a string"),
        (b"{\"a\": 1} {}", "line 1, column 10: expected the end of the text, found `{`"),
        (b"\xef\xbb\xbf{}", "line 1, column 1: expected a value, found a byte order mark"),
    ];
    for (text, message) in cases {
        for source in ["true", "a == 1", "[a, b]"] {
            let error = eval(source, &JsonText::new(text)).unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Value, None));
            assert_eq!(error.message(), format!("invalid JSON at {message}"));
        }
    }
}

#[test]
fn nesting_is_bounded_whether_it_is_read_or_not() {
    let nested = |depth: usize| JsonText::new(format!("{{\"a\":{}0{}}}", "[".repeat(depth), "]".repeat(depth)));
    for source in ["true", "size(a) == 1", "[a].size() == 1 && a != [a[0], 1]"] {
        holds(source, &nested(499));
        let error = eval(source, &nested(100_000)).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::DataDepth));
        assert!(error.message().starts_with("JSON at line 1, column 505: "), "{error}");
    }
}

#[test]
fn help_names_the_fields_that_were_not_read() {
    let json = json!({"user": {"name": "Ada", "roles": [{"title": "a"}, {"titel": "b", "rank": 1}]}, "zone": {}});
    let text = JsonText::new(json.to_string());
    for source in ["usr.name", "user.nmae", "user.roles.all(r, r.title != '')", "zone.a || user.x", "user['nam' + 'a']"]
    {
        let expected = eval(source, &json).unwrap_err();
        for error in
            [eval(source, &text), eval(source, &Serde::new(&json)), eval(source, &Variables::new().with_all(&json))]
        {
            assert_eq!(format!("{:?}", error.unwrap_err()), format!("{expected:?}"), "{source}");
        }
    }
}

#[test]
fn only_what_is_read_counts_as_memory() {
    let engine = Engine::builder().limits(Limits::new().with(Limit::MemoryBytes, 1 << 20)).build();
    let text = JsonText::new(format!("{{\"n\": 1, \"zeros\": [{}0]}}", "0,".repeat(100_000)));
    let run = |source| engine.compile(Dialect::Cel, source).unwrap().eval(&text);
    assert_eq!(run("n == 1 && zeros != null").unwrap(), true.into());
    assert_eq!(run("zeros.all(z, z == 0)").unwrap_err().limit(), Some(Limit::MemoryBytes));
}

#[test]
fn small_records_that_are_read_whole_take_little_memory() {
    let engine = Engine::builder().limits(Limits::new().with(Limit::MemoryBytes, 1 << 20)).build();
    let rows: Vec<_> = (0..4_000).map(|id| serde_json::json!({"id": format!("r{id}"), "state": "open"})).collect();
    let (data, rule) =
        (serde_json::json!({"rows": rows}), engine.compile(Dialect::Cel, "rows[0] != rows[size(rows) - 1]").unwrap());
    assert!(rule.test(&JsonText::new(data.to_string())).unwrap());
    assert!(rule.test(&polyexpr::Serde::new(&data)).unwrap());
}

#[test]
fn the_data_is_a_map_or_null() {
    holds("1 < 2", &JsonText::new(" null "));
    assert_eq!(
        eval("1", &JsonText::new("[1]")).unwrap_err().message(),
        "the data must be a map of variables, not list"
    );
    assert_eq!(eval("rows[1]", &Variables::new().with("rows", &JsonText::new("[1, 2]"))).unwrap(), Value::from(2));
}
