//! What YAML's scalars mean, by the core schema of YAML 1.2.

use polyexpr::{Type, Value};

use super::pyyaml;

/// The value of an unquoted scalar.
pub(super) fn plain(text: &str) -> Value {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::NULL,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => f64::INFINITY.into(),
        "-.inf" | "-.Inf" | "-.INF" => f64::NEG_INFINITY.into(),
        ".nan" | ".NaN" | ".NAN" => f64::NAN.into(),
        _ => number(text).unwrap_or_else(|| text.into()),
    }
}

fn number(text: &str) -> Option<Value> {
    let in_radix = |prefix: &str, radix: u32| {
        text.strip_prefix(prefix)
            .filter(|digits| !digits.starts_with('+'))
            .and_then(|digits| u64::from_str_radix(digits, radix).ok())
    };
    // Rust also reads words such as `inf`, which end in neither a digit nor a point.
    let double = || text.parse::<f64>().ok().filter(|_| text.ends_with(|c: char| c.is_ascii_digit() || c == '.'));
    (text.parse::<i64>().ok().map(Value::from))
        .or_else(|| {
            text.parse()
                .ok()
                .or_else(|| in_radix("0x", 16))
                .or_else(|| in_radix("0o", 8))
                .map(<Value as From<u64>>::from)
        })
        .or_else(|| double().map(Value::from))
}

/// The value of a scalar with a standard tag such as `!!int`, if its text fits the tag.
pub(super) fn tagged(tag: &str, text: &str) -> Option<Value> {
    let value = plain(text);
    match tag {
        "str" => Some(text.into()),
        "null" => value.is_null().then_some(value),
        "bool" => value.as_bool().map(Value::from),
        "int" => (value.as_i64().is_some() || value.as_u64().is_some()).then_some(value),
        "float" => value.as_f64().map(Value::from),
        _ => None,
    }
}

/// A warning for an unquoted scalar that its author may have meant otherwise, or that PyYAML reads otherwise.
pub(super) fn doubt(text: &str, value: &Value) -> Option<String> {
    if value.type_of() == Type::String {
        let remedy = match text {
            _ if ["yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text)) => {
                "write true or false for a bool, or quote it"
            }
            _ if pyyaml::is_number(text) => "YAML 1.1 reads it as a number, so write plain digits, or quote it",
            _ if pyyaml::is_date(text) => "YAML 1.1 reads it as a date, so quote it",
            _ => return None,
        };
        return Some(format!("`{text:.40}` is read as text; {remedy}"));
    }
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_doubtful = if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        (digits.len() > 1 && digits.starts_with('0')) || value.type_of() == Type::Double
    } else {
        // Both read `.inf` and `.nan`, the only numbers with no digit.
        digits.contains(|c: char| c.is_ascii_digit()) && !pyyaml::is_number(text)
    };
    is_doubtful.then(|| format!("`{text:.40}` is read as the number {value:?}; quote it to keep it as text"))
}
