//! Each limit allows its own number and refuses one more, and the host can stop an evaluation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use polyexpr::Dialect::{
    Cel, Htx, HtxHydrate, HtxPage, Invariant, InvariantCel, Maverick, MaverickTemplate, YamlGraphCondition,
    YamlGraphValue,
};
use polyexpr::{Dialect, Engine, Error, ErrorKind, Limit, Limits, Options, Value};
use pretty_assertions::assert_eq;

fn run(dialect: Dialect, source: &Value, data: &Value, limits: Limits) -> Result<Value, Error> {
    Engine::new().compile_with(dialect, source, &Options::new().limits(limits))?.eval(data)
}

fn wrapped(open: &str, core: &str, close: &str, times: usize) -> Value {
    [&open.repeat(times), core, &close.repeat(times)].concat().into()
}

fn nested(depth: usize) -> Value {
    (0..depth).fold(Value::NULL, |inner, _| Value::list([inner]))
}

fn with_x(x: impl Into<Value>) -> Value {
    let x = x.into();
    Value::map([("x", x.clone()), ("item", x)])
}

/// `case(most)` passes with the default limits, and `case(most + 1)` passes `limit`.
#[track_caller]
fn boundary(limit: Limit, most: usize, dialect: Dialect, case: impl Fn(usize) -> (Value, Value)) {
    let outcome = |size, limits| {
        let (source, data) = case(size);
        run(dialect, &source, &data, limits).map(|_| ())
    };
    outcome(most, Limits::new()).unwrap();
    let error = outcome(most + 1, Limits::new()).unwrap_err();
    assert_eq!((error.kind(), error.limit()), (ErrorKind::Limit, Some(limit)));
    assert!(error.message().contains(&format!("`{limit}` is {most}")), "{error}");
    outcome(most + 1, Limits::new().with(limit, most + 1)).unwrap();
}

#[test]
fn source_bytes() {
    boundary(Limit::SourceBytes, 1 << 20, Cel, |size| (wrapped(" ", "1", "", size - 1), Value::NULL));
    let tree = Value::map([("key", "x".repeat(1 << 20))]);
    assert_eq!(run(Invariant, &tree, &Value::NULL, Limits::new()).unwrap_err().limit(), Some(Limit::SourceBytes));
}

#[test]
fn depth() {
    for (open, core, close) in
        [("(", "1", ")"), ("[", "1", "]"), ("!", "true", ""), ("(1 + ", "1", ")"), ("", "''", ".trim()")]
    {
        boundary(Limit::Depth, 100, Cel, |size| (wrapped(open, core, close, size), Value::NULL));
    }
    boundary(Limit::Depth, 100, Maverick, |size| (wrapped("(", "item", ")", size), with_x(1)));
    boundary(Limit::Depth, 100, Dialect::HtxFile, |size| {
        (wrapped("<htx:rel name=\"a\">", "", "</htx:rel>", size), Value::NULL)
    });
    boundary(Limit::Depth, 100, Htx, |size| (format!("{{{{ {}x }}}}", "not ".repeat(size)).into(), Value::NULL));
    boundary(Limit::Depth, 100, Invariant, |size| (nested(size), Value::NULL));
}

#[test]
fn a_flat_chain_counts_once() {
    for link in ["false || ", "1 + ", "false ? 0 : "] {
        run(
            Cel,
            &wrapped(link, if link.contains('|') { "true" } else { "1" }, "", 500),
            &Value::NULL,
            Limits::new().with(Limit::Depth, 1),
        )
        .unwrap();
    }
}

#[test]
fn call_depth() {
    boundary(Limit::CallDepth, 64, Cel, |size| (wrapped("dyn(", "1", ")", size), Value::NULL));
    boundary(Limit::CallDepth, 5, Htx, |size| {
        (format!("{{{{ {}1{} }}}}", "abs(".repeat(size), ")".repeat(size)).into(), Value::NULL)
    });
}

#[test]
fn iterations() {
    let records = |size| with_x(Value::list(vec![Value::map([("n", 0)]); size]));
    for source in ["x.all(r, true)", "x.exists(r, r.n > 0)", "size(x.filter(r, r.n == 0))"] {
        let outcome = |size| run(Cel, &source.into(), &records(size), Limits::new().with(Limit::Iterations, 5_000));
        assert_eq!((outcome(5_000).is_ok(), outcome(5_001).unwrap_err().limit()), (true, Some(Limit::Iterations)));
    }
    let nested = "x.all(a, y.all(b, true)) && z.all(c, true)";
    boundary(Limit::Iterations, 10_000_000, Cel, |size| {
        let lengths = [("x", 999), ("y", 9_999), ("z", size - 9_990_000)];
        (nested.into(), Value::map(lengths.map(|(name, length)| (name, Value::list(0..length)))))
    });
    let two_loops = "{{ each a in 1 }}{{ each b in x }}{{ endeach }}{{ endeach }}";
    boundary(Limit::Iterations, 1_000, Htx, |size| (two_loops.into(), records(size - 1)));
}

