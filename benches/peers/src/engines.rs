//! The engines that take dynamic data, each in the fastest form that it offers.
use crate::native::cut;
use crate::timer::Timer;
use crate::workload::{Workload, leak, peer, text};
use regex::Regex;
use serde_json::{Value as Json, json};
use std::hint::black_box;
use std::sync::{Arc, OnceLock};

/// Registers every peer that has a source for the workload.
pub fn add(t: &mut Timer, w: &'static Workload) {
    cel(t, w);
    zen(t, w);
    rhai(t, w);
    datalogic(t, w);
    minijinja(t, w);
    tera(t, w);
}

fn fields(data: &Json) -> impl Iterator<Item = (&String, &Json)> {
    data.as_object().unwrap().iter()
}

/// The workloads' patterns differ in length, so that serves as a perfect hash.
fn cached_matches(subject: &str, pattern: &str) -> bool {
    static REGEXES: [OnceLock<Regex>; 64] = [const { OnceLock::new() }; 64];
    REGEXES[pattern.len()].get_or_init(|| Regex::new(pattern).unwrap()).is_match(subject)
}

/// Not through serde, which would make every non-negative integer a uint.
fn to_cel(v: &Json) -> cel::Value {
    match v {
        Json::Null => cel::Value::Null,
        Json::Bool(b) => cel::Value::Bool(*b),
        Json::Number(n) => n.as_i64().map_or_else(|| cel::Value::Float(n.as_f64().unwrap()), cel::Value::Int),
        Json::String(s) => s.as_str().into(),
        Json::Array(a) => cel::Value::List(Arc::new(a.iter().map(to_cel).collect())),
        Json::Object(o) => {
            let map = o.iter().map(|(k, v)| (k.clone().into(), to_cel(v))).collect();
            cel::Value::Map(cel::objects::Map { map: Arc::new(map) })
        }
    }
}

fn parse_cel(source: &str) -> Result<cel::IdedExpr, String> {
    cel::parser::PrattParser::new().enable_optional_syntax(true).parse(source).map_err(text)
}

/// What the `cel` crate gives for `source` on a record. That is the answer that all engines are held to.
pub fn cel_answer(source: &str) -> impl Fn(&Json) -> Json + use<> {
    let (ast, root) = (parse_cel(source).unwrap(), cel::Context::default());
    move |data| {
        let mut context = root.new_inner_scope();
        fields(data).for_each(|(k, v)| context.add_variable_from_value(k, to_cel(v)));
        cel::Value::resolve(&ast, &context).unwrap().json().unwrap()
    }
}

fn cel(t: &mut Timer, w: &'static Workload) {
    use cel::{Context, Value, extractors::This};
    let mut root = Context::with_env(Arc::new(cel::Env::stdlib()));
    root.add_function("cachedMatches", |This(s): This<Arc<String>>, p: Arc<String>| cached_matches(&s, &p)).unwrap();
    let root = leak(root);
    for name in ["cel", "cel-cached-regex"] {
        peer(
            t,
            w,
            (name, name),
            || (),
            parse_cel,
            move |data| {
                let mut context = root.new_inner_scope();
                fields(data).for_each(|(k, v)| context.add_variable_from_value(k, to_cel(v)));
                context
            },
            |ast, context, _| Value::resolve(ast, context).map_err(text),
            |v| v.json().unwrap(),
        );
    }
}

fn zen(t: &mut Timer, w: &'static Workload) {
    use zen_expression::{Isolate, Scope, Variable, vm::VM};
    let isolate = leak(std::cell::RefCell::new(Isolate::new()));
    peer(
        t,
        w,
        ("zen", "zen"),
        VM::new,
        move |source| isolate.borrow_mut().compile_standard(source).map_err(text),
        |data| Scope::new(Variable::from(data)),
        |program, scope, vm| program.evaluate_with_scope(scope, vm).map_err(text),
        |v| v.to_value(),
    );
    let Some(Ok(program)) = w.peers.get("zen").map(|source| isolate.borrow_mut().compile_standard(source)) else {
        return;
    };
    let mut vm = VM::new();
    let mut from_text =
        move |json: &str| program.evaluate_with_scope(&Scope::new(serde_json::from_str(json).unwrap()), &mut vm);
    if w.accepts("zen", w.texts().into_iter().map(|json| from_text(json).map(|v| v.to_value()).map_err(text))) {
        t.add_each(&w.name, "zen", "text", w.texts(), move |json| from_text(json));
    }
}

