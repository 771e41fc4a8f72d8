//! What CEL's further libraries promise beyond their answers, which `cases/` holds.

use polyexpr::Dialect::{Cel, CelKubernetes, Htx, InvariantCel};
use polyexpr::{Dialect, Engine, ErrorKind, Options, Type, Value};
use pretty_assertions::assert_eq;
use serde_json::json;

fn findings(dialect: Dialect, source: &str) -> Vec<String> {
    let found = Engine::new().check(dialect, source, &Options::new());
    found.iter().map(|error| format!("{} ({})", error.message(), error.help().unwrap_or_default())).collect()
}

#[test]
fn a_host_function_wins_over_a_new_one_of_its_name() {
    let engine = Engine::builder()
        .function("sum", |_: &Value| "host")
        .function("ip", |_: &str| "host")
        .function("sortBy", |_: &Value, _: &Value, _: &Value| "host")
        .function("encode", |_: &str, _: &Value| "host")
        .function("sqrt", |_: &str, _: i64| "host")
        .build();
    let run = |source, data| json!(engine.compile(Cel, source).unwrap().eval(&data).unwrap());
    let all = "[[1].sum(), ip('x'), [1].sortBy(1, 2), json.encode(1), math.sqrt(4)]";
    assert_eq!(run(all, json!({"json": "", "math": ""})), json!(["host", "host", "host", "host", "host"]));
    assert_eq!(run("[json.encode(1), math.sqrt(4)]", json!({})), json!(["1", 2.0]));
}

#[test]
fn a_host_supplies_the_authorizer() {
    let source = "authorizer.path('/a').check('get').allowed()";
    let engine = Engine::builder()
        .function("path", |user: &str, path: &str| format!("{user} {path}"))
        .overload("check", |query: &str, verb: &str| format!("{query} {verb}"))
        .function("allowed", |decision: &str| decision == "ada /a get")
        .build();
    let data = json!({"authorizer": "ada"});
    assert!(engine.compile(CelKubernetes, source).unwrap().test(&data).unwrap());
    let unsupplied = Engine::new().compile(CelKubernetes, source).unwrap().test(&data).unwrap_err();
    assert!(unsupplied.help().unwrap().contains("the host must supply it"));
}

#[test]
fn a_literal_argument_is_parsed_with_its_program() {
    for source in [
        "cidr('10.0.0.0/8').containsIP(s)",
        "r.containsIP('10.0.0.2') && r.containsCIDR('10.0.0.0/9')",
        "q.isLessThan(quantity('1Gi')) || v == semver('1.0.0') || u == url('/a')",
        "[s.find('a+'), s.findAll('b+'), regex.extract(s, 'c+'), regex.replace(s, 'd+', t)]",
    ] {
        let listing = Engine::new().disassemble(CelKubernetes, source, &Options::new()).unwrap();
        let constants =
            |ty| listing.lines().filter(|line| line.trim().starts_with("Const ") && line.ends_with(ty)).count();
        assert_eq!((constants(": opaque"), constants(": string")), (source.matches('\'').count() / 2, 0), "{listing}");
    }
}

#[test]
fn the_cache_counts_a_compiled_pattern() {
    let weight = |source| {
        let engine = Engine::new();
        engine.cached(Cel, source).map(|_| engine.cache_weight()).unwrap()
    };
    assert!(weight("s.find('[ab]*a[ab]{6}')") > weight("s.find(pattern)") + 1_000);
}

#[test]
fn a_check_names_each_unknown_call() {
    let found = findings(Cel, "one(x).two(three()).size().four()");
    let names: Vec<_> = found.iter().filter_map(|finding| finding.split('`').nth(1)).collect();
    assert_eq!(names, ["one", "two", "three", "four"]);
}

#[test]
fn a_function_of_another_dialect_is_called_that() {
    for (dialect, source, hint) in [
        (Cel, "quantity('1')", "`quantity` is a function of the dialect `cel-kubernetes`"),
        (Cel, "format.uri()", "`format.uri` is a function of the dialect `cel-kubernetes`"),
        (InvariantCel, "u.getHost()", "dialect `cel-kubernetes`"),
        (CelKubernetes, "decimal(1)", "dialect `invariant-cel`"),
        (Cel, "min(1, 2)", "dialect `invariant-cel`"),
        (Cel, "uppercase('a')", "dialect `htx`"),
        (Cel, "Object.spec{a: 1}", "dialect `cel-kubernetes`"),
        (Htx, "{{ size(a) }}", "dialect `cel`"),
        (Cel, "sets.contians([], [])", "did you mean `sets.contains`?"),
    ] {
        let found = findings(dialect, source);
        assert!(matches!(&found[..], [only] if only.contains(hint)), "{source}: {found:?}");
    }
}

#[test]
fn a_result_that_cannot_have_the_type_is_refused() {
    let (engine, wanting) = (Engine::new(), |ty| Options::new().result_types([ty]));
    assert!(engine.cached_with(Cel, "p ? 1 : 'a'", &wanting(Type::Int)).is_ok());
    let error = engine.cached_with(Cel, "p ? 1 : 'a'", &wanting(Type::Bool)).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Type, "the result must be bool, not int or string"));
}

#[test]
fn escaped_fields_are_found_in_a_schema() {
    let properties = json!({"a-b": {"type": "string"}, "__if__": {"type": "boolean"}, "if": {"type": "string"}});
    let schema =
        Value::from_serialize(&json!({"properties": {"m": {"type": "object", "properties": properties}}})).unwrap();
    let options = Options::new().schema(schema);
    let result = |dialect, source| {
        Engine::new().compile_with(dialect, source, &options).map(|program| program.result_type()).ok()
    };
    assert_eq!(result(CelKubernetes, "m.a__dash__b"), Some(Some(Type::String)));
    assert_eq!(result(CelKubernetes, "m.__if__"), Some(Some(Type::Bool)));
    assert_eq!([result(CelKubernetes, "m.a__dot__b"), result(Cel, "m.a__dash__b")], [None, None]);
}
