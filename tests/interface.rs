//! Uses every public item as an outside program would. A change that breaks this file breaks released programs:
//! add to it, and change nothing that is here.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use polyexpr::{
    AgentPolicy, Data, Decimal, Dialect, Engine, EngineBuilder, Error, ErrorKind, Evaluation, Explanation,
    HostArgument, HostFunction, HostResult, Limit, Limits, Options, PolicyKind, PolicyStep, Program, Report, Source,
    Type, Value, invariant,
};
use pretty_assertions::assert_eq;
use serde_json::json;

#[test]
fn types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn defaulted<T: Default>() {}
    fn key<T: Copy + Debug + Eq + std::hash::Hash>() {}
    fn printed<T: Display>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    fn argument<T: HostArgument>() {}
    fn outcome<T: HostResult>() {}
    let _ = [
        shared::<Engine>,
        shared::<EngineBuilder>,
        shared::<Program>,
        shared::<Value>,
        shared::<Options>,
        shared::<Limits>,
    ];
    let _ = [
        shared::<Error>,
        shared::<Explanation>,
        shared::<AgentPolicy>,
        shared::<PolicyStep>,
        shared::<Source<'static>>,
        shared::<Evaluation<'static>>,
    ];
    let _ = [
        defaulted::<Engine>,
        defaulted::<EngineBuilder>,
        defaulted::<Value>,
        defaulted::<Options>,
        defaulted::<Limits>,
    ];
    let _ = [key::<Dialect>, key::<ErrorKind>, key::<Limit>, key::<Type>, key::<PolicyKind>, error::<Error>];
    let _ = [
        printed::<Dialect>,
        printed::<ErrorKind>,
        printed::<Limit>,
        printed::<Type>,
        printed::<Report<'_>>,
        printed::<Explanation>,
    ];
    let _ = [
        argument::<bool>,
        argument::<i64>,
        argument::<u64>,
        argument::<f64>,
        argument::<Decimal>,
        argument::<&str>,
        argument::<String>,
    ];
    let _ = [argument::<&[u8]>, argument::<&[Value]>, argument::<&Value>, argument::<Value>, argument::<Option<&str>>];
    let _ = [outcome::<()>, outcome::<Vec<String>>, outcome::<Option<f64>>, outcome::<Result<Value, std::fmt::Error>>];
    assert_eq!(HashSet::from([Limits::new(), Limits::default()]).len(), 1);
}

#[test]
fn names_stay() {
    use Dialect::*;
    let dialects = [
        Cel,
        Invariant,
        InvariantCel,
        Htx,
        HtxHydrate,
        HtxPage,
        YamlGraphValue,
        YamlGraphPath,
        YamlGraphCondition,
        YamlGraphVariables,
        Maverick,
        MaverickTemplate,
        AgentPath,
        AgentMapping,
        AgentCondition,
        AgentPolicy,
    ];
    let names = "cel invariant invariant-cel htx htx-hydrate htx-page yamlgraph-value yamlgraph-path yamlgraph-condition yamlgraph-variables maverick maverick-template agent-path agent-mapping agent-condition agent-policy";
    assert_eq!(dialects.map(Dialect::name).join(" "), names);
    assert!(
        dialects.iter().all(
            |dialect| Dialect::ALL.contains(dialect) && dialect.to_string().parse::<Dialect>().unwrap() == *dialect
        )
    );

    use Limit::*;
    let limits =
        [SourceBytes, Depth, CallDepth, Iterations, OutputBytes, MemoryBytes, Steps, DataDepth, TagLength, BlockDepth];
    let names =
        "source_bytes depth call_depth iterations output_bytes memory_bytes steps data_depth tag_length block_depth";
    assert_eq!(limits.map(Limit::name).join(" "), names);
    assert!(
        limits.iter().all(|limit| Limit::ALL.contains(limit) && limit.to_string().parse::<Limit>().unwrap() == *limit)
    );

    let kinds =
        [ErrorKind::Syntax, ErrorKind::Config, ErrorKind::Missing, ErrorKind::Type, ErrorKind::Value, ErrorKind::Limit];
    assert_eq!(kinds.map(|kind| kind.to_string()).join(" "), "syntax config missing type value limit");
}

