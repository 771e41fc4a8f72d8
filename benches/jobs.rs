//! Shows that the time and the memory of ordinary big jobs grow no faster than the jobs.
//!
//! Each runs at its usual size under the default limits, and at ten times that with the limits raised tenfold.

use std::hint::black_box;
use std::time::Instant;

use polyexpr::{Dialect, Engine, Limit, Limits, Value};

/// A name, a source, and its data at a scale of 1 or 10.
type Job = (&'static str, &'static str, fn(usize) -> Value);

fn lines(scale: usize) -> Value {
    let row = |n| Value::map([("line", format!("row{n}{}", ",cell".repeat(29)))]);
    Value::map([("rows", Value::list((0..100_000 * scale).map(row)))])
}

fn addresses(scale: usize) -> Value {
    let address = |n: usize| format!("user{n}@example.org");
    let rows = Value::list((0..5_000 * scale).map(|n| Value::map([("email", address(7 * n))])));
    Value::map([("rows", rows), ("allow", Value::list((0..25_000 * scale).map(|n| address(2 * n))))])
}

/// The job is the number of pairs, so only one side grows.
fn sides(scale: usize) -> Value {
    let side = |ids: std::ops::Range<usize>| Value::list(ids.map(|id| Value::map([("id", id)])));
    Value::map([("a", side(1_490..1_490 + 1_500 * scale)), ("b", side(0..1_500))])
}

const JOBS: [Job; 4] = [
    ("split 100,000 lines", "rows.all(r, size(r.line.split(',')) == 30)", lines),
    ("keep one piece of each", "rows.map(r, r.line.split(',')[0])", lines),
    ("5,000 rows `in` 25,000 addresses", "rows.filter(r, r.email in allow)", addresses),
    ("join 1,500 by 1,500", "a.filter(x, b.exists(y, y.id == x.id))", sides),
];

/// The best time in milliseconds, and the peak of allocated MiB.
fn measure((_, source, data): Job, scale: usize) -> (f64, f64) {
    let defaults = [
        (Limit::Steps, 50_000_000),
        (Limit::Iterations, 10_000_000),
        (Limit::MemoryBytes, 64 << 20),
        (Limit::OutputBytes, 16 << 20),
    ];
    let limits = defaults.iter().fold(Limits::new(), |limits, (limit, usual)| limits.with(*limit, usual * scale));
    let (program, data) =
        (Engine::builder().limits(limits).build().compile(Dialect::Cel, source).unwrap(), data(scale));
    let run = || drop(black_box(program.eval(&data).unwrap()));
    let time = |_| {
        let start = Instant::now();
        run();
        start.elapsed()
    };
    (
        (0..5).map(time).min().unwrap().as_secs_f64() * 1e3,
        allocation_counter::measure(run).bytes_max as f64 / f64::from(1 << 20),
    )
}

fn main() {
    println!("| job | ms | MiB | ten times: ms | MiB |\n| --- | ---: | ---: | ---: | ---: |");
    for job in JOBS {
        let [(time, memory), (more_time, more_memory)] = [1, 10].map(|scale| measure(job, scale));
        println!("| {} | {time:.1} | {memory:.1} | {more_time:.0} | {more_memory:.1} |", job.0);
    }
}
