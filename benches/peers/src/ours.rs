//! polyexpr, with its default limits.
use std::hint::black_box;

use polyexpr::{Data, Dialect, Engine, Item, JsonText, Object, Program, Serde, Value};
use serde::Serialize;
use serde_json::json;

use crate::dice::Dice;
use crate::everyday::{WithStructs, with_structs};
use crate::records::Sale;
use crate::timer::Timer;
use crate::workload::{Workload, leak, text};

/// The name in the measurements.
pub const NAME: &str = "polyexpr";

/// The records as polyexpr's own values.
pub fn prebuilt(w: &Workload) -> Vec<Value> {
    w.records.iter().map(|record| serde_json::from_str(&record.text).unwrap()).collect()
}

/// Registers every mode, and `cache-hit`.
pub fn add(t: &mut Timer, w: &'static Workload) {
    let (engine, dialect): (_, Dialect) = (leak(Engine::new()), w.dialect.parse().unwrap());
    let program = leak(engine.cached(dialect, &w.source).unwrap());
    t.add(&w.name, NAME, "compile", move || engine.compile(dialect, black_box(&w.source)));
    t.add(&w.name, NAME, "cache-hit", move || engine.cached(dialect, black_box(&w.source)));
    add_mode(t, w, "eval", program, prebuilt(w));
    // Nothing is converted, so nothing is trimmed: it gets the whole document.
    add_mode(t, w, "json-used", program, w.records.iter().map(|record| &record.json).collect());
    add_mode(t, w, "text", program, w.records.iter().map(|record| JsonText::new(record.text.as_str())).collect());
    if let Some(data) = &w.structs {
        with_structs(data, FromStructs(t, w, program));
    }
}

struct FromStructs<'t>(&'t mut Timer, &'static Workload, &'static Program);

impl WithStructs for FromStructs<'_> {
    type Output = ();

    fn run<T: Serialize + Object + 'static>(self, structs: Vec<T>) {
        let (Self(t, w, program), structs) = (self, leak(structs));
        add_mode(t, w, "serde", program, structs.iter().map(Serde::new).collect());
        add_mode(t, w, "object", program, structs.iter().map(|record| Item::object(record)).collect());
        t.add_each(&w.name, NAME, "converted", structs.iter().collect(), move |record| {
            black_box(program).eval(&Value::from_serialize(record)?)
        });
    }
}

/// Registers one rule on structs with and without a long field that it does not read, as the workload `unread`.
pub fn add_unread_field(t: &mut Timer) {
    #[derive(Serialize)]
    struct Logged {
        sale: Sale,
        history: Vec<String>,
    }
    #[derive(Serialize)]
    struct Bare {
        sale: Sale,
    }
    fn add<T: Serialize + 'static>(t: &mut Timer, mode: &'static str, wrap: fn(Sale) -> T) {
        let (program, mut dice) =
            (Engine::new().compile(Dialect::Cel, "sale.order.total > 50.0").unwrap(), Dice::new());
        let data = (0..256).map(|_| Serde::new(wrap(Sale::new(&mut dice)))).collect();
        t.add_each("unread", NAME, mode, data, move |data| program.test(data).unwrap());
    }
    add(t, "with", |sale| Logged { sale, history: (0..200).map(|n| format!("step {n} of its way")).collect() });
    add(t, "without", |sale| Bare { sale });
}

fn add_mode(
    t: &mut Timer,
    w: &Workload,
    mode: &'static str,
    program: &'static Program,
    data: Vec<impl Data + 'static>,
) {
    assert!(w.accepts(NAME, data.iter().map(|data| program.eval(data).map(|value| json!(value)).map_err(text))));
    if program.dialect() == Dialect::Htx {
        t.add_each(&w.name, NAME, mode, data, move |data| black_box(program).render(data));
    } else {
        t.add_each(&w.name, NAME, mode, data, move |data| black_box(program).eval(data));
    }
}
