//! Ordinary work on much data passes under the default limits, and gets the same answer however its memory is managed.

#[expect(dead_code, reason = "only its objects are needed here")]
#[path = "properties/forms.rs"]
mod forms;

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use polyexpr::{Data, Dialect, Engine, Error, JsonText, Limit, Limits, Options, Value};
use pretty_assertions::assert_eq;

fn run(engine: &Engine, source: &str, data: &impl Data) -> Result<Value, Error> {
    engine.compile(Dialect::Cel, source).unwrap().eval(data)
}

/// `rows`, each with an `id`, an `email`, some `tags` and a `line` of 30 pieces.
fn rows(count: usize) -> Value {
    let line = |id| format!("first{id}{}", ",a".repeat(29));
    Value::list((0..count).map(|id| {
        let tags = Value::map([("of", Value::list([id, 1]))]);
        Value::map([
            ("id", id.into()),
            ("email", format!("u{}@example.org", id * 7).into()),
            ("tags", tags),
            ("line", Value::from(line(id))),
        ])
    }))
}

#[test]
fn what_a_round_builds_and_drops_does_not_count() {
    let (engine, data) = (Engine::new(), Value::map([("rows", rows(100_000))]));
    assert_eq!(run(&engine, "rows.all(r, size(r.line.split(',')) == 30)", &data).unwrap(), true.into());
    let firsts = run(&engine, "rows.map(r, r.line.split(',')[0])", &data).unwrap();
    assert!(firsts == Value::list((0..100_000).map(|id| format!("first{id}"))));
    let kept = run(&engine, "size(rows.map(r, r.line.split(',')))", &data);
    assert_eq!(kept.unwrap_err().limit(), Some(Limit::MemoryBytes));
}

#[test]
fn rounds_that_run_apart_give_what_they_give_in_place() {
    let calls = Arc::new(AtomicI64::new(0));
    let engine = |memory| {
        let calls = calls.clone();
        let builder = Engine::builder().limits(Limits::new().with(Limit::MemoryBytes, memory));
        builder.function("counted", move |value: Value| (calls.fetch_add(1, Ordering::Relaxed), value).1).build()
    };
    let (tight, roomy, data) = (engine(600_000), engine(1 << 30), Value::map([("rows", rows(1_000))]));
    let (json, pieces) = (serde_json::json!(data), "r.line.split(',')");
    for source in [
        "rows.exists(r, #[0] == 'first900')",
        "rows.filter(r, size(#) > r.id % 60).map(r, r.id)",
        "rows.filter(r, size(#) == 30 && r.id % 90 == 0)",
        "rows.map(r, size(#) > 0 && r.id % 10 == 0, {'row': r, 'tags': r.tags, 'first': optional.of(bytes(#[0]))})",
        "rows.map(r, size(#.filter(p, size(p + p) > 2).map(p, [p])))",
        "rows.transformList(i, r, i + size(#))",
        "rows.all(r, #[r.id % 31] != '' && r.id < 990)",
        "rows.all(r, #[0] != '' && (r.id < 900 || r.tasg == 1))",
        "rows.map(r, size(#) / (950 - r.id))",
        "cel.bind(gone, rows.x, size(rows.filter(r, r.id < 99 && size(#) > 0)))",
        "rows.map(r, counted(#[0]))[999]",
        "rows.exists_one(r, counted(size(#) + r.id) == 500)",
    ] {
        let source = source.replace('#', pieces);
        let outcome = |result: Result<Value, Error>| format!("{result:?}, {} calls", calls.swap(0, Ordering::Relaxed));
        let expected = outcome(run(&roomy, &source, &data));
        assert_eq!(outcome(run(&tight, &source, &data)), expected, "{source}");
        assert_eq!(
            outcome(run(&engine(2 << 20), &source, &JsonText::new(serde_json::to_string(&data).unwrap()))),
            expected,
            "{source}"
        );
        assert_eq!(outcome(run(&tight, &source, &json)), outcome(run(&roomy, &source, &json)), "{source}");
        // Objects that are made on demand take more, and cannot be copied.
        assert_eq!(outcome(run(&engine(4 << 20), &source, &forms::owning(&data))), expected, "{source}");
    }
}