#[test]
fn values() -> Result<(), Error> {
    let (instant, decimal) = (SystemTime::UNIX_EPOCH + Duration::from_secs(60), Decimal::new(150, 2));
    let typed = [
        (Value::NULL, Type::Null),
        (true.into(), Type::Bool),
        ((-1).into(), Type::Int),
        (Value::uint(1), Type::Uint),
        (0.5.into(), Type::Double),
        (Value::parse_decimal("1.50")?, Type::Decimal),
        ("a".into(), Type::String),
        (Value::bytes(b"a"), Type::Bytes),
        (Value::parse_timestamp("1970-01-01T00:01:00Z")?, Type::Timestamp),
        (Value::parse_duration("1s")?, Type::Duration),
        (Type::Int.into(), Type::Type),
        (Value::optional(Some(1.into())), Type::Optional),
        (Value::list([1]), Type::List),
        (Value::map([("k", 1)]), Type::Map),
    ];
    assert!(typed.iter().all(|(value, ty)| value.type_of() == *ty && Type::from_cel_name(ty.cel_name()) == Some(*ty)));
    let [null, flag, int, uint, double, exact, text, bytes, timestamp, duration, ty, optional, list, map] =
        typed.clone().map(|(value, _)| value);
    assert!(null.is_null());
    assert_eq!(
        (flag.as_bool(), int.as_i64(), uint.as_u64(), double.as_f64()),
        (Some(true), Some(-1), Some(1), Some(0.5))
    );
    assert_eq!((exact.as_decimal(), text.as_str(), bytes.as_bytes()), (Some(decimal), Some("a"), Some(&b"a"[..])));
    assert_eq!(
        (timestamp.as_system_time(), duration.as_nanoseconds(), ty.as_type()),
        (Some(instant), Some(1_000_000_000), Some(Type::Int))
    );
    assert_eq!(
        (optional.as_optional(), list.as_list(), map.get("k")),
        (Some(Some(&1.into())), Some(&[1.into()][..]), Some(&1.into()))
    );
    assert_eq!(Value::try_map(map.entries().unwrap().map(|(key, value)| (key.clone(), value.clone())))?, map);
    assert_eq!(
        [Value::try_from(instant)?, Value::try_from(Duration::from_secs(1))?, decimal.into()],
        [timestamp, duration, exact]
    );

    let ones: [Value; 10] = [
        1_i8.into(),
        1_i16.into(),
        1_i32.into(),
        1_i64.into(),
        1_u8.into(),
        1_u16.into(),
        1_u32.into(),
        1_u64.into(),
        1_usize.into(),
        Some(1).into(),
    ];
    assert_eq!(Value::list(ones), vec![1; 10].into());
    assert_eq!(
        [Value::from(String::from("a")), (&String::from("a")).into(), (&text).into(), ().into(), 0.5_f32.into()],
        [text.clone(), text.clone(), text, null, double]
    );

    let as_json =
        json!([null, true, -1, 1, 0.5, "1.50", "a", "YQ==", "1970-01-01T00:01:00Z", "1s", "int", 1, [1], {"k": 1}]);
    assert_eq!(json!(Value::list(typed.map(|(value, _)| value))), as_json);
    assert_eq!(Value::from_serialize(&as_json)?, serde_json::from_value::<Value>(as_json).unwrap());
    Ok(())
}

fn register<P>(builder: EngineBuilder, function: impl HostFunction<P>) -> EngineBuilder {
    builder.function("total", function)
}

fn holds(program: &Program, data: &impl Data) -> bool {
    program.test(data).unwrap()
}

