//! What the fuzz targets share.

#[path = "../../tests/properties/forms.rs"]
mod forms;
#[path = "../../tests/properties/generate.rs"]
mod generate;
#[path = "../../tests/properties/json_text.rs"]
pub mod json_text;
pub mod literals;
#[path = "../../tests/properties/routes.rs"]
mod routes;

use std::sync::LazyLock;

use polyexpr::{Dialect, Engine, Options, Value};
use serde_json::{Value as Json, json};

static ENGINE: LazyLock<Engine> = LazyLock::new(routes::engine);

/// Variables of every JSON type, under the roots that each language reads.
static DATA: LazyLock<Json> = LazyLock::new(|| {
    let plain = json!({"i": 3, "d": 0.5, "p": true, "s": "é <a>", "z": null, "xs": [1, "2", {"n": 3}], "m": {"n": -1, "value": "1.50"}});
    let mut data = plain.clone();
    data["json"] = plain["xs"].to_string().into();
    for root in ["inputs", "item"] {
        data[root] = plain.clone();
    }
    data["steps"] = json!({"a": {"output": plain}});
    data["parent"] = json!({"input": plain});
    data
});

static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    let record = json!({"$ref": "#/$defs/record"});
    let properties = json!({
        "i": {"type": "integer"}, "s": {"type": ["string", "null"]}, "p": {"type": "boolean", "default": false},
        "xs": {"type": "array", "items": record}, "m": record, "inputs": record,
    });
    let schema = json!({"$defs": {"record": {"type": "object", "properties": properties}}, "properties": properties, "required": ["i"]});
    Value::from_serialize(&schema).expect("JSON converts")
});

/// Runs `text`, or the structure that it spells, through each dialect whose name starts with `language`.
pub fn language(language: &str, text: &str) {
    // In EdgeHTX, a form feed starts each layout.
    let mut parts = text.split(|c| c == '\x0c' && language == "htx");
    let (whole, text) = (text, parts.next().unwrap_or_default());
    let source = serde_json::from_str(text)
        .ok()
        .filter(|json: &Json| json.is_object() || json.is_array())
        .unwrap_or_else(|| text.into());
    // The length picks the options, so that seeds stay plain text.
    let flag = |bit: usize| whole.len() >> bit & 1 == 1;
    let mut options =
        Options::new().upstream(flag(0)).batch(flag(1)).fragment(flag(1)).operands(flag(1)).layouts(parts);
    if flag(2) {
        options = options
            .container("m.n")
            .time_zone("America/Sao_Paulo")
            .deps(["i", "m", "xs", "m.n"])
            .input_schema(SCHEMA.clone());
    }
    let with_schema = options.clone().schema(SCHEMA.clone());
    for dialect in Dialect::ALL.iter().copied().filter(|dialect| dialect.name().starts_with(language)) {
        _ = routes::agree(&ENGINE, dialect, &source, &options, &DATA);
        if dialect == Dialect::HtxFile {
            let rows = [json!([]), json!([*DATA, DATA["m"]])];
            _ = routes::agree(&ENGINE, dialect, &source, &options, &json!({"rows": rows[usize::from(flag(3))]}));
        }
        ENGINE.check(dialect, &source, &with_schema).iter().take(3).for_each(routes::draw);
        _ = ENGINE.disassemble(dialect, &source, &options);
        if dialect == Dialect::AgentPolicy {
            _ = ENGINE.agent_policy(&source, &options);
        }
    }
}

/// Runs the sample that `bytes` stand for.
pub fn generated(bytes: &[u8]) {
    let generate::Sample { dialect, source, options, data } = generate::sample(bytes);
    _ = routes::agree(&ENGINE, dialect, &source, &options, &data);
}
