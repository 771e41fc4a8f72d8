//! The time and the peak memory of each hostile case on each kind of data, with the default limits and a 2 MiB stack.
//!
//! Each runs in a process of its own, so that its peak is its own. Memory is read from `/proc`, where there is one.

#[path = "../tests/hostile/cases.rs"]
mod cases;
#[expect(dead_code, reason = "only its objects are needed here")]
#[path = "../tests/properties/forms.rs"]
mod forms;

use std::process::{Command, ExitCode};
use std::time::Instant;

use cases::{CASES, Case};
use polyexpr::{Data, JsonText, Limit, Options, Serde};

const KINDS: [&str; 5] = ["value", "json", "text", "serde", "object"];
/// What a function opens of an object counts as memory each time, so these end at `memory_bytes` on that kind alone.
const TOO_LARGE_AS_OBJECTS: [&str; 3] =
    ["growth: scratch space and a result", "ordinary: distinct and sorted", "ordinary: big sets"];

fn peak_mib() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kib: f64 =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()?;
    Some(kib / 1024.0)
}

/// Prints a row, and tells whether the case ended as it should.
fn measure(case @ (name, _, _, expected): &Case, kind: &str, data: &impl Data) -> bool {
    let (before, start) = (peak_mib(), Instant::now());
    let outcome = cases::run(case, &Options::new(), data);
    let (seconds, grown) =
        (start.elapsed().as_secs_f64(), peak_mib().zip(before).map_or(f64::NAN, |(after, before)| after - before));
    let ending = outcome
        .as_ref()
        .err()
        .map_or("answer".into(), |error| error.limit().map_or(error.kind().to_string(), |limit| limit.to_string()));
    println!("{name:42} {kind:6} {seconds:5.2} s {grown:4.0} MiB  {ending}");
    if kind == "object" && TOO_LARGE_AS_OBJECTS.contains(name) {
        return outcome.is_err_and(|error| error.limit() == Some(Limit::MemoryBytes));
    }
    cases::ending(&outcome) == *expected
}

fn main() -> std::io::Result<ExitCode> {
    let chosen = std::env::args().find_map(|arg| CASES.iter().find(|(name, ..)| *name == arg));
    let mut all_ended_well = true;
    if let Some(case) = chosen {
        let run = move || {
            let (data, kind) = (cases::data(), KINDS.into_iter().find(|kind| std::env::args().any(|arg| arg == *kind)));
            match kind.unwrap_or("value") {
                "json" => measure(case, "json", &serde_json::json!(data)),
                "text" => measure(case, "text", &JsonText::new(serde_json::to_string(&data).unwrap())),
                "serde" => measure(case, "serde", &Serde::new(serde_json::json!(data))),
                "object" => measure(case, "object", &forms::owning(&data)),
                _ => measure(case, "value", &data),
            }
        };
        all_ended_well = std::thread::Builder::new().stack_size(2 << 20).spawn(run)?.join().unwrap_or(false);
    } else {
        for (name, kind) in CASES.iter().flat_map(|(name, ..)| KINDS.map(|kind| (name, kind))) {
            if !Command::new(std::env::current_exe()?).args([name, kind]).status()?.success() {
                println!("  WRONG: {name}");
                all_ended_well = false;
            }
        }
    }
    Ok(if all_ended_well { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