fn rhai(t: &mut Timer, w: &'static Workload) {
    use rhai::{Dynamic, Engine, OptimizationLevel, Scope};
    let mut engine = Engine::new();
    engine.set_optimization_level(OptimizationLevel::Full);
    engine.register_fn("cachedMatches", cached_matches);
    let engine = leak(engine);
    let bind = |data: &'static Json| {
        let mut scope = Scope::with_capacity(24);
        for (k, v) in fields(data) {
            scope.push_dynamic(k.as_str(), rhai::serde::to_dynamic(v).unwrap());
        }
        scope
    };
    let answer = |v: Dynamic| match v.as_decimal() {
        Ok(decimal) => json!(decimal.to_string()),
        Err(_) => serde_json::to_value(v).unwrap(),
    };
    peer(
        t,
        w,
        ("rhai", "rhai"),
        || (),
        move |source| engine.compile(source).map_err(text),
        bind,
        move |ast, scope, _| engine.eval_ast_with_scope::<Dynamic>(scope, ast).map_err(text),
        answer,
    );
}

fn datalogic(t: &mut Timer, w: &'static Workload) {
    use datalogic_rs::{Engine, ParsedData, bumpalo::Bump};
    let Some(source) = w.peers.get("jsonlogic") else { return };
    let engine = leak(Engine::new());
    let logic = leak(engine.compile(source.as_str()).unwrap());
    let mut arena = Bump::with_capacity(1 << 16);
    let parsed: Vec<_> = w.records.iter().map(|record| ParsedData::from_json(&record.text).unwrap()).collect();
    let answer = |data| engine.evaluate(logic, data, &arena).map(|v| serde_json::from_str(&v.to_string()).unwrap());
    if !w.accepts("datalogic", parsed.iter().map(|data| answer(data).map_err(text))) {
        return;
    }
    t.add(&w.name, "datalogic", "compile", move || engine.compile(black_box(source.as_str())));
    t.add_each(&w.name, "datalogic", "eval", parsed, move |data| {
        arena.reset();
        black_box(engine.evaluate(black_box(logic), &*data, &arena)).is_ok()
    });
    let mut arena = Bump::with_capacity(1 << 16);
    t.add_each(&w.name, "datalogic", "json-used", w.used_data(), move |data| {
        arena.reset();
        black_box(engine.evaluate(black_box(logic), *data, &arena)).is_ok()
    });
    let mut arena = Bump::with_capacity(1 << 16);
    t.add_each(&w.name, "datalogic", "text", w.texts(), move |json| {
        arena.reset();
        black_box(engine.evaluate(black_box(logic), *json, &arena)).is_ok()
    });
}

fn minijinja(t: &mut Timer, w: &'static Workload) {
    use minijinja::{AutoEscape, Environment, Value, value::Serde};
    let mut env = Environment::new();
    env.set_auto_escape_callback(|_| AutoEscape::Html);
    env.add_filter("cut", |s: &str, n: usize| {
        let (head, dots) = cut(s, n);
        [head, dots].concat()
    });
    let env = leak(env);
    let names = ("minijinja", "minijinja");
    let bind = |data: &'static Json| Value::from(Serde(data));
    if w.dialect == "htx" {
        let compile = move |source| env.template_from_str(source).map_err(text);
        peer(t, w, names, || (), compile, bind, |p, c, _| p.render(c.clone()).map_err(text), Json::String);
    } else {
        let compile = move |source| env.compile_expression(source).map_err(text);
        peer(t, w, names, || (), compile, bind, |p, c, _| p.eval(c.clone()).map_err(text), |v| json!(v));
    }
}

fn tera(t: &mut Timer, w: &'static Workload) {
    use tera::{Context, Tera};
    let Some(source) = w.peers.get("tera") else { return };
    let mut engine = Tera::default();
    engine.add_raw_template("t.html", source).unwrap();
    // A template lives inside its engine; compiling replaces it in a second one, built ahead.
    let (engine, spare) = (leak(engine), leak(std::cell::RefCell::new(Tera::default())));
    peer(
        t,
        w,
        ("tera", "tera"),
        || (),
        move |source| spare.borrow_mut().add_raw_template("t.html", source).map_err(text),
        |data| Context::from_serialize(data).unwrap(),
        move |_, context, _| engine.render("t.html", context).map_err(text),
        Json::String,
    );
}
