//! The everyday workloads of `everyday.json`, shaped after real rules, each on 256 records that vary.
//!
//! Keys come in a new order in every record, so that neither position hints nor branch prediction are flattered.
//! In a `logic`, `"$a.b"` is short for that variable, and `"^a.b"` for the one outside the innermost loop.
use std::collections::BTreeMap;

use polyexpr::{Object, Value};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::dice::Dice;
use crate::records::{Admission, Call, Sale, Update};
use crate::workload::{Group, Record, Workload};

const RECORDS: usize = 256;

/// Something to do with the records of one kind, in their Rust type.
pub trait WithStructs {
    /// What comes of it.
    type Output;
    /// Does it.
    fn run<T: Serialize + Object + 'static>(self, structs: Vec<T>) -> Self::Output;
}

/// Runs `action` on the records of the kind `data`.
pub fn with_structs<A: WithStructs>(data: &str, action: A) -> A::Output {
    fn made<T>(new: fn(&mut Dice) -> T) -> Vec<T> {
        let mut dice = Dice::new();
        (0..RECORDS).map(|_| new(&mut dice)).collect()
    }
    match data {
        "pod" => action.run(made(Admission::new)),
        "request" => action.run(made(Call::new)),
        "order" => action.run(made(Sale::new)),
        _ => action.run(made(Update::new)),
    }
}

struct Texts;

impl WithStructs for Texts {
    type Output = Vec<String>;

    fn run<T: Serialize>(self, structs: Vec<T>) -> Vec<String> {
        let mut dice = Dice::new();
        structs.iter().map(|record| dice.shuffled(&Value::from_serialize(record).unwrap())).collect()
    }
}

/// The records of the kind `data`, each with the `answer` for it.
pub fn records(data: &str, answer: impl Fn(&Json) -> Json) -> Vec<Record> {
    let record = |text| {
        let record = Record::new(text, Json::Null);
        Record { answer: answer(&record.json), ..record }
    };
    with_structs(data, Texts).into_iter().map(record).collect()
}

fn spelled_out(logic: &Json) -> Json {
    match logic {
        Json::String(text) if let Some(path) = text.strip_prefix('$') => json!({"var": path}),
        Json::String(text) if let Some(path) = text.strip_prefix('^') => {
            json!({"val": std::iter::once(json!([2])).chain(path.split('.').map(Json::from)).collect::<Json>()})
        }
        Json::Array(items) => items.iter().map(spelled_out).collect(),
        Json::Object(entries) => entries.iter().map(|(key, value)| (key, spelled_out(value))).collect(),
        other => other.clone(),
    }
}

/// The workloads. `answer` gives what a CEL source comes to on a record.
pub fn all<A: Fn(&Json) -> Json>(answer: impl Fn(&str) -> A) -> Vec<Workload> {
    #[derive(Deserialize)]
    struct Entry {
        name: String,
        data: String,
        dialect: String,
        held_out: bool,
        source: String,
        peers: BTreeMap<String, String>,
        logic: Option<Json>,
    }
    let entries: Vec<Entry> = serde_json::from_str(include_str!("../everyday.json")).unwrap();
    let workload = |Entry { name, data, dialect, held_out, source, mut peers, logic }| {
        let records = records(&data, answer(peers.entry("cel".into()).or_insert_with(|| source.clone())));
        peers.entry("rhai".into()).and_modify(|source| *source = source.replace('\'', "\""));
        peers.extend(logic.map(|logic| ("jsonlogic".into(), spelled_out(&logic).to_string())));
        let group = if held_out { Group::HeldOut } else { Group::Tuning };
        Workload { name, group, structs: Some(data), dialect, source, peers, records }
    };
    entries.into_iter().map(workload).collect()
}