#[test]
fn output_bytes() {
    for (dialect, source) in [(Cel, "x"), (Cel, "dyn(x)"), (MaverickTemplate, "${{ item }}")] {
        boundary(Limit::OutputBytes, 16 << 20, dialect, |size| (source.into(), with_x("x".repeat(size))));
    }
    for (dialect, source) in [(Htx, "-{{ x }}"), (HtxHydrate, "-__x__"), (HtxPage, "{{ x }}-")] {
        boundary(Limit::OutputBytes, 1 << 20, dialect, |size| (source.into(), with_x("x".repeat(size - 5) + "<")));
    }
}

#[test]
fn memory_bytes() {
    boundary(Limit::MemoryBytes, 64 << 20, Cel, |size| ("size(x + 'x')".into(), with_x("x".repeat(size - 1))));
    let repeated = |times: usize| {
        run(
            YamlGraphValue,
            &format!("{{state.x * {times}}}").into(),
            &with_x("x"),
            Limits::new().with(Limit::MemoryBytes, 50),
        )
    };
    assert_eq!(repeated(50).unwrap(), "x".repeat(50).into());
    assert_eq!(repeated(51).unwrap_err().limit(), Some(Limit::MemoryBytes));
}

#[test]
fn steps() {
    // A program's steps are the compiler's business, so the boundary is found, and must be sharp and grow with the work.
    let least_steps = |source: &str, data: Value| {
        let outcome = |steps| run(Cel, &source.into(), &data, Limits::new().with(Limit::Steps, steps));
        let least = (0..100_000).collect::<Vec<_>>().partition_point(|steps| outcome(*steps).is_err());
        outcome(least).unwrap();
        assert_eq!(outcome(least - 1).unwrap_err().limit(), Some(Limit::Steps));
        least
    };
    assert!(least_steps("x == 1", with_x(1)) < 20);
    let [short, long] = [100, 1_000].map(|length| least_steps("x.all(n, n >= 0)", with_x(Value::list(0..length))));
    assert!((8 * short..11 * short).contains(&long), "{short} and {long}");
    let [short, long] = [10_000, 100_000].map(|length| least_steps("x.contains('y')", with_x("x".repeat(length))));
    assert!((8 * short..11 * short).contains(&long), "{short} and {long}");
}

#[test]
fn data_depth() {
    let walks = [
        (Cel, "x == x"),
        (Cel, "x"),
        (Cel, "'%s'.format([x])"),
        (InvariantCel, "x"),
        (YamlGraphCondition, "x < x"),
        (MaverickTemplate, "${{ item }}"),
        (HtxPage, "__x__"),
    ];
    for (dialect, source) in walks {
        boundary(Limit::DataDepth, 128, dialect, |size| (source.into(), with_x(nested(size))));
    }
}

#[test]
fn tag_length() {
    boundary(Limit::TagLength, 2_000, Htx, |size| {
        (format!("{{{{!  \"{}\"  }}}}", "é".repeat(size - 2)).into(), Value::NULL)
    });
}

#[test]
fn block_depth() {
    boundary(Limit::BlockDepth, 10, Htx, |size| {
        (wrapped("{{ if x }}{{ else }}", "", "{{ endif }}", size), Value::NULL)
    });
    run(
        Htx,
        &wrapped("{{ each a in 1 }}", "", "{{ endeach }}", 20),
        &Value::NULL,
        Limits::new().with(Limit::Depth, 20),
    )
    .unwrap();
}

