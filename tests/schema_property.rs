//! A program that runs on valid data is not refused, however the schema spells what it allows.
//!
//! The data comes first. A schema is then written for it in randomly chosen ways, each of which keeps the data valid and
//! either names each of its fields or says that there are more.

use polyexpr::Dialect::Cel;
use polyexpr::{Engine, Options, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Map, Value as Json, json};

fn data() -> impl Strategy<Value = Json> {
    let scalars = vec![json!(null), json!(true), json!(3), json!(u64::MAX), json!(0.5), json!("text")];
    let object = |inner| prop::collection::btree_map("[a-d]", inner, 1..4).prop_map(|fields| json!(fields));
    let value = prop::sample::select(scalars).prop_recursive(3, 12, 3, move |inner| {
        prop_oneof![3 => object(inner.clone()), 1 => prop::collection::vec(inner, 1..3).prop_map(Json::from)]
    });
    object(value.boxed())
}

/// Tests that hold for `value` at `path`, each of which needs its exact type.
fn uses(path: &str, value: &Json, tests: &mut Vec<String>) {
    match value {
        Json::Null => tests.push(format!("{path} == null")),
        Json::Bool(_) => tests.push(format!("({path} ? true : false)")),
        Json::Number(n) if n.is_i64() => tests.push(format!("{path} + 1 == 4")),
        Json::Number(n) if n.is_u64() => tests.push(format!("{path} % 2u == 1u")),
        Json::Number(_) => tests.push(format!("{path} * 2.0 == 1.0")),
        Json::String(_) => tests.push(format!("{path}.startsWith('t')")),
        Json::Array(items) => (0..).zip(items).for_each(|(at, item)| uses(&format!("{path}[{at}]"), item, tests)),
        Json::Object(fields) if path.is_empty() => fields.iter().for_each(|(name, field)| uses(name, field, tests)),
        Json::Object(fields) => fields.iter().for_each(|(name, field)| {
            uses(&format!("{path}.{name}"), field, tests);
            if !field.is_object() {
                uses(&format!("{path}['' + '{name}']"), field, tests);
            }
        }),
    }
}

struct Author {
    choices: std::vec::IntoIter<usize>,
    /// Those of the innermost resource.
    definitions: Map<String, Json>,
    resources: usize,
}

impl Author {
    fn choose(&mut self, count: usize) -> usize {
        self.choices.next().unwrap_or(0) % count
    }

    fn reference(&mut self, schema: Json) -> Json {
        let name = format!("d{}", self.definitions.len());
        self.definitions.insert(name.clone(), schema);
        json!({"$ref": format!("#/$defs/{name}")})
    }

    /// A schema with definitions of its own, whose names are those of the resources around it.
    fn resource(&mut self, value: &Json) -> Json {
        let outer = std::mem::take(&mut self.definitions);
        let schema = self.describe(value);
        self.resources += 1;
        let id = format!("urn:resource:{}", self.resources);
        json!({"$id": id, "allOf": [schema], "$defs": std::mem::replace(&mut self.definitions, outer)})
    }

    fn describe(&mut self, value: &Json) -> Json {
        let other = [json!({"type": "null"}), json!({"type": "object", "properties": {"a": {"type": "array"}}})];
        match self.choose(14) {
            1 => {
                let schema = self.describe(value);
                self.reference(schema)
            }
            2 => self.resource(value),
            3 => json!({"anyOf": [other[self.choose(2)], self.describe(value)]}),
            4 => json!({"allOf": [self.describe(value), self.describe(value)]}),
            5 => json!({"const": value}),
            6 => json!({"if": true, "then": self.describe(value)}),
            _ => self.describe_directly(value),
        }
    }

    fn describe_directly(&mut self, value: &Json) -> Json {
        match value {
            Json::Null => json!({"type": "null"}),
            Json::Bool(_) => json!({"type": "boolean"}),
            Json::Number(n) => json!({"type": if n.is_f64() || self.choose(2) == 1 { "number" } else { "integer" }}),
            Json::String(_) => json!({"type": "string"}),
            Json::Array(items) => {
                let each: Vec<_> = items.iter().map(|item| self.describe(item)).collect();
                match self.choose(2) {
                    0 => json!({"type": "array", "items": {"anyOf": each}}),
                    _ => json!({"type": "array", "prefixItems": each, "items": {"type": "null"}}),
                }
            }
            Json::Object(fields) => self.describe_object(fields),
        }
    }

    /// Lists some of the fields, and allows for the rest in another way.
    fn describe_object(&mut self, fields: &Map<String, Json>) -> Json {
        let (mut listed, mut rest) = (Map::from_iter([("z".into(), json!({}))]), Map::new());
        for (name, field) in fields {
            let schema = self.describe(field);
            if self.choose(2) == 0 { &mut listed } else { &mut rest }.insert(name.clone(), schema);
        }
        let (names, more) = (Vec::from_iter(rest.keys()), json!({"properties": rest}));
        let any_of_rest = json!({"anyOf": Vec::from_iter(rest.values().chain([&json!(false)]))});
        let (keyword, setting) = match self.choose(11) {
            0 => ("allOf", json!([more])),
            1 => ("$ref", self.reference(more)["$ref"].take()),
            2 => ("oneOf", json!([more, {"required": ["absent"]}])),
            3 => ("required", json!(names)),
            4 => ("additionalProperties", any_of_rest),
            5 => ("unevaluatedProperties", any_of_rest),
            6 => ("patternProperties", json!(rest)),
            7 => ("dependentSchemas", json!({fields.keys().next().unwrap(): more})),
            8 => ("x-kubernetes-preserve-unknown-fields", json!(true)),
            9 => ("discriminator", json!({"propertyName": "z"})),
            _ => ("propertyNames", json!({"maxLength": 1})),
        };
        let list = json!({"type": "object", "properties": listed});
        let mut schema = match self.choose(3) {
            _ if keyword.ends_with("Properties") && keyword != "patternProperties" => list,
            1 if keyword != "$ref" => self.reference(list),
            2 if keyword != "allOf" => json!({"allOf": [list]}),
            _ => list,
        };
        schema[keyword] = setting;
        schema
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(1_000) })]

    #[test]
    fn a_program_that_runs_on_valid_data_is_not_refused(data in data(), choices in prop::collection::vec(0..4_620_usize, 0..80)) {
        let schema = Author { choices: choices.into_iter(), definitions: Map::new(), resources: 0 }.resource(&data);
        let mut tests = Vec::new();
        uses("", &data, &mut tests);
        let options = Options::new().schema(Value::from_serialize(&schema).unwrap());
        let program = Engine::new().compile_with(Cel, &tests.join(" && "), &options);
        let program = program.unwrap_or_else(|error| panic!("{}\n{schema}", error.report()));
        prop_assert!(program.warnings().is_empty() && program.test(&data).unwrap(), "{:?}\n{}", program.warnings(), schema);
    }
}