#[test]
fn engines_and_programs() -> Result<(), Error> {
    let builder = Engine::builder()
        .limits(Limits::new().with(Limit::Iterations, 5))
        .cache_bytes(1 << 20)
        .clock(|| SystemTime::UNIX_EPOCH);
    let engine =
        register(builder, |a: i64, b: i64, c: i64, d: i64, e: i64, f: Option<i64>| a + b + c + d + e + f.unwrap_or(0))
            .build();
    let (json, source) = (json!({"user": {"age": 36}}), String::from("user.age > total(1, 2, 3, 4, 5)"));
    let value = Value::from_serialize(&json)?;

    let rule = engine.compile(Dialect::Cel, &source)?;
    assert!(holds(&rule, &json) && holds(&rule, &value) && holds(&rule, &&value) && rule.warnings().is_empty());
    assert_eq!(
        (rule.dialect(), rule.result_type(), rule.paths()),
        (Dialect::Cel, Some(Type::Bool), vec![vec!["user", "age"]])
    );
    assert_eq!(engine.cached(Dialect::Cel, Source::from(source.as_str()))?.eval(&json)?, true.into());

    let options =
        Options::new().upstream(false).limits(Limits::new()).schema(true.into()).container("a").deps(["user"]);
    let options = options
        .time_zone("+01:00")
        .trusted_fields(["html"])
        .batch(false)
        .input_schema(true.into())
        .agent_schemas(Value::NULL);
    let page = engine.cached_with(Dialect::HtxPage, r#"{{ format_date("now", "H") }}"#, &options)?;
    let mut out = page.render(&json)?;
    page.render_to(&json, &mut out)?;
    let (flag, later) = (AtomicBool::new(false), SystemTime::UNIX_EPOCH + Duration::from_secs(3_600));
    let evaluation: Evaluation<'_> =
        page.evaluation().deadline(Instant::now() + Duration::from_secs(600)).cancel_flag(&flag).now(later);
    evaluation.render_to(&json, &mut out)?;
    assert_eq!(
        (out.as_str(), evaluation.render(&json)?, evaluation.eval(&json)?),
        ("010102", "02".into(), "02".into())
    );
    assert!(rule.evaluation().test(&json)?);

    let explanation: Explanation = engine.explain(Dialect::Cel, &source, &options, &json)?;
    assert_eq!(explanation.result().ok(), Some(&true.into()));
    assert!(!engine.disassemble(Dialect::Cel, &source, &options)?.is_empty());
    assert_eq!(engine.check(Dialect::Htx, "{{ + }}{{ nope() }}", &options).len(), 2);

    let tree = invariant::tuple([
        invariant::reference("user"),
        invariant::cel("user.age"),
        invariant::decimal("1.0"),
        invariant::literal("${x}"),
    ]);
    assert_eq!(
        json!(engine.compile_with(Dialect::Invariant, &tree, &options)?.eval(&json)?),
        json!([{"age": 36}, 36, "1.0", "${x}"])
    );
    Ok(())
}

#[test]
fn errors() {
    let error = Engine::new()
        .compile_with(Dialect::Invariant, &json!({"a": ["${1 + wdth}"]}), &Options::new().deps(["width"]))
        .unwrap_err();
    assert_eq!((error.kind(), error.limit(), error.is_warning()), (ErrorKind::Config, None, false));
    assert_eq!((error.text(), error.span()), (Some("${1 + wdth}"), Some(6..10)));
    assert_eq!((error.location().as_deref(), error.pointer().as_deref()), (Some("a[0]"), Some("/a/0")));
    assert!(
        error.message().contains("wdth")
            && error.help().unwrap().contains("width")
            && error.to_string().starts_with("a[0]: ")
    );
    let report: Report<'_> = error.report().file("graph.yaml").within("a:\n- ${1 + wdth}", 11..15).color(false);
    assert!(report.to_string().contains("graph.yaml:2:9"));
    assert_eq!(Error::new(ErrorKind::Value, "mine").to_string(), "mine");
}

#[test]
fn agent_policies() -> Result<(), Error> {
    let schemas = Value::from_serialize(&json!({"a": {"input": {"properties": {"n": {"default": 7}}}}}))?;
    let policy = |id: &str, config| {
        let definition = json!({"action_space": {"local_agents": [{"alias": "a"}]}, "execution_policy": {"id": id, "config": config}});
        Engine::new().agent_policy(&definition, &Options::new().agent_schemas(schemas.clone()))
    };
    let (step, when) = (
        json!({"agent": "a", "input_mapping": {"n": "parent.input.n"}}),
        json!({"args_match": {"parent.input.go": true}}),
    );
    let data = json!({"parent": {"input": {"go": true, "all": [1]}}});

    let looped: AgentPolicy = policy("agf.loop", json!({"steps": [step], "exit_condition": when}))?;
    let first: &PolicyStep = &looped.steps()[0];
    assert_eq!((looped.kind(), first.agent(), looped.warnings().len()), (PolicyKind::Loop, "a", 0));
    assert_eq!(first.mapping().unwrap().eval(&data)?, Value::map([("n", 7)]));
    assert!(looped.exit_condition().unwrap().test(&data)?);

    let routed = policy("agf.conditional", json!({"routes": [{"agent": "a", "when": when}], "default_agent": "a"}))?;
    assert_eq!((routed.kind(), routed.default_agent()), (PolicyKind::Conditional, Some("a")));
    let absent = routed.steps()[0].condition().unwrap().test(&Value::NULL).unwrap_err();
    assert!(absent.location().unwrap().starts_with("execution_policy.config.routes[0].when"));

    let batch = policy("agf.batch", json!({"agent": "a", "input_mapping": {"n": "parent.input.all.[]"}}))?;
    assert_eq!(
        (batch.kind(), json!(batch.steps()[0].mapping().unwrap().eval(&data)?)),
        (PolicyKind::Batch, json!([{"n": 1}]))
    );

    let config = json!({"steps": [step], "agents": [step]});
    let kinds = ["agf.sequential", "agf.parallel", "agf.react", "x-acme.vote"]
        .map(|id| policy(id, config.clone()).map(|policy| (policy.kind(), policy.steps().len())).ok());
    assert_eq!(
        kinds,
        [(PolicyKind::Sequential, 1), (PolicyKind::Parallel, 1), (PolicyKind::React, 0), (PolicyKind::Custom, 0)]
            .map(Some)
    );
    Ok(())
}

#[test]
fn the_hosts_data_is_read_where_it_lies() -> Result<(), Error> {
    use polyexpr::{HostError, Item, JsonText, Keys, Object, Reads, Serde, Variables};

    #[derive(Clone, Copy)]
    struct Pair(bool);
    impl Object for Pair {
        fn is_list(&self) -> bool {
            self.0
        }
        fn field(&self, name: &str) -> Result<Option<Item<'_>>, HostError> {
            Ok((name == "a").then(|| 1.into()))
        }
        fn entry(&self, key: &Value) -> Result<Option<Item<'_>>, HostError> {
            Ok(key.as_bool().map(Item::from))
        }
        fn keys(&self) -> Result<Keys<'_>, HostError> {
            Ok(Box::new(["a".into(), true.into()].into_iter()))
        }
        fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
            Ok((index < 2).then(|| index.into()))
        }
        fn length(&self) -> Result<Option<usize>, HostError> {
            Ok(Some(2))
        }
        fn to_value(&self) -> Option<Value> {
            None
        }
    }

    #[derive(serde::Serialize)]
    struct Priced {
        #[serde(serialize_with = "polyexpr::serialize_typed")]
        price: Decimal,
    }

    let (text, bytes, priced) = (JsonText::new("[0, 1]"), JsonText::new(b"{\"n\": 1}"), Priced { price: 1.into() });
    let priced = Serde::new(&priced);
    let data = (Variables::new().with_all(&bytes).with_all(&priced).with("text", &text))
        .with("map", Item::object(&Pair(false)))
        .with("view", Item::view(Pair(true)))
        .with("owned", Item::owned(Pair(true)));
    let program = Engine::new()
        .compile(Dialect::Cel, "map == {'a': n, true: true} && [view, owned] == [text, text] && price == 1")?;
    assert!(program.test(&data)?);

    let reads: &Reads = program.reads();
    let (name, first) = reads.fields().next().unwrap();
    assert_eq!((name, first.is_whole(), first.each().is_none()), ("map", true, true));
    assert_eq!(reads.to_string(), "map, n, owned, price, text, view");
    assert_eq!(<Vec<u8> as serde::Deserialize>::deserialize(&Value::bytes([1]))?, [1]);
    assert_eq!(<String as serde::Deserialize>::deserialize(Value::from("a"))?, "a");
    Ok(())
}

