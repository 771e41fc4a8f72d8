//! Times whole processes: starting up, and streaming JSON Lines beside `jq` and DuckDB, where those are installed.
//!
//! DuckDB comes from `pip install duckdb`, and is run by `python3`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const POLYEXPR: &str = env!("CARGO_BIN_EXE_polyexpr");
const RECORD_BYTES: usize = 200_000_000;
const LOG_BYTES: usize = 130_000_000;

/// Prints the time of the quicker of two ways to write the matching records. Starting Python does not count.
const DUCKDB: &str = r#"
import duckdb, sys, time
log, out = sys.argv[1:]
queries = [
    f"SELECT * FROM read_ndjson('{log}') WHERE response.status >= 500 AND request.method = 'POST'",
    f"SELECT json FROM read_ndjson_objects('{log}') WHERE (json->>'$.response.status')::INT >= 500 AND (json->>'$.request.method') = 'POST'",
]
def seconds(query):
    start = time.perf_counter()
    duckdb.execute(f"COPY ({query}) TO '{out}' (FORMAT json)")
    return time.perf_counter() - start
print(min(map(seconds, queries)))
"#;

/// Each task for polyexpr, and for jq.
const TASKS: [(&[&str], &str); 2] = [
    (
        &["filter", "status == 'open' && customer.tier == 'gold' && total > 500"],
        r#"select(.status == "open" and .customer.tier == "gold" and .total > 500)"#,
    ),
    (&["eval", "--lines", "items.map(i, i.qty * i.cents)"], "[.items[] | .qty * .cents]"),
];

fn seconds(command: &mut Command, output: impl Into<Stdio>) -> io::Result<f64> {
    let start = Instant::now();
    assert!(command.stdout(output).status()?.success());
    Ok(start.elapsed().as_secs_f64())
}

/// The best time of each of two tasks, which take turns.
fn fastest(
    rounds: usize,
    first: impl Fn() -> io::Result<f64>,
    second: impl Fn() -> io::Result<f64>,
) -> io::Result<(f64, f64)> {
    (0..rounds).try_fold((f64::INFINITY, f64::INFINITY), |(a, b), _| Ok((a.min(first()?), b.min(second()?))))
}

fn write_records(path: &Path) -> io::Result<()> {
    let (mut file, mut written) = (BufWriter::new(File::create(path)?), 0);
    for n in 0_usize.. {
        let (status, tier) = (["open", "shipped", "lost"][n % 3], ["gold", "silver", "none", "none", "none"][n % 5]);
        let items: Vec<_> = (0..=n % 3)
            .map(|at| format!(r#"{{"sku":"K{:03}","qty":{},"cents":{}}}"#, n % 997, at + 1, n * 37 % 9_000))
            .collect();
        let customer = format!(r#"{{"id":{},"tier":"{tier}","country":"PT"}}"#, n * 31 % 10_000);
        let line = format!(
            r#"{{"id":{n},"status":"{status}","total":{},"customer":{customer},"items":[{}],"note":"Leave it at the door."}}"#,
            n * 7 % 1_000,
            items.join(",")
        );
        writeln!(file, "{line}")?;
        written += line.len() + 1;
        if written >= RECORD_BYTES {
            break;
        }
    }
    file.flush()
}

fn write_log(path: &Path) -> io::Result<()> {
    let (mut file, mut written) = (BufWriter::new(File::create(path)?), 0);
    for n in (0_usize..).map(|n| n * 2_654_435_761 % 1_000_003) {
        let (method, status) =
            (["GET", "GET", "POST", "PUT"][n % 4], [200, 200, 200, 200, 304, 404, 500, 503, 200][n % 9]);
        let agent = ["curl/8.9.1", "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0"][n / 7 % 2];
        let headers = format!(r#"{{"host":"shop.example","user-agent":"{agent}","x-request-id":"{:016x}"}}"#, n * n);
        let request =
            format!(r#"{{"method":"{method}","path":"/api/orders/{n}","size":{},"headers":{headers}}}"#, n % 4_096);
        let response = format!(r#"{{"status":{status},"ms":{}.{},"cache":{}}}"#, n % 900, n % 10, n % 5 == 0);
        let line = format!(
            r#"{{"time":"2026-03-{:02}T09:{:02}:00Z","request":{request},"response":{response},"user":{{"id":{},"roles":["buyer","beta"]}}}}"#,
            1 + n % 28,
            n % 60,
            n % 50_000
        );
        writeln!(file, "{line}")?;
        written += line.len() + 1;
        if written >= LOG_BYTES {
            break;
        }
    }
    file.flush()
}

fn beside_duckdb([log, ours, theirs]: &[PathBuf; 3]) -> io::Result<()> {
    let version = Command::new("python3").args(["-c", "import duckdb; print(duckdb.__version__)"]).output();
    let Some(version) = version.ok().filter(|version| version.status.success()) else { return Ok(()) };
    write_log(log)?;
    let duckdb = || {
        let printed = Command::new("python3").args(["-c", DUCKDB]).args([log, theirs]).output()?.stdout;
        String::from_utf8_lossy(&printed).trim().parse().map_err(io::Error::other)
    };
    let rule = r#"response.status >= 500 && request.method == "POST""#;
    let filter = || seconds(Command::new(POLYEXPR).args(["filter", rule]).arg(log), File::create(ours)?);
    let (our_time, their_time) = fastest(5, filter, duckdb)?;
    let count = |path| fs::read_to_string(path).map(|text| text.lines().count());
    assert_eq!(count(ours)?, count(theirs)?, "the outputs differ");
    let version = String::from_utf8_lossy(&version.stdout);
    println!(
        "filter on logs: {our_time:.3} s, {:.1} times as fast as DuckDB {}",
        their_time / our_time,
        version.trim()
    );
    Ok(())
}

fn main() -> io::Result<()> {
    let (version, eval) = fastest(
        300,
        || seconds(Command::new(POLYEXPR).arg("--version"), Stdio::null()),
        || seconds(Command::new(POLYEXPR).args(["eval", "1 + 1"]), Stdio::null()),
    )?;
    println!("eval '1 + 1': {:.2} ms, {:.2} times --version", eval * 1e3, eval / version);

    let files = ["records", "ours", "theirs"].map(|name| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    beside_duckdb(&files)?;
    beside_jq(&files)?;
    files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file)
}

fn beside_jq([records, ours, theirs]: &[PathBuf; 3]) -> io::Result<()> {
    let Ok(jq) = Command::new("jq").arg("--version").output() else { return Ok(()) };
    write_records(records)?;
    for (args, program) in TASKS {
        let (our_time, their_time) = fastest(
            5,
            || seconds(Command::new(POLYEXPR).args(args).arg(records), File::create(ours)?),
            || seconds(Command::new("jq").args(["-c", program]).arg(records), File::create(theirs)?),
        )?;
        assert!(fs::read(ours)? == fs::read(theirs)?, "the outputs differ");
        println!(
            "{}: {our_time:.2} s, {:.1} times as fast as {}",
            args[0],
            their_time / our_time,
            String::from_utf8_lossy(&jq.stdout).trim()
        );
    }
    Ok(())
}