#[test]
fn a_page_gives_back_what_its_rounds_build() {
    let options = Options::new().limits(Limits::new().with(Limit::MemoryBytes, 4_000));
    let page = Engine::new().compile_with(
        Dialect::Htx,
        "{{ each r in rows }}{{ length(uppercase(r.line)) }},{{ endeach }}",
        &options,
    );
    let expected: String = (0..500).map(|id| format!("{},", 63 + id.to_string().len())).collect();
    assert_eq!(page.unwrap().render(&Value::map([("rows", rows(500))])).unwrap(), expected);
}

#[test]
fn a_long_list_that_a_loop_searches_is_indexed_once() {
    let allow = Value::list((0..25_000).map(|n| format!("u{}@example.org", n * 2)));
    let data = Value::map([("rows", rows(5_000)), ("allow", allow)]);
    for source in [
        "size(rows.filter(r, r.email in allow))",
        "size(rows.filter(r, !(r.email in allow.map(a, a) + ['x'])))",
        "cel.bind(a, allow, size(rows.filter(r, [r].exists(s, s.email in a))))",
    ] {
        assert_eq!(run(&Engine::new(), source, &data).unwrap(), 2_500.into(), "{source}");
        assert_eq!(run(&Engine::new(), source, &forms::owning(&data)).unwrap(), 2_500.into(), "{source}");
    }
}

#[test]
fn an_index_finds_what_a_search_finds() {
    let odd =
        "[1.0, 2u, -0.0, 0.0 / 0.0, null, true, b'a', [1, 2.0], {'a': 1u}, 9007199254740993, 9007199254740992.0, 'x']";
    let data = Value::map([("fill", Value::list(100..140))]);
    for (list, items) in [
        ("fill + [1, 2, 0, null, [1.0, 2], {'a': 1}, 9007199254740993]", odd),
        (&format!("fill + {odd}"), "[1, 2, 0, 9007199254740992, 9007199254740993, b'a', false]"),
    ] {
        let source = format!("[1, 2].map(n, (fill + {items}).map(x, x in ({list}).filter(y, y != 100 + n)))");
        let plain = Engine::new().compile_with(Dialect::Cel, &source, &Options::new().unoptimised()).unwrap();
        assert_eq!(run(&Engine::new(), &source, &data).unwrap(), plain.eval(&data).unwrap());
    }
}

#[test]
fn a_join_of_two_long_lists_passes() {
    let side = |from: i64| Value::list((from..from + 1_500).map(|id| Value::map([("id", id)])));
    let data = Value::map([("a", side(0)), ("b", side(1_490))]);
    assert_eq!(run(&Engine::new(), "size(a.filter(x, b.exists(y, y.id == x.id)))", &data).unwrap(), 10.into());
}

#[test]
fn a_binding_that_has_failed_neither_holds_memory_nor_loses_its_fault() {
    let engine = Engine::builder().limits(Limits::new().with(Limit::MemoryBytes, 600_000)).build();
    let (data, has_30) = (Value::map([("rows", rows(5_000))]), "size(r.line.split(',')) == 30");
    for source in [
        format!("rows.all(r, cel.bind(n, r.note, {has_30} || n == 'ok'))"),
        format!("cel.bind(n, rows[0].note, true) && rows.all(r, {has_30})"),
    ] {
        assert_eq!(run(&engine, &source, &data).unwrap(), true.into(), "{source}");
    }
    for (bound, cause) in [("rows[0].note", "has no field `note`"), ("1 / (size(rows) - 5000)", "division by zero")] {
        let source = format!("cel.bind(n, {bound}, rows.map(r, {has_30} && r.id < 4999 ? 1 : n))");
        let error = run(&engine, &source, &data).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn variables_from_several_places_do_not_keep_a_host_functions_memory() {
    let builder = Engine::builder().limits(Limits::new().with(Limit::MemoryBytes, 600_000));
    let (engine, rows) = (builder.function("wide", |text: &str| text.repeat(100)).build(), rows(5_000));
    let data = polyexpr::Variables::new().with("rows", &rows);
    assert_eq!(run(&engine, "rows.map(r, size(wide(r.email)))[0]", &data).unwrap(), 1_400.into());
}
