//! Lays the measurements out as Markdown tables of ratios.
use crate::timer::Measurement;
use crate::workload::{Group, Workload};
use crate::{ours, scanners, threads};

const TEXT_PEERS: &[&str] = &["cel", "cel-cached-regex", "zen", "rhai"];

#[derive(Clone, Copy)]
enum Column {
    /// Our time in a mode.
    Time(&'static str),
    /// The best time of these engines in a mode, over ours.
    Speedup(&'static str, &'static [&'static str]),
    /// Our time in one mode, over an engine's time to compile.
    OverCompile(&'static str, &'static str),
    /// Our time in one mode, over ours in another.
    OverOurs(&'static str, &'static str),
}
use Column::{OverCompile, OverOurs, Speedup, Time};

const RULES: &[(&str, Column)] = &[
    ("ns", Time("eval")),
    ("best of cel, zen, rhai", Speedup("eval", TEXT_PEERS)),
    ("datalogic", Speedup("eval", &["datalogic"])),
    ("from text: ns", Time("text")),
    ("zen", Speedup("text", &["zen"])),
    ("datalogic", Speedup("text", &["datalogic"])),
    ("`Serde`", OverOurs("converted", "serde")),
    ("`Object`", OverOurs("converted", "object")),
    ("compile, in zen's times", OverCompile("compile", "zen")),
];
const FIXED: &[(&str, Column)] = &[
    ("ns", Time("eval")),
    ("best of cel, zen, rhai", Speedup("eval", TEXT_PEERS)),
    ("datalogic", Speedup("eval", &["datalogic"])),
    ("plain Rust on JSON", Speedup("eval", &["rust-json"])),
    ("from `serde_json::Value`: ns", Time("json-used")),
    ("best of cel, zen, rhai", Speedup("json-used", TEXT_PEERS)),
    ("datalogic", Speedup("json-used", &["datalogic"])),
    ("compile, in zen's times", OverCompile("compile", "zen")),
    ("cache hit: ns", Time("cache-hit")),
];
const TEMPLATES: &[(&str, Column)] = &[
    ("ns", Time("eval")),
    ("minijinja", Speedup("eval", &["minijinja"])),
    ("tera", Speedup("eval", &["tera"])),
    ("ramhorns", Speedup("eval", &["ramhorns"])),
    ("plain Rust on JSON", Speedup("eval", &["rust-json"])),
    ("from `serde_json::Value`: ns", Time("json-used")),
    ("best of minijinja, tera", Speedup("json-used", &["minijinja", "tera"])),
    ("compile: ns", Time("compile")),
    ("best of minijinja, tera", Speedup("compile", &["minijinja", "tera"])),
];

/// Prints every table.
pub fn print(workloads: &[Workload], measurements: &[Measurement]) {
    for (title, columns, group) in [
        ("Everyday rules: the tuning set", RULES, Group::Tuning),
        ("Everyday rules: held out", RULES, Group::HeldOut),
        ("Rules on one record", FIXED, Group::Fixed),
        ("Pages", TEMPLATES, Group::Pages),
    ] {
        print_table(title, columns, &workloads.iter().filter(|w| w.group == group).collect::<Vec<_>>(), measurements);
    }
    let unread = cell(OverOurs("with", "without"), "unread", measurements).unwrap();
    println!("`Serde` with an unread list of 200 strings takes {unread:.2} times as long as without.\n");
    for name in &scanners::NAMES {
        let column = Speedup("scan", std::slice::from_ref(name));
        if let Some(ratio) = geometric_mean(workloads.iter().filter_map(|w| cell(column, &w.name, measurements))) {
            println!("Passing over JSON text is {ratio:.2} times as fast as with {name}.\n");
        }
    }
    let shared = workloads.iter().filter(|w| ["four_term_rule", "string_regex", "own_team"].contains(&w.name.as_str()));
    println!("### Two threads, over one\n\n| workload | one program | nothing shared |\n| --- | ---: | ---: |");
    for w in shared {
        let threads::Scaling { shared, apart } = threads::scaling(w);
        println!("| {} | {shared:.2} | {apart:.2} |", w.name);
    }
}

fn cell(column: Column, workload: &str, measurements: &[Measurement]) -> Option<f64> {
    let best = |mode: &str, engines: &[&str]| {
        let runs = measurements
            .iter()
            .filter(|m| m.workload == workload && m.mode == mode && engines.contains(&m.engine.as_str()));
        runs.map(|m| m.ns).min_by(f64::total_cmp)
    };
    match column {
        Time(mode) => best(mode, &[ours::NAME]),
        Speedup(mode, engines) => Some(best(mode, engines)? / best(mode, &[ours::NAME])?),
        OverOurs(mode, other) => Some(best(mode, &[ours::NAME])? / best(other, &[ours::NAME])?),
        OverCompile(mode, engine) => Some(best(mode, &[ours::NAME])? / best("compile", &[engine])?),
    }
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = ratios.map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

fn print_row(cells: impl Iterator<Item = String>) {
    println!("| {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn print_table(title: &str, columns: &[(&str, Column)], workloads: &[&Workload], measurements: &[Measurement]) {
    if workloads.is_empty() {
        return;
    }
    let number = |value: Option<f64>| {
        value.map_or("-".into(), |x| format!("{x:.*}", if x < 2.0 { 2 } else { usize::from(x < 20.0) }))
    };
    let row = |first: &str, rest: &dyn Fn(&(&str, Column)) -> String| {
        print_row([first.into()].into_iter().chain(columns.iter().map(rest)))
    };
    println!("### {title}\n");
    row("workload", &|(heading, _)| (*heading).into());
    row("---", &|_| "---:".into());
    for w in workloads {
        row(&w.name, &|(_, column)| number(cell(*column, &w.name, measurements)));
    }
    row("geometric mean", &|(_, column)| {
        let mean = geometric_mean(workloads.iter().filter_map(|w| cell(*column, &w.name, measurements)));
        number(mean.filter(|_| !matches!(column, Time(_))))
    });
    println!();
}
