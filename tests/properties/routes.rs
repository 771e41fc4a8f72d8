//! Checks that every route from a source to its result agrees. The property tests and the fuzzer share this.

use std::time::{Duration, SystemTime};

use polyexpr::{Dialect, Engine, Error, ErrorKind, Limit, Limits, Options, Value};
use serde_json::Value as Json;

use super::forms;

/// An engine with a fixed clock, and limits low enough that no case is slow.
pub fn engine() -> Engine {
    let limits =
        Limits::new().with(Limit::Steps, 200_000).with(Limit::MemoryBytes, 1 << 20).with(Limit::OutputBytes, 1 << 18);
    Engine::builder().limits(limits).clock(|| SystemTime::UNIX_EPOCH + Duration::from_secs(1_800_000_000)).build()
}

/// What must be the same on every route. `None` at a limit, since the routes are charged differently.
fn essence(outcome: &Result<Value, Error>) -> Option<Result<String, ErrorKind>> {
    match outcome {
        Ok(value) => Some(Ok(format!("{value:?}"))),
        Err(error) => (error.kind() != ErrorKind::Limit).then_some(Err(error.kind())),
    }
}

/// Draws `error`, and checks that its span lies in its text.
pub fn draw(error: &Error) {
    assert!(error.span().is_none_or(|span| error.text().is_some_and(|text| text.get(span).is_some())), "{error:?}");
    assert!(!error.message().is_empty() && error.report().file("source").to_string().contains("source"), "{error:?}");
}

/// Panics unless these agree: optimised and plain bytecode, every form of the data, `explain`, and an evaluation
/// with controls. Gives their result.
///
/// With debug assertions the VM's frame is exactly as large as the compiler computed, so this checks that too.
pub fn agree(engine: &Engine, dialect: Dialect, source: &Json, options: &Options, json: &Json) -> Result<Value, Error> {
    let program = engine.compile_with(dialect, source, options).inspect_err(draw)?;
    program.warnings().iter().for_each(draw);
    let (data, plain) =
        (Value::from_serialize(json)?, engine.compile_with(dialect, source, &options.clone().unoptimised()));
    let result = program.eval(&data).inspect_err(draw);
    let explained = engine
        .explain(dialect, source, options, &data)
        .inspect(|explanation| assert!(!explanation.to_string().is_empty()));
    let others = [
        ("again, with position hints", program.eval(&data)),
        ("from JSON", program.eval(json)),
        ("with controls", program.evaluation().eval(&data)),
        ("unoptimised", plain.clone().and_then(|plain| plain.eval(&data))),
        ("unoptimised, from JSON", plain.and_then(|plain| plain.eval(json))),
        ("explained", explained.and_then(|explanation| explanation.result().cloned().map_err(Clone::clone))),
    ];
    let tested = result
        .as_ref()
        .is_ok_and(|value| value.as_bool().is_some())
        .then(|| ("tested", program.test(&data).map(Value::from)));
    let rendered = result
        .as_ref()
        .is_ok_and(|value| value.as_str().is_some())
        .then(|| ("rendered", program.render(json).map(Value::from)));
    for (route, other) in others.into_iter().chain(forms::outcomes(&program, json)).chain(tested).chain(rendered) {
        if let (Some(ours), Some(theirs)) = (essence(&result), essence(&other)) {
            assert_eq!(ours, theirs, "{route}: {dialect} {source} with {json}");
        }
    }
    if let (Ok(value), Some(promised)) = (&result, program.result_type()) {
        assert_eq!(value.type_of(), promised, "{dialect} {source}");
    }
    result
}
