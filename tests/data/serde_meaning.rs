//! Values keep their meaning on their way through serde, in and out.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use polyexpr::{Decimal, ErrorKind, Limit, Serde, Value};
use pretty_assertions::assert_eq;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::json;
use serde_json::value::RawValue;

use crate::{eval, holds};

#[derive(Serialize)]
struct Wrapped<T> {
    x: T,
}

/// Both ways from a `Serialize` type, with `x` as the one variable.
#[track_caller]
fn holds_for(source: &str, x: impl Serialize) {
    let data = Wrapped { x };
    holds(source, &Serde::new(&data));
    holds(source, &Value::from_serialize(&data).unwrap());
}

#[test]
fn raw_json_is_the_value_that_it_spells() {
    let raw = |text: &str| RawValue::from_string(text.into()).unwrap();
    holds_for("has(x.qty) && x.qty == 3 && size(x) == 2", raw(r#"{"qty": 3, "more": [1]}"#));
    holds_for("x == [1.5, null]", [raw("1.5"), raw("null")]);
    holds_for(
        "x == 100000000000000000000.0",
        serde_json::from_str::<serde_json::Value>("100000000000000000000").unwrap(),
    );
}

#[test]
fn a_value_keeps_its_type_inside_a_struct_and_its_form_in_json() {
    #[derive(Serialize)]
    struct Flat {
        #[serde(flatten)]
        more: Value,
    }
    let typed =
        eval("[b'hi', timestamp(0), duration('1s'), 1u, optional.of(1), int, 0.0 / 0.0]", &Value::NULL).unwrap();
    let source = "size(x[0]) == 2 && x[1] == timestamp(0) && x[2] == duration('1s') && type(x[3]) == uint \
        && x[4].hasValue() && x[5] == int && x[6] != x[6]";
    holds_for(source, &typed);
    holds_for(&format!("cel.bind(x, x.inner, {source})"), Flat { more: Value::map([("inner", &typed)]) });
    assert_eq!(json!(Wrapped { x: &typed }), json!({"x": ["aGk=", "1970-01-01T00:00:00Z", "1s", 1, 1, "int", "NaN"]}));
}

#[test]
fn json_written_from_within_a_serializer_is_still_json() {
    struct AsJson(Value);
    impl Serialize for AsJson {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(&serde_json::to_string(&self.0).unwrap())
        }
    }
    holds_for(r#"x == '["aGk="]'"#, AsJson(Value::list([Value::bytes(b"hi")])));
}

#[test]
fn an_f32_is_the_number_that_json_would_hold() {
    holds_for("x[0] <= 0.1 && x[1] == 19.99 && x[2] == 1e30 && x[3] > 1e308", [0.1, 19.99, 1e30, f32::INFINITY]);
    assert_eq!(Value::from(0.1_f32), Value::from(0.1));
}

#[test]
fn a_helper_keeps_decimals_and_times() {
    #[derive(Serialize)]
    struct Offer {
        #[serde(serialize_with = "polyexpr::serialize_typed")]
        prices: Vec<Decimal>,
        #[serde(serialize_with = "polyexpr::serialize_typed")]
        from: SystemTime,
        #[serde(serialize_with = "polyexpr::serialize_typed")]
        lasts: Option<Duration>,
    }
    let prices = vec![Decimal::new(950, 2), Decimal::new(1000, 2)];
    let offer = Offer { prices, from: SystemTime::UNIX_EPOCH, lasts: Some(Duration::from_secs(60)) };
    holds_for("x.prices[0] < x.prices[1] && x.from + x.lasts == timestamp(60)", &offer);
    assert_eq!(json!(offer), json!({"prices": ["9.50", "10.00"], "from": offer.from, "lasts": offer.lasts}));
}

#[test]
fn an_integer_beyond_64_bits_in_json_is_a_double() {
    let json: serde_json::Value = serde_json::from_str("[100000000000000000000, -100000000000000000000]").unwrap();
    assert_eq!(serde_json::from_value::<Value>(json).unwrap(), Value::list([1e20, -1e20]));
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Step {
    Stop,
    Wait(u8),
    Move(i8, i8),
    Say { text: String, loud: bool },
}

#[test]
fn enums_and_other_keys_are_read_in_part_or_whole() {
    let steps = [Step::Stop, Step::Wait(3), Step::Move(1, -1), Step::Say { text: "hi".into(), loud: true }];
    holds_for("x[0] == 'Stop' && x[1].Wait == 3 && x[2].Move[1] == -1 && x[3].Say.loud && !has(x[1].Say)", &steps);
    holds_for("x[7] == 'a' && size(x) == 1 && !has(x.a)", BTreeMap::from([(7, 'a')]));
    assert_eq!(<[Step; 4]>::deserialize(eval("x", &Serde::new(Wrapped { x: &steps })).unwrap()).unwrap(), steps);
}

struct Hostile(&'static str);

impl Serialize for Hostile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            "endless" => serializer.collect_seq(0_u64..),
            "cyclic" => serializer.collect_seq([self]),
            "failing" => Err(serde::ser::Error::custom("no")),
            _ => panic!("boom"),
        }
    }
}

#[test]
fn what_is_not_read_is_not_visited_and_what_is_read_is_bounded() {
    let data =
        Serde::new(BTreeMap::from(["endless", "cyclic", "failing", "panicking"].map(|name| (name, Hostile(name)))));
    holds("1 < 2", &data);
    let faults = ["endless", "cyclic", "failing", "panicking"].map(|name| eval(name, &data).unwrap_err());
    assert_eq!(
        faults.each_ref().map(|error| error.limit()),
        [Some(Limit::MemoryBytes), Some(Limit::DataDepth), None, None]
    );
    assert_eq!([faults[2].message(), faults[3].message()], ["no", "reading the data failed: it panicked"]);
}

#[test]
fn a_result_is_read_into_the_hosts_own_struct() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Verdict<'v> {
        reason: &'v str,
        token: Vec<u8>,
        until: SystemTime,
        pause: Duration,
        when: String,
        notes: Option<BTreeMap<i64, bool>>,
        none: Option<u8>,
    }
    let source = "{'reason': 'ok', 'token': b'hi', 'until': timestamp(5), 'pause': duration('1.5s'), \
        'when': timestamp(0), 'notes': optional.of({1: true}), 'none': optional.none(), 'unknown': [1]}";
    let result = eval(source, &Value::NULL).unwrap();
    let expected = Verdict {
        reason: "ok",
        token: b"hi".into(),
        until: SystemTime::UNIX_EPOCH + Duration::from_secs(5),
        pause: Duration::from_millis(1_500),
        when: "1970-01-01T00:00:00Z".into(),
        notes: Some([(1, true)].into()),
        none: None,
    };
    assert_eq!(Verdict::deserialize(&result).unwrap(), expected);
    assert_eq!(Verdict::deserialize(&Value::from(1)).unwrap_err().kind(), ErrorKind::Type);
}
