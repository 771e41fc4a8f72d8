//! Type checking against a JSON Schema of the data.

use polyexpr::Dialect::{
    AgentCondition, AgentPath, Cel, Htx, HtxPage, InvariantCel, Maverick, YamlGraphCondition, YamlGraphValue,
};
use polyexpr::ErrorKind::{Missing, Type};
use polyexpr::{Dialect, Engine, ErrorKind, Options, Value};
use pretty_assertions::assert_eq;
use serde_json::{Value as Json, json};

fn options() -> Options {
    let user = json!({"$ref": "#/$defs/user"});
    let schema = json!({
        "type": "object",
        "$defs": {
            "user": {"type": "object", "required": ["age"], "properties": {
                "name": {"type": "string"}, "age": {"type": "integer"}, "admin": {"type": "boolean"},
                "boss": {"anyOf": [user, {"type": "null"}]},
            }},
            "circle": {"$ref": "#/$defs/circle"},
        },
        "properties": {
            "user": user, "inputs": user, "team": {"type": "array", "items": user},
            "parent": {"properties": {"input": user}},
            "scores": {"type": "object", "additionalProperties": {"type": "number"}},
            "tier": {"enum": ["gold", "silver"]},
            "open": {"type": "object", "properties": {}, "patternProperties": {"^x": {}}},
            "remote": {"$ref": "https://example.org/other.json"},
            "circle": {"$ref": "#/$defs/circle"},
            "odd": {"type": 7, "properties": 3, "items": [1]},
            "a.b": {"type": "integer"},
        },
    });
    Options::new().schema(Value::from_serialize(&schema).unwrap())
}

fn findings(dialect: Dialect, source: &Json) -> Vec<String> {
    let line = |error: &polyexpr::Error| {
        let severity = if error.is_warning() { "warning" } else { "error" };
        format!(
            "{severity} {} at `{}`: {}",
            error.kind(),
            &error.text().unwrap()[error.span().unwrap()],
            error.help().unwrap_or_default()
        )
    };
    Engine::new().check(dialect, source, &options()).iter().map(line).collect()
}

#[test]
fn what_may_fit_passes() {
    let sources = [
        (Cel, "user.age >= 18 && user.boss.boss.name.startsWith('A') && has(user.boss) && a.b + 1 > scores.any"),
        (
            Cel,
            "team.filter(u, u.admin).map(u, u.age * 2)[0] > scores[tier] && type(user.age) == int && user.boss != null",
        ),
        (Cel, "open.x1 + remote.a.b + circle.c + odd.d[0] + dyn(user.name)"),
        (InvariantCel, "decimal(user.age) / 3"),
        (
            HtxPage,
            "{{ each u in reverse(team) }}{{ if u.age > \"3\" and u.name }}{{ round(u.age) }}{{ endif }}{{ endeach }} a__b__c __user__",
        ),
        (Maverick, "inputs.name[0] if inputs.age else inputs.boss.name"),
        (YamlGraphCondition, "tier == gold and user.admin == 1"),
        (YamlGraphValue, "{state.user.name * 3}"),
    ];
    for (dialect, source) in sources {
        assert_eq!(findings(dialect, &source.into()), [""; 0], "{source}");
    }
}

#[test]
fn each_dialect_is_checked_by_its_own_rules() {
    let rows = [
        (Cel, json!("usr.age"), "error missing at `usr`: did you mean `user`?"),
        (Cel, json!("user.boss.nmae"), "error missing at `nmae`: did you mean `name`?"),
        (Cel, json!("team.filter(u, u.admin).map(u, u['agee'])"), "error missing at `'agee'`: did you mean `age`?"),
        (Cel, json!("user.age + user.name"), "error type at `user.age + user.name`"),
        (Cel, json!("user.age * 1.5"), "error type at `user.age * 1.5`: convert"),
        (Cel, json!("tier < 3"), "error type at `tier < 3`"),
        (Cel, json!("user.age ? 1 : 2"), "error type at `user.age`"),
        (Cel, json!("user.admin && user.name"), "error type at `user.name`"),
        (Cel, json!("team.all(u, u.age)"), "error type at `u.age`"),
        (Cel, json!("user.age.size()"), "error type at `user.age.size()`"),
        (Cel, json!("user.name.first"), "error type at `first`"),
        (Cel, json!("siez(team)"), "error syntax at `siez`: did you mean `size`?"),
        (Cel, json!("user.age == '18'"), "warning type at `user.age == '18'`"),
        (InvariantCel, json!("decimal(user.admin)"), "error type at `decimal(user.admin)`"),
        (Htx, json!("{{ each u in team }}{{ u.nam }}{{ endeach }}"), "error missing at `nam`: did you mean `name`?"),
        (Htx, json!("{{ team }}"), "error type at `team`"),
        (Htx, json!("{{ uppercase(user) }}"), "error type at `uppercase(user)`"),
        (HtxPage, json!("__teir__"), "error missing at `teir`: did you mean `tier`?"),
        (Maverick, json!("inputs.admn"), "error missing at `admn`: did you mean `admin`?"),
        (YamlGraphCondition, json!("user.name > 3"), "warning type at `user.name > 3`"),
        (YamlGraphValue, json!("{state.user.name - 1}"), "error type at `state.user.name - 1`"),
        (AgentPath, json!("parent.input.aeg"), "error missing at `aeg`: did you mean `age`?"),
        (AgentCondition, json!({"args_match": {"parent.input.name": {"gt": 1}}}), "error type at `parent.input.name`"),
    ];
    for (dialect, source, expected) in rows {
        let found = findings(dialect, &source);
        assert!(matches!(found.as_slice(), [only] if only.starts_with(expected)), "{source}: {found:?}");
        assert_eq!(Engine::new().compile_with(dialect, &source, &options()).is_ok(), expected.starts_with("warning"));
    }
}

