//! A workload, and the way to check and register one engine on it.
use std::collections::BTreeMap;
use std::hint::black_box;

use serde::Deserialize;
use serde_json::Value as Json;

use crate::timer::Timer;

/// One source, its translations for the peers, and the data to run it on.
pub struct Workload {
    pub name: String,
    pub group: Group,
    /// The kind of its records, if they are also there as structs.
    pub structs: Option<String>,
    pub dialect: String,
    pub source: String,
    pub peers: BTreeMap<String, String>,
    pub records: Vec<Record>,
}

/// The table that a workload is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// Everyday rules that may be profiled.
    Tuning,
    /// Everyday rules that are only timed, to show whether gains are general.
    HeldOut,
    /// Rules on one record each.
    Fixed,
    Pages,
}

impl Group {
    /// What selects it on the command line.
    pub fn name(self) -> &'static str {
        ["tuning", "held-out", "fixed", "pages"][self as usize]
    }
}

/// One set of data, and the right answer for it.
pub struct Record {
    /// With the keys in their own order, which `json` does not keep.
    pub text: String,
    pub json: Json,
    pub answer: Json,
}

/// Gives `value` the lifetime of the process.
pub fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// Any engine's error as text.
pub fn text(error: impl std::fmt::Debug) -> String {
    format!("{error:?}")
}

impl Record {
    /// From JSON `text`.
    pub fn new(text: String, answer: Json) -> Self {
        Self { json: serde_json::from_str(&text).unwrap(), text, answer }
    }
}

impl Workload {
    /// Those of `workloads.json`, each with one record.
    pub fn fixed() -> Vec<Self> {
        #[derive(Deserialize)]
        struct Entry {
            name: String,
            dialect: String,
            source: String,
            peers: BTreeMap<String, String>,
            data: polyexpr::Value,
            value: Json,
        }
        let entries: Vec<Entry> = serde_json::from_str(include_str!("../workloads.json")).unwrap();
        let workload = |Entry { name, dialect, source, peers, data, value }: Entry| Self {
            name,
            group: if dialect == "htx" { Group::Pages } else { Group::Fixed },
            structs: None,
            dialect,
            source,
            peers,
            records: vec![Record::new(serde_json::to_string(&data).unwrap(), value)],
        };
        entries.into_iter().map(workload).collect()
    }

    /// Whether `answers` are right, one for each record. A wrong one is reported, and is not timed.
    pub fn accepts(&self, engine: &str, answers: impl IntoIterator<Item = Result<Json, String>>) -> bool {
        let decimal = |v: &Json| v.to_string().trim_matches('"').parse::<rust_decimal::Decimal>().ok();
        self.records.iter().zip(answers).all(|(record, got)| {
            let is_right = got.as_ref().is_ok_and(|got| match record.answer.get("$decimal") {
                Some(want) => decimal(got) == decimal(want),
                None => *got == record.answer || got.as_f64().is_some_and(|got| Some(got) == record.answer.as_f64()),
            });
            if !is_right {
                eprintln!("WRONG {} {engine}: {:.300}", self.name, text(got));
            }
            is_right
        })
    }

    /// The records as JSON text.
    pub fn texts(&self) -> Vec<&str> {
        self.records.iter().map(|record| record.text.as_str()).collect()
    }

    /// Each record with only the top-level variables that the source names.
    pub fn used_data(&self) -> Vec<&'static Json> {
        let words: Vec<_> = self.source.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let used = |record: &Record| {
            let mut data = record.json.clone();
            data.as_object_mut().unwrap().retain(|key, _| words.contains(&key.as_str()));
            leak(data)
        };
        self.records.iter().map(used).collect()
    }
}

/// Registers the three modes of one peer. `eval` gets a scratch state that lives across calls.
#[expect(clippy::too_many_arguments, reason = "one closure for each thing in which the peers differ")]
pub fn peer<P: 'static, C: 'static, S: 'static, R: 'static>(
    timer: &mut Timer,
    w: &'static Workload,
    (name, syntax): (&str, &str),
    scratch: impl Fn() -> S,
    compile: impl Fn(&'static str) -> Result<P, String> + Copy + 'static,
    bind: impl Fn(&'static Json) -> C + Copy + 'static,
    eval: impl Fn(&'static P, &mut C, &mut S) -> Result<R, String> + Copy + 'static,
    answer: impl Fn(R) -> Json,
) {
    let Some(source) = w.peers.get(syntax) else { return };
    let program = match compile(source) {
        Ok(program) => leak(program),
        Err(error) => return eprintln!("WRONG {} {name}: {error}", w.name),
    };
    let (used, mut state) = (w.used_data(), scratch());
    let mut contexts: Vec<C> = w.records.iter().map(|record| bind(&record.json)).collect();
    let mut check = |contexts: &mut [C]| {
        w.accepts(name, contexts.iter_mut().map(|context| eval(program, context, &mut state).map(&answer)))
    };
    if !(check(&mut contexts) && check(&mut contexts) && check(&mut used.iter().copied().map(bind).collect::<Vec<_>>()))
    {
        return;
    }
    timer.add(&w.name, name, "compile", move || compile(black_box(source)));
    timer.add_each(&w.name, name, "eval", contexts, move |context| eval(black_box(program), context, &mut state));
    let mut state = scratch();
    timer.add_each(&w.name, name, "json-used", used, move |data| eval(black_box(program), &mut bind(data), &mut state));
}
