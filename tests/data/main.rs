//! The kinds of data that a program reads.

mod json_text;
mod objects;
mod serde_meaning;

use polyexpr::{Data, Dialect, Engine, Error, Value};

fn eval(source: &str, data: &impl Data) -> Result<Value, Error> {
    Engine::new().compile(Dialect::Cel, source).unwrap().eval(data)
}

#[track_caller]
fn holds(source: &str, data: &impl Data) {
    assert_eq!(eval(source, data).unwrap(), true.into(), "{source}");
}