#[test]
fn host_functions_have_overloads_state_and_opaque_values() -> Result<(), Error> {
    use polyexpr::{Opaque, Rest, State};

    #[derive(PartialEq)]
    struct Token(i64);
    impl std::fmt::Display for Token {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{}", self.0)
        }
    }
    impl Opaque for Token {
        fn type_name(&self) -> &str {
            "Token"
        }
    }

    let sum =
        |State(start): State<'_, i64>, Rest(more): Rest<i64>| Value::opaque(Token(start + more.iter().sum::<i64>()));
    let engine = Engine::builder().function("acme.sum", sum).overload("int", |token: &Token| token.0).build();
    let program = engine.compile(Dialect::Cel, "acme.sum(int(acme.sum(1, 2)), int('4'))")?;
    let token = program.evaluation().state(&10_i64).eval(&Value::NULL)?;
    assert_eq!((token.type_of(), token.as_opaque::<Token>().map(|token| token.0)), (Type::Opaque, Some(27)));
    Ok(())
}

#[test]
fn kubernetes_and_documentation() -> Result<(), Error> {
    assert_eq!("cel-kubernetes".parse::<Dialect>()?, Dialect::CelKubernetes);
    let functions: Vec<polyexpr::FunctionDoc> = Dialect::CelKubernetes.functions();
    let found = functions.iter().find(|function| function.name == "quantity");
    assert!(found.is_some_and(|function| function.signature == "quantity(s)" && !function.summary.is_empty()));
    let options = Options::new().result_types([Type::Bool]).allow_unknown_names(true);
    assert!(
        matches!(&Engine::new().check(Dialect::CelKubernetes, "image()", &options)[..], [only] if only.is_warning())
    );
    Ok(())
}

