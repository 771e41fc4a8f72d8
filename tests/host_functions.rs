//! The host's functions and opaque values.

use std::error::Error as _;
use std::fmt;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex};

use polyexpr::Dialect::{Cel, Htx, InvariantCel};
use polyexpr::{Dialect, Engine, Error, ErrorKind, HostError, Limit, Limits, Opaque, Options, Rest, State, Value};
use pretty_assertions::assert_eq;
use serde_json::json;

fn run(engine: &Engine, dialect: Dialect, source: &str) -> Result<Value, Error> {
    engine.compile(dialect, source)?.eval(&Value::map([("home", Value::opaque(Point(1, 2)))]))
}

#[test]
fn a_host_function_holds_state_and_is_never_folded() {
    let calls = Arc::new(AtomicI64::new(0));
    let counter = calls.clone();
    let engine = Engine::builder().function("next", move || counter.fetch_add(1, Ordering::Relaxed)).build();
    let program = engine.compile(Cel, "[next(), next()]").unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 0);
    assert_eq!([(); 2].map(|()| program.eval(&Value::NULL).unwrap()), [Value::list([0, 1]), Value::list([2, 3])]);
}

#[test]
fn host_functions_serve_every_language_with_calls() {
    let engine = Engine::builder()
        .function("pad", |text: &str, width: i64| format!("{text:>0$}", width as usize))
        .function("acme.pair", |value: &Value| Value::map([("it", value)]))
        .function("trim", |_: &str| "mine")
        .build();
    let run = |dialect, source| {
        engine.compile(dialect, source).and_then(|program| program.eval(&json!({"s": "<", "xs": [1]})))
    };
    assert_eq!(run(Htx, "{{ pad(s, 3) }} {{ trim(s) }}").unwrap(), "  &lt; mine".into());
    assert_eq!(run(InvariantCel, "s.pad(2) + s.trim()").unwrap(), " <mine".into());
    assert_eq!(run(Cel, "acme.pair(xs).it[0]").unwrap(), 1.into());
    assert_eq!(run(Cel, "pad(1, 2)").unwrap_err().message(), "`pad` cannot take (int, int)");
    assert_eq!(run(Htx, "{{ pda(s, 2) }}").unwrap_err().help(), Some("did you mean `pad`?"));
}

#[test]
fn a_host_function_that_fails_or_panics_leaves_the_engine_usable() {
    let engine = Engine::builder()
        .function("half", |n: i64| if n % 2 == 0 { Ok(n / 2) } else { Err("odd") })
        .function("explode", |n: i64| if n > 0 { panic!("boom") } else { n })
        .build();
    let run = |source, n| engine.cached(Cel, source).unwrap().eval(&json!({"n": n}));
    let (failed, panicked) = (run("half(n)", 1).unwrap_err(), run("explode(n)", 1).unwrap_err());
    assert_eq!((failed.kind(), failed.message(), failed.span()), (ErrorKind::Value, "`half` failed: odd", Some(0..7)));
    assert_eq!((panicked.kind(), panicked.message()), (ErrorKind::Value, "`explode` failed: it panicked"));
    assert_eq!([run("half(n)", 4).unwrap(), run("explode(n)", 0).unwrap()], [2.into(), 0.into()]);
}

#[test]
fn a_number_that_a_host_function_cannot_hold_is_explained() {
    let engine = Engine::builder().function("pad", |text: &str, width: u64| text.len() as u64 + width).build();
    for source in ["pad('a', -1)", "pad('a', 1.5)"] {
        let error = engine.compile(Cel, source).unwrap().eval(&json!({})).unwrap_err();
        assert_eq!(error.help(), Some("an integer parameter needs a whole number within its range"), "{source}");
    }
}

#[test]
fn what_a_host_function_returns_is_charged() {
    let engine = Engine::builder()
        .limits(Limits::new().with(Limit::MemoryBytes, 99))
        .function("big", || "x".repeat(100))
        .build();
    assert_eq!(engine.compile(Cel, "big()").unwrap().eval(&Value::NULL).unwrap_err().limit(), Some(Limit::MemoryBytes));
}

