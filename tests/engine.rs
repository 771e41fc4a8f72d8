//! The cache, host functions, and what evaluation promises about memory and buffers.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::SystemTime;

use polyexpr::Dialect::{Cel, Htx, Invariant, InvariantCel, Maverick, YamlGraphCondition};
use polyexpr::{Engine, ErrorKind, Limit, Limits, Options, Value};
use pretty_assertions::assert_eq;
use serde_json::json;

#[test]
fn a_scalar_predicate_over_borrowed_data_allocates_nothing() {
    let json = json!({"user": {"age": 36, "name": "Ada Lovelace", "roles": ["author"]}, "items": [{"qty": 2}, {"qty": 50}], "inputs": {"on": true}});
    let value = Value::from_serialize(&json).unwrap();
    let rules = [
        (Cel, "user.age >= 18 && user.name != ''"),
        (Cel, "(user.age + 1) * 2 > size(user.name) && 'author' in user.roles && has(user.age)"),
        (Cel, "items.exists(i, i.qty > 40 && i.qty < user.age * 2) && user.name.matches('^A.* L')"),
        (YamlGraphCondition, "user.age > 1.5 and user.name != nobody"),
        (Maverick, "inputs.on and not inputs['on'] == 'yes'"),
    ];
    for (dialect, source) in rules {
        let program = Engine::new().compile(dialect, source).unwrap();
        let run = || assert!(program.test(&json).unwrap() && program.eval(&value).unwrap() == true.into(), "{source}");
        assert_eq!(allocation_counter::measure(run).count_total, 0, "{source}");
    }
}

#[test]
fn rendering_into_a_buffer_with_room_allocates_nothing() {
    let program =
        Engine::new().compile(Htx, "{{ each p in people }}<li>{{ p.name }} {{ p.age }}</li>{{ endeach }}").unwrap();
    let (data, mut out) = (json!({"people": [{"name": "A & B", "age": 3}]}), String::with_capacity(10_000));
    assert_eq!(allocation_counter::measure(|| program.render_to(&data, &mut out).unwrap()).count_total, 0);
    assert_eq!(out, "<li>A &amp; B 3</li>");
}

#[test]
fn an_error_leaves_the_buffer_as_it_was() {
    let program = Engine::new().compile(Htx, "written first {{ list }}").unwrap();
    let mut out = String::from("kept é");
    assert_eq!(program.render_to(&json!({"list": [1]}), &mut out).unwrap_err().kind(), ErrorKind::Type);
    assert_eq!(out, "kept é");
}

#[test]
fn what_is_in_the_buffer_does_not_count_as_output() {
    let engine = Engine::builder().limits(Limits::new().with(Limit::OutputBytes, 2)).build();
    let mut out = String::from("earlier ");
    engine.compile(Htx, "{{ slug(s) }}").unwrap().render_to(&json!({"s": "AB"}), &mut out).unwrap();
    assert_eq!(out, "earlier ab");
}