#[test]
fn every_fault_is_reported_once() {
    assert_eq!(findings(Cel, &json!("usr.age + 1 > 2 && user.nmae.size() > user.name - 1")).len(), 3);
}

#[test]
fn the_schema_gives_the_result_type() {
    let result = |source, options: &Options| Engine::new().compile_with(Cel, source, options).unwrap().result_type();
    assert_eq!(
        [result("team[0].age + user.age", &options()), result("team[0].age + user.age", &Options::new())],
        [Some(polyexpr::Type::Int), None]
    );
}

#[test]
fn data_that_breaks_its_schema_never_gives_a_wrong_answer() {
    let run = |source, age: Json| {
        Engine::new().compile_with(Cel, source, &options()).unwrap().eval(&json!({"user": {"age": age, "admin": 1}}))
    };
    assert_eq!(run("user.age >= 18", json!(18.5)).unwrap(), true.into());
    assert_eq!(run("user.age + user.age", json!("a")).unwrap(), "aa".into());
    assert_eq!(run("user.age + 1", json!("a")).unwrap_err().kind(), ErrorKind::Type);
    assert_eq!(run("!!user.admin", json!(1)).unwrap_err().kind(), ErrorKind::Type);
}

#[test]
fn a_required_name_and_empty_properties_rule_nothing_out() {
    for schema in [json!({"properties": {"a": {}}, "required": ["x"]}), json!({"type": "object", "properties": {}})] {
        let options = Options::new().schema(Value::from_serialize(&schema).unwrap());
        assert!(Engine::new().check(Cel, "x", &options).is_empty(), "{schema}");
    }
}

#[test]
fn a_schema_that_fans_out_without_end_says_nothing_after_a_while() {
    let circle = json!({"$ref": "#/d"});
    let schema = json!({"properties": {"a": circle}, "d": {"allOf": vec![circle; 200]}});
    let options = Options::new().schema(Value::from_serialize(&schema).unwrap());
    assert!(Engine::new().check(Cel, &format!("[{}]", "a,".repeat(20_000)), &options).is_empty());
}

/// The kinds of what `source` draws under `schema`.
fn kinds(schema: &Json, source: &str) -> Vec<ErrorKind> {
    let options = Options::new().schema(Value::from_serialize(schema).unwrap());
    Engine::new().check(Cel, source, &options).iter().map(polyexpr::Error::kind).collect()
}

fn tells_apart(schema: &Json, right: &[&str], wrong: &[(&str, ErrorKind)]) {
    right.iter().for_each(|source| assert_eq!(kinds(schema, source), [], "{source}"));
    wrong.iter().for_each(|(source, kind)| assert_eq!(kinds(schema, source), [*kind], "{source}"));
}

