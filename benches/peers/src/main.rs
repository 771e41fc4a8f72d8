//! Checks polyexpr and its peers on the same workloads, and times them in one interleaved run.
//!
//!     cargo run --release --manifest-path benches/peers/Cargo.toml -- [--json] [GROUP|WORKLOAD...]
//!
//! Modes: `eval` (data built ahead, in each engine's own form); `json-used` (from a `serde_json::Value`, of which a
//! peer converts only the variables that the source names); `text` (from JSON text); `compile`; and for polyexpr
//! alone, from structs: `serde`, `object` and `converted`. The mode `scan` sets its JSON scanner against others.
mod dice;
mod engines;
mod everyday;
mod native;
mod ours;
mod pages;
mod records;
mod scanners;
mod table;
mod threads;
mod timer;
mod workload;

use std::process::ExitCode;

use timer::Timer;
use workload::{Workload, leak};

const ROUNDS: usize = 100;

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|arg| arg == "--json");
    let mut workloads = everyday::all(engines::cel_answer);
    workloads.extend(Workload::fixed().into_iter().chain(pages::all()));
    let is_named = |w: &Workload, name: &String| w.name == *name || w.group.name() == name;
    if let Some(unknown) = names.iter().find(|name| !workloads.iter().any(|w| is_named(w, name))) {
        eprintln!("unknown workload `{unknown}`; usage: peers [--json] [tuning|held-out|fixed|pages|WORKLOAD...]");
        return ExitCode::from(2);
    }
    workloads.retain(|w| names.is_empty() || names.iter().any(|name| is_named(w, name)));

    let (workloads, mut timer) = (leak(workloads), Timer::default());
    for w in workloads {
        ours::add(&mut timer, w);
        engines::add(&mut timer, w);
        native::add(&mut timer, w);
        pages::add(&mut timer, w);
        scanners::add(&mut timer, w);
    }
    ours::add_unread_field(&mut timer);
    let measurements = timer.run(ROUNDS);
    if flags.is_empty() {
        table::print(workloads, &measurements);
    } else {
        for measurement in measurements.iter().filter(|measurement| measurement.mode != "cache-hit") {
            println!("{}", serde_json::to_string(measurement).unwrap());
        }
    }
    ExitCode::SUCCESS
}