#[test]
fn the_clock_is_read_once_in_each_evaluation_and_never_ahead() {
    let reads = Arc::new(AtomicI64::new(0));
    let counter = reads.clone();
    let day = move || {
        SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(86_400 * counter.fetch_add(1, Ordering::Relaxed) as u64)
    };
    let program = Engine::builder()
        .clock(day)
        .build()
        .compile(Htx, r#"{{ days_since("1970-01-01") }}{{ format_date("now", "z") }}"#)
        .unwrap();
    assert_eq!(reads.load(Ordering::Relaxed), 0);
    assert_eq!([(); 2].map(|()| program.render(&Value::NULL).unwrap()), ["00", "11"]);
}

#[test]
fn the_cache_tells_dialects_options_and_structures_apart() {
    let engine = Engine::new();
    let run = |dialect, source: &Value, options: &Options| {
        engine.cached_with(dialect, source, options)?.eval(&Value::NULL).map(|value| format!("{value:?}"))
    };
    let (plain, division) = (Options::new(), Value::from("7 / 2"));
    for _ in 0..2 {
        assert_eq!(run(Cel, &division, &plain).unwrap(), "3");
        assert!(run(InvariantCel, &division, &plain).is_err());
        assert_eq!(run(InvariantCel, &division, &plain.clone().upstream(true)).unwrap(), "3");
        assert!(run(Cel, &division, &plain.clone().limits(Limits::new().with(Limit::Depth, 0))).is_err());
        let decimals = ["1.5", "1.50"].map(|text| Value::parse_decimal(text).unwrap());
        for tree in [Value::map([("a", 1), ("b", 2)]), Value::map([("b", 2), ("a", 1)]), 1.into(), 1.0.into()]
            .iter()
            .chain(&decimals)
        {
            assert_eq!(run(Invariant, tree, &plain).unwrap(), format!("{tree:?}"));
        }
    }
}

#[test]
fn a_cache_hit_neither_compiles_nor_allocates() {
    let engine = Engine::new();
    engine.cached(Cel, "a > 1").unwrap();
    assert_eq!(allocation_counter::measure(|| drop(engine.cached(Cel, "a > 1").unwrap())).count_total, 0);
}

#[test]
fn the_cache_stays_within_its_weight_under_several_threads() {
    const BYTES: usize = 200_000;
    let engine = Engine::builder().cache_bytes(BYTES).build();
    let work = |thread: i64| {
        for round in 0..1_500 {
            let n = if round % 2 == 0 { round % 20 } else { thread * 10_000 + round };
            let source = format!("x + {n} // {}", "padding ".repeat(round as usize % 300));
            assert_eq!(engine.cached(Cel, &source).unwrap().eval(&json!({"x": 1})).unwrap(), (n + 1).into());
            assert!(engine.cache_weight() <= BYTES as u64);
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|thread| _ = scope.spawn(move || work(thread))));
    assert!(engine.cache_weight() > BYTES as u64 / 4);
    // A program that is heavier than the whole cache still works.
    assert_eq!(engine.cached(Htx, &"x".repeat(BYTES)).unwrap().render(&Value::NULL).unwrap().len(), BYTES);
}

#[test]
fn position_hints_never_change_an_answer() {
    let program = Engine::new().compile(Cel, "a - b").unwrap();
    let orders = [
        Value::map([("a", 5), ("b", 3)]),
        Value::map([("b", 3), ("a", 5)]),
        Value::map([("c", 9), ("b", 3), ("a", 5)]),
    ];
    std::thread::scope(|scope| {
        for data in &orders {
            scope.spawn(|| (0..5_000).for_each(|_| assert_eq!(program.eval(data).unwrap(), 2.into())));
        }
    });
}

#[test]
fn serde_types_convert_whole() {
    #[derive(serde::Serialize)]
    enum Shape {
        Dot,
        Circle(f32),
        Box { w: u8, h: u64 },
    }
    let value = Value::from_serialize(&(
        [Shape::Dot, Shape::Circle(f32::NAN), Shape::Box { w: 1, h: u64::MAX }],
        'c',
        None::<u8>,
    ))
    .unwrap();
    assert_eq!(
        format!("{value:?}"),
        r#"[["Dot", {"Circle": NaN}, {"Box": {"w": 1, "h": 18446744073709551615u}}], "c", null]"#
    );
    assert_eq!(Value::from_serialize(&u128::MAX).unwrap_err().kind(), ErrorKind::Value);
    assert_eq!(
        Value::from_serialize(&std::collections::BTreeMap::from([([1], 2)])).unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn a_fault_within_has_names_only_the_path() {
    let data = json!({"a": {"n": []}});
    let message = |source| Engine::new().compile(Cel, source).unwrap().eval(&data).unwrap_err().to_string();
    assert!(message("has(a.b.c)").contains("`a` has no field `b`"));
    assert!(message("!has( a.n.b.c )").contains("`a.n` is list"));
}