#[test]
fn a_schema_as_pydantic_writes_it() {
    let pet = |kind: &str, field: &str| json!({"type": "object", "properties": {"kind": {"const": kind, "type": "string"}, field: {"type": "integer"}}});
    let schema = json!({
        "$ref": "#/$defs/Owner",
        "$defs": {"Cat": pet("cat", "lives"), "Dog": pet("dog", "tricks"), "Owner": {"type": "object", "properties": {
            "id": {"type": "integer", "title": "Id"},
            "huge": {"type": "integer", "maximum": 1e30},
            "born": {"type": "string", "format": "date-time"},
            "idle": {"anyOf": [{"type": "string", "format": "duration"}, {"type": "null"}], "default": null},
            "photo": {"type": "string", "format": "binary"},
            "heir": {"anyOf": [{"$ref": "#/$defs/Owner"}, {"type": "null"}], "description": "Who is next"},
            "pair": {"type": "array", "prefixItems": [{"type": "integer"}, {"type": "string"}]},
            "pet": {"oneOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}], "discriminator": {"propertyName": "kind"}},
        }}},
    });
    let right = [
        "id % 2u == 1u && id + 1 > 0 && huge * 0.5 > 1.0",
        "born.getFullYear() > 2000 && born.startsWith('2') && born + idle < timestamp(0) && photo == b'a'",
        "heir.heir.pet.lives > pet.tricks && pair[1].size() > pair[0]",
    ];
    let wrong = [("heir.bron", Missing), ("born * 2", Type), ("pet.kind - 1", Type), ("id * 1.5", Type)];
    tells_apart(&schema, &right, &wrong);
}

#[test]
fn a_schema_as_openapi_writes_it() {
    let named = |name: &str| json!({"$ref": format!("#/components/schemas/{name}")});
    let schema = json!({
        "openapi": "3.0.3",
        "properties": {
            "pet": named("Pet"), "cat": named("Cat"), "page": named("Page%C2%ABPet%C2%BB"),
            "seen": {"allOf": [named("Stamp")], "type": "string", "nullable": true},
            "code": {"$ref": "#/components/schemas/Code", "type": "string"},
        },
        "components": {"schemas": {
            "Stamp": {"type": "string", "format": "date-time"},
            "Code": {"oneOf": [{"type": "integer"}, {"type": "string"}]},
            "Pet": {"properties": {"home": {"properties": {"city": {}}}}, "discriminator": {"propertyName": "kind"}},
            "Cat": {"allOf": [named("Pet"), {"properties": {"lives": {"type": "integer"}}}]},
            "Page«Pet»": {"type": "object", "properties": {"next": {"type": "string"}}},
        }},
    });
    let right = ["pet.lives > 1 && pet.home.basket && cat.home.city == cat.kind", "seen.getHours() + code"];
    tells_apart(&schema, &right, &[("cat.lives + 'a'", Type), ("page.nxet", Missing)]);
}

#[test]
fn a_schema_as_kubernetes_writes_it() {
    let name = json!({"name": {"type": "string"}});
    let schema = json!({"type": "object", "properties": {
        "values": {"type": "object", "x-kubernetes-preserve-unknown-fields": true, "properties": {
            "known": {"type": "object", "properties": name},
        }},
        "rows": {"type": "array", "x-kubernetes-preserve-unknown-fields": true, "items": {"properties": name}},
        "template": {"type": "object", "x-kubernetes-embedded-resource": true, "properties": {
            "metadata": {"type": "object", "properties": name}, "spec": {"type": "object"},
        }},
        "port": {"x-kubernetes-int-or-string": true, "anyOf": [{"type": "integer"}, {"type": "string"}]},
        "target": {"type": "string", "format": "int-or-string"},
        "timeout": {"type": "string", "format": "duration"},
    }});
    let right = [
        "values.extra.more && rows.all(r, r.extra)",
        "template.kind + template.apiVersion + template.metadata.labels.app",
        "port > 1024 || port.endsWith('%') || target > 1024 || target == 'http' || timeout > duration('1s')",
    ];
    tells_apart(&schema, &right, &[("values.known.extra", Missing), ("template.sepc", Missing), ("!target", Type)]);
}

#[test]
fn a_reference_starts_at_the_nearest_id() {
    let inner = |key: &str| json!({key: "urn:a", "properties": {"v": {"$ref": "#/$defs/v"}}, "$defs": {"v": {"type": "string"}}});
    let schema = json!({
        "properties": {"a": inner("$id"), "b": {"$ref": "#/properties/a/properties/v"}, "old": inner("id")},
        "$defs": {"v": {"type": "integer"}},
    });
    tells_apart(&schema, &["a.v.size() + b.size() + old.v.size() + old.v"], &[("a.v + 1", Type), ("b + 1", Type)]);
}

#[test]
fn closed_alternatives_still_rule_out_fields_and_types() {
    let closed = |name: &str| json!({"properties": {name: {"type": "integer"}}, "additionalProperties": false});
    tells_apart(&json!({"oneOf": [closed("a"), closed("b")]}), &["a + b"], &[("c", Missing), ("a + ''", Type)]);
}
