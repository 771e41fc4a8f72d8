//! The same data in each form that a program can read. The property tests and the fuzzer share this.

use polyexpr::{Error, HostError, Item, JsonText, Keys, Object, Program, Serde, Value, Variables};
use serde_json::Value as Json;

/// What `program` gives for `json` in every form but `Value` and JSON itself, each with its name.
pub fn outcomes(program: &Program, json: &Json) -> Vec<(&'static str, Result<Value, Error>)> {
    let (text, value) = (JsonText::new(json.to_string()), Value::from_serialize(json).unwrap());
    let mut outcomes = vec![
        ("from text", program.eval(&text)),
        ("from disguised text", program.eval(&JsonText::new(disguised(json).into_bytes()))),
        ("through serde", program.eval(&Serde::new(json))),
        ("from objects that borrow", program.eval(&borrowing(json))),
        ("from objects that own", program.eval(&owning(&value))),
        ("from layers", program.eval(&Variables::new().with_all(borrowing(json)).with_all(&text))),
    ];
    if let Some(entries) = json.as_object() {
        let texts: Vec<_> = entries.iter().map(|(name, json)| (name, JsonText::new(json.to_string()))).collect();
        let named = texts.iter().fold(Variables::new(), |all, (name, text)| all.with(name, text));
        outcomes.push(("from named texts", program.eval(&named)));
    }
    outcomes
}

/// Text that means the same, but has white space, escapes in every key and string, and keys that stand twice.
fn disguised(json: &Json) -> String {
    let escaped = |text: &str| text.encode_utf16().map(|unit| format!("\\u{unit:04X}")).collect::<String>();
    match json {
        Json::String(text) => format!("\"{}\"", escaped(text)),
        Json::Array(items) => format!("[ {}\n]", items.iter().map(disguised).collect::<Vec<_>>().join("\t, ")),
        Json::Object(entries) => {
            let decoys = entries.keys().map(|key| format!(r#"{}: {{"n": [true], "k": 2}}"#, Json::from(key.as_str())));
            let real = entries.iter().map(|(key, value)| format!("\"{}\" : {}", escaped(key), disguised(value)));
            format!("{{\r\n{} }}", decoys.chain(real).collect::<Vec<_>>().join(" ,"))
        }
        scalar => scalar.to_string(),
    }
}

/// Knows its length.
#[derive(Clone, Copy)]
struct Borrowing<'j>(&'j Json);

fn borrowing(json: &Json) -> Item<'_> {
    if json.is_array() || json.is_object() { Item::view(Borrowing(json)) } else { json.into() }
}

impl Object for Borrowing<'_> {
    fn is_list(&self) -> bool {
        self.0.is_array()
    }

    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.get(name).map(borrowing))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        Ok(Box::new(self.0.as_object().ok_or("a list has no keys")?.keys().map(Item::from)))
    }

    fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.get(index).map(borrowing))
    }

    fn length(&self) -> Result<Option<usize>, HostError> {
        Ok(self.0.as_array().map(Vec::len).or(self.0.as_object().map(serde_json::Map::len)))
    }
}

/// Makes each part anew, and does not know its length.
struct Owning(Value);

/// `value` as objects that make each part when they are asked for it.
pub fn owning(value: &Value) -> Item<'static> {
    let is_scalar = value.as_list().is_none() && value.entries().is_none();
    if is_scalar { value.clone().into() } else { Item::owned(Owning(value.clone())) }
}

impl Object for Owning {
    fn is_list(&self) -> bool {
        self.0.as_list().is_some()
    }

    fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.get(name).map(owning))
    }

    fn keys(&self) -> Result<Keys<'_>, HostError> {
        Ok(Box::new(self.0.entries().ok_or("a list has no keys")?.map(|(key, _)| key.clone().into())))
    }

    fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
        Ok(self.0.as_list().ok_or("a map has no elements")?.get(index).map(owning))
    }
}
