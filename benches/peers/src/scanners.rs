//! Passing over a record's JSON text and keeping nothing: the least that a reader built on each scanner would cost.
use polyexpr::{Dialect, Engine, JsonText};
use serde::de::IgnoredAny;

use crate::ours;
use crate::timer::Timer;
use crate::workload::{Workload, leak};

/// The scanners' names in the measurements.
pub static NAMES: [&str; 3] = ["jiter", "sonic-rs", "serde_json"];

/// Registers the mode `scan`, for the everyday rules. Ours includes checking UTF-8, and a whole evaluation of `true`.
pub fn add(t: &mut Timer, w: &'static Workload) {
    if w.structs.is_none() {
        return;
    }
    let texts = || w.records.iter().map(|record| record.text.as_str()).collect::<Vec<_>>();
    let program = leak(Engine::new().compile(Dialect::Cel, "true").unwrap());
    assert!(program.test(&JsonText::new("{,}")).is_err());
    t.add_each(&w.name, ours::NAME, "scan", texts(), |text| program.test(&JsonText::new(*text)).unwrap());

    let [jiter, sonic, serde_json] = NAMES;
    t.add_each(&w.name, jiter, "scan", texts(), |text| jiter::Jiter::new(text.as_bytes()).next_skip().unwrap());
    t.add_each(&w.name, sonic, "scan", texts(), |text| sonic_rs::from_str::<IgnoredAny>(text).unwrap());
    t.add_each(&w.name, serde_json, "scan", texts(), |text| serde_json::from_str::<IgnoredAny>(text).unwrap());
}