#[test]
fn whole_pages_operands_and_findings_of_the_hosts_own() -> Result<(), Error> {
    let options = Options::new().layouts(["(__content__)"]).fragment(true).operands(true);
    let page = Engine::new().compile_with("htx-file".parse()?, "<htx:id>7</htx:id><htx>a</htx>", &options)?;
    assert_eq!((page.dialect(), page.render(&Value::NULL)?), (Dialect::HtxFile, "(a)".into()));
    let declared: [Option<&Value>; 2] = [page.directives(), page.responses()];
    assert_eq!(declared.map(|map| map.map(|map| map.get("id").is_some())), [Some(true), Some(false)]);

    let finding = Error::new(ErrorKind::Config, "a").with_message("b").with_help("c").into_warning();
    assert_eq!((finding.message(), finding.help(), finding.is_warning()), ("b", Some("c"), true));
    Ok(())
}

#[test]
fn what_a_binding_needs() -> Result<(), Error> {
    use polyexpr::{HostError, Item, Object};

    struct Endless;
    impl Object for Endless {
        fn is_list(&self) -> bool {
            true
        }
        fn element(&self, index: usize) -> Result<Option<Item<'_>>, HostError> {
            Ok(Some(index.into()))
        }
    }

    let refuse = |text: &str| -> Result<u8, HostError> { Ok(text.parse::<u8>()?) };
    let builder = Engine::builder().function("numbers", || Item::owned(Endless));
    let engine = builder.interrupt(|| true).build();
    let run = |source| engine.compile(Dialect::Cel, source)?.eval(&Value::NULL);
    assert_eq!(run("numbers().exists(n, n < 0)").unwrap_err().kind(), ErrorKind::Limit);

    let engine = Engine::builder().function("byte", refuse).build();
    let error = engine.compile(Dialect::Cel, "byte('x')")?.eval(&Value::NULL).unwrap_err();
    assert!(std::error::Error::source(&error).is_some_and(|cause| cause.is::<std::num::ParseIntError>()));

    let program = engine.compile(Dialect::Cel, "a == 'red' ? a : 'none'")?;
    assert_eq!([program.may_make(&"none".into(), false), program.may_make(&"red".into(), true)], [true, false]);
    Ok(())
}

#[test]
fn what_an_editor_needs() -> Result<(), Error> {
    let error = Engine::new().compile(Dialect::Cel, "a and b").unwrap_err();
    let fixes: Vec<(std::ops::Range<usize>, &str)> = error.fixes();
    assert_eq!(fixes, [(2..5, "&&")]);

    let schema = Value::from_serialize(&serde_json::json!({"properties": {"age": {"type": "integer"}}}))?;
    let names: Vec<(String, String)> = Engine::new().names_at(Dialect::Cel, "ag", 1, &Options::new().schema(schema));
    assert_eq!(names, [("age".into(), "int".into())]);
    Ok(())
}