#[test]
fn the_highest_depths_fit_a_small_stack() {
    let check = || {
        let limits = [Limit::Depth, Limit::CallDepth, Limit::DataDepth]
            .iter()
            .fold(Limits::new(), |limits, limit| limits.with(*limit, usize::MAX));
        let (depth, data_depth) = (limits.get(Limit::Depth).unwrap(), limits.get(Limit::DataDepth).unwrap());
        let in_maps = |depth| (0..depth).fold(Value::NULL, |inner, _| Value::map([("k", inner)]));
        let (engine, options) = (Engine::new(), Options::new().limits(limits));
        let mut sources = vec![
            (Htx, wrapped("{{ each a in 1 }}", "{{ a }}", "{{ endeach }}", depth)),
            (Htx, format!("{{{{ {}1{} }}}}", "abs(".repeat(depth), ")".repeat(depth)).into()),
            (Maverick, wrapped("(item and ", "item", ")", depth)),
            (Invariant, in_maps(depth)),
            (InvariantCel, "x".into()),
            (MaverickTemplate, "${{ item }}".into()),
            (HtxPage, "__x__".into()),
            (Dialect::HtxFile, wrapped("<htx:nest name=\"k\">", "__loop__", "</htx:nest>", depth / 2)),
        ];
        let forms = [
            ("[", "]"),
            ("(x == 1 || ", ")"),
            ("dyn(", ")"),
            ("[1].map(a, ", ")"),
            ("[1].all(a, ", ")"),
            ("cel.bind(a, 1, ", ")"),
            ("x.?z.orValue(", ")"),
            ("{?1: x.?z, 2: ", "}"),
        ];
        sources.extend(forms.map(|(open, close)| (Cel, wrapped(open, "true", close, depth - 1))));
        sources.extend([
            (Cel, wrapped("regex.replace('a', 'a', ", "'b'", ")", depth)),
            (Cel, wrapped("[1].transformMapEntry(i, a, ", "{}", ")", depth - 1)),
            (Cel, wrapped("[].sortBy(a, ", "1", ")", depth - 1)),
            (Cel, wrapped("[].exists_one(a, ", "true", ")", depth - 1)),
            (Cel, wrapped("", "[1]", ".sortBy(a, a)", depth - 1)),
            (Dialect::CelKubernetes, wrapped("Object{?b: x.?z, a: ", "1", "}", depth - 1)),
            (Dialect::CelKubernetes, wrapped("", "x", ".?__in__", depth)),
            (Dialect::CelKubernetes, wrapped("", "x.?z", ".__in__", depth - 1)),
        ]);
        sources.extend(
            ["[x, x, x, x, x, x, x, x, x].distinct().size()", "json.encode(x)"].map(|source| (Cel, source.into())),
        );
        sources.extend(["x == x", "'%s'.format([x])"].map(|source| (Cel, source.into())));
        let text = serde_json::to_string(&with_x(in_maps(data_depth - 1))).unwrap();
        let mut reader = serde_json::Deserializer::from_str(&text);
        reader.disable_recursion_limit();
        let json: serde_json::Value = serde::Deserialize::deserialize(&mut reader).unwrap();
        let data = Value::from_serialize(&json).unwrap();
        for (dialect, source) in sources {
            let program = engine.compile_with(dialect, &source, &options).unwrap();
            assert_eq!(program.eval(&data).unwrap(), program.eval(&json).unwrap());
            assert!(engine.check(dialect, &source, &options).is_empty());
            assert!(engine.explain(dialect, &source, &options, &data).unwrap().result().is_ok());
        }
        assert_eq!(Value::from_serialize(&[json]).unwrap_err().limit(), Some(Limit::DataDepth));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn no_operator_absorbs_a_limit() {
    for source in [
        "x.all(n, true) || true",
        "false && true || [1].exists(a, x.all(n, true)) || true",
        "cel.bind(a, x.all(n, true), true)",
    ] {
        let error =
            run(Cel, &source.into(), &with_x(Value::list(0..9)), Limits::new().with(Limit::Iterations, 5)).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Iterations));
    }
}

#[test]
fn folding_obeys_the_limits() {
    let error =
        run(Cel, &"size('aaaa'.replace('a', 'bbbb'))".into(), &Value::NULL, Limits::new().with(Limit::MemoryBytes, 15))
            .unwrap_err();
    assert_eq!(error.limit(), Some(Limit::MemoryBytes));
}

#[test]
fn a_program_changes_limits_on_top_of_its_engine() {
    let engine = Engine::builder().limits(Limits::new().with(Limit::Iterations, 2).with(Limit::OutputBytes, 3)).build();
    let raised = Options::new().limits(Limits::new().with(Limit::Iterations, 9));
    let limit = |options| {
        engine.compile_with(Cel, "[1, 2, 3].map(n, n)", options).unwrap().eval(&Value::NULL).unwrap_err().limit()
    };
    assert_eq!([limit(&Options::new()), limit(&raised)], [Some(Limit::Iterations), Some(Limit::OutputBytes)]);
}

#[test]
fn a_deadline_or_a_flag_stops_one_evaluation() {
    let unbounded = Limits::new().with(Limit::Iterations, usize::MAX).with(Limit::Steps, usize::MAX);
    let (engine, data) = (Engine::builder().limits(unbounded).build(), with_x(Value::list(0..10_000)));
    let endless = engine.compile(Cel, "x.all(a, x.all(b, x.all(c, true))) || true").unwrap();

    let error = endless.evaluation().deadline(Instant::now() + Duration::from_millis(20)).eval(&data).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, "the evaluation passed its deadline"));

    let flag = Arc::new(AtomicBool::new(false));
    let setter = flag.clone();
    std::thread::spawn(move || setter.store(true, Ordering::Relaxed));
    let error = endless.evaluation().cancel_flag(&flag).test(&data).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, "the evaluation was cancelled"));
    assert!(endless.test(&with_x(Value::list([1]))).unwrap());
}

#[test]
fn later_changes_add_to_earlier_ones() {
    let (rounds, depth) = (Limits::new().with(Limit::Iterations, 1), Limits::new().with(Limit::Depth, 50));
    let by_engine = Engine::builder().limits(rounds.clone()).limits(depth.clone()).build();
    let by_options = Options::new().limits(rounds).limits(depth);
    for (engine, options) in [(by_engine, Options::new()), (Engine::new(), by_options)] {
        let program = engine.compile_with(Dialect::Cel, "[1, 2].all(n, n > 0)", &options).unwrap();
        assert_eq!(program.eval(&Value::NULL).unwrap_err().limit(), Some(Limit::Iterations));
    }
}