#[test]
fn a_dotted_name_is_called_from_every_language_with_calls() {
    let engine = Engine::builder().function("geo.flat.area", |a: i64, b: i64| a * b).build();
    assert_eq!(run(&engine, Cel, "geo.flat.area(2, 3)").unwrap(), 6.into());
    assert_eq!(run(&engine, InvariantCel, "geo.flat.area(2, 3)").unwrap(), 6.into());
    assert_eq!(run(&engine, Htx, "{{ geo.flat.area(2, 3) }}").unwrap(), "6".into());
    assert_eq!(
        run(&engine, Cel, "geo.flat.area(2)").unwrap_err().message(),
        "`geo.flat.area` takes 2 arguments, not 1"
    );
    assert_eq!(run(&engine, Cel, "geo.flat.aera(2, 3)").unwrap_err().help(), Some("did you mean `geo.flat.area`?"));
}

#[test]
fn an_overload_hides_nothing() {
    let engine = Engine::builder()
        .overload("contains", |list: &[Value], item: &Value| list.contains(item))
        .overload("size", |n: i64| n.to_string().len())
        .overload("uppercase", |text: &str, times: u64| text.to_uppercase().repeat(times as usize))
        .overload("math.abs", |text: &str| text.trim_start_matches('-').to_owned())
        .build();
    for source in [
        "'abc'.contains('b') && [1].contains(1) && !contains([1], 2)",
        "size('abc') == 3 && size(1234) == 4 && [1].size() == 1",
        "math.abs(-1) == 1 && math.abs('-1') == '1'",
    ] {
        assert_eq!(run(&engine, Cel, source).unwrap(), true.into(), "{source}");
        assert_eq!(engine.check(Cel, source, &Options::new()).len(), 0, "{source}");
    }
    assert_eq!(run(&engine, Htx, r#"{{ uppercase("a") }} {{ uppercase("b", 2) }}"#).unwrap(), "A BB".into());
    let refused = run(&engine, Cel, "1.contains(2)").unwrap_err();
    assert_eq!((refused.kind(), refused.help()), (ErrorKind::Type, Some("it takes (string, string) or (list, dyn)")));
}

#[test]
fn the_overload_that_needs_no_conversion_is_chosen() {
    let engine = Engine::builder()
        .overload("kind", |_: &Value| "any")
        .overload("kind", |_: f64| "double")
        .overload("kind", |_: i64| "int")
        .overload("kind", |_: &Point| "point")
        .overload("kind", |_: &Broken| "broken")
        .overload("half", |n: f64| n / 2.0)
        .function("broken", || Value::opaque(Broken))
        .build();
    let kinds = run(&engine, Cel, "[kind(1), kind(1.0), kind(home), kind('a'), half(1)]").unwrap();
    assert_eq!(format!("{kinds:?}"), r#"["int", "double", "point", "any", 0.5]"#);
    assert_eq!(run(&engine, Cel, "kind(broken())").unwrap(), "broken".into());
}

#[test]
fn rest_takes_any_number_of_arguments() {
    let engine = Engine::builder()
        .function("total", |start: i64, Rest(more): Rest<i64>| start + more.iter().sum::<i64>())
        .build();
    assert_eq!(run(&engine, Cel, "[total(1), total(1, 2, 3, 4, 5, 6, 7, 8, 9)]").unwrap(), Value::list([1, 45]));
    assert_eq!(run(&engine, Cel, "total(1, 2, 'a')").unwrap_err().kind(), ErrorKind::Type);
    assert_eq!(run(&engine, Cel, "total()").unwrap_err().message(), "`total` takes 1 or more arguments, not 0");
}

#[test]
fn state_belongs_to_one_evaluation() {
    type Log = Mutex<Vec<String>>;
    let engine = Engine::builder()
        .function("log", |State(log): State<'_, Log>, text: String| log.lock().unwrap().push(text))
        .function("is_logged", |log: Option<State<'_, Log>>| log.is_some())
        .build();
    let program = engine.compile(Cel, "['a', 'b'].all(x, log(x) == null) && is_logged()").unwrap();
    for _ in 0..2 {
        let log = Log::default();
        assert!(program.evaluation().state(&log).test(&Value::NULL).unwrap());
        assert_eq!(log.into_inner().unwrap(), ["a", "b"]);
    }
    assert_eq!(run(&engine, Cel, "is_logged()").unwrap(), false.into());
    let program = engine.compile(Cel, "log('a')").unwrap();
    for error in [program.eval(&Value::NULL), program.evaluation().state(&1).eval(&Value::NULL)] {
        assert_eq!(error.unwrap_err().message(), "`log` needs state that this evaluation was not given");
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the directory is down")]
struct Outage(#[source] std::io::Error);

#[test]
fn the_hosts_own_error_can_be_reached() {
    let outage = || -> Result<bool, HostError> { Err(Outage(std::io::ErrorKind::TimedOut.into()).into()) };
    let error = run(&Engine::builder().function("lookup", outage).build(), Cel, "lookup() && true").unwrap_err();
    assert_eq!(error.message(), "`lookup` failed: the directory is down");
    let cause = error.source().unwrap().downcast_ref::<Outage>().unwrap();
    assert_eq!(cause.0.kind(), std::io::ErrorKind::TimedOut);
}

#[derive(PartialEq)]
struct Point(i64, i64);

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} {}>", self.0, self.1)
    }
}

impl Opaque for Point {
    fn type_name(&self) -> &str {
        "geo.Point"
    }
}

struct Broken;

impl PartialEq for Broken {
    fn eq(&self, _: &Self) -> bool {
        panic!("no equality")
    }
}

impl fmt::Display for Broken {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        panic!("no text")
    }
}

impl Opaque for Broken {
    fn type_name(&self) -> &str {
        "Broken"
    }
}

#[test]
fn an_opaque_value_has_a_type_equality_and_a_text() {
    let engine = Engine::builder().function("point", |x: i64, y: i64| Value::opaque(Point(x, y))).build();
    let holds = "home == point(1, 2) && home != point(2, 1) && home != 1 && home in [point(1, 2)] \
        && type(home) == type(point(0, 0)) && type(home) != map && string(home) == '<1 2>'";
    assert_eq!(run(&engine, Cel, holds).unwrap(), true.into());
    assert_eq!(run(&engine, Htx, "{{ home }}").unwrap(), "&lt;1 2&gt;".into());
    assert!(run(&engine, Cel, "[home][0]").unwrap().as_opaque() == Some(&Point(1, 2)));
    assert_eq!(
        serde_json::to_value(run(&engine, Cel, "[home, type(home)]").unwrap()).unwrap(),
        json!(["<1 2>", "geo.Point"])
    );
    for source in ["home.x", "home < home", "{home: 1}"] {
        assert_eq!(run(&engine, Cel, source).unwrap_err().kind(), ErrorKind::Type, "{source}");
    }
}

#[test]
fn an_opaque_value_that_panics_gives_an_error() {
    let engine = Engine::builder().function("broken", || Value::opaque(Broken)).build();
    for source in ["broken() == broken()", "string(broken())"] {
        assert_eq!(run(&engine, Cel, source).unwrap_err().kind(), ErrorKind::Value, "{source}");
    }
}

#[test]
fn a_host_function_may_return_an_object() {
    use polyexpr::{Item, Object};

    /// Endless, so it cannot have been copied.
    struct Multiples(i64);
    impl Object for Multiples {
        fn is_list(&self) -> bool {
            true
        }

        fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
            Ok(Some((self.0 * i64::try_from(index)?).into()))
        }
    }

    let engine = Engine::builder()
        .function("multiples", |of: i64| Item::owned(Multiples(of)))
        .function("parsed", |text: &str| text.parse().map(|of| Item::owned(Multiples(of))))
        .build();
    assert_eq!(run(&engine, Cel, "multiples(3)[4] + parsed('5')[2]").unwrap(), 22.into());
    assert_eq!(run(&engine, Cel, "parsed('five')[2]").unwrap_err().kind(), ErrorKind::Value);
}

#[test]
fn an_opaque_value_has_no_order_even_where_unlike_types_compare_false() {
    let engine = Engine::new();
    assert_eq!(run(&engine, Dialect::YamlGraphCondition, "home > 1").unwrap_err().kind(), ErrorKind::Type);
    assert_eq!(run(&engine, Dialect::YamlGraphCondition, "home != 1").unwrap(), true.into());
}

#[test]
fn a_callback_interrupts_an_evaluation() {
    let looks = Arc::new(AtomicI64::new(0));
    let counter = looks.clone();
    let engine = Engine::builder().interrupt(move || counter.fetch_add(1, Ordering::Relaxed) == 2).build();
    let data = Value::map([("l", Value::list(0..500))]);
    assert!(engine.compile(Cel, "l.all(a, a >= 0)").unwrap().test(&data).unwrap());
    assert_eq!(looks.load(Ordering::Relaxed), 0);

    let error = engine.compile(Cel, "l.all(a, l.all(b, a + b >= 0)) || l[0] == 0").unwrap().test(&data).unwrap_err();
    assert_eq!((error.kind(), error.limit(), looks.load(Ordering::Relaxed)), (ErrorKind::Limit, None, 3));
}
